import math
from collections.abc import Iterator

from ...core.families import open_method
from ...core.options import MaybeNotZero
from ...core.step import Failure
from ...core.types import Scalar
from ...core.words import apart, brief, show
from .steps import Guess


class Iterate(Guess):
    alpha: float

    _columns = ("x", "gx", "step", "contraction")
    _advice = "The map contracts too little, or not at all. Try another alpha or a smaller eps."

    @property
    def contraction(self) -> float | None:
        """The last step over the one before: under 1, the iteration converges."""
        return self.step / self._before.step if self._before and self._before.step else None

    @property
    def _plan(self) -> str:
        if not math.isfinite(self.alpha):
            return ", but g′ is 0 or undefined there, so alpha = 1/g′(x0) does not exist"
        there = apart(self.x - self.alpha * self.gx, self.x)[0]
        plan = f", so go to x − alpha·g(x) = {there}, with alpha = {show(self.alpha)}"
        if self.contraction is None:
            return plan
        return f"{plan}; the observed contraction is {brief(self.contraction)}"


@open_method
def fixed_point(
    g: Scalar, dg: Scalar, x0: float, eps: float, *, alpha: MaybeNotZero = None
) -> Iterator[Iterate]:
    """Repeat x ← x − alpha·g(x) (simple iteration). By default alpha is 1/g′(x0)."""
    x, gx, step = x0, g(x0), math.inf
    if alpha is None:
        alpha = 1 / slope if (slope := dg(x0)) else math.inf
    while abs(gx) > 0 and abs(step) > eps:
        yield Iterate(x, gx, alpha)
        if not math.isfinite(alpha):
            raise Failure("stalled", "g′(x0) is 0 or undefined, so it suggests no alpha.")
        step = -alpha * gx
        x += step
        gx = g(x)
    yield Iterate(x, gx, alpha)
