"""The same series as the numbers use, written out in SymPy as a textbook would."""
