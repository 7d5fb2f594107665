"""Works a view out into shapes, labels and ticks, for a panel of a given size in inches."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...core.types import Matrix, Vector
from . import ticks
from .brush import width_of
from .frame import Mark, View
from .labels import arrange
from .style import FONT, INK, STYLES, UNDEFINED
from .terrain import contours, curve

_MOST_MARKERS = 50  # more would blur a line
_FLOOR = 0.04  # where the label of a post starts
_TICK_ROOM = 0.54  # for the numbers beside the y axis


class Shape(NamedTuple):
    xy: Matrix  # in the view's own coordinates
    look: dict[str, Any]
    codes: Any = None  # Matplotlib's path codes, for an outline with holes


class Label(NamedTuple):
    text: str
    point: Vector
    offset: Vector  # from the point to the text's centre
    color: str


class Axis(NamedTuple):
    ticks: ticks.Ticks
    tick_font: float
    name: str
    name_font: float


Layer = tuple[list[Shape], list[Label]]


def fitting(text: str, room: float, points: float = FONT) -> float:
    """The font size, or a smaller one if the text needs it."""
    return min(points, room / (width_of(text, 1) or 1e-9))


class Panel:
    def __init__(self, view: View, size: Vector) -> None:
        self.view, self.size = view, size
        self.is_map = bool(view.terrain and view.terrain.problem.size)
        self.ground = UNDEFINED if self.is_map else "white"  # contours cover what is defined
        self.title_font = fitting(view.title, size[0] + 0.28)
        self._logs = ["xy".index(letter) for letter in view.log]
        self._low, self._high = self._logged(np.transpose([view.x, view.y]))

    @cached_property
    def _scenery(self) -> list[Mark]:
        view = self.view
        has_curve = view.terrain and not self.is_map
        return [*view.still, *(curve(view.terrain, view.x, view.y) if has_curve else ())]

    def background(self) -> Layer:
        view, (shapes, labels) = self.view, self._layer(self._scenery)
        if self.is_map:
            bands = contours(view.terrain, view.x, view.y, fine=view.cell[0] == 0)
            shapes += [Shape(*band) for band in bands]
        return shapes, labels

    def foreground(self) -> Layer:
        return self._layer(self.view.marks)

    def x_axis(self) -> Axis:
        width = self.size[0]
        shown, name = self._ticks("x", self.view.xlabel or "", width / 0.85, 9 if width > 3 else 6)
        # Long numbers must not touch each other, the y axis's numbers or the next panel.
        places = self.inches(np.c_[list(shown), np.ones(len(shown))])[:, 0]
        halves = np.array([width_of(text, FONT - 1) / 2 for text in shown.values()])
        stride = 2 if len(shown) > 1 and places[1] - places[0] < 2 * halves.max() + 0.12 else 1
        fits = (places - halves > -0.16) & (places + halves < width + 0.15)
        kept = [tick for tick, fit in zip(shown, fits, strict=True) if fit][::stride]
        shown = {tick: "" if self.view.xlabel is None else shown[tick] for tick in kept}
        name = "" if self.view.xlabel is None else name
        return Axis(shown, FONT - 1, name, fitting(name, width + 0.28))

    def y_axis(self) -> Axis:
        shown, name = self._ticks("y", self.view.ylabel, self.size[1] / 0.5, 5)
        fonts = [fitting(text, _TICK_ROOM, FONT - 1) for text in shown.values()]
        return Axis(shown, min(fonts, default=FONT), name, fitting(name, self.size[1] + 0.1))

    def _ticks(self, letter: str, name: str, count: float, room: int) -> tuple[ticks.Ticks, str]:
        span, count = getattr(self.view, letter), max(round(count), 2) + 1
        if letter in self.view.log:
            return ticks.logarithmic(span, count), name
        return ticks.linear(span, name, count, room, letter in self.view.counts)

    def _logged(self, xy: Matrix) -> Matrix:
        xy = np.array(xy, dtype=float)
        for column in self._logs:
            xy[:, column] = np.log10(xy[:, column])
        return xy

    def inches(self, xy: Matrix) -> Matrix:
        """Points as distances from the panel's lower left corner."""
        return (self._logged(xy) - self._low) / (self._high - self._low) * self.size

    def _from_inches(self, spots: Matrix) -> Matrix:
        """The inverse, on linear axes."""
        return self._low + spots / self.size * (self._high - self._low)

    def _points(self, mark: Mark) -> Matrix:
        if callable(mark.points):
            x = np.linspace(*self.view.x, 200)
            return np.c_[x, mark.points(x)].clip(-1e300, 1e300)
        xy = mark.xy.clip(-1e300, 1e300)
        for column in self._logs:
            xy[xy[:, column] <= 0, column] = np.nan
        return xy

    def _layer(self, marks: Sequence[Mark]) -> Layer:
        shapes, wanted = [], []
        for mark in marks:
            if not len(xy := self._points(mark)):
                continue
            style, point, lift = STYLES[mark.style], xy[-1], 0.0
            shapes.append(self._shape(mark, xy))
            if mark.pointed_at and (pointers := self._pointers(xy)).size:
                look = {"color": style.look["color"], "lw": 2.4, "zorder": 6}
                shapes.append(Shape(self._from_inches(_arrows(pointers, 0.11)), look))
                point = self._from_inches(pointers[-2]) if len(xy) == 1 else point
            if style.shape == "posts":
                point, lift = np.array([xy[-1, 0], self.view.y[0]]), _FLOOR
            if mark.label:
                color = INK.get(style.look["color"], style.look["color"])
                wanted.append(Label(mark.label, point, np.array([0, lift]), color))
        return shapes, list(self._placed(wanted, shapes))

    def _shape(self, mark: Mark, xy: Matrix) -> Shape:
        (kind, _, look), (low, high) = STYLES[mark.style], self.view.y
        if kind == "posts":
            xy = np.column_stack([xy[:, 0].repeat(3), [low, high, np.nan] * len(xy)])
        elif kind == "bands":
            x = xy[:, 0].clip(*self.view.x).repeat(2)
            xy = np.column_stack([x, [low, high, high, low] * (len(xy) // 2)])
        elif kind == "area":
            xy = self._from_inches(self.inches(xy).clip(-1e3, 1e3))
        elif kind == "arrows":
            xy = self._from_inches(_arrows(self.inches(xy), 0.045 * look["lw"]))
        elif look["lw"] and len(xy) > _MOST_MARKERS:
            look = {**look, "marker": ""}
        return Shape(xy, look)

    def _pointers(self, xy: Matrix) -> Matrix:
        """The tail and tip of a short arrow at the edge, for each point that lies beyond it."""
        spots = self.inches(xy)
        ways = 1.0 * (spots > self.size) - (spots < 0)
        beyond = ways.any(axis=1) & (abs(xy) < 1e300).all(axis=1)  # undefined is nowhere
        tips, ways = spots[beyond].clip(0.05, self.size - 0.05), ways[beyond]
        tails = tips - 0.26 * ways / np.linalg.norm(ways, axis=1, keepdims=True)
        return np.hstack([tails, tips]).reshape(-1, 2)

    def _placed(self, wanted: list[Label], shapes: list[Shape]) -> Iterator[Label]:
        spots = [self.inches(label.point[None])[0] + label.offset for label in wanted]
        inside = [i for i, spot in enumerate(spots) if ((spot >= 0) & (spot <= self.size)).all()]
        if not inside:
            return
        scenery = [self._shape(mark, self._points(mark)) for mark in self._scenery]
        dots, lines = [np.empty((0, 2))], [np.empty((0, 2))]
        for xy, look, _ in *shapes, *scenery:
            if "alpha" in look:  # a label can be read over anything faint
                continue
            at = self.inches(xy[-500:])
            if look["lw"] and len(at) > 1:  # fill the gaps between a line's points
                shares = np.linspace(0, 1, min(1000 // len(at), 40))[:, None, None]
                at = (at[:-1] + shares * (at[1:] - at[:-1])).reshape(-1, 2)
            (lines if look["lw"] else dots).append(at)
        labels = [(wanted[i].text, spots[i]) for i in inside]
        for i, text, offset in arrange(labels, np.vstack(dots), np.vstack(lines), self.size):
            label = wanted[inside[i]]
            yield label._replace(text=text, offset=label.offset + offset)


def _arrows(ends: Matrix, head: float) -> Matrix:
    """One broken line that draws an arrow for each pair of points."""
    tail, tip = ends[0::2] @ (1, 1j), ends[1::2] @ (1, 1j)
    back = (tail - tip) * np.minimum(head / abs(tail - tip), 0.5)
    gap, turn = tip * np.nan, np.exp(0.45j)
    strokes = np.stack([tail, tip, gap, tip + back * turn, tip, tip + back / turn, gap], 1).ravel()
    return np.column_stack([strokes.real, strokes.imag])
