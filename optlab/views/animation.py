"""`animate`: a run as a film that needs no kernel and no network."""

import base64
import textwrap
from collections.abc import Iterator
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from ..core.arguments import positive, whole
from ..core.markup import html
from ..core.progress import progress
from ..core.result import Result
from ..errors import InputError
from .drawing.brush import font
from .drawing.canvas import WIDTH, drawing, encoded, few_colours, shared_canvas
from .drawing.style import BLACK
from .scenes import scene_of
from .scenes.base import Scene, thinned
from .scenes.race import RaceScene

_DPI, _BLOCK = 100, 16
_NOTE = "min-height:3em;margin:4px 0;font-size:15px"
# The handlers find their own player, so it needs no id and a page can hold many.
_SHOW = (
    "const each = (tag, shows) => this.closest('.optlab-animation').querySelectorAll(tag)"
    ".forEach((part, i) => part.style.display = shows(i) ? 'block' : 'none');"
    "each('img', i => i &lt;= this.value); each('p', i => i == this.value)"
)
# An untrusted notebook loses its handlers, so the controls appear only if this one runs.
_READY = (
    "const bar = this.closest('.optlab-animation').lastElementChild;"
    "bar.style.display = 'flex'; bar.previousElementSibling.style.display = 'none'"
)
_PLAY = (
    "const slider = this.nextElementSibling, go = i => { slider.value = i; slider.oninput() };"
    "const stop = () => { this.timer = clearInterval(this.timer); this.textContent = 'Play' };"
    "if (this.timer) return stop();"
    "if (slider.value == slider.max) go(0);"
    "this.textContent = 'Pause';"
    "this.timer = setInterval("
    "() => slider.value == slider.max ? stop() : go(+slider.value + 1), this.dataset.pause)"
)


def animate(result: Any, *, frames: int = 20, fps: float = 1.5, line: bool = False) -> "Animation":
    """A film of a run, or of a race between a list or dict of runs.

    A run with more steps than `frames` shows its first steps, then ever fewer, and the last.
    """
    if not isinstance(result, Result | list | tuple | dict):
        raise InputError("result must be what a method returned: animate(brent(f, a, b)).")
    with drawing():
        scene: Scene = scene_of(result, line) if isinstance(result, Result) else RaceScene(result)
    steps = thinned(scene.last + 1, whole(frames, "frames", 2)).tolist()
    return Animation(scene, steps, round(1000 / positive(fps, "fps")))


class Animation:
    """Plays in a notebook; `save` writes it to a file."""

    def __init__(self, scene: Scene, steps: list[int], pause: int) -> None:
        self._scene, self._steps, self._pause = scene, steps, pause

    def save(self, path: str | PathLike[str]) -> None:
        """Write a .gif, or an .html page that holds all it needs."""
        path = Path(path)
        if path.suffix.lower() == ".html":
            head = '<!DOCTYPE html><meta charset="utf-8"><title>optlab</title>'
            path.write_text(f'{head}<body style="font-family:sans-serif">{self._player}', "utf-8")
        elif path.suffix.lower() == ".gif":
            first, *rest = (few_colours(_captioned(*frame)) for frame in self._frames())
            pauses = [self._pause] * len(rest) + [3 * self._pause]
            first.save(path, save_all=True, append_images=rest, duration=pauses, loop=0)
        else:
            raise InputError(f"path must end in .gif or .html, but it is {path.name!r}.")

    def _frames(self) -> Iterator[tuple[Image.Image, str]]:
        for k in progress(self._steps, "animate: frame", len(self._steps)):
            with drawing():
                image = shared_canvas(_DPI).render(self._scene.frame(k)).convert("RGB")
            yield image, self._scene.note(k)

    @cached_property
    def _player(self) -> str:
        """Each picture holds only what has changed, and lies on top of those before it."""
        layers, notes, before = [], [], None
        for image, note in self._frames():
            layer = encoded(_changes(image, before) if before else image, "webp", quality=55)
            hidden = "display:none;" * bool(before)
            place = f"{hidden}position:absolute;top:0;left:0" if before else "display:block"
            ready = "" if before else f' onload="{_READY}"'
            layers.append(
                f'<img src="data:image/webp;base64,{base64.b64encode(layer).decode()}" alt="" '
                f'style="width:100%;margin:0;{place}"{ready}>\n'
            )
            notes.append(f'<p style="{hidden}{_NOTE}">{html(note)}</p>\n')
            before = image
        return (
            f'<div class="optlab-animation mathjax_ignore" style="max-width:{100 * WIDTH:.0f}px">'
            f'<div style="position:relative">\n{"".join(layers)}</div>\n{"".join(notes)}'
            '<div style="color:gray">Run this cell to start the animation.</div>'
            '<div style="display:none;gap:12px">'
            f'<button style="width:70px" data-pause="{self._pause}" onclick="{_PLAY}">Play</button>'
            f'<input type="range" aria-label="step" value="0" max="{len(notes) - 1}" '
            f'style="flex:1" oninput="{_SHOW}"></div></div>'
        )

    def _repr_html_(self) -> str:
        return self._player

    def __repr__(self) -> str:
        return f"<optlab animation of {len(self._steps)} frames>"


def _changes(image: Image.Image, before: Image.Image) -> Image.Image:
    """The image, transparent in each of WebP's blocks that is the same as before."""
    differs = (np.asarray(image) != np.asarray(before)).any(axis=2)
    blocks = np.asarray(Image.fromarray(differs.astype(np.float32)).reduce(_BLOCK)) > 0
    mask = blocks.repeat(_BLOCK, 0).repeat(_BLOCK, 1)[: image.height, : image.width]
    return Image.fromarray(np.dstack([np.asarray(image), 255 * mask.astype(np.uint8)]))


def _captioned(image: Image.Image, note: str) -> Image.Image:
    page = Image.new("RGB", (image.width, image.height + 52), "white")
    page.paste(image)
    ImageDraw.Draw(page).text((16, image.height + 4), textwrap.fill(note, 104), BLACK, font(16))
    return page
