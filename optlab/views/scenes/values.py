"""One variable, searched by the values of f."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...core.types import Matrix
from ..drawing.frame import LEFT, RIGHT, Frame, Mark, Span, View, legend_of, upright
from ..drawing.terrain import Terrain, heights
from .base import RunScene, linked, thinned, x_range, zoom

_RUNGS = 14  # steps in the overview's ladder


class ValueScene(RunScene):
    @cached_property
    def span(self) -> Span:
        early = (self.steps[k] for k in thinned(self.last + 1, 40))
        return x_range([self.result], [x for step in early for x, _ in step._probes.values()])

    @cached_property
    def tried(self) -> Matrix:
        return np.array(self.result.evaluations, dtype=float).reshape(-1, 2)

    def on(self, terrain: Terrain, span: Span, marks: list[Mark], also: Any = ()) -> View:
        """Marks on a curve."""
        (x,) = self.problem.names
        name = f"f′({x})" if terrain.slope else f"f({x})"
        return View(span, heights(terrain, span, also), x, name, LEFT, terrain, marks=marks)

    def whole(self, marks: list[Mark], title: str) -> View:
        also = [self.result.fun] * self.result.success
        return replace(self.on(self.terrain, self.span, marks, also), title=title)

    def views(self, k: int) -> list[View]:
        marks, step = self.marks(k), self.steps[k]
        whole = self.whole(marks, self.title(k))
        if hasattr(step, "bound"):  # leave room for the teeth, the same at every step
            low, high = whole.y
            room = 0.35 * (high - low) * self.problem.sign
            whole = replace(whole, y=(min(low, low - room), max(high, high - room)))
        (window,) = self.window(k, [self.span])
        also = [y for m in marks if m.focus for x, y in m.xy if window[0] <= x <= window[1]]
        close = self.on(self.terrain, window, marks, also)
        return list(linked(whole, replace(close, cell=RIGHT)))

    def single(self, k: int) -> View:
        *_, whole, close = self.views(k)
        if 0.9 < zoom(whole, close) < 2 or hasattr(self.steps[k], "bound"):
            return replace(whole, marks=self.marks(k))
        return close

    def action(self, k: int) -> Matrix:
        """Probes that would merge beside the interval get the close-up to themselves."""
        points, marks = super().action(k), self.marks(k)
        new = [m.xy[0, 0] for m in marks if m.style == "new"]
        known = [x for m in marks if m.style == "probe" for x in m.xy[:, 0]]
        gap, x = min(
            ((abs(p - q), (p + q) / 2) for p in new or known for q in known if abs(p - q) > 0),
            default=(np.inf, 0),
        )
        if len(points) and gap < 0.04 * np.ptp(points):
            return np.array([[x - 1.5 * gap], [x + 1.5 * gap]])
        return points

    def marks(self, k: int) -> list[Mark]:
        step = self.steps[k]
        if hasattr(step, "bound"):
            return self._saw(step)
        probes = step._probes or {"x": (step.x, self.terrain([step.x])[0])}
        earlier = [p for old in self.steps[max(k - 12, 0) : k] for p in old._probes.values()]
        marks = [*self.bracket(k), Mark("earlier", earlier)]
        if hasattr(step, "grid"):
            stride = len(step.grid) // 60 + 1
            caption = "grid" if stride == 1 else f"grid (1 point in {stride:,})"
            marks.append(Mark("grid", np.c_[step.grid, step.values][::stride], caption=caption))
        if len(step._nodes) == 3:
            marks.append(Mark("model", _parabola(*np.array(step._nodes)), caption="parabola"))
        for name, point in probes.items():
            if point[0] is None:
                continue
            style = "new" if name == "u" else "probe" if step._probes else "best"
            # Brent's old points may lie far outside the interval that matters now.
            near = not hasattr(step, "a") or step.a <= point[0] <= step.b
            marks.append(Mark(style, [point], name, "estimate" if style == "best" else None, near))
            if not np.isfinite(point[1]):
                marks.append(Mark("here", upright(point[0]), f"{name}: undefined"))
        return marks

    def bracket(self, k: int) -> list[Mark]:
        """The interval, and the part of it that the next row no longer has."""
        step, following = self.steps[k], self.steps[min(k + 1, self.last)]
        if not hasattr(step, "a"):
            return []
        a, b = step.a, step.b
        low, high = getattr(following, "a", a), getattr(following, "b", b)
        marks = [Mark("kept", upright(a, b), caption="interval")]
        if a <= low <= high <= b and (low, high) != (a, b):
            marks = [
                Mark("kept", upright(low, high), caption="interval"),
                Mark("dropped", upright(a, low, high, b), caption="to be dropped"),
            ]
        named = {x for x, _ in step._probes.values()} if "a" not in vars(step) else ()
        for name, x in (("a", a), ("b", b)):
            label = "" if x in named or name in step._probes else name
            marks.append(Mark("end", upright(x), label, focus=True))
        return marks

    def _saw(self, step: Any) -> list[Mark]:
        probes = self.tried[: step.probes]
        probes = probes[np.isfinite(probes[:, 1])]
        x, y = probes[probes[:, 0].argsort()].T
        slope = self.problem.sign * step.lipschitz
        tips = np.c_[
            (x[:-1] + x[1:] - np.diff(y) / slope) / 2, (y[:-1] + y[1:] - slope * np.diff(x)) / 2
        ]
        teeth = np.insert(np.c_[x, y], np.arange(1, len(x)), tips, axis=0)
        i = np.searchsorted(x, step.u)
        near = np.c_[x, y][max(i - 3, 0) : i + 3]
        rank = np.arange(len(teeth))  # in a long run, teeth far from u are thinner than a pixel
        teeth = teeth[(abs(rank - 2 * i) < 200) | (rank % (len(x) // 2000 * 2 + 1) == 0)]
        return [
            Mark("model", teeth, caption="saw-tooth bound"),
            Mark("grid", np.c_[x, y][:: len(x) // 300 + 1], caption="probe"),
            Mark("grid", near, caption="probe", focus=True),
            Mark("new", [(step.u, step.bound)], "u", "next probe", focus=True),
            Mark("best", [(step.x, step.fx)], "x"),
        ]

    def answer(self, y: float) -> Mark:
        style, caption = ("best", "answer") if self.result.success else ("new", "last point")
        return Mark(style, [(self.result.x, y)], caption=caption)

    def overview(self) -> Frame:
        if hasattr(self.steps[0], "bound"):
            return self.frame(self.last)
        stride = len(self.tried) // 100 + 1
        marks = [Mark("grid", self.tried[::stride], caption="probe"), self.answer(self.result.fun)]
        ladder = self.ladder()
        return Frame([self.whole(marks, self.summary), ladder], legend_of([*marks, *ladder.marks]))

    def ladder(self) -> View:
        """The first steps, one below the other."""
        rungs = list(enumerate(self.steps[:_RUNGS]))
        bars = [[(s.a, k), (s.b, k), (np.nan, k)] for k, s in rungs if hasattr(s, "a")]
        marks = [Mark("interval", bars)] if bars else []
        marks.append(Mark("path", [(step.x, k) for k, step in rungs], caption="estimate"))
        title = f"the first {_RUNGS} steps" if self.last >= _RUNGS else "step by step"
        down, (name,) = (len(rungs) - 0.4, -0.6), self.problem.names
        return View(self.span, down, name, "step", RIGHT, counts="y", title=title, marks=marks)


def _parabola(p: Any, q: Any, r: Any) -> Any:
    """Newton's form, which keeps its digits when the points are close."""
    slope = (q[1] - p[1]) / (q[0] - p[0])
    bend = ((r[1] - q[1]) / (r[0] - q[0]) - slope) / (r[0] - p[0])
    return lambda x: p[1] + (x - p[0]) * (slope + bend * (x - q[0]))
