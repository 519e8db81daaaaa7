"""Formulas as TeX."""

import sympy as sp


def to_tex(expr: sp.Expr) -> str:
    """The formula as TeX."""
    return str(sp.latex(expr, ln_notation=True))
