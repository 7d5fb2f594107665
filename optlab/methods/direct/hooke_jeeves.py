from collections.abc import Iterator

import numpy as np

from ...core.families import direct_method
from ...core.options import AboveOne, PerAxis, Positive
from ...core.step import Signed, Step
from ...core.types import Field, Matrix, Vector
from ...core.words import apart, brief, compared, show


class Base(Step):
    """x is the base point. `trials` are the points tried on the way to this row."""

    x: Vector
    fx: Signed[float]
    delta: Vector
    move: str  # "start", "explore", "pattern", "reject" or "shrink"
    trials: Matrix | None = None
    pattern: Vector | None = None
    fnew: Signed[float | None] = None  # the best value that the exploration found

    _columns = ("x", "fx", "delta", "move")
    _advice = "The valley runs askew to the axes. Try a smaller eps, or nelder_mead or bfgs."

    @property
    def note(self) -> str:
        if self.fnew is None:
            return f"Start at {show(self.x)}, where f = {show(self.fx)}, and explore each axis."
        if self.move == "shrink":
            then = f"shrink the step to {brief(self.delta.max())}"
            if self._stopped:
                then = "stop, since no step is above eps"
            return f"No trial around the base improves on f = {apart(self.fx)[0]}, so {then}."
        around = "the base" if self.pattern is None else f"the pattern point {show(self.pattern)}"
        values = compared("f", self.fnew, "f(base)", self._before.fx)
        if self.move == "reject":
            return f"Exploring around {around} gives {values}, so reject the pattern move."
        return f"Exploring around {around} gives {values}, so the new base is {show(self.x)}."


@direct_method
def hooke_jeeves(
    f: Field,
    x0: Vector,
    eps: float,
    *,
    delta: PerAxis = 0.5,
    shrink: AboveOne = 2.0,
    accel: Positive = 1.0,
) -> Iterator[Base]:
    """Explore along the axes by ±delta, then leap on in the direction that worked."""
    x, fx, pattern = x0, f(x0), None
    yield Base(x, fx, delta, "start")
    while True:
        centre, value = (x, fx) if pattern is None else (pattern, f(pattern))
        new, fnew, trials = explore(f, centre, value, delta)
        # A gain from a move far below delta is only rounding.
        if fnew < fx and (abs(new - x) > 1e-6 * delta).any():
            move = "explore" if pattern is None else "pattern"
            yield Base(new, fnew, delta, move, trials, pattern, fnew)
            x, fx, pattern = new, fnew, new + accel * (new - x)
        elif pattern is not None:
            yield Base(x, fx, delta, "reject", trials, pattern, fnew)
            pattern = None
        else:
            done = (delta <= eps).all()
            delta = np.where(delta > eps, delta / shrink, delta)
            yield Base(x, fx, delta, "shrink", trials, None, fnew)
            if done:
                return


def explore(f: Field, x: Vector, fx: float, delta: Vector) -> tuple[Vector, float, Matrix]:
    """Try +delta, then -delta, along each axis, and keep any gain."""
    trials = []
    for axis in range(len(x)):
        for step in (delta[axis], -delta[axis]):
            trial = x.copy()
            trial[axis] += step
            trials.append(trial)
            if (value := f(trial)) < fx:
                x, fx = trial, value
                break
    return x, fx, np.array(trials)
