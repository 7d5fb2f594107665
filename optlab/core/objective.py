"""The user's function as a method sees it: counted, remembered, and always to be minimised."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError
from ..parsing import Formula
from .differences import difference, gradient_of, hessian_from, hessian_of
from .problem import Problem, as_array, as_number, call
from .types import Matrix, Vector


class Closed(Exception):
    """The method asked for a value after its last allowed step."""


class Objective:
    """Counts every call. Where f is undefined a method sees +inf, so it turns away."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.f, self.sign = problem.f, problem.sign
        self.vectorized = bool(problem.options.get("vectorized"))
        self.nfev = self.njev = self.nhev = 0
        self.kept: list[tuple[Any, Any]] = []  # (x, f(x)), or a block of them from `each`
        self.closed = False
        self.has_gradient = problem.df is not None or isinstance(self.f, Formula)

    def __call__(self, x: Any) -> float:
        value = self.value(x)
        self.kept.append((x, value))
        return math.inf if math.isnan(value) else self.sign * value

    def value(self, x: Any) -> float:
        """The user's own f(x), or NaN. It is counted but not kept."""
        self._count("nfev")
        return as_number(call(self.f, x[:, None] if self.vectorized else x), x)

    def each(self, points: Matrix) -> Vector:
        """f at every row of `points`, in one call if f allows it."""
        self._count("nfev", len(points))
        workers, typed = self.problem.options.get("workers"), isinstance(self.f, Formula)
        if workers is None and (typed or self.vectorized):
            returned = call(self.f, points.T)
            if np.size(returned) != len(points) and np.ndim(returned):
                raise InputError(
                    f"With vectorized=True, f gets one particle a column, shape {points.T.shape}, "
                    f"and must return {len(points)} values; it returned {np.size(returned)}."
                )
            values = as_array(returned, points[0], "f", (len(points),))
            values[~np.isfinite(values)] = math.nan
        else:
            # Columns, so that a formula rounds just as it does in one call.
            tasks = points[:, :, None] if typed or self.vectorized else points
            answers = (workers or map)(partial(call, self.f), list(tasks))
            values = np.array([as_number(v, x) for v, x in zip(answers, points, strict=True)])
        self.kept.append((points, values))
        return np.where(np.isnan(values), math.inf, self.sign * values)

    def derivative(self, x: float, order: int = 1) -> float:
        """The user's own f′ or f″: from the argument, the formula or differences, in that order."""
        exact = self.exact_derivative(order)
        if exact is not None:
            self._count("njev" if order == 1 else "nhev")
            return as_number(call(exact, x), x, "df" if order == 1 else "d2f")
        if order == 2 and self.problem.df is not None:
            return difference(self.derivative, x, bounds=self.problem.bounds).value
        estimate = difference(self.value, x, order, bounds=self.problem.bounds)
        return 0.0 if abs(estimate.value) <= estimate.rounding else estimate.value

    def exact_derivative(self, order: int) -> Callable[[Any], Any] | None:
        given = self.problem.df if order == 1 else self.problem.d2f
        if given is None and isinstance(self.f, Formula):
            return self.f.derivative(order)
        return given

    def g(self, x: float) -> float:
        """The function whose zero is sought: f′, or f itself under goal="root"."""
        if self.problem.goal != "root":
            return self.derivative(x)
        self(x)
        return self.kept[-1][1]

    def dg(self, x: float) -> float:
        return self.derivative(x, 1 if self.problem.goal == "root" else 2)

    def grad(self, x: Vector) -> Vector:
        if not self.has_gradient:
            return self.sign * gradient_of(self.value, x)
        self._count("njev")
        exact = self.problem.df or self.f.gradient  # type: ignore[attr-defined]
        gradient = as_array(call(exact, x), x, "grad", x.shape)
        return gradient if self.sign > 0 else -gradient

    def hess(self, x: Vector) -> Matrix:
        if self.problem.d2f is not None or isinstance(self.f, Formula):
            self._count("nhev")
            exact = self.problem.d2f or self.f.hessian  # type: ignore[attr-defined]
            return self.sign * as_array(call(exact, x), x, "hess", x.shape * 2)
        if self.has_gradient:
            return hessian_from(self.grad, x)
        return self.sign * hessian_of(self.value, x)

    def _count(self, counter: str, calls: int = 1) -> None:
        if self.closed:
            raise Closed
        self.__dict__[counter] += calls
