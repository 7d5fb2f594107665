"""Runs anyone's solver on a watched f, and tells its run as a Result."""

import inspect
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..core import arguments
from ..core.driver import Trace
from ..core.objective import Objective
from ..core.problem import Problem, as_number, call
from ..core.result import Result
from ..core.step import Failure, Step
from ..core.verdict import by_neighbours, by_sign, by_values, conclude
from ..core.verdict.claim import Claim, Verdict
from ..core.words import brief, counted, show
from ..errors import InputError
from ..parsing import formula, number, numbers
from .checking.watching import Call, answer_in, derivative_order, watched

_TOLERANCES = ("eps", "epsilon", "xatol", "xtol", "tol", "tolerance", "gtol")
_ENDS = (("a", "b"), ("x1", "x2"), ("lo", "hi"), ("low", "high"), ("left", "right"))
_ROOT_FINDERS = ("brentq", "brenth", "bisect", "ridder", "toms748", "newton", "root_scalar")


class Visit(Step):
    x: Any
    fx: float
    calls: int  # of f and its derivatives so far

    _advice = "Check the solver's stop rule, or give it a smaller tolerance."

    @property
    def note(self) -> str:
        where = f"x = {show(self.x)}, where f = {show(self.fx)}"
        spent = f"After {counted(self.calls, 'evaluation')} the solver"
        return f"{spent} {'answers' if self._stopped else 'has reached'} {where}."


def record(solver: Callable[..., Any], f: Any, /, *args: Any, **kwargs: Any) -> Result:
    """Call solver(f, *args, **kwargs), yours or SciPy's, and get a Result that plots like ours.

    f may be a typed formula, and numbers may be typed too, as in "2pi". The steps are the points
    where the solver asked for a derivative or, without one, each best point so far. The verdict is
    optlab's own, to the eps or tolerance among the arguments, or else to 1e-4.
    """
    if not callable(solver):
        raise InputError("solver must be a function, as in record(my_golden, f, 0, 1, 1e-3).")
    f = formula(f) if isinstance(f, str) else f
    if not callable(f):
        arguments.function(f)
    calls: list[Call] = []
    positions = _parameter_names(solver)[1:]
    names = [*positions, *map(str, range(len(args)))][: len(args)]
    given = {
        name: _prepared(name, value, calls.append)
        for name, value in (*zip(names, args, strict=True), *kwargs.items())
    }
    returned = solver(
        watched(f, 0, calls.append), *map(given.get, names), **{n: given[n] for n in kwargs}
    )
    if isinstance(returned, Result):  # one of ours: its own account is the better one
        return solver(f, *args, **kwargs)
    if not calls:
        raise InputError("The solver never called f, so there is nothing to record.")

    size = len(calls[0].x) if np.ndim(calls[0].x) else 0
    if np.ndim(returned) == 0 and isinstance(returned, float) and size > 1:
        size = 0  # the first call was a whole grid of one variable
    x = answer_in(returned, size)
    if x is None:
        raise InputError("The solver must return x, or a tuple that starts with x.")
    problem = _problem(solver, f, given, x, size)
    ran = _counted(problem, calls, given.get("jac") is True)
    trace = _trace(ran, calls, x)
    if getattr(returned, "success", getattr(returned, "converged", True)) in (False, np.False_):
        reason = str(getattr(returned, "message", getattr(returned, "flag", ""))).rstrip(".")
        status = "max_iter" if "max" in reason.lower() else "stalled"
        trace.failure = Failure(status, f"The solver gave up: {reason}.")

    name = getattr(solver, "__name__", type(solver).__name__)
    if isinstance(given.get("method"), str):
        name = f"{name} ({given['method']})"
    if size:
        return conclude(name, "several", trace, ran, _by_slope_or_neighbours)
    return conclude(name, "values", trace, ran, by_sign if problem.goal == "root" else by_values)


def _parameter_names(solver: Callable[..., Any]) -> list[str]:
    with suppress(ValueError):  # a built-in may have no signature
        listed = inspect.signature(solver).parameters.values()
        return [p.name for p in listed if p.kind < p.VAR_POSITIONAL]
    return []


def _prepared(name: str, value: Any, log: Callable[[Call], None]) -> Any:
    """An argument as the solver needs it: derivatives watched, and typed numbers read."""
    order = 2 if name == "fprime2" else derivative_order(name)
    if isinstance(value, str) and name not in ("method", "jac", "hess", "args"):
        for read in (lambda text, _: formula(text),) if order else (number, numbers):
            with suppress(InputError):
                value = read(value, name)
                break
    if order and callable(value):
        return watched(value, order, log)
    if type(value) in (list, tuple) and name != "args":
        return type(value)(_prepared(name, entry, log) for entry in value)
    return value


