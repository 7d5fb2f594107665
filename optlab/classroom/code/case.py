"""One problem for a student's method: its functions as the code may read them, and its answer."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...core.constraints import Constraints
from ...core.families.given_constraints import typed
from ...methods import public_methods
from ...parsing import Formula, constraints_of, formula

# What the code takes the function that it is given for: f, g in g(x) = 0, or phi in x = phi(x).
MINIMUM, ROOT, MAP, ROOT_AND_MAP = "minimum", "root", "map", "root and map"
SHIFT = "shift"  # g, so small that x − g(x) is a contraction
LIPSCHITZ = 7.0  # bounds |f′| on the cases for piyavskii


@dataclass(frozen=True, eq=False)
class Case:
    text: str
    arguments: dict[str, Any]  # the method's positional arguments after f, by name
    awkward: str = ""  # what is awkward about it
    optional: str = ""  # the remark for code that declines it
    reading: str = MINIMUM
    is_trap: bool = False  # many a textbook's version fails on it, so a failure is a remark
    known: Any = None  # the minimum, if it need not be found
    enough: float = 0.0  # an answer will do if f is no more than this above its minimum
    is_root_only: bool = False
    is_seeded: bool = False

    @cached_property
    def f(self) -> Formula:
        return formula(self.text)

    @cached_property
    def functions(self) -> list[Any]:
        """What the solver may be given: a function and its two derivatives."""
        if self.size:
            return [self.f, self.f.gradient, self.f.hessian]
        if self.reading in (MINIMUM, ROOT):
            return [self.f.derivative(order + (self.reading == ROOT)) for order in range(3)]
        if self.reading == SHIFT:
            g = formula(f"({self.f.derivative()})/5")
            return [g, g, g.derivative()]  # whether the code calls it f or df
        phi = formula(f"x - ({self.f.derivative()})/5")
        if self.reading == MAP:
            return [phi, phi.derivative(), phi.derivative(2)]
        return [self.f.derivative(), phi, phi.derivative()]

    @cached_property
    def constraints(self) -> Constraints:
        return Constraints(map(typed, constraints_of(self.f)))

    @cached_property
    def size(self) -> int:
        return len(self.f.variables) if len(self.f.variables) > 1 else 0

    @property
    def eps(self) -> float:
        return float(self.arguments.get("eps", 0.0))

    @property
    def interval(self) -> tuple[float, float]:
        return self.arguments.get("a", -np.inf), self.arguments.get("b", np.inf)

    @cached_property
    def minimum(self) -> Any:
        """For an equation, the zero of f′."""
        methods, given = public_methods(), self.arguments
        if self.known is not None:
            return self.known
        start = given.get("x0", np.zeros(self.size))
        if self.constraints or {"x0", "bounds"} <= given.keys():
            best = methods["augmented_lagrangian"](self.f, start, 1e-9, bounds=given.get("bounds"))
            return best.x.round(9)
        if "a" in given:
            grid = np.linspace(*self.interval, 200)
            start = grid[np.argmin(self.f(grid))]
        x = methods["marquardt"](self.f, start, 1e-10).x.round(9)
        if "bounds" in given:  # these functions are sums of one term a variable
            return x.clip(*np.transpose(given["bounds"]))
        return x if self.size else float(np.clip(x[0], *self.interval))

    def with_eps(self, eps: float) -> "Case":
        return replace(self, arguments=self.arguments | {"eps": eps})

    def __str__(self) -> str:
        given = ", ".join(f"{name} = {value}" for name, value in self.arguments.items())
        shown = {MINIMUM: f"f = {self.text}", MAP: f"x = {self.functions[0]}"}
        about = f" ({self.awkward})" if self.awkward else ""
        return f"{shown.get(self.reading, f'{self.functions[0]} = 0')}, with {given}{about}"
