"""What a finished run claims, and the means to test it."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ..driver import Trace
from ..objective import Objective
from ..words import brief, decimals, extremum, lower, show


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
