"""What a question is, how it is marked, and the Markdown bank that holds it."""
