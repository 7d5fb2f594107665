import math
from collections.abc import Iterator

from ...core.families import bracket_method
from ...core.types import Scalar
from ...core.words import apart, brief, show
from ..elimination.steps import Interval
from .steps import Guess, same_sign


class Bracket(Guess):
    """g changes sign on [a, b], and x is the new point inside."""

    a: float
    b: float
    ga: float
    gb: float

    @property
    def _plan(self) -> str:
        a, x, b = apart(self.a, self.x, self.b)
        if same_sign(self.gx, self.ga):
            return f" has the sign of g(a) = {show(self.ga)}, so keep [{x}, {b}]"
        return f" has the sign of g(b) = {show(self.gb)}, so keep [{a}, {x}]"


class Half(Bracket):
    _columns = ("a", "b", "x", "gx", "ratio")
    ratio = Interval.ratio

    @property
    def _end(self) -> str:
        return f", and half the bracket, {brief((self.b - self.a) / 2)}, is at most eps, so stop"


class Chord(Bracket):
    _columns = ("a", "b", "ga", "gb", "x", "gx", "step")
    _advice = "One end stayed fixed, so the steps crept. Try a smaller eps, or newton_bisection."

    @property
    def _nodes(self) -> tuple[tuple[float, float], ...]:
        return (self.a, self.ga), (self.b, self.gb)

    @property
    def _plan(self) -> str:
        return f"{super()._plan}: the end {'b' if same_sign(self.gx, self.ga) else 'a'} stays fixed"


@bracket_method
def bisection(g: Scalar, a: float, b: float, ga: float, gb: float, eps: float) -> Iterator[Half]:
    """Halve the bracket, and keep the half on which g changes sign."""
    while True:
        x = a if ga == 0 else b if gb == 0 else (a + b) / 2
        gx = g(x)
        yield Half(x, gx, a, b, ga, gb)
        if gx == 0 or math.isnan(gx) or (b - a) / 2 <= eps:
            return
        if same_sign(gx, ga):
            a, ga = x, gx
        else:
            b, gb = x, gx


@bracket_method
def chord(g: Scalar, a: float, b: float, ga: float, gb: float, eps: float) -> Iterator[Chord]:
    """Cut the bracket where the chord between its ends meets the axis (false position)."""
    x = math.inf
    while True:
        share = abs(ga) / (abs(ga) + abs(gb)) if ga else 0.0
        previous, x = x, min(a + share * (b - a), b)
        gx = g(x)
        yield Chord(x, gx, a, b, ga, gb)
        if gx == 0 or math.isnan(gx) or min(abs(x - previous), b - a) <= eps:
            return
        if same_sign(gx, ga):
            a, ga = x, gx
        else:
            b, gb = x, gx
