"""What the explorers share: a formula box, a picture, and updates that never show a traceback."""

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.resources import files
from typing import Any

import ipywidgets as widgets
from IPython import get_ipython
from PIL import Image

from ...core.markup import html
from ...core.progress import reporter, using
from ...errors import InputError
from ...parsing import Formula, formula
from ..drawing.canvas import WIDTH, drawing, encoded, shared_canvas, small_png
from ..drawing.frame import Frame
from ..scenes.charts import function_name
from .controls import close

_CSS = files(__package__).joinpath("board.css").read_text()
_DPI = 200  # twice the screen's, for projectors and dense displays
_by_cell: dict[str, tuple[str, list["Board"]]] = {}  # each cell's last run, and the boards it made


def jpeg(frame: Frame) -> bytes:
    with drawing():
        return encoded(shared_canvas(_DPI).render(frame), "jpeg", quality=90, subsampling=0)


def row(*children: Any) -> widgets.HBox:
    return widgets.HBox(children).add_class("optlab-row")


def text_area(name: str) -> widgets.HTML:
    return widgets.HTML().add_class(f"optlab-{name}")


class Board:
    """A subclass lays out its controls, and redraws in `_update`."""

    def __init__(self, f: Any) -> None:
        self.controls: dict[str, Any] = {}
        self._lock, self._busy = threading.RLock(), False
        self._given_f = f
        text = _text_of(f)
        hint = "" if text else f"{function_name(f)} from Python, or type a formula"
        box = widgets.Text(text, placeholder=hint or "type a formula", description="f =")
        box.style.description_width = "auto"
        self._echo = widgets.HTMLMath().add_class("optlab-echo")
        self._message, self._note, self._table = map(text_area, ("message", "note", "table"))
        self._picture = widgets.Image(format="jpeg").add_class("optlab-picture")
        self._top = row(self._add("formula", box, self._retype), self._echo, self._message)
        self._root = widgets.VBox().add_class("optlab-explorer")
        self._say("")

    @property
    def frame(self) -> bytes:
        """The picture now shown, as JPEG."""
        return bytes(self._picture.value)

    def _update(self) -> None:
        raise NotImplementedError

    def _retype(self) -> None:
        self._update()

    def _open(self, *parts: Any) -> None:
        style = widgets.HTML(f"<style>{_CSS}</style>", layout={"display": "none"})
        self._root.children = style, self._top, *parts
        _replace_earlier(self)

    def _add(self, name: str, control: Any, action: Callable[[], None] | None = None) -> Any:
        self.controls[name] = control.add_class(f"optlab-{name}")
        self._on(control, action or self._update)
        return control

    def _on(self, control: Any, action: Callable[[], None]) -> None:
        def moved(_: Any) -> None:
            with self._lock:
                if not self._busy:  # else the board moved it, in the course of another update
                    with self._guarded():
                        action()

        control.observe(moved, "value")

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Whatever goes wrong becomes a message, and the last good picture stays."""
        self._busy = True
        try:
            with using(reporter, self._say):
                yield
        except KeyboardInterrupt:
            self._say("Interrupted. This is the last finished picture; move a control to go on.")
        except InputError as refusal:
            self._say(str(refusal))
        except Exception as error:  # from the student's own f
            self._say(f"{type(error).__name__}: {error}")
        finally:
            self._busy = False

    def _say(self, text: str) -> None:
        """A message takes the place of the typeset formula."""
        self._message.value = html(text.partition("\n")[0])  # more lines would shift the page
        self._message.layout.display = None if text else "none"
        self._echo.layout.display = "none" if text else None

    def _function(self) -> Any:
        text = self.controls["formula"].value
        return self._given_f if text.strip() == _text_of(self._given_f).strip() else formula(text)

    def _accept(self, f: Any) -> None:
        """Show f as it was understood, and clear any message."""
        typeset = f._repr_latex_() if isinstance(f, Formula) else ""
        typeset = typeset.strip("$").removeprefix(r"\displaystyle")
        typeset = typeset.partition(r",\quad")[0]  # the interval has its own control
        self._echo.value = f"${html(typeset)}$" if typeset else ""
        self._say("")

    def _close(self) -> None:
        close(self._root)
        vars(self).clear()  # the notebook's history may still hold this object

    def __repr__(self) -> str:
        return "<optlab explorer: run this cell to use it>"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The widget, and a still picture for pages that have no kernel."""
        if not vars(self):
            return {"text/plain": repr(self)}, {}
        image = Image.open(io.BytesIO(self.frame))
        png = small_png(image.resize((image.width * 3 // 5, image.height * 3 // 5)))
        data = self._root._repr_mimebundle_(**options) | {
            "image/png": png,
            "text/plain": repr(self),
        }
        return data, {"image/png": {"width": round(100 * WIDTH)}}


def _text_of(f: Any) -> str:
    return f.text if isinstance(f, Formula) else ""


def _replace_earlier(board: Board) -> None:
    """When a cell runs again its old explorers leave the page, but not the kernel's memory."""
    shell = get_ipython()
    request = shell.get_parent() if hasattr(shell, "get_parent") else {}
    cell = request.get("metadata", {}).get("cellId") or request.get("content", {}).get("code")
    if cell:
        run, boards = _by_cell.get(cell, ("", []))
        if run != request["header"]["msg_id"]:
            while boards:
                boards.pop()._close()
        _by_cell[cell] = request["header"]["msg_id"], [*boards, board]
