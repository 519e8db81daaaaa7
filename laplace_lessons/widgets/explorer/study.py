"""One problem, with all that stays the same while its time or number of terms is changed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from laplace_lessons.figures import profiles, wording
from laplace_lessons.figures.charts import spectrum_chart
from laplace_lessons.figures.colours import Scale, reach
from laplace_lessons.figures.fields import bands, flow_arrows, is_beyond, sample, values_of
from laplace_lessons.figures.geometry import View
from laplace_lessons.figures.maps import side_bar, titled
from laplace_lessons.figures.marks import GREY, Group, Line, Mark, Text, around, circle, runs
from laplace_lessons.figures.plates import frame
from laplace_lessons.solver import Plate, Problem, Solution, Transient, solve
from laplace_lessons.widgets.explorer.controls import Setup, time_stops

_SPECTRUM = 40


@dataclass(frozen=True)
class Moment:
    """How a solution is being looked at."""

    terms: int | None
    t: float | None
    flow: bool
    point: tuple[float, float] | None

    def of(self, u: Solution) -> Solution:
        return u if self.terms is None else u.partial(self.terms)

    @property
    def title(self) -> str:
        terms = "First term" if self.terms == 1 else f"First {self.terms} terms"
        time = f"t\u00a0=\u00a0{wording.number(self.t or 0)}"
        return ", ".join([terms] * (self.terms is not None) + [time] * (self.t is not None))


@dataclass(frozen=True)
class Study:
    setup: Setup
    problem: Problem
    off: frozenset[str] = frozenset()

    @cached_property
    def whole(self) -> Solution:
        return solve(self.problem)

    @cached_property
    def u(self) -> Solution:
        """The solution with only the parts that are switched on."""
        return solve(self.problem.only(*self.parts.keys() - self.off)) if self.off else self.whole

    @property
    def plate(self) -> Plate:
        return wording.plate_of(self.u.problem)

    @cached_property
    def parts(self) -> dict[str, Solution]:
        parts = self.whole.parts
        return {name: parts[name] for name in self.setup.part_names if name in parts}

    @cached_property
    def spectra(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        if not self.setup.views & {"terms", "spectrum"}:
            return {}
        return dict(self.u.spectrum(_SPECTRUM))

    @cached_property
    def series(self) -> list[str]:
        """The parts that have a series to chart."""
        start = ["initial"] if "terms" in self.setup.views else []
        return [name for name in self.parts if name in {*self.spectra, *start} - self.off]

    @cached_property
    def scale(self) -> Scale:
        """One scale for every time, every choice of parts and the overshoot of the first terms."""
        times: list[float | None] = [None]
        if isinstance(self.problem, Transient):
            stops = time_stops(self.problem)
            times = [stops[index][0] for index in (0, len(stops) // 3, -1)]
        plate, found = wording.plate_of(self.problem), []
        for t in times:
            found.append(sample(plate, self.whole, t).values)
            if self.setup.builds_up:
                found += [sample(plate, self.whole.partial(n), t).values for n in (1, 2)]
            if "parts" in self.setup.views and len(self.parts) > 1:
                each = np.array([sample(plate, u, t).values for u in self.parts.values()])
                # Two hot edges meet at a corner, whose own value is a convention.
                each[:, [0, 0, -1, -1], [0, -1, 0, -1]] = np.nan
                found += [each, np.maximum(each, 0).sum(axis=0), np.minimum(each, 0).sum(axis=0)]
        return Scale.over(*reach(*found))

    @cached_property
    def view(self) -> View:
        beside_charts = self.setup.views & {"terms", "spectrum"}
        width, height = (220, 200) if beside_charts else (320, 240)
        return View(self.plate, width + 50 * self.plate.is_round, height)

    @cached_property
    def _frame(self) -> Group:
        return Group(frame(self.plate, self.view))

    def field(self, moment: Moment) -> Group:
        u = moment.of(self.u)
        samples = sample(self.plate, u, moment.t)
        marks: list[Mark] = [*bands(self.view, samples, self.scale), self._frame]
        description = f"{wording.describe(self.u.problem)} {samples.summary()}"
        if moment.flow:
            marks += flow_arrows(self.view, u.gradient, moment.t)
            description += " Arrows show heat flowing from hot to cold, across the isotherms."
        if moment.point and self._shows(*moment.point):
            x, y = self.view.pixels(*moment.point)
            ring = circle(x, y, 4.5)
            marks += [Line(ring, "#000000", 4), Line(ring, "#ffffff", 2)]
        bar = side_bar(self.view, self.scale, is_beyond(samples, self.scale))
        # There is always a title where there can be one, so that the picture does not jump.
        title = moment.title or "All terms" * ("terms" in self.setup.views)
        return titled(self.view, marks, title, description, bar)

    def _shows(self, x: float, y: float) -> bool:
        return bool(self.plate.contains(x, y)) and y <= self.plate.bounds[3]

    def reading(self, moment: Moment) -> str:
        if moment.point is None:
            return ""
        if not self.plate.contains(*moment.point):
            return "is outside the plate"
        x, y = map(np.array, moment.point)
        value = float(values_of(moment.of(self.u), x, y, moment.t))
        is_noise = abs(value) < 1e-10 * np.ptp(self.scale.levels)
        return f"temperature {wording.number(0 if is_noise else value, 6)}"

    def _profile(self, name: str, u: Solution, t: float | None) -> profiles.Comparison:
        if name == "initial" and isinstance(self.problem, Transient):
            return next(profiles.at_start(self.problem, u))
        return profiles.on_edge(self.plate, self.plate.edges[name], u, t)

    @cached_property
    def _limits(self) -> dict[str, tuple[float, float]]:
        t = time_stops(self.problem)[-1][0] if isinstance(self.problem, Transient) else None
        limits = {}
        for name in self.series:
            early = [self._profile(name, self.u.partial(n), t) for n in (1, 2, 8)]
            limits[name] = reach(early[0].required, *(each.got for each in early))
        return limits

    def charts(self, name: str, moment: Moment) -> Iterator[tuple[str, Group]]:
        if "terms" in self.setup.views and name in self.series:
            count = f"{moment.terms or 'all'} term{'s' * (moment.terms != 1)}"
            profile = self._profile(name, moment.of(self.u), moment.t)
            yield "terms", profile.chart((count, "required"), self._limits[name])
        if "spectrum" in self.setup.views and name in self.spectra:
            title = f"{wording.edge_name(name).capitalize()}: size of coefficients"
            yield "spectrum", spectrum_chart(title, *self.spectra[name], moment.terms)

    @cached_property
    def _small_view(self) -> View:
        side = 150 if len(self.parts) < 3 else 112
        return View(self.plate, side + 30 * self.plate.is_round, side)

    @cached_property
    def _part_frames(self) -> dict[str, Group]:
        plates = {
            name: wording.plate_of(self.problem.only(*{name} - self.off)) for name in self.parts
        }
        return {
            name: Group(frame(plate, self._small_view, compact=True))
            for name, plate in {**plates, "sum": self.plate}.items()
        }

    def sum_of_parts(self, moment: Moment) -> Iterator[tuple[str, Group]]:
        """Each part and then their sum, joined by + and =, and the colour bar that they share."""
        view, beyond = self._small_view, False
        _, low, _, high = around(self._part_frames.values())
        middle, panels = view.extent[0] / 2, {}
        for index, (name, u) in enumerate({**self.parts, "sum": self.u}.items()):
            marks: list[Mark]
            if name in self.off:
                ground = Line([np.asarray(view.outline.vertices)], None, fill=GREY, opacity=0.18)
                marks = [ground, Text(middle, view.extent[1] / 2, "off")]
                description = "Switched off."
            else:
                samples = sample(self.plate, moment.of(u), moment.t)
                marks, description = [*bands(view, samples, self.scale)], samples.summary()
                beyond |= is_beyond(samples, self.scale)
            strut = Line(runs([(middle, low), (middle, high)]), None)
            marks += [self._part_frames[name], strut]
            panel = titled(view, marks, self.setup.title(name), description)
            if index:
                sign = Text(panel.box[0] - 14, view.extent[1] / 2, "+="[name == "sum"], 20)
                panel = replace(panel, marks=[*panel.marks, sign])
            panels[name] = panel
        top = max(panel.box[3] for panel in panels.values())
        strut = Line(runs([(middle, low), (middle, top)]), None)
        for name, panel in panels.items():
            yield name, replace(panel, marks=[*panel.marks, strut])
        ends = " to ".join(wording.numbers([self.scale.isotherms[0], self.scale.isotherms[-1]]))
        bar = self.scale.bar(300, upright=False, beyond=beyond)
        yield "scale", replace(bar, description=f"All share one colour scale, from {ends}.")
