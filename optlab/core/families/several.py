"""Families that search several variables."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

from ...errors import InputError
from .. import arguments, verdict
from ..driver import TRACE_LIMIT
from ..method import Method
from ..objective import Objective
from ..result import Result
from ..types import Function, Goal, Matrix, Point

WHOLE_SWARM_UP_TO = 5  # variables: above it a swarm's steps keep only the positions


def _from_start(f: Any, x0: Point) -> dict[str, Any]:
    start = arguments.point(x0)
    arguments.check_variables(f, len(start))
    return {"start": {"x0": start}, "size": len(start)}


class direct_method(Method):
    _family, _judge, _max_iter = "several", verdict.by_neighbours, 20_000

    def __call__(
        self,
        f: Function,
        x0: Point,
        eps: float | str = 1e-4,
        *,
        goal: Goal | None = None,
        max_iter: int | None = None,
        **options: Any,
    ) -> Result:
        """f is a typed formula or a function of one vector, and x0 the start.

        goal is "min" or "max". Only values of f are used.
        """
        f = arguments.function(f)
        return self._run(self._pose(f, eps, goal, options, **_from_start(f, x0)), max_iter)


class gradient_method(Method):
    _family, _judge, _max_iter = "several", verdict.by_gradient, 50_000

    def __call__(
        self,
        f: Function,
        x0: Point,
        eps: float | str = 1e-4,
        *,
        goal: Goal | None = None,
        max_iter: int | None = None,
        grad: Callable[[Any], Any] | None = None,
        hess: Callable[[Any], Any] | None = None,
        stop: Literal["gradient", "step"] = "gradient",
        **options: Any,
    ) -> Result:
        """f is a typed formula or a function of one vector, and x0 the start.

        The run stops at ‖∇f‖ <= eps, or at ‖Δx‖ <= eps under stop="step". Derivatives come from
        grad and hess if given, else from a typed formula, else from differences.
        """
        f = arguments.function(f)
        parts = _from_start(f, x0) | {
            "df": arguments.derivative(grad, "grad"),
            "d2f": arguments.derivative(hess, "hess"),
            "shared": {"stop": arguments.choice(stop, "stop", ("gradient", "step"))},
        }
        return self._run(self._pose(f, eps, goal, options, **parts), max_iter)

    def _offer(self, f: Objective) -> dict[str, Any]:
        by_step = f.problem.options["stop"] == "step"  # then the driver applies the rule
        return {**super()._offer(f), "eps": 0.0 if by_step else f.problem.eps}


class swarm_method(Method):
    _family, _judge, _max_iter = "several", verdict.by_neighbours, 5000

    def __call__(
        self,
        f: Function,
        bounds: Sequence[Point] | Matrix | None = None,
        eps: float | str = 1e-4,
        *,
        goal: Goal | None = None,
        max_iter: int | None = None,
        vectorized: bool = False,
        workers: Callable[..., Iterable[Any]] | None = None,
        **options: Any,
    ) -> Result:
        """f is a typed formula or a function of one vector; bounds is a (low, high) a variable.

        Under vectorized=True, f gets all the points at once, one a column, as in SciPy.
        workers is a map-like callable, such as a process pool's `map`.
        """
        f = arguments.function(f)
        low, high = arguments.box(f, bounds).T
        arguments.check_variables(f, len(low), "bounds")
        if workers is not None and not callable(workers):
            raise InputError("workers must be a map-like callable, such as a process pool's map.")
        parts = {"start": {"low": low, "high": high}, "bounds": (low, high), "size": len(low)}
        shared = {"vectorized": bool(vectorized), "workers": workers}
        problem = self._pose(f, eps, goal, options, shared=shared, **parts)

        steps = 1000 if max_iter is None else arguments.whole(max_iter, "max_iter")
        numbers = len(low) * (3 if len(low) <= WHOLE_SWARM_UP_TO else 1) + 1  # for each particle
        size = 8 * numbers * problem.options.get("particles", 1) * steps
        if size > TRACE_LIMIT:
            raise InputError(
                f"The trace of {steps:,} iterations would pass its limit of 1 GB. "
                "Take fewer particles or a lower max_iter."
            )
        return self._run(problem, max_iter)

    def _offer(self, f: Objective) -> dict[str, Any]:
        return {**super()._offer(f), "f": f.each}
