import math
from collections.abc import Iterator

import numpy as np

from ...core.families import elimination_method
from ...core.options import GridPoints
from ...core.step import Signed
from ...core.types import Scalar, Vector
from ...core.words import apart, counted, lower, show
from .steps import Interval


class Grid(Interval):
    grid: Vector  # the inner points
    values: Signed[Vector]
    best: float
    fbest: Signed[float]

    _columns = ("a", "b", "points", "best", "fbest", "ratio")

    @property
    def points(self) -> int:
        return len(self.grid)

    @property
    def note(self) -> str:
        h = (self.b - self.a) / (self.points + 1)
        left, best, right = apart(self.best - h, self.best, self.best + h)
        return (
            f"Of {counted(self.points, 'point')}, none is {lower(self._sign)} than f({best}) = "
            f"{show(self.fbest)}, so keep [{left}, {right}], between that point's neighbours."
        )


@elimination_method
def uniform_search(
    f: Scalar, a: float, b: float, eps: float, *, points: GridPoints = None
) -> Iterator[Interval]:
    """Try equally spaced points and keep the best one's neighbours.

    By default one grid is fine enough for eps. With `points`, coarser grids are repeated.
    """
    k = points or max(math.ceil((b - a) / eps) - 1, 2)
    middle = (k - 1) / 2
    known: dict[float, float] = {}
    while b - a > 2 * eps:
        a, *inner, b = grid = np.linspace(a, b, k + 2).tolist()
        values = [known[i] if i in known else f(x) for i, x in enumerate(inner)]
        best = min(range(k), key=lambda i: (values[i], abs(i - middle)))
        yield Grid(a, b, np.array(inner), np.array(values), inner[best], values[best])
        a, b = grid[best], grid[best + 2]
        known = {middle: values[best]}  # if k is odd, the best point is the next middle one
        if points is None:
            break
    yield Interval(a, b)
