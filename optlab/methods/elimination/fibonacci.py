from collections.abc import Iterator

from ...core.families import elimination_method
from ...core.options import LastGap
from ...core.types import Scalar
from .steps import Interval, TwoProbes


@elimination_method
def fibonacci(
    f: Scalar, a: float, b: float, eps: float, *, delta: LastGap = None
) -> Iterator[Interval]:
    """Plan the number of steps first, and place the probes by Fibonacci numbers.

    In the last row the probes meet. With `delta`, one more probe beside them halves the interval.
    """
    F = [0, 1, 1, 2]
    while F[-1] < min((b - a) / eps, 1e300):
        F.append(F[-1] + F[-2])
    k = len(F) - 1
    x1, x2 = a + F[k - 2] / F[k] * (b - a), a + F[k - 1] / F[k] * (b - a)
    f1 = f(x1)
    f2 = f(x2) if k > 3 else f1
    while k > 3:
        yield TwoProbes(a, b, x1, x2, f1, f2)
        k -= 1
        if f1 <= f2:
            b, x2, f2 = x2, x1, f1
            if k > 3:  # at k = 3 the new probe would fall on the old one
                x1 = a + F[k - 2] / F[k] * (b - a)
                f1 = f(x1)
        else:
            a, x1, f1 = x1, x2, f2
            if k > 3:
                x2 = a + F[k - 1] / F[k] * (b - a)
                f2 = f(x2)
        if x1 > x2:  # after very many steps, rounding can swap the probes
            x1, x2, f1, f2 = x2, x1, f2, f1

    if delta is None or x1 + delta >= b:
        yield TwoProbes(a, b, x1, x2, f1, f2)
    else:
        x2, f2 = x1 + delta, f(x1 + delta)
        yield TwoProbes(a, b, x1, x2, f1, f2)
        yield Interval(a, x2) if f1 <= f2 else Interval(x1, b)
