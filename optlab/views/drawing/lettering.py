"""A renderer that stamps text from a cache. Setting type anew would take a third of each frame."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties, findfont
from PIL import Image, ImageDraw, ImageFont


@cache
def font(pixels: int, weight: Any = "normal") -> ImageFont.FreeTypeFont:
    path = findfont(FontProperties(family="DejaVu Sans", weight=weight))
    return ImageFont.truetype(str(path), pixels, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=512)
def _stamp(text: str, pixels: int, weight: Any) -> tuple[np.ndarray, int, int]:
    """The text's ink, and its upper left corner from the start of the baseline."""
    face = font(pixels, weight)
    left, top, right, bottom = map(int, face.getbbox(text, anchor="ls"))
    ink = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
    ImageDraw.Draw(ink).text((-left, -top), text, 255, face, "ls")
    return np.asarray(ink), left, top


class StampingRenderer(RendererAgg):
    """Handles plain text that is level or upright, which is all that the panels have."""

    def _ink(self, text: str, prop: FontProperties) -> tuple[np.ndarray, int, int]:
        return _stamp(text, round(prop.get_size_in_points() * self.dpi / 72), prop.get_weight())

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        ink, _, top = self._ink(s, prop)
        return ink.shape[1], ink.shape[0], ink.shape[0] + top

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, *_: Any, **__: Any
    ) -> None:
        ink, left, top = self._ink(s, prop)
        if angle:
            ink, left, top = np.rot90(ink), top, -left - ink.shape[1]
        image = np.empty((*ink.shape, 4), np.uint8)
        image[..., :3], image[..., 3] = np.multiply(gc.get_rgb()[:3], 255), ink[::-1]
        self.draw_image(gc, round(x + left), round(self.height - y - top - len(ink)), image)
