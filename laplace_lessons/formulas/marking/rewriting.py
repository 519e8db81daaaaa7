"""Substitution that works nothing out.

SymPy evaluates each node that it rebuilds, which can take minutes or fail on an odd answer.
Formulas here are only walked for their values, so they need no tidy form.
"""

from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp
from sympy.logic.boolalg import BooleanFunction


def rewritten(expr: Any, change: Callable[[Any], Any]) -> Any:
    """The formula with `change` applied to every node, innermost first."""
    args = [rewritten(arg, change) for arg in expr.args]
    if any(new is not old for new, old in zip(args, expr.args, strict=True)):
        lazy = isinstance(expr, sp.Add | sp.Mul | sp.Pow | sp.Rel) or expr.is_Function
        lazy = lazy and not isinstance(expr, BooleanFunction)
        expr = expr.func(*args, evaluate=False) if lazy else expr.func(*args)
    return change(expr)


def swapped(expr: Any, swaps: Mapping[Any, Any]) -> Any:
    """The formula with some of its parts replaced, all at once."""
    return rewritten(expr, lambda node: swaps.get(node, node))


def times(*factors: Any) -> Any:
    """A product, left as it stands."""
    return sp.Mul(*factors, evaluate=False)
