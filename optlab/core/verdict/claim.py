"""What a finished run claims, and the means to test it."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ..driver import Trace
from ..objective import Objective
from ..words import brief, compared, decimals, extremum, lower, show


class Verdict(NamedTuple):
    status: str
    message: str


class Claim:
    """The answer x of a run. Calls made from here are counted apart from the method's."""

    def __init__(self, trace: Trace, ran: Objective) -> None:
        self.trace, self.ran, self.problem = trace, ran, ran.problem
        self.last = trace.steps[-1]
        self.objective = Objective(ran.problem)
        self.eps, self.sign = ran.problem.eps, ran.sign
        self.sought = "root" if ran.problem.goal == "root" else extremum(self.sign)
        self.lower = lower(self.sign)
        self.within = f"within eps = {brief(self.eps)}"
        self.bracket = (self.last.a, self.last.b) if hasattr(self.last, "a") else None
        self.x = self.last.x
        self.fx = self.f(self.x) if np.isfinite(self.x).all() else math.inf
        if self.fx == math.inf and self.bracket:  # the midpoint fell just outside f's domain
            a, b = self.bracket
            inside = [(self.sign * v, x) for x, v in ran.kept if a <= x <= b and v == v]
            self.fx, self.x = min(inside, default=(self.fx, self.x))

    def f(self, x: Any) -> float:
        """f to be minimised, and +inf where it is undefined or no real number."""
        try:
            return self.objective(x)
        except InputError:
            if x is self.x:
                raise
            return math.inf  # the method never asked for this point

    def at(self, x: Any = None) -> str:
        return f"x = {show(self.x if x is None else x, decimals(self.eps))}"

    @cached_property
    def largest(self) -> float:
        """The largest |f| that the run met: rounding errors in f are a share of such values."""
        kept = self.ran.kept
        blocks = kept and isinstance(kept[0][1], np.ndarray)
        values = np.abs(kept[0][1] if blocks else [value for _, value in kept])
        return float(np.max(values, initial=abs(self.fx), where=np.isfinite(values)))

    @property
    def found(self) -> str:
        local = "" if self.sought == "root" else "local "
        return f"A {local}{self.sought} is {self.within} of {self.at()}"

    def pole(self) -> Verdict:
        return Verdict(
            "diverged",
            f"f is unbounded near {self.at()}: that is a pole, not a {self.sought}. "
            "Search away from it.",
        )

    def wrong_kind(self, kind: str) -> Verdict:
        return Verdict(
            "wrong_kind",
            f"{self.at()} is {kind}, not a {self.sought}. Start nearer to a {self.sought}, "
            "or bracket one.",
        )

    def beaten(self, x: Any, fx: float) -> Verdict:
        values = compared("f", self.sign * fx, "f(x)", self.sign * self.fx)
        return Verdict(
            "stopped_early",
            f"The stop rule held too early, at {self.at()}: f is still {self.lower} eps away, at "
            f"{self.at(x)}, where {values}. {self.last._advice}",
        )

    def disagreement(self, name: str, x: Any, given: str, measured: float) -> Verdict:
        return Verdict(
            "stalled",
            f"{name} disagrees with finite differences at {self.at(x)}: it gives {given}, and "
            f"they give {show(measured)}. Mend {name}, or leave it out.",
        )
