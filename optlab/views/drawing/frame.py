"""A picture as plain data: a frame holds views side by side, and a view holds marks."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...core.types import Matrix
from .style import STYLES

Span = tuple[float, float]
Cell = tuple[float, float, float, float]  # left, bottom, width and height, as shares of the frame
Legend = tuple[tuple[str, str], ...]  # (caption, style)
WHOLE, LEFT, RIGHT = (0, 0, 1, 1), (0, 0, 0.5, 1), (0.5, 0, 0.5, 1)


@dataclass(frozen=True, eq=False)
class Mark:
    """Points drawn in one style. Arrows and bands take them in pairs."""

    style: str
    points: Any  # rows of (x, y), or a function y(x) to draw right across the view
    label: str = ""  # written beside the last point
    caption: str | None = None  # in the legend, instead of the style's own
    focus: bool = False  # a close-up must hold these points
    pointed_at: bool = False  # where they lie outside the view, an arrow at its edge shows the way

    @property
    def xy(self) -> Matrix:
        return np.asarray(self.points, dtype=float).reshape(-1, 2)


@dataclass(frozen=True)
class View:
    """One panel. Equal views differ only in title and marks, so they share a background."""

    x: Span
    y: Span
    xlabel: str | None  # None hides the axis, where the panel below shows it
    ylabel: str
    cell: Cell = WHOLE
    terrain: Any = None  # the function whose curve or contours lie behind the marks
    still: tuple[Mark, ...] = ()  # marks that belong to the background
    log: str = ""  # the logarithmic axes: "x", "y" or "xy"
    counts: str = ""  # the axes that have only whole numbers
    square: bool = False
    title: str = field(default="", compare=False)
    marks: list[Mark] = field(default_factory=list, compare=False)


class Frame(NamedTuple):
    views: list[View]
    legend: Legend = ()


def legend_of(marks: Iterable[Mark]) -> Legend:
    entries: dict[str, str] = {}
    for mark in marks:
        caption = STYLES[mark.style].caption if mark.caption is None else mark.caption
        if caption and (callable(mark.points) or not np.isnan(mark.xy).any(axis=1).all()):
            entries.setdefault(caption, mark.style)
    return tuple(entries.items())


def framed(*views: View) -> Frame:
    """The views, with a legend of just what they show."""
    return Frame([*views], legend_of(mark for view in views for mark in (*view.still, *view.marks)))


def upright(*xs: float) -> list[tuple[float, float]]:
    """Points for posts and bands, which have no height of their own."""
    return [(x, -np.inf) for x in xs]


def span_of(values: Any, pad: float = 0.06, log: bool = False) -> Span:
    """Limits that hold the finite values, and are never too close for an axis."""
    values = np.asarray(values, dtype=float)
    values = values[(np.abs(values) < 1e300) & (values > 0 if log else True)]
    if log:
        low, high = np.clip(span_of(np.log10(values), pad), -305, 305).tolist()
        return 10**low, 10**high
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    if high - low < 1e-280:
        return low - max(1, abs(low) / 10), high + max(1, abs(low) / 10)
    room = max(pad * (high - low), 4e-15 * abs(low))
    return low - room, high + room


def chart(still: list[Mark], xlabel: str, ylabel: str, log: str = "", **more: Any) -> View:
    """A view with the limits that its marks need."""
    x, y = np.concatenate([np.empty((0, 2)), *(mark.xy for mark in still)]).T
    limits = span_of(x, 0.04, "x" in log), span_of(y, 0.07, "y" in log)
    return View(*limits, xlabel, ylabel, still=tuple(still), log=log, **more)
