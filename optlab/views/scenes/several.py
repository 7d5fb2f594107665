"""Several variables: a contour map for two, and the coordinates against the step for any other."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...core.result import Result
from ...core.types import Vector
from ..drawing.frame import (
    LEFT,
    RIGHT,
    Frame,
    Legend,
    Mark,
    View,
    chart,
    legend_of,
    span_of,
    upright,
)
from ..drawing.style import nth
from ..drawing.terrain import Terrain
from .base import RunScene, linked, rounded, territory, thinned, zoom
from .reasons import reasons

_THIRDS = (0, 0, 0.355, 1), (0.355, 0, 0.355, 1), (0.71, 0, 0.29, 1)
_MEASURES = {"gradient_norm": "‖∇f‖", "spread": "spread", "size": "size", "delta": "delta"}
_MOST_COORDINATES = 8


def map_of(results: Sequence[Result]) -> View:
    """A map that holds the runs. Both axes have one scale, so right angles look right."""
    problem = results[0]._problem
    boxes = [r._problem.bounds for r in results if np.ndim(r._problem.bounds) == 2]
    first = [getattr(r.steps[0], "simplex", r.path[:1]) for r in results]
    points = np.vstack([territory(results, np.vstack(first)), *boxes])
    spans = [span_of(column, 0.02 if boxes else 0.25) for column in points.T]
    if not boxes:
        sizes, extents = abs(points).max(axis=0), np.ptp(points, axis=0)
        if not 0 < 300 * sizes.min() < sizes.max():  # unless the variables differ vastly in size
            side = 1.5 * (extents.max() or max(1.0, sizes.max() / 10))
            unit = 2.0 ** np.floor(np.log2(side / 12))
            middles = np.round(np.mean(spans, axis=1) / unit) * unit
            spans = [(m - (half := rounded((-side / 2, side / 2))[1]), m + half) for m in middles]
    x, y = problem.names
    return View(spans[0], spans[1], x, y, LEFT, Terrain.of(problem), square=True)


class CoordinateScene(RunScene):
    def __init__(self, result: Result, line: bool = False) -> None:
        super().__init__(result)
        self.line, self.shown = line, thinned(self.last + 1)

    def value(self, k: int) -> float:
        step = self.steps[k]
        return step.fx if hasattr(step, "fx") else self.problem.sample(step.x[:, None])[0]

    @cached_property
    def progress(self) -> View:
        """How far f is from the best it got, and what the stop rule watches."""
        values = self.problem.sign * np.array([self.value(k) for k in self.shown])
        values[~np.isfinite(values)] = np.nan
        gap = np.c_[self.shown, values - np.fmin.reduce(values)]
        marks = [
            Mark("curve", gap, caption="f − best f" if self.problem.sign > 0 else "best f − f")
        ]
        for name in [name for name in _MEASURES if hasattr(self.steps[0], name)][:1]:
            measure = [np.max(getattr(self.steps[k], name)) for k in self.shown]
            marks.append(Mark("slope", np.c_[self.shown, measure], caption=_MEASURES[name]))
            marks.append(
                Mark("dashes", [(k, self.problem.eps) for k in (0, self.last)], caption="eps")
            )
        if self.last < 4:  # a line may have one point only, as 0 has no place on this scale
            marks += [Mark("earlier", mark.xy, caption="") for mark in marks[:2]]
        return chart(marks, "step", "error", "y", cell=RIGHT, counts="x", title="convergence")

    def side(self, k: int) -> View:
        if not self.line:
            return replace(self.progress, marks=[Mark("here", upright(k))])
        k = min(max(k, 1), self.last)  # the start has no step behind it, so show the first
        start, end = self.result.path[[max(k - 1, 0), k]]
        taken = abs(getattr(self.steps[k], "length", None) or 1.0)
        shares = np.linspace(-0.2, 2.2, 61)
        values = self.problem.sample(start[:, None] + np.outer(end - start, shares))
        view = chart([Mark("curve", np.c_[shares * taken, values])], "t", "f(x + t·d)", cell=RIGHT)
        marks = [Mark("probe", [(0, values[5])]), Mark("new", [(taken, values[30])], "t")]
        return replace(view, marks=marks, title=f"along step {k}")

    @cached_property
    def coordinates(self) -> View:
        columns = zip(self.problem.names[:_MOST_COORDINATES], self.result.path.T, strict=False)
        marks = [
            Mark(nth("series", i), np.c_[self.shown, column[self.shown]], caption=name)
            for i, (name, column) in enumerate(columns)
        ]
        view = chart(marks, "step", "coordinates", cell=LEFT, counts="x")
        return replace(view, y=span_of(territory([self.result])[:, :_MOST_COORDINATES]))

    def marks(self, k: int) -> list[Mark]:
        return list(self.coordinates.still)

    @cached_property
    def legend(self) -> Legend:
        return super().legend + (() if self.line else legend_of(self.progress.still))

    def single(self, k: int) -> View:
        x = self.steps[k].x[:_MOST_COORDINATES]
        heads = [Mark(nth("head", i), [(k, value)]) for i, value in enumerate(x)]
        return replace(self.coordinates, marks=[Mark("here", upright(k)), *heads])

    def views(self, k: int) -> list[View]:
        return [replace(self.single(k), title=self.title(k)), self.side(k)]

    def overview(self) -> Frame:
        views = [replace(self.coordinates, title=self.summary), self.progress]
        return Frame(views, legend_of(mark for view in views for mark in view.still))


class MapScene(CoordinateScene):
    padding, slack = 0.3, 0.22

    def __init__(self, result: Result, line: bool = False) -> None:
        super().__init__(result, line)
        self.map = map_of([result])
        self.units = np.ptp([self.map.x, self.map.y], axis=1)
        self.is_swarm = hasattr(self.steps[0], "positions")

    def title(self, k: int) -> str:
        full = super().title(k)
        return full if len(super().title(self.last)) < 28 else f"step {k} of {self.last}"

    def trail(self, k: int) -> Vector:
        """The path up to step k: all of its start and its end, and a sample between."""
        return self.result.path[
            np.union1d(self.shown[self.shown < k], np.r_[max(k - 60, 0) : k + 1])
        ]

    def marks(self, k: int) -> list[Mark]:
        start, end = self.result.path[[k - 1, k] if k else [0, min(1, self.last)]]
        length = float(np.linalg.norm(end - start))
        why = reasons(self.steps[k], self.steps[max(k - 1, 0)], length, self.problem.sign)
        return [*why] if self.is_swarm else [Mark("path", self.trail(k)), *why]

    def pair(self, k: int) -> tuple[View, View]:
        marks, (x, y) = self.marks(k), self.window(k, [self.map.x, self.map.y])
        ahead = [] if self.is_swarm else [Mark("ahead", self.result.path[self.shown])]
        whole = replace(self.map, cell=_THIRDS[0], title=self.title(k), marks=ahead + marks)
        return linked(whole, replace(self.map, x=x, y=y, cell=_THIRDS[1], marks=marks))

    def views(self, k: int) -> list[View]:
        return [*self.pair(k), replace(self.side(k), cell=_THIRDS[2])]

    def single(self, k: int) -> View:
        whole, close = self.pair(k)
        if zoom(whole, close) < (12 if self.is_swarm else 3):
            return replace(whole, marks=self.marks(k))
        return close

    def overview(self) -> Frame:
        path, first = self.trail(self.last), self.steps[0]
        marks = [Mark("earlier", first.positions, caption="first swarm")] if self.is_swarm else []
        marks += [
            Mark("path", path, caption="path of the best" if self.is_swarm else None),
            Mark("probe", path[0], "start", ""),
            Mark("best", path[-1], caption="answer")
            if self.result.success
            else Mark("new", path[-1], caption="last point"),
        ]
        views = [replace(self.map, title=self.summary, marks=marks), self.progress]
        return Frame(views, legend_of([*marks, *self.progress.still]))
