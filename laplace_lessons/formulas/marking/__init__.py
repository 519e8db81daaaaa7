"""Whether two formulas are the same, and if not, which slip lies between them.

Formulas are compared by their values at fixed `points`: many in floating point with error bounds,
and a few in `precise` arithmetic. `series` first tries to pair the terms of two series.
"""
