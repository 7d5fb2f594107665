"""How far to go along a direction d: the step length t in x + t·d."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from ..core.driver import FAR
from ..core.step import Failure
from ..core.types import Field, Gradient, Scalar, Vector
from ..core.words import show
from .interpolation.brent import brent_steps

LineSearch = Literal["exact", "wolfe", "armijo"]
Search = Callable[[Vector, float, Vector, Vector], tuple[float, Vector, float, Vector]]
C1 = 1e-4  # f must fall by this share of what its slope promises


class Line:
    """φ(t) = f(x + t·d) and its slope. Nothing is evaluated twice."""

    def __init__(
        self, f: Field, grad: Gradient, x: Vector, fx: float, g: Vector, d: Vector
    ) -> None:
        self.f, self.grad, self.x, self.d = f, grad, x, d
        self.points, self.values = {0.0: x}, {0.0: fx}
        self.gradients, self.slopes = {0.0: g}, {0.0: float(g @ d)}
        self.rounding = 1e-12 * abs(fx)  # a change in f this small may be no change at all

    def point(self, t: float) -> Vector:
        if t not in self.points:
            self.points[t] = self.x + t * self.d
        return self.points[t]

    def __call__(self, t: float) -> float:
        if t not in self.values:
            self.values[t] = self.f(self.point(t))
        return self.values[t]

    def slope(self, t: float) -> float:
        if t not in self.slopes:
            self.gradients[t] = self.grad(self.point(t))
            self.slopes[t] = float(self.gradients[t] @ self.d)
        return self.slopes[t]

    def falls_enough(self, t: float) -> bool:
        """Armijo's condition."""
        return self(t) <= self(0) + C1 * t * self.slope(0)

    def vertex(self, s: float, t: float) -> float:
        """How far from s to t the parabola through φ(s), φ′(s) and φ(t) is lowest: 1 is at t."""
        promised = -self.slope(s) * (t - s)
        bend = self(t) - self(s) + promised
        return promised / (2 * bend) if bend > 0 else math.inf

    def moves(self, t: float) -> bool:
        return t > 1e-300 and self.point(t).tobytes() != self.x.tobytes()


def searcher(
    kind: LineSearch, f: Field, grad: Gradient, c2: float = 0.9, unit: bool = False
) -> Search:
    """A function from (x, f(x), ∇f(x), d) to t, and the new x, f(x) and ∇f(x).

    c2 is Wolfe's constant. `unit` says that t = 1 is the natural step, as it is for Newton.
    """
    gain = 0.0

    def search(x: Vector, fx: float, g: Vector, d: Vector) -> tuple[float, Vector, float, Vector]:
        nonlocal gain
        line = Line(f, grad, x, fx, g, d)
        if not line.slope(0) < 0:
            raise Failure("stalled", f"The direction from {show(x)} does not lead downhill.")
        # First try the step that would gain twice as much as the last one did.
        t = 4 * gain / -line.slope(0) if gain > line.rounding else 1 / math.hypot(*d)
        t = t if 0 < t < math.inf and not unit else 1.0
        if kind == "armijo":
            t = armijo(line)
        else:
            t = exact(line, t) if kind == "exact" else wolfe(line, min(t, 1.0), c2)
        if not line.moves(t):
            raise Failure("stalled", f"The line search found no better point than {show(x)}.")
        gain = fx - line(t)
        line.slope(t)
        return t, line.point(t), line(t), line.gradients[t]

    return search


def armijo(line: Line) -> float:
    """Halve t from 1 until f falls enough."""
    t = 1.0
    while line.moves(t) and not line.falls_enough(t):
        t /= 2
    return t


def wolfe(line: Line, t: float, c2: float) -> float:
    """Find a t at which f has fallen enough and the slope is at most c2 of what it was."""
    if line(0) - line(t) > 1000 * line.rounding and not 2 / 3 < line.vertex(0, t) < 2:
        t = min(t, t * min(line.vertex(0, t), 4), key=line)  # a poor guess is cheap to mend
    good, bad = 0.0, math.inf  # such a t lies between these two
    for _ in range(150):
        hidden = abs(line(t) - line(0)) <= line.rounding  # then only the slope can tell
        if not hidden and (not line.falls_enough(t) or line(t) >= line(good)):
            bad = t
        elif abs(line.slope(t)) <= c2 * -line.slope(0):
            return t
        else:
            good, bad = t, good if line.slope(t) * (bad - good) > 0 else bad
        if bad == math.inf:
            t = _in_reach(4 * t, line.x, line.d)
        else:
            t = good + min(0.9, max(0.1, line.vertex(good, bad))) * (bad - good)
        if not line.moves(abs(bad - good)):
            break
    return good if line(good) < line(0) else 0.0


def exact(line: Line, t: float) -> float:
    """Find the t at which f is lowest: a bracket, then Brent's method."""
    while line(t) >= line(0) and -t * line.slope(0) > line.rounding and line.moves(t / 4):
        t /= 4
    if line(t) < line(0):
        a, t, b = bracket(line, t, line.x, line.d)
        *_, last = brent_steps(line, a, b, t, line(t), 1e-12 * t, 1e-6)
        t = last.x
    # Values fix t to half its digits at best. A secant step on the slope finds the rest.
    if abs(line.slope(t)) > 1e-10 * -line.slope(0) and line.slope(t) > line.slope(0):
        u = t * line.slope(0) / (line.slope(0) - line.slope(t))
        if line(u) <= line(t) + line.rounding and abs(line.slope(u)) < abs(line.slope(t)):
            t = u
    levelled = abs(line.slope(t)) < -line.slope(0) / 2
    return t if line(t) < line(0) + levelled * line.rounding else 0.0


def bracket(phi: Scalar, t: float, x: Vector, d: Vector) -> tuple[float, float, float]:
    """Given φ(t) < φ(0), take doubling steps until φ rises. The lowest point is the middle one."""
    a, b = 0.0, 2 * t
    while phi(b) < phi(t):
        a, t, b = t, b, _in_reach(b + 2 * (b - t), x, d)
    return min(a, b), t, max(a, b)


def _in_reach(t: float, x: Vector, d: Vector) -> float:
    if np.abs(t * d).max() > FAR * max(1.0, np.abs(x).max()):
        way = math.copysign(1, t) * d / math.hypot(*d)
        raise Failure("diverged", f"f improves without end in the direction {show(way, 2)}.")
    return t
