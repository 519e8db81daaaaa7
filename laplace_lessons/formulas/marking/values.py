"""Whether two formulas take the same values."""

from enum import Enum, auto
from typing import Any

import numpy as np
import sympy as sp

from laplace_lessons.formulas.estimates import Budget, estimate
from laplace_lessons.formulas.marking import points as sampling
from laplace_lessons.formulas.marking.points import ORDINARY, Points
from laplace_lessons.formulas.marking.precise import OutOfReach, Precise, Undefined
from laplace_lessons.formulas.numeric import Array

_BITS = 192
_MOST_BITS = 24_000
_USUAL_BITS = 2_500


class _Outcome(Enum):
    SAME = auto()
    DIFFERENT = auto()
    UNKNOWN = auto()


def same_values(a: Any, b: Any, budget: Budget, tolerance: float = 0) -> bool:
    """Whether the formulas agree, exactly or else to a relative tolerance."""
    if a == b:
        return True
    both = sp.Tuple(a, b)
    if both.has(sp.Sum):
        nested = any(
            len(s.limits) > 1 or s.function.has(sp.Sum, sp.Integral) for s in both.atoms(sp.Sum)
        )
        points = sampling.on_plate(both, 12 if nested else 24, budget)
    else:
        points = sampling.general(both, budget)
    if both.has(sp.Integral) and not both.has(sp.Sum):
        kept = np.r_[0:24, 96:112, ORDINARY : _count(points)] if points else 0
        points = {name: column[kept] for name, column in points.items()}
    agree, differ = _in_floating_point(a, b, points, budget, tolerance)
    if tolerance or both.has(sp.Sum, sp.Integral):
        return not differ.any() and agree.sum() >= min(3, agree.size)
    return _confirmed(a, b, points, agree, differ, budget)


def _count(points: Points) -> int:
    return max(map(len, points.values()), default=1)


def _in_floating_point(
    a: Any, b: Any, points: Points, budget: Budget, tolerance: float
) -> tuple[Array, Array]:
    """The points where the formulas clearly agree, and those where they clearly differ."""
    (u, du), (v, dv) = estimate(a, points, budget), estimate(b, points, budget)
    with np.errstate(all="ignore"):
        gap, error = np.abs(u - v) + np.zeros(_count(points)), du + dv
        size = np.maximum(np.abs(u), np.abs(v))
        allowed = (tolerance + 1e-13) * size
        # Both are zero within rounding, which underflow alone does not show.
        nothing = (
            (size <= 8 * error)
            & (error < 1e-9)
            & ((error > 1e-200) | (size + du * dv == 0) & _exact_zero(a, b))
        )
        agree = (gap <= 8 * error + allowed) & ((error <= 1e-5 * size) | nothing)
        differ = (gap > 200 * error + allowed) & ~_off_plate(points, u, v)
    return agree & np.isfinite(size), differ


def _exact_zero(a: Any, b: Any) -> bool:
    return bool(a == 0 or b == 0)


def _off_plate(points: Points, u: Any, v: Any) -> Any:
    """Where a complex value shows that a formula was not meant for this point."""
    negative = np.any([column < 0 for column in points.values()], axis=0)
    unreal = [np.abs(np.imag(z)) > 1e-9 * np.abs(z) for z in (u, v)]
    return negative & (unreal[0] | unreal[1])


def _confirmed(a: Any, b: Any, points: Points, agree: Array, differ: Array, budget: Budget) -> bool:
    """Settle it in precise arithmetic: first where a difference was seen, then where none could be."""
    count = _count(points)
    unsure = np.flatnonzero(~agree & ~differ)
    rows = [*np.flatnonzero(differ)[:12], *range(min(4, count))]
    rows += [*range(ORDINARY, count)][:40] + [*unsure[:8], *unsure[unsure >= ORDINARY][:20]]
    indices = sampling.index_names(sp.Tuple(a, b))
    same = 0
    for row in dict.fromkeys(rows):
        point = {name: float(column[row]) for name, column in points.items()}
        most = _MOST_BITS if row < 2 else _USUAL_BITS
        outcome = _at_point(a, b, point, indices, most, row < 2, budget)
        if outcome is _Outcome.DIFFERENT:
            return False
        same += outcome is _Outcome.SAME
    return same + int(agree.sum()) >= min(3, count)


