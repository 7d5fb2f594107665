"""A board that steps through a scene: play, the note, the table, and saving them."""

import itertools
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ...core.markup import html
from ...core.table import Table
from ..drawing.canvas import drawing, still
from ..scenes.base import Scene
from .board import Board, jpeg, row, text_area
from .controls import Choice, StepSlider

_KEPT_FRAMES = 40
_FILES = {
    "picture (.png)": ".png",
    "picture (.pdf)": ".pdf",
    "table (.csv)": ".csv",
    "table (.tex)": ".tex",
    "table (.md)": ".md",
    "table (.html)": ".html",
}
_WRITERS = {".csv": Table.to_csv, ".tex": Table.to_latex, ".md": Table.to_markdown}


class Player(Board):
    _scene: Scene
    _rows: Table
    _name: str  # of the files that it saves

    def __init__(self, f: Any) -> None:
        super().__init__(f)
        self._frames: dict[int, bytes] = {}
        step = StepSlider(max=0, description="step", style={"description_width": "auto"})
        self._step = self._add("step", step, self._draw)
        self._play = widgets.Play(max=0, show_repeat=False).add_class("optlab-play")
        self._link = widgets.jslink((self._play, "value"), (step, "value"))
        self._save = Choice("", ["save…", *_FILES], "save…").add_class("optlab-save")
        self._on(self._save, self._write)
        self._verdict = text_area("verdict")

    def _stage(self, *more: Any) -> list[Any]:
        """The parts below the controls, with `more` beside the step slider."""
        transport = row(self._play, self._step, *more, self._save)
        return [self._picture, transport, self._note, self._table, self._verdict]

    def _present(self, scene: Scene, rows: Table, follow: bool) -> None:
        """Change to a new scene. With `follow`, go to its last step."""
        k = scene.last if follow else min(self._step.value, scene.last)
        first = self._render(scene, k)  # if this fails, the old scene stays whole
        self._scene, self._rows, self._frames = scene, rows, {k: first}
        self._step.max = self._play.max = scene.last
        self._step.value = self._play.value = k
        self._play.interval = min(max(20_000 // (scene.last + 1), 200), 800)
        self._draw()

    @staticmethod
    def _render(scene: Scene, k: int) -> bytes:
        with drawing():
            return jpeg(scene.frame(k))

    def _draw(self) -> None:
        k = self._step.value
        self._frames[k] = self._frames.pop(k, b"") or self._render(self._scene, k)
        if len(self._frames) > _KEPT_FRAMES:
            del self._frames[next(iter(self._frames))]
        self._picture.value = self._frames[k]
        remark = f"The steps go from 0 to {self._scene.last}. " * self._step.overshot
        self._note.value = html(remark + self._scene.note(k))
        shown, marked = self._excerpt(k)
        head, *cells = self._rows._excerpt(html, shown)
        self._table.value = self._rows._html(head, cells, marked)

    def _excerpt(self, k: int) -> tuple[range, int | None]:
        """The rows around step k, and which of them is its own."""
        count = 5 if len(self.controls) < 9 else 3  # so that all fits a small screen
        first = max(min(k - count // 2, len(self._rows) - count), 0)
        return range(first, min(first + count, len(self._rows))), k - first

    def _write(self) -> None:
        """Save into the notebook's folder, under a name that is still free."""
        suffix, self._save.index = _FILES[self._save.value], 0
        names = (f"{self._name}{f'-{n}' * (n > 1)}{suffix}" for n in itertools.count(1))
        path = next(path for path in map(Path, names) if not path.exists())
        if suffix in (".png", ".pdf"):
            with drawing():
                still(self._scene.frame(self._step.value)).savefig(path, dpi=200)
        else:
            text = _WRITERS.get(suffix, Table.to_html)(self._rows)
            # Excel and browsers need the byte-order mark to read UTF-8.
            path.write_text(text, "utf-8-sig" if suffix in (".csv", ".html") else "utf-8")
        self._note.value = f"Saved as <b>{html(path.name)}</b>, beside this notebook."

    def _close(self) -> None:
        self._link.close()
        super()._close()
