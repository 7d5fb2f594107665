"""What a check tells the student."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ..core import markup

_UNSOLVED = "This exercise is not attempted yet. "
_COLOURS = {"Passed": "#009E73", "Not yet": "#D55E00", "Not attempted yet": "#888888"}


@dataclass(frozen=True, repr=False)
class Feedback:
    """The outcome of an exercise. It counts as true when `passed`, and `message` says why."""

    passed: bool
    message: str
    _attempted: bool = True
    _picture: Callable[[], Any] | None = None  # drawn only when it is shown

    def __bool__(self) -> bool:
        return self.passed

    @property
    def _heading(self) -> str:
        return "Passed" if self.passed else "Not yet" if self._attempted else "Not attempted yet"

    @property
    def _body(self) -> str:
        return self.message.removeprefix(_UNSOLVED)

    def __repr__(self) -> str:
        return f"{self._heading}. {self._body}"

    def _repr_html_(self) -> str:
        # No colour of text or background is set, so the notebook's theme decides both.
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="white-space:pre-wrap;margin:6px 0;'
            f'padding:2px 10px;border-left:4px solid {_COLOURS[self._heading]}">'
            f"<b>{self._heading}.</b> {markup.html(self._body)}</div>"
        )

    def _ipython_display_(self) -> None:
        """Words and picture are two outputs: a notebook shows only one format of each."""
        show: Any = import_module("IPython.display").display
        show({"text/plain": repr(self), "text/html": self._repr_html_()}, raw=True)
        if self._picture:
            show(self._picture())


def not_attempted(what_to_do: str) -> Feedback:
    return Feedback(False, _UNSOLVED + what_to_do, _attempted=False)
