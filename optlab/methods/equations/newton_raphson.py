import math
from collections.abc import Iterator
from typing import ClassVar

from ...core.families import bracket_method, open_method
from ...core.types import Scalar
from ...core.words import apart, brief
from .steps import Guess, same_sign, to_zero


class Tangent(Guess):
    dgx: float | None = None

    _columns: ClassVar[tuple[str, ...]] = ("x", "gx", "dgx", "step")

    @property
    def _nodes(self) -> tuple[tuple[float, float], ...]:
        return ((self.x, self.gx),)

    @property
    def _plan(self) -> str:
        return self._follow("the tangent", self.dgx or 0.0)


class GuardedTangent(Tangent):
    a: float = math.nan
    b: float = math.nan
    kind: str = "stop"  # or the step taken from here: "newton" or "bisection"

    _columns = ("a", "b", "x", "gx", "dgx", "kind", "step")

    @property
    def _end(self) -> str:
        return f", and g changes sign within {brief(self.b - self.a)} of it, so stop"

    @property
    def _plan(self) -> str:
        if self.kind == "newton":
            return f"{super()._plan}, inside the bracket"
        a, b = apart(self.a, self.b)
        inside = self.dgx and self.a <= self.x - self.gx / self.dgx <= self.b
        why = "shrinks too slowly" if inside else "would leave the bracket"
        return f", and Newton's step {why}, so halve [{a}, {b}]"


@open_method
def newton_raphson(g: Scalar, dg: Scalar, x0: float, eps: float) -> Iterator[Tangent]:
    """Follow the tangent of g to the axis."""
    x, gx, step = x0, g(x0), math.inf
    while abs(gx) > 0 and abs(step) > eps:
        slope = dg(x)
        yield Tangent(x, gx, slope)
        step = to_zero(gx, slope)  # -g(x)/g′(x)
        x += step
        gx = g(x)
    yield Tangent(x, gx)


@bracket_method
def newton_bisection(
    g: Scalar, dg: Scalar, a: float, b: float, ga: float, gb: float, eps: float
) -> Iterator[GuardedTangent]:
    """Take Newton's step while it stays in the bracket and shrinks fast enough; else bisect."""
    x = a if ga == 0 else b if gb == 0 else (a + b) / 2
    step = earlier = b - a
    while abs(gx := g(x)) > 0 and b - a > eps:
        a, b = (x, b) if same_sign(gx, ga) else (a, x)
        if b - a <= eps:
            break
        if abs(step) <= eps:  # near a multiple root a small step proves nothing, so look ahead
            ahead = x + eps if x == a else x - eps
            if not same_sign(g(ahead), gx):
                a, b = sorted((x, ahead))
                break
        slope = dg(x)
        newton = -gx / slope if slope else math.inf
        safe = a <= x + newton <= b and abs(newton) <= abs(earlier) / 2 and abs(step) > eps
        yield GuardedTangent(x, gx, slope, a, b, "newton" if safe else "bisection")
        earlier, step = step, newton if safe else (a + b) / 2 - x
        x += step
    yield GuardedTangent(x, gx, None, a, b)
