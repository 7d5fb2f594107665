from collections.abc import Iterator

import numpy as np

from ...core.families import direct_method
from ...core.options import PerAxis
from ...core.step import Signed, Step
from ...core.types import Field, Matrix, Vector
from ...core.words import apart, brief

_OUTCOMES = {
    "reflect": "better than the second worst, so reflect",
    "expand": "better than the best, and twice as far is better still, so expand",
    "contract outside": "better only than the worst, so contract outside",
    "contract inside": "no better than the worst, so contract inside",
    "shrink": "too poor, and so is the contraction, so shrink toward the best",
}


class Simplex(Step):
    """The vertices, best first, after the named move."""

    simplex: Matrix
    values: Signed[Vector]
    move: str
    reflected: Vector | None = None
    fr: Signed[float | None] = None

    _columns = ("x", "fx", "size", "move")
    _advice = "The simplex has collapsed. Start again from this point."

    @property
    def x(self) -> Vector:
        return self.simplex[0]

    @property
    def fx(self) -> float:
        return float(self.values[0])

    @property
    def size(self) -> float:
        """The distance from the best vertex to the farthest."""
        return float(np.linalg.norm(self.simplex - self.x, axis=1).max())

    @property
    def note(self) -> str:
        if self.fr is None:
            best, worst = apart(self.fx, self.values[-1])
            return f"On the first simplex f runs from {best} to {worst}, so move the worst vertex."
        worst, mirrored = apart(self._before.values[-1], self.fr)
        note = f"The worst vertex has f = {worst} and its mirror image {mirrored}"
        end = f"; every vertex is now within {brief(self.size)} of the best, so stop"
        return f"{note}: {_OUTCOMES[self.move]}{end if self._stopped else ''}."


@direct_method
def nelder_mead(f: Field, x0: Vector, eps: float, *, delta: PerAxis = 0.5) -> Iterator[Simplex]:
    """Move a simplex downhill by mirroring its worst vertex through the centre of the others."""
    points = [(f(x), x) for x in [x0, *(x0 + np.diag(delta))]]
    move, r, fr = "start", None, None
    while True:
        points.sort(key=lambda point: point[0])
        values, simplex = (np.array(column) for column in zip(*points, strict=True))
        yield (step := Simplex(simplex, values, move, r, fr))
        if step.size <= eps:
            return
        best, worst, centre = simplex[0], simplex[-1], simplex[:-1].mean(axis=0)
        r = centre + (centre - worst)
        fr = f(r)
        if fr < values[0] and (fe := f(e := centre + 2 * (centre - worst))) < fr:
            move, points[-1] = "expand", (fe, e)
        elif fr < values[-2]:
            move, points[-1] = "reflect", (fr, r)
        elif fr < values[-1] and (fc := f(c := (centre + r) / 2)) <= fr:
            move, points[-1] = "contract outside", (fc, c)
        elif fr >= values[-1] and (fc := f(c := (centre + worst) / 2)) < values[-1]:
            move, points[-1] = "contract inside", (fc, c)
        else:
            move, points[1:] = "shrink", [(f(x), x) for x in (best + simplex[1:]) / 2]
