from collections.abc import Iterator

from ...core.families import elimination_method
from ...core.step import Signed
from ...core.types import Scalar
from ...core.words import apart, compared, lower
from .steps import Interval


class ThreeProbes(Interval):
    x1: float
    m: float
    x2: float
    f1: Signed[float]
    fm: Signed[float]
    f2: Signed[float]

    _columns = ("a", "b", "x1", "m", "x2", "f1", "fm", "f2", "ratio")

    @property
    def note(self) -> str:
        a, x1, m, x2, b = apart(self.a, self.x1, self.m, self.x2, self.b)
        if self._sign * self.f1 < self._sign * self.fm:
            return f"{compared('f(x1)', self.f1, 'f(m)', self.fm)}, so keep [{a}, {m}]."
        if self._sign * self.f2 < self._sign * self.fm:
            return f"{compared('f(x2)', self.f2, 'f(m)', self.fm)}, so keep [{m}, {b}]."
        f1, fm, f2 = apart(self.f1, self.fm, self.f2)
        return (
            f"Neither f(x1) = {f1} nor f(x2) = {f2} is {lower(self._sign)} than f(m) = {fm}, "
            f"so keep [{x1}, {x2}]."
        )


@elimination_method
def interval_halving(f: Scalar, a: float, b: float, eps: float) -> Iterator[Interval]:
    """Halve [a, b] a step, by comparing its midpoint with both quarter points."""
    m = (a + b) / 2
    fm = f(m)
    while b - a > 2 * eps:
        x1, x2 = (a + m) / 2, (m + b) / 2
        f1, f2 = f(x1), f(x2)
        yield ThreeProbes(a, b, x1, m, x2, f1, fm, f2)
        if f1 < fm:
            b, m, fm = m, x1, f1
        elif f2 < fm:
            a, m, fm = m, x2, f2
        else:
            a, b = x1, x2
    yield Interval(a, b)
