from collections.abc import Iterator
from functools import cache

import numpy as np

from ...core.families import direct_method
from ...core.step import Signed, Step
from ...core.types import Field, Vector
from ...core.words import apart, brief, show
from ..interpolation.brent import brent_steps
from ..line_search import bracket


class AxisMove(Step):
    x: Vector
    fx: Signed[float]
    axis: int | None = None  # the axis just searched, counted from 1
    length: float | None = None

    _advice = "The valley runs askew to the axes. Try a smaller eps, or nelder_mead or bfgs."

    @property
    def note(self) -> str:
        if self.length is None:
            return f"Start at {show(self.x)}, where f = {show(self.fx)}, and search along axis 1."
        old, new = apart(self._before.fx, self.fx)
        then = f"next comes axis {(self.axis or 0) % len(self.x) + 1}"
        if self._stopped:
            then = "the whole round moved x by at most eps, so stop"
        return (
            f"The best step along axis {self.axis} is {brief(self.length)}, and takes f from {old} "
            f"to {new}; {then}."
        )


@direct_method
def coordinate_descent(f: Field, x0: Vector, eps: float) -> Iterator[AxisMove]:
    """Minimise along each axis in turn, until a whole round hardly moves x."""
    x, fx, moved = x0, f(x0), 0.5
    yield AxisMove(x, fx)
    while True:
        start = x
        for axis in range(len(x)):
            d = np.eye(1, len(x), axis)[0]
            t, fx = search_both_ways(f, x, fx, d, moved, eps / 100)
            x = x + t * d
            yield AxisMove(x, fx, axis + 1, t)
        moved = float(np.linalg.norm(x - start))
        if moved <= eps:
            return


def search_both_ways(
    f: Field, x: Vector, fx: float, d: Vector, t: float, eps: float
) -> tuple[float, float]:
    """The best step along ±d, and f there. The first step tried is t."""
    phi = cache(lambda t: f(x + t * d) if t else fx)
    downhill = next((step for step in (t, -t) if phi(step) < fx), None)
    a, t, b = bracket(phi, downhill, x, d) if downhill else (-t, 0.0, t)
    *_, last = brent_steps(phi, a, b, t, phi(t), eps, 0.0)
    return (last.x, last.fx) if last.fx < fx else (0.0, fx)
