import math
from collections.abc import Iterator

from ...core.families import open_method, two_point_method
from ...core.types import Scalar
from ...core.words import show
from .steps import Guess, to_zero


class Secant(Guess):
    """The line through (x, g(x)) and a second point (u, g(u))."""

    u: float | None = None
    gu: float | None = None

    _columns = ("x", "gx", "u", "gu", "step")

    @property
    def _nodes(self) -> tuple[tuple[float, float], ...]:
        return () if self.u is None or self.gu is None else ((self.x, self.gx), (self.u, self.gu))

    @property
    def _plan(self) -> str:
        (x, gx), (u, gu) = self._nodes
        return self._follow(
            f"the line through it and g({show(u)}) = {show(gu)}", (gx - gu) / (x - u)
        )


@two_point_method
def secant(g: Scalar, x0: float, x1: float, eps: float) -> Iterator[Secant]:
    """Follow the line through the last two points of g to the axis."""
    u, gu, x, gx = x0, g(x0), x1, g(x1)
    if gu == 0:
        x, gx = u, gu
    step = math.inf
    while abs(gx) > 0 and abs(step) > eps:
        yield Secant(x, gx, u, gu)
        u, gu, x = x, gx, x + to_zero(gx, (gx - gu) / (x - u))
        gx, step = g(x), x - u
    yield Secant(x, gx)


@open_method
def steffensen(g: Scalar, x0: float, eps: float) -> Iterator[Secant]:
    """Newton's method without g′: the slope is measured between x and x + g(x)."""
    x, gx, step = x0, g(x0), math.inf
    while abs(gx) > 0 and abs(step) > eps:
        shortest = math.sqrt(math.ulp(max(abs(x), 1.0))) + math.ulp(x)  # less drowns in rounding
        u = x + math.copysign(max(abs(gx), shortest), gx)
        gu = g(u)
        yield Secant(x, gx, u, gu)
        step = to_zero(gx, (gu - gx) / (u - x))
        x += step
        gx = g(x)
    yield Secant(x, gx)
