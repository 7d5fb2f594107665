"""What all scenes share: the choice of steps, of the whole view, and of the close-up."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ...core.result import Result
from ...core.types import Matrix
from ...errors import InputError
from ..drawing.frame import Frame, Legend, Mark, Span, View, legend_of, span_of
from ..drawing.terrain import Terrain

_HELD = 12  # a close-up stays put for at most this many steps


class Scene(Protocol):
    last: int

    def frame(self, k: int) -> Frame: ...
    def note(self, k: int) -> str: ...


def thinned(count: int, most: int = 400) -> Any:
    """At most `most` indices below count: the first ones, then ever fewer, and the last."""
    if count <= most:
        return np.arange(count)
    head = most * 3 // 5
    later = np.geomspace(count - 1, max(head, 1), most - head).round().astype(int)
    return np.unique(np.r_[:head, later])


def territory(results: Sequence[Result], more: Any = ()) -> Matrix:
    """The points that a whole view must hold, one a row. A runaway's far steps are left out."""
    kept = []
    for result in results:
        path = result.path.reshape(len(result.path), -1)
        reach = max(result._problem.scale, abs(path[-1] - path[0]).max() * result.success)
        points = np.vstack([path, np.reshape(more, (-1, path.shape[1]))])
        kept += [path[:1], points[abs(points - path[0]).max(axis=1) <= 12 * reach]]
    return np.vstack(kept)


def rounded(span: Span) -> Span:
    """Slightly wider, round limits: then a small change in the run keeps the background."""
    unit = 2.0 ** math.floor(math.log2((span[1] - span[0]) / 12))
    return math.floor(span[0] / unit) * unit, math.ceil(span[1] / unit) * unit


def x_range(results: Sequence[Result], more: Any = ()) -> Span:
    """What to show of a function of one variable: the interval, or else where the runs went."""
    ends = np.ravel([result._problem.bounds for result in results])
    if np.isfinite(ends).all():
        return span_of(ends, 0.04)
    return rounded(span_of([*territory(results, more).flat, *ends], 0.3))


class RunScene:
    """One run. A subclass gives the `marks` of a step and the `views` that show them."""

    padding = 0.12  # the margin of a new close-up
    slack = 0.36  # a close-up zooms in once the action fills less of it than this

    def __init__(self, result: Result) -> None:
        self.result, self.problem, self.steps = result, result._problem, result.steps
        self.last = len(self.steps) - 1
        self.terrain = Terrain.of(self.problem)
        self.units = np.ones(1)  # the lengths that look alike along each variable's axis
        self._corners: dict[int, Matrix] = {}

    def marks(self, k: int) -> list[Mark]:
        raise NotImplementedError

    def views(self, k: int) -> list[View]:
        raise NotImplementedError

    def overview(self) -> Frame:
        """The whole run in one picture."""
        raise NotImplementedError

    def single(self, k: int) -> View:
        """The one panel that tells most about step k."""
        raise NotImplementedError

    def frame(self, k: int) -> Frame:
        return Frame(self.views(k), self.legend)

    def note(self, k: int) -> str:
        return self.steps[k].note

    def index(self, step: Any) -> int:
        if not isinstance(step, int | np.integer) or not -self.last - 1 <= step <= self.last:
            raise InputError(f"step must be a whole number from 0 to {self.last}, not {step!r}.")
        return int(step) % (self.last + 1)

    def title(self, k: int) -> str:
        return f"{self.result.method}, step {k} of {self.last}"

    @property
    def summary(self) -> str:
        return f"{self.result.method}: {self.result.status.replace('_', ' ')}"

    @cached_property
    def legend(self) -> Legend:
        """The same for every step, so that it does not flicker."""
        return legend_of(m for k in thinned(self.last + 1, 7) for m in self.marks(int(k)))

    def action(self, k: int) -> Matrix:
        """The points that a close-up of step k must hold, one a row."""
        points = np.vstack([m.xy[:, : len(self.units)] for m in self.marks(k) if m.focus])
        return points[(abs(points) < 1e150).all(axis=1)]

    def corners(self, k: int) -> Matrix:
        if k not in self._corners:
            points = self.action(k)
            if not len(points) or not np.ptp(points, axis=0).any():
                around = self.result.path[max(k - 1, 0) : k + 2].reshape(-1, len(self.units))
                points = np.nan_to_num(around).clip(-1e150, 1e150)
            self._corners[k] = np.array([points.min(axis=0), points.max(axis=0)])
        return self._corners[k]

    def window(self, k: int, whole: list[Span]) -> list[Span]:
        """The close-up. It moves only when it must, so that the eye can see the steps shrink."""
        centre, half = np.zeros((2, len(whole)))
        first, last = np.transpose(whole)
        for low, high in map(self.corners, range(k - k % _HELD, k + 1)):
            needed = ((high - low) / self.units).max() / 2 * self.units
            inside = (np.maximum(high - centre, centre - low) < 0.97 * half).all()
            if not inside or (needed < self.slack * half).all():
                centre, half = (low + high) / 2, needed * (1 + 2 * self.padding)
                half = half if half.all() else self.problem.eps * self.units / self.units.max()
                half = np.maximum(half, 2e-14 * abs(centre) + 1e-200)
                if ((first <= low) & (high <= last) & (2 * half > last - first)).all():
                    centre, half = (first + last) / 2, (last - first) / 2
        return list(zip((centre - half).tolist(), (centre + half).tolist(), strict=True))


def zoom(whole: View, close: View) -> float:
    return (whole.x[1] - whole.x[0]) / (close.x[1] - close.x[0])


def linked(whole: View, close: View) -> tuple[View, View]:
    """Tie a close-up to the whole view: outline it there, and say how much it magnifies."""
    (left, right), (low, high), times = close.x, close.y, zoom(whole, close)
    outline = [(left, low), (right, low), (right, high), (left, high), (left, low)]
    marks = whole.marks
    if times > 2:  # here the labels would pile up
        marks = [*(replace(mark, label="") for mark in marks), Mark("window", outline)]
    factor = (
        f"{times:,.0f}" if 10 <= times < 1e6 else f"{times:.2g}".replace("+0", "").replace("+", "")
    )
    title = f"close-up, ×{factor}" if times > 0.7 else f"wider view, ×{factor}"
    return replace(whole, marks=marks), replace(close, title=title)
