"""Comparing series term by term, which needs no convergence and sees every term."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from laplace_lessons.formulas.estimates import Budget
from laplace_lessons.formulas.marking.points import COPY
from laplace_lessons.formulas.marking.rewriting import swapped, times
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
        orders = [theirs] if depth == 1 else [theirs, swapped(theirs, swap)]
        if not any(same_values(ours, other, budget, tolerance) for other in orders):
            counts = {sum(part.depth == depth for part in side) for side in (left, right)}
            return False if len(counts) == 1 and _start_alike(ours, theirs, budget) else None
    return True


def is_cut_short(closed: Any, series: Any, budget: Budget) -> bool:
    """Whether a closed form is exactly the first few terms of a series that goes on.

    The rest may be far too small to show in a numerical total.
    """
    try:
        parts = _parts(series, 0)
    except _Tangled:
        return False
    if any(part.depth > 1 for part in parts):
        return False
    term, counter = _term(parts, 1), _COUNTERS[0]
    partial = [_term(parts, 0)]
    for count in range(1, 2 + min(2 * len(sp.Add.make_args(closed)), 8)):
        if same_values(closed, sp.Add(*partial, evaluate=False), budget):
            return not same_values(swapped(term, {counter: counter + count - 1}), sp.S.Zero, budget)
        partial.append(swapped(term, {counter: sp.Integer(count)}))
    return False


def _term(parts: list[_Part], depth: int) -> Any:
    return sp.Add(*(part.term for part in parts if part.depth == depth), evaluate=False)


def _parts(expr: Any, depth: int) -> list[_Part]:
    if not expr.has(sp.Sum):
        return [_Part(expr, depth)]
    if expr.is_Add:
        return [part for term in expr.args for part in _parts(term, depth)]
    if expr.is_Mul:
        series = [factor for factor in expr.args if factor.has(sp.Sum)]
        if len(series) == 1:
            others = [factor for factor in expr.args if factor is not series[0]]
            return [_Part(times(*others, p.term), p.depth) for p in _parts(series[0], depth)]
    if isinstance(expr, sp.Sum) and depth < len(_COUNTERS) and expr.limits[-1][1].is_Integer:
        *inner, (index, low, high) = expr.limits
        counter = _COUNTERS[depth]
        body = sp.Sum(expr.function, *inner) if inner else expr.function
        parts = _parts(swapped(body, {index: counter + low - 1}), depth + 1)
        if high is sp.oo:
            return parts
        within = counter <= high - low + 1
        return [
            _Part(sp.Piecewise((p.term, within), (0, True), evaluate=False), p.depth) for p in parts
        ]
    raise _Tangled


def _without_gaps(part: _Part, budget: Budget) -> _Part:
    """The same series with every other term dropped, if those are all zero."""
    term = part.term
    for counter in _COUNTERS[: part.depth]:
        odd, even = (swapped(term, {counter: 2 * counter - step}) for step in (1, 0))
        if same_values(even, sp.S.Zero, budget):
            term = odd
        elif same_values(odd, sp.S.Zero, budget):
            term = even
    return _Part(term, part.depth)


def _start_alike(ours: Any, theirs: Any, budget: Budget) -> bool:
    """Series that share a first term are one expansion, so a later difference is a real one."""
    a, b = (swapped(term, dict.fromkeys(_COUNTERS, sp.S.One)) for term in (ours, theirs))
    return same_values(a, b, budget, 1e-7) and not same_values(a, sp.S.Zero, budget)
