import math
from collections.abc import Iterator

from ...core.families import interval_method, three_point_method
from ...core.options import InnerPoint
from ...core.step import Failure, Signed, Step
from ...core.types import Scalar
from ...core.words import apart, brief, compared, extremum, lower, show


def vertex(x1: float, x2: float, x3: float, f1: float, f2: float, f3: float) -> float:
    """Where the parabola through three points is level; NaN if they lie on a line."""
    p, q = (x2 - x1) * (f2 - f3), (x2 - x3) * (f2 - f1)
    return x2 - ((x2 - x1) * p - (x2 - x3) * q) / (2 * (p - q)) if p != q else math.nan


class Fit(Step):
    """Three points, and the vertex u of the parabola through them."""

    x1: float
    x2: float
    x3: float
    f1: Signed[float]
    f2: Signed[float]
    f3: Signed[float]
    u: float
    fu: Signed[float]

    @property
    def _nodes(self) -> tuple[tuple[float, float], ...]:
        return (self.x1, self.f1), (self.x2, self.f2), (self.x3, self.f3)


class BracketedFit(Fit):
    _advice = "One end was stuck, so the vertices crept. Try a smaller eps, or brent."

    @property
    def x(self) -> float:
        return self.u if self._sign * self.fu <= self._sign * self.f2 else self.x2

    @property
    def a(self) -> float:
        return self.x1

    @property
    def b(self) -> float:
        return self.x3

    @property
    def note(self) -> str:
        u = apart(self.x1, self.x2, self.x3, self.u)[3]
        if self._stopped:
            moved = brief(abs(self.u - self._before.u))
            return f"The vertex u = {u} is only {moved} from the last one, so stop."
        found = f"The vertex is u = {u}"
        if self.u != vertex(self.x1, self.x2, self.x3, self.f1, self.f2, self.f3):
            found = f"The points are on a line or f is undefined, so halve a side: u = {u}"
        values = compared("f(u)", self.fu, "f2", self.f2)
        if self.u == self.x2:
            return f"{found}, which is x2 itself, so the three points stay."
        dropped = "x3" if (self.x == self.u) == (self.u < self.x2) else "x1"
        return f"{found}, and {values}, so drop {dropped}."


class NoDip(Step):
    """No inner point is as low as both ends."""

    a: float
    b: float
    x: float  # the lower end
    fx: Signed[float]

    @property
    def note(self) -> str:
        then = "and the interval is short enough, so stop" if self._stopped else "so close in on it"
        end = f"f({show(self.x)}) = {show(self.fx)}"
        return f"No inner point is {lower(self._sign)} than the end {end}, {then}."


class FreeFit(Fit):
    _advice = "Start from three points whose middle one is the best, or use brent."

    @property
    def x(self) -> float:
        return self.x1 if math.isnan(self.u) else self.u

    @property
    def note(self) -> str:
        if math.isnan(self.u):
            return "The three points lie on a line or f is undefined at one, so there is no vertex."
        found = f"The vertex is u = {apart(self.x1, self.u)[1]}, with f(u) = {show(self.fu)}"
        if self._stopped:
            return f"{found}; x and f have both changed by less than eps, so stop."
        slopes = (self.f3 - self.f2) / (self.x3 - self.x2) - (self.f2 - self.f1) / (
            self.x2 - self.x1
        )
        if self._sign * slopes / (self.x3 - self.x1) < 0:
            opens = "downward" if self._sign > 0 else "upward"
            found += f", but the parabola opens {opens}, so u is its {extremum(-self._sign)}"
        return f"{found}; it replaces the worst point, x3 = {show(self.x3)}."


@interval_method
def parabola(
    f: Scalar, a: float, b: float, eps: float, *, x2: InnerPoint = None
) -> Iterator[BracketedFit | NoDip]:
    """Jump to the vertex of the parabola through three points that bracket the minimum.

    By default x2 is the first point of a 20-part grid that is no higher than both ends.
    """
    x1, x3, f1, f3 = a, b, f(a), f(b)
    f2 = math.inf if x2 is None else f(x2)
    while x2 is None or f2 > min(f1, f3) or f2 == math.inf:
        fx, x = min((f1, x1), (f3, x3))
        no_dip = NoDip(x1, x3, x, fx)
        if x3 - x1 <= eps:
            yield no_dip
            return
        (x1, f1), (x2, f2), (x3, f3) = from_grid(f, x1, x3, f1, f3)
        if f2 > min(f1, f3) or f2 == math.inf:
            yield no_dip

    previous = math.inf
    while True:
        u = vertex(x1, x2, x3, f1, f2, f3)
        if not x1 < u < x3:  # no parabola fits: halve the side that tells least
            u = (x1 + x2) / 2 if (f1, x2 - x1) > (f3, x3 - x2) else (x2 + x3) / 2
        fu = f(u)
        yield BracketedFit(x1, x2, x3, f1, f2, f3, u, fu)
        if abs(u - previous) < eps:
            return
        previous = u
        if fu <= f2 and u < x2:
            x2, x3, f2, f3 = u, x2, fu, f2
        elif fu <= f2 and u > x2:
            x1, x2, f1, f2 = x2, u, f2, fu
        elif u < x2:
            x1, f1 = u, fu
        elif u > x2:
            x3, f3 = u, fu


def from_grid(f: Scalar, a: float, b: float, fa: float, fb: float) -> list[tuple[float, float]]:
    """The ends, and the first grid point no higher than both.

    If there is none, or f is undefined at an end: three neighbours that include the lowest point.
    """
    points = [(a, fa)]
    for i in range(1, 20):
        x = a + i * (b - a) / 20
        points.append((x, fx := f(x)))
        if fx <= min(fa, fb) and max(fa, fb) < math.inf:
            return [(a, fa), (x, fx), (b, fb)]
    points.append((b, fb))
    i = min(max(min(range(21), key=lambda i: points[i][1]), 1), 19)
    return points[i - 1 : i + 2]


@three_point_method
def successive_parabolic(
    f: Scalar, x0: float, x1: float, x2: float, eps: float
) -> Iterator[FreeFit]:
    """Replace the worst of three points by their parabola's vertex. There is no bracket."""
    points = [(f(x), x) for x in (x0, x1, x2)]
    while True:
        (f1, x1), (f2, x2), (f3, x3) = sorted(points)  # the best first
        u = vertex(x1, x2, x3, f1, f2, f3)
        if not math.isfinite(u):
            yield FreeFit(x1, x2, x3, f1, f2, f3, math.nan, math.nan)
            raise Failure("stalled", "No parabola passes through the three points.")
        fu = f(u)
        yield FreeFit(x1, x2, x3, f1, f2, f3, u, fu)
        if abs(u - x1) < eps and abs(fu - f1) < eps:
            return
        points = [(f1, x1), (f2, x2), (fu, u)]
