"""Test an edge's condition on the formula's limit from inside the plate."""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from scipy.ndimage import maximum_filter1d

from laplace_lessons.solver import Edge
from laplace_lessons.solver.data import Array
from laplace_lessons.tutor.diagnosis.candidate import Candidate
from laplace_lessons.tutor.diagnosis.measures import TOLERANCE, Measure, by_tones, weakly
from laplace_lessons.tutor.diagnosis.quadrature import Rule

STEP = 1e-5  # between the points that lead up to an edge, as a share of the plate's shorter side
POINTS = 6
ROUNDING = 2e-13
FROM_INSIDE = 1e-4  # the tolerance when the points must keep well back from the edge

QUANTITIES = {
    "fixed": "the temperature",
    "gradient": "the outward gradient ∂u/∂n",
    "convective": "u + (∂u/∂n)/h",
}


def on_edge(u: Candidate, edge: Edge) -> Measure:
    """u, ∂u/∂n or u + (∂u/∂n)/h against the edge's data, along the edge and at each time."""
    along = int(edge.coordinate in ("y", "r") or edge.name == "diameter")
    u = u if u.oscillates(along) else u.usual_terms
    box, is_weak = u.box, u.is_series and not u.smooth
    rule = box.rule(along, u.waves if u.is_series else 256)
    s = rule.nodes if is_weak else _points(u, rule, along)
    sides = [(1, float(edge.place.level), edge.place.outward)]
    sides += [(-1, math.pi, 1)] * (edge.name == "diameter")
    means, tones, peak, diverges = [], [], 0.0, False
    for sign, level, outward in sides:
        got, noise, scale = _limit(u, edge, along, s, level, outward)
        diverges |= u.summer.diverged
        data = edge.data(sign * s) if math.isinf(edge.span[1]) else edge.values(sign * s)
        required = np.broadcast_to(data[:, None], noise.shape)
        peak = max(peak, float(np.nan_to_num(abs(got)).max()))
        if not is_weak:
            means.append((got[0], required, noise, scale, sign * s))
            continue
        if diverges and (finite := np.isfinite(noise)).any():
            got, noise = np.where(finite, got, required), np.where(finite, noise, 0)
        found = weakly(got, required, noise, [rule])
        means.append((*found, rule.windows @ scale, sign * rule.centres))
        found = by_tones(got, required, noise, rule)
        tones.append((*found, 0 * found[0], rule.tones[0]))
    got, required, slack, scale, s = map(np.concatenate, zip(*means, *tones, strict=True))
    size, count = float(abs(required).max()), sum(len(part[0]) for part in means)
    name = edge.coordinate.replace("theta", "θ")

    def place(i: int, j: int) -> str:
        if i >= count:
            return f"in its part with about {s[i]:.0f} half waves{box.when(u.times[j])}"
        return f"{'around' if is_weak else 'at'} {name} = {s[i]:.3g}{box.when(u.times[j])}"

    slack = slack + (FROM_INSIDE * (size + scale) if u.smooth else TOLERANCE * size)
    central = (np.arange(len(s)) < count)[:, None]
    return Measure(got, required, slack, scale + size, place, diverges, peak, central)


def _points(u: Candidate, rule: Rule, along: int) -> Array:
    """Where to compare values one by one: for a closed form, right up to the corners."""
    if u.smooth:
        return np.linspace(rule.low, rule.high, 51)[5:-5]
    near = np.geomspace(1e-4, 1, 20) * min(u.box.narrowest, rule.high - rule.low) / 2
    s = np.sort(np.concatenate([rule.nodes, rule.low + near, rule.high - near]))
    # Right at a jump in the data, the limit depends on the direction of approach.
    jumps = np.append(u.box.breaks, [rule.low, rule.high])
    gap = STEP * u.box.narrowest * (s if along and u.box.plate.is_round else 1)
    return np.asarray(s[abs(s[:, None] - jumps).min(axis=1) > gap])


