import math
from collections.abc import Iterator

from ...core.families import bracketing_method
from ...core.step import Failure, Signed, Step
from ...core.types import Scalar
from ...core.words import apart, compared


class Stride(Step):
    """The last three points of the walk, from left to right."""

    a: float
    x: float
    b: float
    fa: Signed[float]
    fx: Signed[float]
    fb: Signed[float]

    _advice = "Move x0 to the side that you want to search."

    @property
    def note(self) -> str:
        fa, fx, fb = (self._sign * value for value in (self.fa, self.fx, self.fb))
        a, x, b = (f"f({text})" for text in apart(self.a, self.x, self.b))
        values = apart(self.fa, self.fx, self.fb)
        three = f"{a}, {x} and {b} are {values[0]}, {values[1]} and {values[2]}"
        if self._stopped:
            return f"{three}: neither end is better, so stop with this bracket."
        if max(fa, fb) < fx:
            return f"{three}: both ends are better than the middle, so f is not unimodal."
        if fb <= fa:
            return f"{compared(b, self.fb, x, self.fx)}, so go on to the right with twice the step."
        return f"{compared(a, self.fa, x, self.fx)}, so go on to the left with twice the step."


@bracketing_method
def swann(f: Scalar, x0: float, delta: float) -> Iterator[Stride]:
    """Find an interval that holds a minimum: walk downhill with doubling steps until f rises."""
    a, x, b = x0 - delta, x0, x0 + delta
    fa, fx, fb = f(a), f(x), f(b)
    yield Stride(a, x, b, fa, fx, fb)
    if max(fa, fb) < fx:
        raise Failure("wrong_kind", "f is better on both sides of x0, so it is not unimodal.")
    step = delta if fb <= fa else -delta
    while min(fa, fb) < fx:
        if step > 0:
            a, fa, x, fx = x, fx, b, fb
            step, b, fb = stride(f, x, 2 * step, delta)
        else:
            b, fb, x, fx = x, fx, a, fa
            step, a, fa = stride(f, x, 2 * step, delta)
        yield Stride(a, x, b, fa, fx, fb)


def stride(f: Scalar, x: float, step: float, delta: float) -> tuple[float, float, float]:
    """Step from x. Where f is undefined it reads as infinite, so back off and try again."""
    while (value := f(x + step)) == math.inf and abs(step) > 1e-6 * delta:
        step /= 2
    return step, x + step, value
