"""A field, its plate's frame and a colour bar, put together as one picture."""

from collections.abc import Sequence

import numpy as np

from laplace_lessons.figures.colours import Scale
from laplace_lessons.figures.geometry import View
from laplace_lessons.figures.marks import Group, Mark, around, captioned
from laplace_lessons.solver import Edge, Transient


def titled(
    view: View, marks: Sequence[Mark], title: str, description: str, bar: Group | None = None
) -> Group:
    """A plate's marks under a title, with `bar` at their right, level with the plate."""
    marks = captioned(marks, title, above=True, centre=view.extent[0] / 2)
    if bar:
        y = (view.extent[1] - _bar_length(view)) / 2
        marks.append(Group([bar], x=around(marks)[2] + 12, y=y))
    return Group(marks, f"{title}. {description}" if title else description)


def _bar_length(view: View) -> float:
    return max(view.extent[1], 110)


def side_bar(view: View, scale: Scale, beyond: bool = False) -> Group:
    return scale.bar(_bar_length(view), beyond=beyond)


def settling_time(problem: Transient) -> float:
    """The time in which the slowest mode that decays falls by a factor of about e."""
    edges = problem.rectangle.edges
    rates = []
    for size, ends in (("width", ("left", "right")), ("height", ("bottom", "top"))):
        length = problem.rectangle.size(size)
        rates.append((_phase([edges[end] for end in ends], length) / length) ** 2)
    longest = max(problem.rectangle.size(size) for size in ("width", "height"))
    return 1 / ((sum(rates) or (np.pi / longest) ** 2) * float(problem.alpha))


def _phase(ends: Sequence[Edge], length: float) -> float:
    """The least root of z = Σ arctan(Biot/z) over the two ends, read off a fine grid."""
    z = np.geomspace(1e-6, np.pi, 2000)
    biots = [
        np.inf if end.kind == "fixed" else float(end.h) * length
        for end in ends
        if end.kind != "gradient"
    ]
    if not any(biots):
        return 0.0
    return float(np.interp(0, z - np.sum([np.arctan2(biot, z) for biot in biots], axis=0), z))
