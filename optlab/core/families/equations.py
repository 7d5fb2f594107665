"""Families that solve g(x) = 0, where g is f′, or f itself under goal="root"."""

import math
from typing import Any

from ...errors import InputError
from .. import arguments, verdict
from ..method import Method
from ..objective import Objective
from ..result import Result
from ..types import Function, Number, RootGoal
from ..words import show
from .values import different, on_interval, one_variable


class _equation_method(Method):
    _family, _judge, _max_iter = "equation", verdict.by_sign, 1000
    _goals = ("min", "max", "root")


def _derivatives(df: Function | None, d2f: Function | None) -> dict[str, Any]:
    return {"df": arguments.derivative(df, "df"), "d2f": arguments.derivative(d2f, "d2f")}


class open_method(_equation_method):
    def __call__(
        self,
        f: Function,
        x0: Number,
        eps: Number = 1e-4,
        *,
        goal: RootGoal | None = None,
        max_iter: int | None = None,
        df: Function | None = None,
        d2f: Function | None = None,
        **options: Any,
    ) -> Result:
        """g is f′ under goal="min" or "max", and f under goal="root". x0 is the start.

        f′ and f″ come from df and d2f if given, else from a typed formula, else from differences.
        """
        parts = {"start": different(x0=x0), **_derivatives(df, d2f)}
        return self._run(self._pose(one_variable(f), eps, goal, options, **parts), max_iter)


class two_point_method(_equation_method):
    def __call__(
        self,
        f: Function,
        x0: Number,
        x1: Number,
        eps: Number = 1e-4,
        *,
        goal: RootGoal | None = None,
        max_iter: int | None = None,
        df: Function | None = None,
        d2f: Function | None = None,
        **options: Any,
    ) -> Result:
        """g is f′ under goal="min" or "max", and f under goal="root". x0 and x1 are the starts.

        f′ comes from df if given, else from a typed formula, else from differences.
        """
        parts = {"start": different(x0=x0, x1=x1), **_derivatives(df, d2f)}
        return self._run(self._pose(one_variable(f), eps, goal, options, **parts), max_iter)


class bracket_method(_equation_method):
    _max_iter = 10_000

    def __call__(
        self,
        f: Function,
        a: Number | None = None,
        b: Number | None = None,
        eps: Number = 1e-4,
        *,
        goal: RootGoal | None = None,
        max_iter: int | None = None,
        df: Function | None = None,
        d2f: Function | None = None,
        **options: Any,
    ) -> Result:
        """g is f′ under goal="min" or "max", and f under goal="root"; it changes sign on [a, b].

        f′ and f″ come from df and d2f if given, else from a typed formula, else from differences.
        """
        f = one_variable(f)
        parts = {**on_interval(f, a, b), **_derivatives(df, d2f)}
        return self._run(self._pose(f, eps, goal, options, **parts), max_iter)

    def _offer(self, f: Objective) -> dict[str, Any]:
        """Adds ga and gb, the values at the ends, once they are known to differ in sign."""
        problem = f.problem
        a, b = problem.bounds
        ends = _defined_ends(f, a, b)
        (a, ga), (b, gb) = ends
        if not _changes_sign(ga, gb) and (problem.goal == "root" or b - a > problem.eps):
            raise _no_sign_change(f, a, b, ga, gb)
        return {**super()._offer(f), "a": a, "b": b, "ga": ga, "gb": gb}


def _changes_sign(ga: float, gb: float) -> bool:
    return ga <= 0 <= gb or gb <= 0 <= ga


def _defined_ends(f: Objective, a: float, b: float) -> list[tuple[float, float]]:
    """The ends and g there. An end where g is undefined gives way to a point inside."""
    ends = [(a, f.g(a)), (b, f.g(b))]
    defined = [end for end in ends if not math.isnan(end[1])]
    if len(defined) == 2:
        return ends
    inner = ((x, f.g(x)) for x in (a + (b - a) * k / 16 for k in (8, 4, 12, 2, 14, 6, 10, 1, 15)))
    known = defined[0] if defined else next((p for p in inner if not math.isnan(p[1])), None)
    if known is None:
        raise InputError(
            f"f or its derivative is undefined at a = {a:g}, at b = {b:g} and between them. "
            "Choose a and b where f is defined."
        )
    for side, (outer, value) in enumerate(ends):
        if math.isnan(value):
            ends[side] = known
            for _ in range(60):  # close in on the edge of the domain until the sign changes
                x = (outer + ends[side][0]) / 2
                if math.isnan(gx := f.g(x)):
                    outer = x
                elif _changes_sign(gx, known[1]):
                    return sorted([(x, gx), known])
                else:
                    ends[side] = (x, gx)
    return ends


def _no_sign_change(f: Objective, a: float, b: float, ga: float, gb: float) -> InputError:
    g = "f" if f.problem.goal == "root" else "f′"
    fa, fb = (ga, gb) if g == "f" else (f.value(a), f.value(b))
    end = f"a = {a:g}" if fa <= fb else f"b = {b:g}"
    return InputError(
        f"{g} does not change sign on [a, b]: {g}({a:g}) = {show(ga)} and {g}({b:g}) = {show(gb)}. "
        f"f is lower at the end {end}. Choose a and b on opposite sides of the answer"
        + ("." if g == "f" else ", or use golden_section, which can end at an end.")
    )
