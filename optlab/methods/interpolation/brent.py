import math
from collections.abc import Iterator

from ...core.families import interval_method
from ...core.options import NotNegative
from ...core.step import Signed, Step
from ...core.types import Scalar
from ...core.words import apart, brief, compared

GOLDEN = (3 - math.sqrt(5)) / 2
_REASONS = {
    "short": "The step before last was not above the tolerance",
    "line": "x, w and v are not three points of a parabola (q = 0)",
    "outside": "The parabola's vertex is not inside (a, b)",
    "slow": "The parabola's step is not under half the step before last",
    "": "All four conditions hold",
}


class BrentStep(Step):
    """x is the best point so far, w the second best, and v the w before that."""

    a: float
    b: float
    x: float
    w: float
    v: float
    fx: Signed[float]
    fw: Signed[float]
    fv: Signed[float]
    u: float | None = None
    fu: Signed[float | None] = None
    failed: str = ""  # the condition that ruled the parabola out

    _columns = ("a", "b", "x", "w", "v", "fx", "kind", "u", "fu")

    @property
    def kind(self) -> str:
        """The step taken from here."""
        return "stop" if self.u is None else "golden" if self.failed else "parabolic"

    @property
    def _nodes(self) -> tuple[tuple[float, float], ...]:
        fitted = self.u is not None and self.failed not in ("short", "line")
        return ((self.x, self.fx), (self.w, self.fw), (self.v, self.fv)) if fitted else ()

    @property
    def note(self) -> str:
        if self.u is None or self.fu is None:
            reach, x = max(self.x - self.a, self.b - self.x), apart(self.a, self.x, self.b)[1]
            return f"Both ends are within {brief(reach)} of x = {x}, so stop."
        u, values = apart(self.x, self.u)[1], compared("f(u)", self.fu, "f(x)", self.fx)
        then = "u becomes " + ("an end" if self._sign * self.fu > self._sign * self.fx else "x")
        if self.fu == self.fx and self.w != self.x:
            then = "keep only the part between them"
        return (
            f"{_REASONS[self.failed]}, so take a {self.kind} step to u = {u}; {values}, so {then}."
        )


@interval_method
def brent(
    f: Scalar, a: float, b: float, eps: float, *, rtol: NotNegative = 0.0
) -> Iterator[BrentStep]:
    """Take a parabolic step when four conditions show it to be safe, and else a golden one."""
    x = a + GOLDEN * (b - a)
    yield from brent_steps(f, a, b, x, f(x), eps, rtol)


def brent_steps(
    f: Scalar, a: float, b: float, x: float, fx: float, eps: float, rtol: float
) -> Iterator[BrentStep]:
    w, v, fw, fv = x, x, fx, fx
    d = e = 0.0  # the last step, and the one before it
    while True:
        m, tol = (a + b) / 2, eps / 2 + rtol * abs(x) + 2 * math.ulp(x)
        if max(x - a, b - x) <= 2 * tol:
            yield BrentStep(a, b, x, w, v, fx, fw, fv)
            return

        r, s = (x - w) * (fx - fv), (x - v) * (fx - fw)
        p, q = (x - w) * r - (x - v) * s, 2 * (s - r)  # the vertex is at x + p/q
        if abs(e) <= tol:
            failed = "short"
        elif q == 0:
            failed = "line"
        elif not a < x + p / q < b:
            failed = "outside"
        elif abs(p / q) >= abs(e) / 2:
            failed = "slow"
        else:
            failed = ""

        if failed:
            e = a - x if x >= m else b - x  # into the larger part
            d = GOLDEN * e
        else:
            e, d = d, p / q
            if min(x + d - a, b - x - d) < 2 * tol:  # never probe right beside an end
                d = math.copysign(tol, m - x)
        u = x + math.copysign(max(abs(d), tol), d)  # nor right beside x
        fu = f(u)
        yield BrentStep(a, b, x, w, v, fx, fw, fv, u, fu, failed)

        if fu == fx < math.inf and w != x:  # a tie: the minimum is between them
            a, b = min(x, u), max(x, u)
        elif fu <= fx:
            a, b = (a, x) if u < x else (x, b)
            v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
        else:
            a, b = (u, b) if u < x else (a, u)
            if fu <= fw or w == x:
                v, fv, w, fw = w, fw, u, fu
            elif fu <= fv or v in (x, w):
                v, fv = u, fu
