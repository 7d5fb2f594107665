import heapq
import math
from collections.abc import Iterator
from itertools import pairwise

from ...core.families import global_method
from ...core.options import MaybePositive
from ...core.step import Failure, Signed, Step
from ...core.types import Scalar
from ...core.words import brief, show

Probe = tuple[float, float]  # (x, f(x))
Tooth = tuple[float, float, Probe, Probe]  # its tip's height and place, and the probes beside it


class Saw(Step):
    """x is the best probe so far. The saw-tooth bound under f is lowest at u."""

    x: float
    fx: Signed[float]
    u: float
    bound: Signed[float]
    lipschitz: float
    probes: int  # how many of the run's evaluations the saw-tooth hangs from

    _columns = ("x", "fx", "u", "bound", "gap")
    _advice = "Give a lipschitz that truly bounds |f′|, or search a shorter interval."

    @property
    def gap(self) -> float:
        return abs(self.fx - self.bound)

    @property
    def note(self) -> str:
        then = "stop" if self._stopped else "probe there"
        return (
            f"The best value is {show(self.fx)} and the bound reaches {show(self.bound)} at "
            f"u = {show(self.u)}, a gap of {brief(self.gap)}, so {then}."
        )


class Steepness:
    """L, the bound on |f′|: the given one, or else an estimate that grows with the slopes seen."""

    def __init__(self, given: float | None, probes: list[Probe]) -> None:
        self.given = given
        self.L = self.first = given or 1.5 * steepest(probes)
        self.ties = 0

    def must_grow(self, probes: list[Probe], tied: bool) -> bool:
        """Hold L against three neighbouring probes, and raise an estimate that is too low."""
        slope, x = steepest(probes), probes[1][0]
        if self.given:
            if slope > self.L * (1 + 1e-6):
                raise Failure("stalled", f"f is steeper than lipschitz = {self.L:g} at {x:g}.")
            return False
        self.ties += tied
        if self.ties > 1000:
            raise Failure("flat", "f is flat at its best value, so no slope can be estimated.")
        if slope > 1e6 * self.first > 0:
            raise Failure("stalled", f"f gets ever steeper near {x:g}, so it has no bound.")
        if 1.2 * slope <= self.L:
            return False
        self.L = 1.5 * slope
        return True


@global_method
def piyavskii(
    f: Scalar, a: float, b: float, eps: float, *, lipschitz: MaybePositive = None
) -> Iterator[Saw]:
    """Find the global minimum by probing where a saw-tooth bound under f is lowest.

    `lipschitz` is a bound L on |f′|; by default it is estimated. eps bounds the gap in f, not in x.
    """
    parts = 1 if lipschitz else 16  # an estimate needs a few slopes to start from
    probes = [(x, f(x)) for x in [a + (b - a) * i / parts for i in range(parts)] + [b]]
    fx, x = min((value, x) for x, value in probes)
    slope = Steepness(lipschitz, probes)
    teeth = saw(probes, slope.L, b - a)  # a heap, with the lowest tooth on top
    while True:
        bound, u, left, right = heapq.heappop(teeth)
        yield Saw(x, fx, u, min(bound, fx), slope.L, len(probes))
        if not fx - bound > eps:
            return
        probes.append(new := (u, fu := f(u)))
        if slope.must_grow([left, new, right], tied=fu == fx):
            teeth = saw(sorted(probes), slope.L, b - a)
        else:
            heapq.heappush(teeth, tooth(left, new, slope.L, b - a))
            heapq.heappush(teeth, tooth(new, right, slope.L, b - a))
        if fu < fx:
            x, fx = u, fu


def tooth(left: Probe, right: Probe, L: float, width: float) -> Tooth:
    """The lowest that f can be between two probes: where lines of slope -L and L from them meet."""
    (x1, f1), (x2, f2) = left, right
    middle = (x1 + x2) / 2
    if min(f1, f2) == math.inf:  # f is undefined at both: look between them, but not for ever
        return -math.inf if x2 - x1 > width / 20 else math.inf, middle, left, right
    if max(f1, f2) == math.inf or L == 0:  # only one line to go by
        return min(f1, f2) - L * (x2 - x1), middle, left, right
    if steepest([left, right]) > L * (1 + 1e-6):  # L is wrong, so nothing bounds f here
        return -math.inf, middle, left, right
    u = min(max(middle + (f1 - f2) / (2 * L), x1), x2)
    return (f1 + f2) / 2 - L * (x2 - x1) / 2, u, left, right


def saw(probes: list[Probe], L: float, width: float) -> list[Tooth]:
    return sorted(tooth(left, right, L, width) for left, right in pairwise(probes))


def steepest(probes: list[Probe]) -> float:
    slopes = (abs(f2 - f1) / (x2 - x1) for (x1, f1), (x2, f2) in pairwise(probes) if x2 > x1)
    return max((slope for slope in slopes if slope < math.inf), default=0.0)
