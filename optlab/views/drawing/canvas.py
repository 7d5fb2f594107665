"""Lays a frame out on a figure: once for a still picture, or again and again for a moving one."""

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from PIL import Image

from .frame import Frame, Legend, View
from .lettering import StampingRenderer
from .panel import Panel, dress
from .style import FONT, STYLES

WIDTH, HEIGHT = 9.0, 3.5  # inches; on a page an inch is 100 pixels
_LEFT, _RIGHT, _BELOW, _ABOVE, _LEGEND_ROW = 0.84, 0.15, 0.52, 0.3, 0.27
_LOCK = threading.RLock()  # widgets call back on two threads, and Matplotlib is not thread-safe


@contextmanager
def drawing() -> Iterator[None]:
    """One thread at a time, and no warnings about the infinities of a run that went wrong."""
    with _LOCK, np.errstate(all="ignore"):
        yield


class Picture(Figure):
    """A figure that shows itself in a notebook, as a small PNG."""

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        raw = io.BytesIO()
        with drawing():
            self.savefig(raw, format="png", dpi=120, pil_kwargs={"compress_level": 0})
        size = {"image/png": {"width": round(100 * self.get_figwidth())}}
        return {"image/png": small_png(Image.open(raw)), "text/plain": "<optlab picture>"}, size


def encoded(image: Image.Image, kind: str, **options: Any) -> bytes:
    image.save(out := io.BytesIO(), kind, **options)
    return out.getvalue()


def few_colours(image: Image.Image) -> Image.Image:
    return image.convert("RGB").quantize(128, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)


def small_png(image: Image.Image) -> bytes:
    return encoded(few_colours(image), "png")


def still(frame: Frame, width: float = WIDTH, height: float = HEIGHT) -> Picture:
    with drawing(), matplotlib.style.context("default"):
        strip = _legend_shape(frame.legend, width)[0] * _LEGEND_ROW
        figure = Picture(figsize=(width, height - _LEGEND_ROW + strip))
        FigureCanvasAgg(figure)
        for view in frame.views:
            ax = figure.add_axes((0, 0, 1, 1))
            _place(ax, view, strip)
            paint(ax, view)
        _legend(figure, frame.legend)
    return figure


def paint(ax: Axes, view: View) -> None:
    dress(ax)
    panel = Panel(ax, view)
    panel.background()
    panel.foreground()


class Canvas:
    """Keeps each panel's background as pixels, so that a new frame draws only what has moved."""

    def __init__(self, dpi: int) -> None:
        with matplotlib.style.context("default"):
            self.figure = Figure(figsize=(WIDTH, HEIGHT), dpi=dpi)
            self.axes = [self.figure.add_axes((0, 0, 1, 1)) for _ in range(3)]
        for ax in self.axes:
            dress(ax)
        self.renderer = StampingRenderer(round(WIDTH * dpi), round(HEIGHT * dpi), dpi)
        self.pixels = np.asarray(self.renderer.buffer_rgba())
        self.clean = np.empty_like(self.pixels)  # the backgrounds alone
        self.layout: Any = None
        self.shown: dict[int, View] = {}

    def render(self, frame: Frame) -> Image.Image:
        """The frame's pixels. They last until the next call, so hold `drawing()` around both."""
        strip = max(_legend_shape(frame.legend, WIDTH)[0], 1) * _LEGEND_ROW
        layout = frame.legend, [view.cell for view in frame.views]
        if layout != self.layout:
            self.layout, self.shown, self.pixels[:] = None, {}, 255
            if legend := _legend(self.figure, frame.legend):
                legend.draw(self.renderer)
                legend.remove()
            self.clean[:], self.layout = self.pixels, layout
        self.pixels[:] = self.clean
        for i, view in enumerate(frame.views):
            if self.shown.get(i) != view:
                self.shown.pop(i, None)  # an interrupt must not leave half a background in use
                self._repaint(self.axes[i], view, strip)
                self.shown[i] = view
        for ax, view in zip(self.axes, frame.views, strict=False):
            for artist in sorted(Panel(ax, view).foreground(), key=lambda artist: artist.zorder):
                artist.draw(self.renderer)
                artist.remove()
            ax.title.draw(self.renderer)
        return Image.frombuffer("RGBX", self.pixels.shape[1::-1], self.pixels, "raw", "RGBX", 0, 1)

    def _repaint(self, ax: Axes, view: View, strip: float) -> None:
        left, bottom, right, top = (round(v * self.figure.dpi) for v in _place(ax, view, strip))
        cell = np.s_[len(self.pixels) - top : len(self.pixels) - bottom, left:right]
        self.pixels[cell] = 255
        for artist in (*ax.lines, *ax.patches, *ax.texts, *ax.collections):
            artist.remove()
        scenery = sorted(Panel(ax, view).background(), key=lambda artist: artist.zorder)
        parts = [ax.patch, *scenery, *ax.spines.values()]
        for axis in ax.xaxis, ax.yaxis:  # Axes.draw would first measure every label
            parts += [*axis.get_major_ticks(len(axis.get_majorticklabels())), axis.label]
        for part in parts:
            part.draw(self.renderer)
        self.clean[cell] = self.pixels[cell]


shared_canvas = cache(Canvas)  # a canvas takes 10 MB, so all explorers draw on the same one


def _place(ax: Axes, view: View, strip: float) -> tuple[float, float, float, float]:
    """Fit the axes into the view's cell, above the legend. Returns the cell's edges in inches."""
    page = np.divide(ax.figure.bbox.size, ax.figure.dpi)
    left, bottom, width, height = np.tile(page - (0, strip), 2) * view.cell + (0, strip, 0, 0)
    below = 0.06 if view.xlabel is None else _BELOW
    above = _ABOVE if view.cell[1] + view.cell[3] > 0.99 or view.title else 0.04
    room = np.array([width - _LEFT - _RIGHT, height - below - above])
    size = room.clip(max=room.min()) if view.square else room
    corner = (left + _LEFT, bottom + below) + (room - size) / 2
    ax.set_position((*corner / page, *size / page))
    # Fixed places spare Matplotlib from measuring every tick.
    ax.xaxis.set_label_coords(0.5, -0.27 / size[1])
    ax.yaxis.set_label_coords(-0.61 / size[0], 0.5)
    return left, bottom, left + width, bottom + height


def _legend_shape(legend: Legend, width: float) -> tuple[int, int]:
    """The fewest rows that hold the legend, and its columns."""
    for rows in range(1, len(legend) + 1):
        columns = np.array_split([len(text) for text, _ in legend], math.ceil(len(legend) / rows))
        if sum(0.5 + 0.085 * column.max() for column in columns) < width or len(columns) == 1:
            return rows, len(columns)
    return 0, 0


def add_legend(owner: Any, legend: Legend, **options: Any) -> Any:
    styles = [STYLES[name] for _, name in legend]
    handles = [
        Patch(**look) if shape in ("bands", "area") else Line2D([], [], **look)
        for shape, _, look in styles
    ]
    captions = [caption.replace("$", r"\$") for caption, _ in legend]
    spacing = {"handlelength": 1.4, "handletextpad": 0.4, "columnspacing": 1.2}
    return owner.legend(handles, captions, fontsize=FONT - 1, **spacing, **options)


def _legend(figure: Figure, legend: Legend) -> Any:
    columns = _legend_shape(legend, figure.get_figwidth())[1]
    place = {"loc": "lower center", "frameon": False, "borderpad": 0, "borderaxespad": 0.25}
    return legend and add_legend(figure, legend, ncols=columns, **place)