def _at_point(
    a: Any,
    b: Any,
    point: dict[str, float],
    indices: list[str],
    most: int,
    thorough: bool,
    budget: Budget,
) -> _Outcome:
    """Compare at rising precision, until the parts' sizes are covered and any gap holds steady."""
    bits, previous = _BITS, None
    while True:
        precise = Precise(point, bits, budget)
        try:
            u, v = precise.value(a), precise.value(b)
        except OutOfReach:
            return _Outcome.UNKNOWN
        except Undefined:
            if bits >= _needed(precise) or _needed(precise) > most:
                return (
                    _at_pole(a, b, point, indices, budget)
                    if bits >= _needed(precise)
                    else _Outcome.UNKNOWN
                )
            bits = _needed(precise)
            continue
        gap, needed = precise.total([u, -v]), _needed(precise)
        if not gap and (bits >= needed or not thorough or needed > most):
            return _Outcome.SAME if u or bits >= needed or thorough else _Outcome.UNKNOWN
        if gap and (u.imag or v.imag) and min(point.values(), default=0) < 0:
            return _Outcome.UNKNOWN
        steady = previous is not None and abs(gap - previous) < 1e-6 * abs(gap)
        if steady and (bits >= needed or (u and v and not precise.cancelled)):
            return _Outcome.DIFFERENT
        if bits > most or (needed > most and previous is not None):
            return _Outcome.UNKNOWN
        plain = gap and not precise.cancelled
        bits, previous = bits + 64 if plain or needed > most else max(needed, bits + 64), gap


def _needed(precise: Precise) -> int:
    return 128 + int(2.2 * precise.spread)


def _at_pole(
    a: Any, b: Any, point: dict[str, float], indices: list[str], budget: Budget
) -> _Outcome:
    """A formula that is 0/0 at one n stands for its limit there."""
    values, poles = [], 0
    for formula in (a, b):
        try:
            try:
                values.append(Precise(point, 2 * _BITS, budget).value(formula))
            except Undefined:
                poles += 1
                mp = Precise(point, 2 * _BITS, budget).mp
                moved = {
                    name: point[name] + mp.ldexp(at + 1, -100) for at, name in enumerate(indices)
                }
                values.append(Precise(point | moved, 2 * _BITS, budget).value(formula).real)
        except (Undefined, OutOfReach):
            return _Outcome.UNKNOWN
    if poles == 2:
        return _Outcome.UNKNOWN
    close = abs(values[0] - values[1]) < 1e-20 * (abs(values[0]) + (not values[0] or not values[1]))
    return _Outcome.SAME if close else _Outcome.DIFFERENT


def vanishes_for_some_index(expr: Any, budget: Budget) -> bool:
    """Whether there is an n for which the formula is zero everywhere."""
    both = sp.Tuple(expr)
    if both.has(sp.Sum, sp.Integral):
        return same_values(expr, sp.S.Zero, budget)
    points, indices = sampling.general(both, budget), sampling.index_names(both)
    value, error = estimate(expr, points, budget)
    doubtful = np.flatnonzero(~(np.abs(value) > 100 * error) | np.zeros(_count(points), bool))
    for row in doubtful[:6]:
        fixed = {s: sp.Integer(points[s.name][row]) for s in expr.free_symbols if s.name in indices}
        if max(fixed.values(), default=0) <= 1000 and same_values(
            expr.xreplace(fixed), sp.S.Zero, budget
        ):
            return True
    return False
