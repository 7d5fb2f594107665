"""Turns one view into Matplotlib's artists."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator
from matplotlib.transforms import ScaledTranslation

from ...core.types import Matrix
from . import ticks
from .frame import Mark, View
from .labels import arrange
from .style import BLACK, FONT, GREY, STYLES, UNDEFINED
from .terrain import contours, curve

_TEXT: dict[str, Any] = {"fontsize": FONT, "parse_math": False}  # a typed $ stays a $
_MOST_MARKERS = 50  # more would blur a line
_HALO = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5}
_FLOOR = 0.04  # inches: where the label of a post starts


def dress(ax: Axes) -> None:
    """The look of an empty panel."""
    ax.set_title("", y=1, pad=5, color=BLACK, **_TEXT)
    ax.tick_params(labelsize=FONT - 1, length=3, pad=2, color=GREY)
    for spine in ax.spines.values():
        spine.set_color(GREY)


class Panel:
    """A view on a pair of axes. `background` and `foreground` add artists and return them."""

    def __init__(self, ax: Axes, view: View) -> None:
        self.ax, self.view = ax, view
        self.size = np.divide(ax.bbox.size, ax.figure.dpi)
        self.is_map = bool(view.terrain and view.terrain.problem.size)
        self.scenery = list(view.still)
        if view.terrain and not self.is_map:
            self.scenery += curve(view.terrain, view.x)

    def background(self) -> list[Artist]:
        ax, view = self.ax, self.view
        self._axis(ax.xaxis, "x", view.xlabel, self.size[0] / 0.85, 9 if self.size[0] > 3 else 6)
        self._axis(ax.yaxis, "y", view.ylabel, self.size[1] / 0.5, 5)
        ax.set_facecolor(UNDEFINED if self.is_map else "white")
        artists = self._artists(self.scenery)
        if self.is_map:
            bands = contours(view.terrain, view.x, view.y, fine=view.cell[0] == 0)
            artists.append(ax.add_collection(bands, autolim=False))
        return artists

    def foreground(self) -> list[Artist]:
        title = self.view.title
        size = min(FONT, 120 * (self.size[0] + 0.25) / max(len(title), 1))
        self.ax.title.set(text=title, fontsize=size)
        return self._artists(self.view.marks)

    def _axis(self, axis: Any, letter: str, name: str | None, count: float, room: int) -> None:
        span, is_log = getattr(self.view, letter), letter in self.view.log
        if is_log != (axis.get_scale() == "log"):
            self.ax.set(**{f"{letter}lim": (1, 2)})
            self.ax.set(**{f"{letter}scale": "log" if is_log else "linear"})
        count, label = max(round(count), 2), name or ""
        if is_log:
            shown = ticks.logarithmic(span, count + 1)
        else:
            shown, label = ticks.linear(span, label, count + 1, room, letter in self.view.counts)
        if letter == "x":  # long numbers must not touch each other or the next panel
            widest = 0.1 * max(map(len, shown.values()), default=0)
            places = self._inches(np.array([(t, 1.0) for t in shown]).reshape(-1, 2))[:, 0]
            stride = 2 if len(shown) > 1 and places[1] - places[0] < widest + 0.1 else 1
            ends = places + [0.05 * len(text) for text in shown.values()]
            fitting = zip(shown.items(), ends < self.size[0] + 0.15, strict=True)
            shown = dict([tick for tick, fits in fitting if fits][::stride])
        axis.set_major_locator(FixedLocator(list(shown)))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(
            FuncFormatter(lambda t, _: "" if name is None else shown.get(t, ""))
        )
        axis.set_label_text("" if name is None else label, **_TEXT)
        getattr(self.ax, f"set_{letter}lim")(span)

    def _inches(self, xy: Matrix) -> Matrix:
        """Points as distances from the panel's lower left corner."""
        xy = np.vstack([np.transpose([self.view.x, self.view.y]), xy])
        for column in map("xy".index, self.view.log):
            xy[:, column] = np.log10(xy[:, column])
        return (xy[2:] - xy[0]) / (xy[1] - xy[0]) * self.size

    def _points(self, mark: Mark) -> Matrix:
        if callable(mark.points):
            x = np.linspace(*self.view.x, 200)
            return np.c_[x, mark.points(x)]
        xy = mark.xy.copy()
        for column in map("xy".index, self.view.log):
            xy[xy[:, column] <= 0, column] = np.nan
        return xy

    def _artists(self, marks: Sequence[Mark]) -> list[Artist]:
        placed = [(mark, self._points(mark)) for mark in marks]
        shapes = [self._shape(mark, xy) for mark, xy in placed if len(xy)]
        return [self.ax.add_artist(artist) for artist in (*shapes, *self._labels(placed))]

    def _shape(self, mark: Mark, xy: Matrix) -> Artist:
        shape, _, look = STYLES[mark.style]
        if shape in ("bands", "posts"):
            across, (low, high) = self.ax.get_xaxis_transform(), self.view.x
            if shape == "posts":
                heights = [0, 1, np.nan] * len(xy)
                return Line2D(xy[:, 0].repeat(3), heights, transform=across, **look)
            x = xy[:, 0].clip(low, high).repeat(2)
            return Polygon(np.c_[x, [0, 1, 1, 0] * (len(xy) // 2)], transform=across, **look)
        if shape == "area":
            corners = (self._inches(xy) / self.size).clip(-1e3, 1e3)
            return Polygon(corners, transform=self.ax.transAxes, **look)
        if shape == "arrows":
            strokes = _arrows(self._inches(xy), 0.045 * look["lw"]) / self.size
            return Line2D(*strokes.T, transform=self.ax.transAxes, **look)
        if look["lw"] and len(xy) > _MOST_MARKERS:
            look = {**look, "marker": ""}
        return Line2D(*xy.clip(-1e300, 1e300).T, **look)

    def _labels(self, placed: list[tuple[Mark, Matrix]]) -> Iterator[Text]:
        wanted, anchors = [], []
        for mark, xy in placed:
            if mark.label and len(xy):
                point, lift = xy[-1], 0.0
                if STYLES[mark.style].shape == "posts":
                    point, lift = np.array([point[0], self.view.y[0]]), _FLOOR
                spot = self._inches(point[None])[0] + (0, lift)
                if (abs(spot - self.size / 2) <= self.size / 2).all():
                    wanted.append((mark.label, spot))
                    anchors.append((point, lift, STYLES[mark.style].look["color"]))
        if not wanted:
            return
        dots, lines = [np.empty((0, 2))], [np.empty((0, 2))]
        for mark, xy in [*placed, *((mark, self._points(mark)) for mark in self.scenery)]:
            shape, _, look = STYLES[mark.style]
            if shape == "posts":
                lines += [np.c_[[x] * 4, np.arange(4) / 10] for x in self._inches(xy)[:, 0]]
            elif shape != "bands":
                spots = self._inches(xy[:500])
                if look["lw"] and 1 < len(xy) < _MOST_MARKERS:
                    spots = np.linspace(spots[:-1], spots[1:], 20).reshape(-1, 2)
                (lines if look["lw"] else dots).append(spots)
        for i, text, (dx, dy) in arrange(wanted, np.vstack(dots), np.vstack(lines), self.size):
            point, lift, color = anchors[i]
            shift = ScaledTranslation(dx, dy + lift, self.ax.figure.dpi_scale_trans)
            where: dict[str, Any] = {
                "ha": "center",
                "va": "center",
                "transform": self.ax.transData + shift,
            }
            where["bbox"] = _HALO if self.is_map else None
            yield Text(
                point[0], point[1], text, color=color, weight="bold", zorder=7, **where, **_TEXT
            )


def _arrows(ends: Matrix, head: float) -> Matrix:
    """One broken line that draws an arrow for each pair of points."""
    tail, tip = ends[0::2] @ (1, 1j), ends[1::2] @ (1, 1j)
    back = (tail - tip) * np.minimum(head / abs(tail - tip), 0.5)
    gap, turn = tip * np.nan, np.exp(0.45j)
    strokes = np.stack([tail, tip, gap, tip + back * turn, tip, tip + back / turn, gap], 1).ravel()
    return np.c_[strokes.real, strokes.imag]
