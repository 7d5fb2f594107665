"""`explore_differences`: the error of finite differences, with sliders for h and for noise."""

from typing import Any

from ..core import arguments
from ..core.markup import html
from ..core.problem import Problem
from ..core.types import Function, Number
from ..errors import InputError
from ..parsing import number
from .drawing.canvas import drawing
from .scenes.differences import DifferenceScene
from .widgets.board import Board, jpeg, row
from .widgets.controls import Choice, Dial

_NO_NOISE = 1e-18  # where the slider starts: too small to change a value of ordinary size


def explore_differences(
    f: Function, x: Number, h: Number = 0.5, *, noise: Number = 0.0, order: int = 1
) -> "DifferenceExplorer":
    """The forward, backward and central differences of f at x, and their errors against h.

    Each value of f is spoilt by up to `noise`. `order` is 1 for f′ and 2 for f″.
    """
    if order not in (1, 2):
        raise InputError(f"order must be 1 or 2, not {order!r}.")
    values = number(x, "x"), arguments.positive(h, "h"), number(noise, "noise")
    return DifferenceExplorer(arguments.function(f), *values, order)


class DifferenceExplorer(Board):
    """`frame` is the bytes of the picture, and `controls` has formula, x, h, noise and order."""

    def __init__(self, f: Any, x: float, h: float, noise: float, order: int) -> None:
        super().__init__(f)
        self._posed: Any = None
        controls = row(
            self._add("order", Choice("derivative", (1, 2), order)),
            self._add("x", Dial("x", x, round(x) - 3, round(x) + 3)),
            self._add("h", Dial("h", h, 1e-16, 1, log=True)),
            self._add("noise", Dial("noise", noise or _NO_NOISE, _NO_NOISE, 0.1, log=True)),
        )
        self._update()
        self._open(controls, self._picture, self._note, self._table)

    def _update(self) -> None:
        arguments.check_variables(f := self._function(), 0)
        x, noise = (number(self.controls[name].value, name) for name in ("x", "noise"))
        h = arguments.positive(self.controls["h"].value, "h")
        if noise < 0:
            raise InputError(f"noise must be 0 or more, but it is {noise:g}.")
        posed = x, self.controls["order"].value, noise if noise > _NO_NOISE else 0.0
        with drawing():
            if (f, posed) != self._posed:  # a new h keeps the curves
                self._scene, self._posed = DifferenceScene(Problem(f), *posed), (f, posed)
            self._picture.value = jpeg(self._scene.frame(h))
            self._note.value = html(self._scene.note(h))
            self._table.value = self._scene.table(h).to_html()
        self._accept(f)
