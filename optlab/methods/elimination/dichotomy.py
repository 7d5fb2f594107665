from collections.abc import Iterator

from ...core.families import elimination_method
from ...core.options import ProbeGap
from ...core.types import Scalar
from .steps import TwoProbes


@elimination_method
def dichotomy(
    f: Scalar, a: float, b: float, eps: float, *, delta: ProbeGap = None
) -> Iterator[TwoProbes]:
    """Nearly halve [a, b] a step, with two probes `delta` apart around its middle.

    By default delta is half the length of the last interval.
    """
    delta = delta or eps
    if delta >= b - a:  # a very short interval: keep the probes inside it
        delta = (b - a) / 2
    while True:
        x1, x2 = (a + b - delta) / 2, (a + b + delta) / 2
        f1, f2 = f(x1), f(x2)
        yield TwoProbes(a, b, x1, x2, f1, f2)
        if b - a <= 2 * eps:
            return
        if f1 <= f2:
            b = x2
        else:
            a = x1
