"""Comparing series term by term, which needs no convergence and sees every term."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from laplace_lessons.formulas.estimates import Budget
from laplace_lessons.formulas.marking.points import COPY
from laplace_lessons.formulas.marking.values import same_values

# The indices that all series are rewritten in, each running 1, 2, 3, ...
_COUNTERS = tuple(sp.Symbol(f"n{COPY}{place}", integer=True) for place in range(3))


@dataclass(frozen=True)
class _Part:
    """A term summed over the first `depth` counters. With none, it is a closed form."""

    term: Any
    depth: int


class _Tangled(Exception):
    """A series lies inside a function, or multiplies another."""


def same_terms(a: Any, b: Any, budget: Budget, tolerance: float) -> bool | None:
    """Whether the terms of two series match. None if they cannot be paired off."""
    try:
        left, right = _parts(a, 0), _parts(b, 0)
    except _Tangled:
        return None
    depths = sorted({part.depth for part in left} - {0})
    if depths != sorted({part.depth for part in right} - {0}):
        return None
    if not same_values(_term(left, 0), _term(right, 0), budget, tolerance):
        return None
    if all(same_values(_term(left, d), _term(right, d), budget, tolerance) for d in depths):
        return True
    left, right = ([_without_gaps(part, budget) for part in side] for side in (left, right))
    swap = dict(zip(_COUNTERS[:2], _COUNTERS[1::-1], strict=True))
    for depth in depths:
        ours, theirs = _term(left, depth), _term(right, depth)
        orders = [theirs] if depth == 1 else [theirs, theirs.xreplace(swap)]
        if not any(same_values(ours, other, budget, tolerance) for other in orders):
            return False if len(left) == len(right) and _start_alike(ours, theirs, budget) else None
    return True


def _term(parts: list[_Part], depth: int) -> Any:
    return sp.Add(*(part.term for part in parts if part.depth == depth))


def _parts(expr: Any, depth: int) -> list[_Part]:
    if not expr.has(sp.Sum):
        return [_Part(expr, depth)]
    if expr.is_Add:
        closed, series = expr.as_independent(sp.Sum, as_Add=True)
        rest = [part for term in sp.Add.make_args(series) for part in _parts(term, depth)]
        return ([_Part(closed, depth)] if closed != 0 else []) + rest
    if expr.is_Mul:
        series = [factor for factor in expr.args if factor.has(sp.Sum)]
        if len(series) == 1:
            others = [factor for factor in expr.args if factor is not series[0]]
            return [_Part(sp.Mul(*others, p.term), p.depth) for p in _parts(series[0], depth)]
    if isinstance(expr, sp.Sum) and depth < len(_COUNTERS) and expr.limits[-1][1].is_Integer:
        *inner, (index, low, high) = expr.limits
        counter = _COUNTERS[depth]
        body = sp.Sum(expr.function, *inner) if inner else expr.function
        parts = _parts(body.xreplace({index: counter + low - 1}), depth + 1)
        if high is sp.oo:
            return parts
        within = counter <= high - low + 1
        return [_Part(sp.Piecewise((p.term, within), (0, True)), p.depth) for p in parts]
    raise _Tangled


def _without_gaps(part: _Part, budget: Budget) -> _Part:
    """The same series with every other term dropped, if those are all zero."""
    term = part.term
    for counter in _COUNTERS[: part.depth]:
        odd, even = (_rebuilt(term, {counter: 2 * counter - step}) for step in (1, 0))
        if same_values(even, sp.S.Zero, budget):
            term = odd
        elif same_values(odd, sp.S.Zero, budget):
            term = even
    return _Part(term, part.depth)


def _start_alike(ours: Any, theirs: Any, budget: Budget) -> bool:
    """Series that share a first term are one expansion, so a later difference is a real one."""
    first = [_rebuilt(term, dict.fromkeys(_COUNTERS, sp.S.One)) for term in (ours, theirs)]
    return same_values(*first, budget, 1e-7) and not same_values(first[0], sp.S.Zero, budget)


def _rebuilt(expr: Any, swaps: dict[Any, Any]) -> Any:
    """A substitution that works nothing out, which SymPy can be slow to do."""
    if expr in swaps:
        return swaps[expr]
    if not expr.has(*swaps):
        return expr
    args = [_rebuilt(arg, swaps) for arg in expr.args]
    plain = expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function or expr.is_Relational
    return expr.func(*args, evaluate=False) if plain else expr.func(*args)
