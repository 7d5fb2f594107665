"""What the methods for g(x) = 0 share."""

import math

from ...core.step import Failure, Step
from ...core.words import apart, brief, show


def same_sign(p: float, q: float) -> bool:
    """Signs are compared, never multiplied: the product of two tiny values rounds to 0."""
    return (p < 0) == (q < 0)


def to_zero(gx: float, slope: float) -> float:
    """The step from x to where a line of this slope through (x, g(x)) meets the axis."""
    if math.isnan(slope):
        raise Failure("undefined", "The slope of g is undefined, so there is no line to follow.")
    if slope == 0:
        raise Failure("stalled", "The slope of g is 0, so its line never meets the axis.")
    return -gx / slope


class Guess(Step):
    """A point x, and g there."""

    x: float
    gx: float

    _advice = "Try a smaller eps, a start nearer the answer, or newton_bisection."

    @property
    def step(self) -> float | None:
        """How far x has moved since the row before."""
        return abs(self.x - self._before.x) if self._before else None

    @property
    def _value(self) -> str:
        x = apart(self.x, self._before.x)[0] if self._before else show(self.x)
        return f"g({x}) = {show(self.gx)}"

    @property
    def note(self) -> str:
        if math.isnan(self.gx):
            return f"g is undefined at {show(self.x)}, so the method cannot go on."
        if self.gx == 0:
            return f"{self._value}, so x is a zero of g: stop."
        return f"{self._value}{self._end if self._stopped else self._plan}."

    @property
    def _end(self) -> str:
        return f", and the last step, {brief(self.step or 0)}, is at most eps, so stop"

    @property
    def _plan(self) -> str:
        return ""

    def _follow(self, line: str, slope: float) -> str:
        if not 0 < abs(slope) < math.inf:
            return f", but {line} has slope {brief(slope)}, so it never meets the axis"
        there = apart(self.x - self.gx / slope, self.x)[0]
        return f", and {line} has slope {show(slope)}, so it meets the axis at {there}"
