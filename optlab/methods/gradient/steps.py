"""The record that the gradient methods share."""

from typing import ClassVar

import numpy as np

from ...core.step import Signed, Step
from ...core.types import Vector
from ...core.words import apart, brief, show


class Descent(Step):
    """The point x, reached from the row before by the step `length`·`direction`."""

    x: Vector
    fx: Signed[float]
    gradient: Signed[Vector]
    direction: Vector | None = None
    length: float | None = None

    _columns: ClassVar[tuple[str, ...]] = ("x", "fx", "gradient", "gradient_norm", "length")
    _advice = "Rounding, a kink or a wrong gradient can do this. Try a larger eps or another start."

    @property
    def gradient_norm(self) -> float:
        return float(np.linalg.norm(self.gradient))

    @property
    def _way(self) -> str:
        return "−∇f" if self._sign > 0 else "∇f"

    @property
    def _remark(self) -> str:
        return ""

    @property
    def note(self) -> str:
        then = f"‖∇f‖ = {brief(self.gradient_norm)}, so {'stop' if self._stopped else 'go on'}"
        if self.length is None:
            return f"At the start, {show(self.x)}, f = {show(self.fx)} and {then}."
        old, new = apart(self._before.fx, self.fx)
        return (
            f"A step of t = {brief(self.length)} along {self._way} takes f from {old} to "
            f"{new}{self._remark}; now {then}."
        )