def _limit(
    u: Candidate, edge: Edge, along: int, s: Array, level: float, outward: int
) -> tuple[Array, Array, Array]:
    """The quantity that the edge sets (by cut, s and t), its error, and its natural size."""
    box = u.box
    if u.smooth:  # A tapered series is the sum only beyond a few of its shortest waves.
        low, high = box.spans[1 - along]
        step = 0.012 * box.narrowest
        wave = (box.narrowest if box.plate.is_round else high - low) / u.waves
        first = min(max(16 * wave / step, 2), 20)
    else:
        step, first = STEP * box.narrowest, 1.0
    depths = -outward * step * (first + np.arange(POINTS))
    is_rim = edge.coordinate == "theta"
    across = level * np.exp(depths) if is_rim else level + depths
    if along:
        values = u.grid(across, s, u.times).transpose(0, 2, 3, 1)
    else:
        values = u.grid(s, across, u.times).transpose(0, 1, 3, 2)
    # On a round plate a step in θ or in ln r is r times as long.
    stretch = (level if is_rim else s[:, None]) if box.plate.is_round else 1.0
    to_value, to_slope, to_error, gains = _stencils(first)
    base = values[..., 0]
    rises = values - base[..., None]
    value, slope = base + rises @ to_value, -(rises @ to_slope) / step
    reach = max(1.0 if box.plate.is_round else abs(level), box.narrowest)
    size = abs(value[0]) + box.narrowest * abs(slope[0]) + box.temperature
    # Beside a jump or a pole the values are no polynomial, and one difference may be 0 by luck.
    fourth = abs(np.diff(rises[0], 4)).sum(axis=-1)
    unresolved = np.fmin(1, 100 * fourth / abs(rises[0]).max(axis=-1)) * (first == 1)
    error = maximum_filter1d(abs(rises[0] @ to_error) + unresolved * fourth, 5, axis=0)
    rounding = ROUNDING * (size + reach * abs(slope[0]))
    value_error, slope_error = (
        gains[0] * error + 10 * rounding,
        (gains[1] * error + rounding) / step,
    )
    if edge.kind == "fixed":
        return np.where(np.isinf(base), base, value), value_error, size
    slope, slope_error, steep = (
        slope / stretch,
        slope_error / stretch,
        size / box.narrowest / stretch,
    )
    slope = np.where(np.isinf(base), base, slope)
    if edge.kind == "gradient":
        return slope, slope_error, steep
    h = float(edge.h)
    return value + slope / h, value_error + slope_error / h, size + steep / h


@cache
def _stencils(first: float) -> tuple[Array, Array, Array, tuple[float, float]]:
    """Weights that extrapolate the value and the slope to depth 0, and gauge their errors."""
    depths = first + np.arange(POINTS)
    weights = np.linalg.inv(np.vander(depths, increasing=True))
    to_error = np.diff(np.eye(POINTS), POINTS - 1, axis=0)[0]
    gain = float(np.prod(depths[:-1])) / math.factorial(POINTS - 1)
    margin = 8 if first == 1 else 3
    return weights[0], weights[1], to_error, (margin * gain, margin * gain * np.sum(1 / depths))


def edge_fault(edge: Edge, measure: Measure) -> str:
    """What went wrong on an edge, in words."""
    lead, quantity = f"On {edge_name(edge)}", QUANTITIES[edge.kind]
    if measure.diverges:
        return (
            f"{lead} your series diverges: its terms grow exponentially. Is each divided by the "
            "value that its growing factor has there?"
        )
    place = measure.place(*measure.worst)
    if measure.has_no_value:
        return f"{lead} your formula has no finite, real value {place}."
    got, required = measure.figures()
    if edge.kind == "convective":
        lead, required = f"{lead} ∂u/∂n = −h (u − ambient), so", f"the ambient {required}"
    sentence = f"{lead} {quantity} must be {required} {place}, but your formula gives {got}."
    return sentence + by_a_factor(measure)


def by_a_factor(measure: Measure) -> str:
    ratio = measure.ratio()
    if ratio is None:
        return ""
    if math.isclose(ratio, -1, rel_tol=1e-4):
        return " It has the right shape but the wrong sign."
    digits = 4 if abs(ratio - 1) > 5e-3 else 7
    return f" It has the right shape, but is {ratio:.{digits}g} times what is required."


def edge_name(edge: Edge) -> str:
    return f"the {edge.name}" + ("" if edge.name in ("rim", "diameter") else " edge")
