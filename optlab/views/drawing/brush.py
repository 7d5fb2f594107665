"""Paints shapes and text straight into pixels. Matplotlib's artists would take twice as long."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image, ImageDraw, ImageFont

from ...core.types import Matrix
from .style import BLACK, DASHES, HALO

_marker = cache(MarkerStyle)


@lru_cache(maxsize=64)
def font(pixels: int, weight: str = "normal") -> ImageFont.FreeTypeFont:
    path = findfont(FontProperties(family="DejaVu Sans", weight=weight))
    return ImageFont.truetype(str(path), pixels, layout_engine=ImageFont.Layout.BASIC)


@cache
def _advance(letter: str, weight: str) -> float:
    return font(100, weight).getlength(letter) / 100


def width_of(text: str, points: float, weight: str = "normal") -> float:
    """In inches."""
    return sum(_advance(letter, weight) for letter in text) * points / 72


@lru_cache(maxsize=256)
def _stamp(text: str, pixels: int, weight: str, color: str, halo: bool) -> np.ndarray:
    face, ink = font(pixels, weight), tuple(round(255 * part) for part in to_rgba(color))
    size = round(width_of(text, 72 * pixels, weight)) + 4, round(1.25 * pixels)
    image = Image.new("RGBA", size, (255, 255, 255, round(255 * HALO)) if halo else (*ink[:3], 0))
    ImageDraw.Draw(image).text((size[0] / 2, size[1] / 2), text, ink, face, "mm")
    return np.asarray(image)[::-1]


class Brush:
    """Places are in inches from the page's lower left corner."""

    def __init__(self, width: float, height: float, dpi: int) -> None:
        self.renderer: Any = RendererAgg(round(width * dpi), round(height * dpi), dpi)
        self.pixels = np.asarray(self.renderer.buffer_rgba())
        self.dpi, self.scale = dpi, Affine2D().scale(dpi)

    def shape(self, xy: Matrix, look: dict[str, Any], codes: Any = None, clip: Any = None) -> None:
        """A line, its markers or a filled outline. `look` holds Matplotlib's keywords."""
        pen, path, alpha = self.renderer.new_gc(), Path(xy, codes), look.get("alpha")
        if clip is not None:
            pen.set_clip_rectangle(Bbox(clip * self.dpi))
        pen.set_foreground(to_rgba(look.get("color", look.get("ec", "none")), alpha), isRGBA=True)
        pen.set_linewidth(look["lw"])
        if "ls" in look:
            pen.set_dashes(0, [look["lw"] * length for length in DASHES[look["ls"]]])
        if "fc" in look:
            self.renderer.draw_path(pen, path, self.scale, to_rgba(look["fc"], alpha))
        elif look["lw"]:
            self.renderer.draw_path(pen, path, self.scale)
        if look.get("marker"):
            marker, fill = _marker(look["marker"]), pen.get_rgb()
            pen.set_foreground(look.get("mec", look["color"]))
            pen.set_linewidth(look.get("mew", 1))
            pen.set_snap(False)
            size = Affine2D(marker.get_transform().get_matrix()).scale(look["ms"] * self.dpi / 72)
            self.renderer.draw_markers(pen, marker.get_path(), size, path, self.scale, fill)

    def text(
        self,
        text: str,
        centre: Any,
        points: float,
        color: str = BLACK,
        weight: str = "normal",
        halo: bool = False,
        upright: bool = False,
    ) -> None:
        stamp = _stamp(text, max(round(points * self.dpi / 72), 1), weight, color, halo)
        stamp = np.ascontiguousarray(np.rot90(stamp, -upright))
        x, y = centre[0] * self.dpi - stamp.shape[1] / 2, centre[1] * self.dpi - len(stamp) / 2
        self.renderer.draw_image(self.renderer.new_gc(), round(x), round(y), stamp)
