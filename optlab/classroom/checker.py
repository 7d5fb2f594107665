"""Checks a student's own code against one of the course's methods."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from ..core import arguments
from ..core.method import Method
from ..errors import InputError
from .checking import answers, directions, intervals, sequences
from .checking.cases import Case, cases_for
from .checking.student import Student, derivatives_used, is_stub
from .checking.trial import Fault, Trial, run
from .feedback import Feedback, not_attempted

_METHODS = {
    name: value
    for name, value in vars(import_module("..", __package__)).items()
    if isinstance(value, Method)
}
# Methods that are easily taken for one another, and whose calls prove which one was written.
_KIN = (
    ("golden_section", "fibonacci", "interval_halving", "dichotomy"),
    ("bisection", "chord"),
    ("newton_raphson", "steffensen", "fixed_point"),
    ("newton", "steepest_descent", "conjugate_gradient", "dfp", "bfgs", "marquardt"),
    ("hooke_jeeves", "nelder_mead", "coordinate_descent"),
)
# Calls after which a run counts as endless, for the methods that may honestly need many.
_PATIENCE = {"particle_swarm": 250_000, "uniform_search": 100_000}
_PATIENCE |= {"piyavskii": 20_000, "fixed_point": 20_000}


@np.errstate(all="ignore")
def check(solver: Callable[..., Any], method: Method | str, *, strict: bool = False) -> Feedback:
    """Run your own function on several problems, and say what is wrong with it, if anything.

    `solver` takes the positional arguments of `method`, as in my_golden(f, a, b, eps), and returns
    x or a tuple that starts with x. If it needs derivatives, it lists df and d2f (or grad and
    hess) right after f. Further parameters need defaults. What it prints is not shown.
    Code that is right but wasteful passes with a hint, unless `strict` is true.
    """
    method = _named(method)
    case = cases_for(method)[0]
    usage = f"({', '.join(['f', *derivatives_used(method), *case.arguments])})"
    unsolved = not_attempted(f"Write the function, with the arguments {usage}, and run it again.")
    if is_stub(solver):
        return unsolved
    if not callable(solver):
        raise InputError("solver must be your function itself, without brackets: check(mine, …).")
    student = Student(solver, method, case)
    try:
        student.arguments(case, case.functions)
    except TypeError:
        return Feedback(
            False, f"Your function must take {usage}. Give any further parameter a default value."
        )

    trial, fault = _examine(student, method, as_root=False)
    # With a derivative too few for a minimum, the code may be a root finder that takes f as g.
    if (
        fault
        and method._family == "equation"
        and student.derivatives < len(derivatives_used(method))
    ):
        as_root = _examine(student, method, as_root=True)
        uses_f = sum(call.order == 0 for call in trial.calls) > (2 if student.derivatives else 0)
        if as_root[1] is None or (uses_f and not trial.difference_step):
            trial, fault = as_root
    if isinstance(trial.error, NotImplementedError):
        return unsolved
    if fault:
        return _failure(trial, fault, method)
    hints = "".join(f"\n{hint}" for hint in dict.fromkeys(trial.hints))
    if strict and hints:
        return Feedback(False, f"The answers are right, but this exercise asks for more.{hints}")
    count = len(cases_for(method))
    return Feedback(True, f"Your {method.__name__} is right on all {count} problems.{hints}")


def _named(method: Any) -> Method:
    if isinstance(method, str):
        method = _METHODS[arguments.choice(method, "method", _METHODS)]
    if not isinstance(method, Method):
        raise InputError("method must be one of optlab's, as in check(mine, ol.golden_section).")
    return method


def _examine(student: Student, method: Method, as_root: bool) -> tuple[Trial, Fault | None]:
    """The first trial with a fault, or else the last one with the hints of all."""
    name, hints, costly = method.__name__, [], None
    for case in cases_for(method, as_root):
        trial = run(student, case, _PATIENCE.get(name, 20_000 if case.size else 3000), name)
        try:
            _judge(trial, name)
        except Fault as fault:
            return trial, fault
        hints += trial.hints
        if name != "particle_swarm":  # its cost is a matter of choice and chance
            costly = costly or answers.waste(trial, case.solved_by(method))
    return replace(trial, hints=[*hints, *filter(None, [costly])]), None


def _judge(trial: Trial, name: str) -> None:
    if not trial.calls:
        answers.check_ending(trial)
        raise Fault("Your function never calls f, so its answer is fixed, whatever the problem.")
    try:
        _follow(trial, name)
    except Fault as fault:
        if trial.error and not len(fault.right):  # what is missing, the error may have cut short
            answers.check_ending(trial)
        raise
    answers.check_bounds(trial)
    answers.check_ending(trial)
    if name != "swann":  # its answer is a bracket, which is followed with its steps
        answers.check_answer(trial, name)


def _follow(trial: Trial, name: str) -> None:
    """Each method's steps are followed by the function of its own name."""
    for module in (intervals, sequences, directions):
        # Points that have flown off to infinity are left for the checks of the bounds and answer.
        with suppress(ArithmeticError, np.linalg.LinAlgError):
            getattr(module, name, lambda _: None)(trial)


def _failure(trial: Trial, fault: Fault, method: Method) -> Feedback:
    text, name = fault.text, method.__name__
    if fault.step and (other := _mistaken_for(trial, name)):
        text = f"Your code is another method: it follows {other}, not {name}.\n{text}"
    if trial.error and len(fault.yours):
        text += f"\n{answers.describe(trial.error)}"
    elif trial.endless and "never stops" not in text:
        text += "\nAs it is, your code runs on and on, so the check stopped it."
    text = re.sub(r" at 0x[0-9a-fA-F]+", "", text)  # an address differs from run to run
    picture = partial(_draw, trial.case, fault) if len(fault.yours) else None
    return Feedback(False, f"On {trial.case}:\n{text}", _picture=picture)


def _mistaken_for(trial: Trial, name: str) -> str | None:
    for other in next((kin for kin in _KIN if name in kin), ()):
        try:
            if other != name:
                _judge(replace(trial, hints=[]), other)
                return other
        except Fault:
            continue
    return None


def _draw(case: Case, fault: Fault) -> Any:
    from .checking.picture import draw  # matplotlib loads only for a picture

    return draw(case, fault)
