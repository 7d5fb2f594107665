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
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import ScaledTranslation
from PIL import Image

from ...core.types import Matrix
from .brush import Brush, width_of
from .frame import Frame, Legend, View
from .panel import Layer, Panel
from .style import BLACK, FONT, GREY, HALO, STYLES

WIDTH, HEIGHT = 9.0, 3.5  # inches; on a page an inch is 100 pixels
_LEFT, _RIGHT, _BELOW, _ABOVE, _LEGEND_ROW = 0.84, 0.15, 0.52, 0.3, 0.27
_TITLE, _NUMBERS, _X_NAME, _Y_NAME = 0.14, 0.15, 0.36, 0.72  # from the panel to their middles
_EDGE = {"color": GREY, "lw": 0.8}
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
    """A palette by coverage, not by area: a thin line keeps its colour. One pass refines it."""
    return image.convert("RGB").quantize(176, Image.Quantize.MAXCOVERAGE, kmeans=10**7)


def small_png(image: Image.Image) -> bytes:
    return encoded(few_colours(image), "png")


def still(frame: Frame, width: float = WIDTH, height: float = HEIGHT) -> Picture:
    with drawing(), matplotlib.style.context("default"):
        strip = _legend_shape(frame.legend, width)[0] * _LEGEND_ROW
        figure = Picture(figsize=(width, height - _LEGEND_ROW + strip))
        FigureCanvasAgg(figure)
        for view in frame.views:
            low, high = _place(view, page := figure.get_size_inches(), strip)[1]
            ax = figure.add_axes((*low / page, *(high - low) / page))
            ax.xaxis.set_label_coords(0.5, (0.09 - _X_NAME) / (high - low)[1])
            ax.yaxis.set_label_coords((0.09 - _Y_NAME) / (high - low)[0], 0.5)
            paint(ax, view)
        _legend(figure, frame.legend)
    return figure


def paint(ax: Axes, view: View) -> None:
    """Draw a view with Matplotlib's artists, which the user can restyle and save as vectors."""
    panel = Panel(view, np.divide(ax.bbox.size, ax.figure.dpi))
    plain: dict[str, Any] = {"parse_math": False}  # a typed $ stays a $
    ax.set_title(view.title, y=1, pad=5, color=BLACK, size=panel.title_font, **plain)
    ax.set(**{f"{letter}scale": "log" for letter in view.log}, facecolor=panel.ground)
    ax.spines[:].set_color(GREY)
    ax.minorticks_off()
    for axis, own in (ax.xaxis, panel.x_axis()), (ax.yaxis, panel.y_axis()):
        axis.set_ticks(list(own.ticks), list(own.ticks.values()))
        axis.set_tick_params(labelsize=own.tick_font, length=3, pad=2, color=GREY)
        axis.set_label_text(own.name, size=own.name_font, **plain)
    ax.set(xlim=view.x, ylim=view.y)
    plain |= {"ha": "center", "va": "center", "size": FONT, "weight": "bold", "zorder": 7}
    halo = {"fc": "white", "alpha": HALO, "lw": 0, "pad": 0.5} if panel.is_map else None
    for shapes, labels in panel.background(), panel.foreground():
        for xy, look, codes in shapes:
            is_filled = "fc" in look
            ax.add_artist(
                PathPatch(Path(xy, codes), **look) if is_filled else Line2D(*xy.T, **look)
            )
        for text, (x, y), (dx, dy), color in labels:
            beside = ax.transData + ScaledTranslation(dx, dy, ax.figure.dpi_scale_trans)
            ax.text(x, y, text, color=color, transform=beside, bbox=halo, **plain)


