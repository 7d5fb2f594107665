"""The records that the interval methods share."""

from typing import ClassVar

from ...core.step import Signed, Step
from ...core.words import apart, brief, compared, extremum


class Interval(Step):
    """An interval that holds the minimum."""

    a: float
    b: float

    _columns: ClassVar[tuple[str, ...]] = ("a", "b", "ratio")

    @property
    def x(self) -> float:
        return (self.a + self.b) / 2

    @property
    def ratio(self) -> float | None:
        """This interval's length over that of the one before."""
        before = self._before
        return (self.b - self.a) / (before.b - before.a) if before and before.b > before.a else None

    @property
    def note(self) -> str:
        middle = apart(self.a, self.x, self.b)[1]
        return (
            f"b − a = {brief(self.b - self.a)} is short enough, so stop and answer the midpoint "
            f"{middle}."
        )


class TwoProbes(Interval):
    x1: float
    x2: float
    f1: Signed[float]
    f2: Signed[float]

    _columns = ("a", "b", "x1", "x2", "f1", "f2", "ratio")

    @property
    def note(self) -> str:
        if self._stopped:
            return super().note
        a, x1, x2, b = apart(self.a, self.x1, self.x2, self.b)
        if self.x1 == self.x2:
            return f"The two probes meet at {x1}, so they cannot say which side to drop."
        values = compared("f(x1)", self.f1, "f(x2)", self.f2)
        if self._sign * self.f1 > self._sign * self.f2:
            return f"{values}, so drop [{a}, {x1})."
        tie = f": on a tie the {extremum(self._sign)} lies between the probes"
        return f"{values}, so drop ({x2}, {b}]{tie if self.f1 - self.f2 == 0 else ''}."
