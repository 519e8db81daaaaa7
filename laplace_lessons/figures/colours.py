"""The colour scale: bands of temperature on a perceptually even map, and its colour bar."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from laplace_lessons.figures.marks import Array, Group, Line, Mark, Text, rectangle, runs
from laplace_lessons.figures.wording import numbers

BELOW, ABOVE = "#3fb6d3", "#c4f2d0"  # off the scale; neither is on the map
HUGE = 1e150  # larger values are drawn as this, so that differences cannot overflow


def ticks(low: float, high: float, count: int) -> Array:
    """At most about `count` round steps that cover low to high, ignoring rounding errors."""
    size = max(abs(low), abs(high))
    if size < 1e-200:
        low, high = 0, 1
    elif high - low <= 1e-11 * size:
        low, high = low - size / 10, high + size / 10
    slack = 1e-3 * (high - low)
    # The locator takes a range below 1e-13 for a single point.
    unit = 10.0 ** np.floor(np.log10(high - low))
    locator = MaxNLocator(count, steps=[1, 2, 2.5, 5, 10])
    return np.asarray(locator.tick_values((low + slack) / unit, (high - slack) / unit) * unit)


def reach(*samples: ArrayLike) -> tuple[float, float]:
    """The range of the finite samples."""
    values = np.concatenate([np.ravel(each) for each in samples]).astype(float)
    values = np.clip(values[np.isfinite(values)], -HUGE, HUGE)
    return (values.min(), values.max()) if values.size else (0, 0)


def usual_reach(values: Array, weights: ArrayLike = 1) -> tuple[float, float]:
    """The range without any narrow spike that would flatten all the rest."""
    known = np.isfinite(values)
    if not known.any():
        return 0, 0
    shares = np.broadcast_to(weights, values.shape)[known] + 1e-300
    low, high = reach(np.percentile(values[known], [2, 98], weights=shares, method="inverted_cdf"))
    return (low, high) if 0 < 30 * (high - low) < np.ptp(reach(values)) else reach(values)


@dataclass(frozen=True)
class Scale:
    """Isotherms at round temperatures, with two bands of colour between each pair."""

    isotherms: tuple[float, ...]

    @classmethod
    def over(cls, low: float, high: float) -> "Scale":
        return cls(tuple(ticks(low, high, 12).tolist()))

    @cached_property
    def levels(self) -> Array:
        """The bands' limits. The outer two give a little, so rounding is not off the scale."""
        low, high = self.isotherms[0], self.isotherms[-1]
        levels = np.linspace(low, high, 2 * len(self.isotherms) - 1)
        levels[[0, -1]] += np.array([-2e-3, 2e-3]) * (high - low)
        return levels

    @cached_property
    def colours(self) -> list[str]:
        shades = colormaps["inferno"](np.linspace(0.1, 0.96, len(self.levels) - 1))
        return [to_hex(tuple(shade)) for shade in shades]

    def line_colour(self, level: float) -> str:
        """Light isotherms on the dark bands, and dark ones on the light."""
        low, high = self.isotherms[0], self.isotherms[-1]
        return "#ffffff" if level - low < 0.55 * (high - low) else "#000000"

    def prepare(self, values: Array) -> Array:
        """Values fit for contouring: finite or NaN, and rid of rounding noise about a level."""
        low, high = self.isotherms[0], self.isotherms[-1]
        size = high - low
        bounded = np.clip(values, low - 100 * size, high + 100 * size)
        return np.asarray(low + size * (np.round((bounded - low) / size, 7) + 3e-8))

    def bar(self, length: float, *, upright: bool = True, beyond: bool = False) -> Group:
        """The colour bar from (0, 0); `beyond` adds pointed ends for values off the scale."""

        def place(shape: list[Array]) -> list[Array]:
            return [run if upright else run[:, ::-1] * (1, -1) for run in shape]

        step = length / len(self.colours)
        marks: list[Mark] = [
            Line(place(rectangle(0, index * step, 11, length)), None, fill=colour)
            for index, colour in enumerate(self.colours)
        ]
        marks.append(Line(place(rectangle(0, 0, 11, length)), width=0.6))
        if beyond:
            for end, tip, colour in ((0, -10, BELOW), (length, length + 10, ABOVE)):
                point = runs([(0, end), (5.5, tip), (11, end)])
                marks.append(Line(place(point), width=0.6, fill=colour))
        labels = numbers(self.isotherms)
        room = 17 if upright else 10 + 7 * max(map(len, labels))
        every = int(np.ceil(room / (2 * step)))
        zero = labels.index("0") if "0" in labels else 0
        for index in range(zero % every, len(labels), every):
            at = 2 * step * index
            marks.append(Line(place(runs([(11, at), (14, at)])), width=0.6))
            label = labels[index]
            marks.append(Text(17, at, label, 11, 0) if upright else Text(at, -22, label, 11))
        return Group(marks)
