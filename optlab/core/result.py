"""What every method returns."""

from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any

import numpy as np

from .problem import Problem
from .step import Step
from .table import table
from .words import counted, decimals, show


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The answer, the verdict on it, and every step that led there.

    x, fun: the answer and f there.
    success, status, message: the verdict, its name, and a sentence that explains it.
    nit, nfev, njev, nhev: iterations, and the method's calls of f and of its two derivatives.
    nfev_check: calls of f made afterwards, to report f(x) and to test the verdict.
    steps: one record a table row, each with `x` and `note`; the first is the starting state.
    bracket: the last (a, b), where the method keeps one.
    """

    method: str
    x: Any
    fun: float
    success: bool
    status: str
    message: str
    nit: int
    nfev: int
    njev: int
    nhev: int
    nfev_check: int
    steps: tuple[Step, ...]
    bracket: tuple[float, float] | None
    _problem: Problem
    _family: str  # "values", "equation" or "several": which picture suits it
    _costs: tuple[int, ...]  # calls of f and its derivatives up to each step
    _kept: list[tuple[Any, Any]]

    @cached_property
    def path(self) -> Any:
        """Every step's x, as a read-only array."""
        path = np.array([step.x for step in self.steps])
        path.flags.writeable = False
        return path

    @cached_property
    def evaluations(self) -> tuple[tuple[Any, float], ...]:
        """Every (x, f(x)) that the method asked for, in order. NaN means undefined."""
        pairs: list[tuple[Any, float]] = []
        for x, value in self._kept:
            if isinstance(x, np.ndarray):
                x.flags.writeable = False
            pairs += zip(x, value.tolist(), strict=True) if np.ndim(value) else [(x, value)]
        return tuple(pairs)

    @property
    def _answer(self) -> str:
        digits = decimals(self._problem.eps)
        return f"x = {show(self.x, digits)}, f(x) = {show(self.fun, digits)}"

    @property
    def _effort(self) -> str:
        calls = {"f": self.nfev, "the gradient": self.njev, "the Hessian": self.nhev}
        names = calls if self._problem.size else ("f", "f′", "f″")
        spent = zip(names, calls.values(), strict=True)
        parts = [f"{counted(n, 'evaluation')} of {name}" for name, n in spent if n]
        return ", ".join([counted(self.nit, "iteration"), *parts])

    def __repr__(self) -> str:
        return f"{self.method}: {self._answer}\n{self.status}: {self.message}\n{self._effort}"

    def _repr_html_(self) -> str:
        formula = self._problem.formula
        echo = f"<p>{escape(formula._repr_latex_(), quote=False)}</p>" if formula else ""
        colour = "#009E73" if self.success else "#D55E00"
        return (
            f'{echo}<div class="tex2jax_ignore mathjax_ignore" style="border-left:4px solid '
            f'{colour};padding:2px 10px;margin:6px 0"><b>{escape(self.method)}: {self._answer}</b>'
            f"<br><b>{self.status}.</b> {escape(self.message)}<br>{self._effort}</div>"
            f"{table(self)._repr_html_()}"
        )
