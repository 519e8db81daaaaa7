"""The worked solution of a problem, step by step, with the slips that tempt at each step."""