class Canvas:
    """Keeps each panel's background as pixels, so that a new frame draws only what has moved."""

    def __init__(self, dpi: int) -> None:
        self.brush = Brush(WIDTH, HEIGHT, dpi)
        self.clean = np.empty_like(self.brush.pixels)  # the backgrounds alone
        self.layout: Any = None
        self.shown: dict[int, View] = {}

    def render(self, frame: Frame) -> Image.Image:
        """The frame's pixels. They last until the next call, so hold `drawing()` around both."""
        pixels, layout = self.brush.pixels, (frame.legend, [view.cell for view in frame.views])
        if layout != self.layout:
            self.layout, self.shown, pixels[:] = None, {}, 255
            self.strip = max(_legend_shape(frame.legend, WIDTH)[0], 1) * _LEGEND_ROW
            with matplotlib.style.context("default"):
                if legend := _legend(Figure((WIDTH, HEIGHT), self.brush.dpi), frame.legend):
                    legend.draw(self.brush.renderer)
            self.clean[:], self.layout = pixels, layout
        pixels[:] = self.clean
        for i, view in enumerate(frame.views):
            cell, box = _place(view, (WIDTH, HEIGHT), self.strip)
            panel = Panel(view, box[1] - box[0])
            if self.shown.get(i) != view:
                self.shown.pop(i, None)  # an interrupt must not leave half a background in use
                (left, bottom), (right, top) = (cell * self.brush.dpi).round().astype(int)
                own = np.s_[len(pixels) - top : len(pixels) - bottom, left:right]
                pixels[own] = 255
                self._background(panel, box)
                self.clean[own], self.shown[i] = pixels[own], view
            self._layer(panel, box, panel.foreground())
            self.brush.text(view.title, (box[:, 0].mean(), box[1, 1] + _TITLE), panel.title_font)
        return Image.frombuffer("RGBX", pixels.shape[1::-1], pixels, "raw", "RGBX", 0, 1)

    def _background(self, panel: Panel, box: Matrix) -> None:
        brush, ((left, bottom), (right, top)) = self.brush, box
        outline = np.array([(left, bottom), (right, bottom), (right, top), (left, top), box[0]])
        if panel.is_map:
            brush.shape(outline, {"fc": panel.ground, "lw": 0})
        self._layer(panel, box, panel.background())
        across, up, lines = panel.x_axis(), panel.y_axis(), [*outline]
        for tick, text in across.ticks.items():
            x = left + panel.inches(np.array([(tick, 1)]))[0, 0]
            lines += [(np.nan, np.nan), (x, bottom), (x, bottom - 0.04)]
            brush.text(text, (x, bottom - _NUMBERS), across.tick_font)
        for tick, text in up.ticks.items():
            y = bottom + panel.inches(np.array([(1, tick)]))[0, 1]
            lines += [(np.nan, np.nan), (left, y), (left - 0.04, y)]
            brush.text(text, (left - 0.07 - width_of(text, up.tick_font) / 2, y), up.tick_font)
        brush.shape(np.array(lines), _EDGE)
        brush.text(across.name, ((left + right) / 2, bottom - _X_NAME), across.name_font)
        brush.text(up.name, (left - _Y_NAME, (bottom + top) / 2), up.name_font, upright=True)

    def _layer(self, panel: Panel, box: Matrix, layer: Layer) -> None:
        shapes, labels = layer
        for xy, look, codes in sorted(shapes, key=lambda shape: shape.look["zorder"]):
            self.brush.shape(box[0] + panel.inches(xy), look, codes, box)
        for text, point, offset, color in labels:
            centre = box[0] + panel.inches(point[None])[0] + offset
            self.brush.text(text, centre, FONT, color, "bold", panel.is_map)


shared_canvas = cache(Canvas)  # a canvas takes 10 MB, so all explorers draw on the same one


def _place(view: View, page: Any, strip: float) -> tuple[Matrix, Matrix]:
    """Two corners of the view's cell, above the legend, and two of its panel, in inches."""
    start, extent = np.subtract(page, (0, strip)) * np.reshape(view.cell, (2, 2))
    start[1] += strip
    below = 0.06 if view.xlabel is None else _BELOW
    above = _ABOVE if view.cell[1] + view.cell[3] > 0.99 or view.title else 0.04
    room = extent - (_LEFT + _RIGHT, below + above)
    size = room.clip(max=room.min()) if view.square else room
    corner = start + (_LEFT, below) + (room - size) / 2
    return np.array([start, start + extent]), np.array([corner, corner + size])


def _legend_shape(legend: Legend, width: float) -> tuple[int, int]:
    """The fewest rows that hold the legend, and its columns."""
    for rows in range(1, len(legend) + 1):
        columns = np.array_split([len(text) for text, _ in legend], math.ceil(len(legend) / rows))
        if sum(0.5 + 0.085 * column.max() for column in columns) < width or len(columns) == 1:
            return rows, len(columns)
    return 0, 0


def add_legend(owner: Any, legend: Legend, **options: Any) -> Any:
    looks = [STYLES[name].look for _, name in legend]
    handles = [Patch(**look) if "fc" in look else Line2D([], [], **look) for look in looks]
    captions = [caption.replace("$", r"\$") for caption, _ in legend]
    spacing = {"handlelength": 1.4, "handletextpad": 0.4, "columnspacing": 1.2}
    return owner.legend(handles, captions, fontsize=FONT - 1, **spacing, **options)


def _legend(figure: Figure, legend: Legend) -> Any:
    columns = _legend_shape(legend, figure.get_figwidth())[1]
    place = {"loc": "lower center", "frameon": False, "borderpad": 0, "borderaxespad": 0.25}
    return legend and add_legend(figure, legend, ncols=columns, **place)