def _problem(solver: Any, f: Any, given: dict[str, Any], x: Any, size: int) -> Problem:
    extra = given.get("args", ())
    extra, with_gradient = extra if isinstance(extra, tuple) else (extra,), given.get("jac") is True
    is_scipy = getattr(solver, "__module__", "").startswith("scipy")
    own = f
    if extra or with_gradient:
        own = lambda u: f(u, *extra)[0] if with_gradient else f(u, *extra)  # noqa: E731

    settings = {**given, **(o if isinstance(o := given.get("options"), Mapping) else {})}
    if is_scipy:
        settings.pop("eps", None)  # there it is the step of finite differences
    elif _parameter_names(solver):
        settings = {
            n: p.default for n, p in inspect.signature(solver).parameters.items()
        } | settings
    tolerances = (settings.get(name) for name in _TOLERANCES)
    eps = next((t for t in tolerances if isinstance(t, float | int) and t > 0), 1e-4)

    problem = Problem(own, getattr(f, "goal", None) or "min", eps, size=size)
    problem = replace(problem, **_region(given, x, size))
    if not size and (solver.__name__ in _ROOT_FINDERS if is_scipy else _is_root(problem, x)):
        return replace(problem, goal="root")
    return problem


def _region(given: dict[str, Any], x: Any, size: int) -> dict[str, Any]:
    """The interval, box or start that the arguments show."""
    bounds = given.get("bounds")
    if bounds is not None and hasattr(bounds, "lb"):
        bounds = np.transpose([np.broadcast_to(side, size) for side in (bounds.lb, bounds.ub)])
    if bounds is None and not size and "x0" not in given:
        bounds = next(([given[a], given[b]] for a, b in _ENDS if a in given and b in given), None)
    if bounds is not None and np.size(bounds) == 2 * max(size, 1):
        low, high = np.array(bounds, dtype=float).reshape(-1, 2).T
        low, high = np.where(low == low, low, -np.inf), np.where(high == high, high, np.inf)
        if not size and low[0] < high[0]:
            a, b = float(low[0]), float(high[0])
            return {"start": {"a": a, "b": b}, "bounds": (a, b)}
        if size:
            is_box = np.isfinite([low, high]).all()
            return {
                "start": {"low": low, "high": high} if is_box else {"x0": x},
                "bounds": (low, high),
            }
    start = answer_in(given.get("x0"), size)
    return {"start": {"x0": x if start is None else start}}


def _is_root(problem: Problem, x: float) -> bool:
    """Whether f crosses zero at the answer, where a minimiser would not have stopped."""
    low, high = problem.bounds
    if not low < x - 3 * problem.eps < x + 3 * problem.eps < high:
        return False
    left, right = problem.sample([x - 3 * problem.eps, x + 3 * problem.eps])
    is_dip = problem.sign * problem.sample(x) <= min(problem.sign * left, problem.sign * right)
    return bool(np.sign(left) * np.sign(right) < 0 and not is_dip)


def _counted(problem: Problem, calls: list[Call], with_gradient: bool) -> Objective:
    """Rewrites `calls` as one point each, and returns the account that a method would leave."""
    single = []
    for order, x, value in calls:
        if with_gradient and order == 0:
            single += [Call(0, x, value[0] if isinstance(value, tuple | list) else value)]
            single += [Call(1, x, None)]
        elif np.ndim(x) > bool(problem.size):
            points = x.T if problem.size else x.ravel().tolist()
            single += [Call(order, *pair) for pair in zip(points, np.ravel(value), strict=False)]
        else:
            single.append(Call(order, x, value))
    calls[:] = single
    ran = Objective(problem)
    ran.nfev, ran.njev, ran.nhev = (sum(c.order == order for c in calls) for order in range(3))
    ran.kept = [(c.x, as_number(c.value, c.x)) for c in calls if c.order == 0]
    return ran


def _trace(ran: Objective, calls: list[Call], answer: Any) -> Trace:
    problem, trace, best = ran.problem, Trace(), math.inf

    def visit(x: Any, fx: float | None, cost: int) -> None:
        step = Visit(x, as_number(call(problem.f, x), x) if fx is None else fx, cost)
        if problem.size:
            x.flags.writeable = False
        vars(step).update(_before=trace.steps[-1] if trace.steps else None)
        trace.steps.append(step)
        trace.costs.append(cost)

    for cost, (order, x, value) in enumerate(calls, 1):
        # A move this small is a finite difference, or the same point again.
        if trace.steps and np.allclose(x, trace.steps[-1].x, rtol=3e-8, atol=3e-8):
            continue
        if ran.njev and order == 1:
            visit(x, None, cost)
        elif not ran.njev and order == 0:
            fx = as_number(value, x)
            merit = abs(fx) if problem.goal == "root" else problem.sign * fx
            if merit < best or not trace.steps:
                best = min(best, merit)
                visit(x, fx, cost)
    if trace.steps and np.array_equal(answer, trace.steps[-1].x):
        trace.steps.pop()
        trace.costs.pop()
    visit(answer, None, len(calls))
    vars(trace.steps[-1])["_stopped"] = True
    return trace


def _by_slope_or_neighbours(claim: Claim) -> Verdict:
    """A solver's eps may bound the gradient, which on a gentle slope says little about x."""
    verdict = by_neighbours(claim)
    if verdict.status == "stopped_early" and claim.ran.njev:
        slope = float(np.linalg.norm(claim.objective.grad(claim.x)))
        if slope <= claim.eps and np.linalg.eigvalsh(claim.objective.hess(claim.x))[0] > 0:
            rule = f"‖∇f‖ = {brief(slope)} is {claim.within} at {claim.at()}"
            return Verdict("converged", f"{rule}, which is no saddle.")
    return verdict
