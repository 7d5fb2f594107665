"""Families that search one variable by the values of f."""

from typing import Any, Literal

from ...errors import InputError
from ...parsing import number
from .. import arguments, verdict
from ..method import Method
from ..result import Result
from ..types import Function, Goal, Number


def one_variable(f: Function) -> Any:
    arguments.check_variables(f := arguments.function(f), 0)
    return f


def different(**points: Number) -> dict[str, float]:
    start = {name: number(value, name) for name, value in points.items()}
    if len(set(start.values())) < len(start):
        raise InputError(f"{', '.join(start)} must be different points. Move them apart.")
    return start


def on_interval(f: Any, a: Number | None, b: Number | None) -> dict[str, Any]:
    a, b = arguments.interval(f, a, b)
    return {"start": {"a": a, "b": b}, "bounds": (a, b)}


class interval_method(Method):
    _family, _judge = "values", verdict.by_values

    def __call__(
        self,
        f: Function,
        a: Number | None = None,
        b: Number | None = None,
        eps: Number = 1e-4,
        *,
        goal: Goal | None = None,
        max_iter: int | None = None,
        **options: Any,
    ) -> Result:
        """f is a function or a typed formula, searched on [a, b] to within eps.

        goal is "min" or "max". goal, a and b default to what the formula's text says.
        """
        f = one_variable(f)
        return self._run(self._pose(f, eps, goal, options, **on_interval(f, a, b)), max_iter)


class global_method(interval_method):
    _judge, _max_iter = verdict.by_lower_bound, 500_000


class elimination_method(Method):
    _family, _judge = "values", verdict.by_values

    def __call__(
        self,
        f: Function,
        a: Number | None = None,
        b: Number | None = None,
        eps: Number = 1e-4,
        *,
        goal: Goal | None = None,
        max_iter: int | None = None,
        stop: Literal["half_length", "length"] = "half_length",
        **options: Any,
    ) -> Result:
        """f is a function or a typed formula, unimodal on [a, b]. The answer is the last midpoint.

        The search stops at b - a <= 2·eps, or at b - a <= eps under stop="length".
        goal is "min" or "max". goal, a and b default to what the formula's text says.
        """
        f = one_variable(f)
        shared = {"stop": arguments.choice(stop, "stop", ("half_length", "length"))}
        problem = self._pose(f, eps, goal, options, shared=shared, **on_interval(f, a, b))
        return self._run(problem, max_iter)


class bracketing_method(Method):
    _family, _judge = "values", verdict.by_bracket

    def __call__(
        self,
        f: Function,
        x0: Number,
        delta: Number = 1.0,
        *,
        goal: Goal | None = None,
        max_iter: int | None = None,
        **options: Any,
    ) -> Result:
        """f is a function or a typed formula, x0 the start and delta the first step.

        The interval found is the result's `bracket`. goal is "min" or "max".
        """
        x0, delta = number(x0, "x0"), arguments.positive(delta, "delta")
        if x0 + delta == x0:
            raise InputError(f"delta = {delta:g} is lost beside x0 = {x0:g}. Take a larger delta.")
        start = {"x0": x0, "delta": delta}
        return self._run(self._pose(one_variable(f), delta, goal, options, start=start), max_iter)


class three_point_method(Method):
    _family, _judge, _max_iter = "values", verdict.by_values, 1000

    def __call__(
        self,
        f: Function,
        x0: Number,
        x1: Number,
        x2: Number,
        eps: Number = 1e-4,
        *,
        goal: Goal | None = None,
        max_iter: int | None = None,
        **options: Any,
    ) -> Result:
        """f is a function or a typed formula, and x0, x1, x2 are three different starts.

        goal is "min" or "max".
        """
        start = different(x0=x0, x1=x1, x2=x2)
        return self._run(self._pose(one_variable(f), eps, goal, options, start=start), max_iter)
