"""The stages between typed text and SymPy.

`spelling` undoes TeX and Unicode, `scanner` and `words` cut the text into tokens, `context` settles
the tokens that have several meanings, `grammar` and `products` make a tree, and `forms`, `ranges`
and `cases` recognise calls, limits and pieces in it. `build` gives the tree's SymPy, and `echo`
its TeX.
"""
