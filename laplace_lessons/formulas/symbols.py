"""One SymPy symbol for each name, so that formulas from any source can be compared."""

from functools import lru_cache

import sympy as sp

INDICES = ("n", "m")
COORDINATES = ("x", "y", "r", "theta", "t", "tau")


@lru_cache(maxsize=1024)
def symbol(name: str) -> sp.Symbol:
    """The symbol for a name. It has no assumptions, except that n and m are integers."""
    name = plain_name(name)
    return sp.Symbol(name, integer=True) if name in INDICES else sp.Symbol(name)


def plain_name(name: str) -> str:
    """The one spelling of a name that has several. SymPy spells lambda without its b."""
    head, bar, tail = name.lstrip("\\").partition("_")
    return {"lambda": "lamda", "λ": "lamda", "θ": "theta"}.get(head, head) + bar + tail


def by_name(expr: sp.Expr) -> sp.Expr:
    """The expression with each symbol swapped for the one that `symbol` gives for its name."""
    swaps = {
        old: symbol(old.name)
        for old in expr.atoms(sp.Symbol)
        if not isinstance(old, sp.Dummy) and old != symbol(old.name)
    }
    return expr.xreplace(swaps)
