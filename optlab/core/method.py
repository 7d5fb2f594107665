"""Turns a textbook generator into a public function: validate, drive, judge."""

import inspect
from collections.abc import Callable, Iterator
from functools import update_wrapper
from typing import Any, ClassVar

import numpy as np

from . import arguments
from .driver import drive
from .objective import Objective
from .options import checked
from .problem import Problem
from .result import Result
from .step import Step
from .verdict import Judge, conclude


class Method:
    """The base of the family decorators. Each family's `__call__` is its public signature.

    The generator's positional parameters are filled by name: f, g, dg, grad, hess, eps and the
    family's start (a, b, x0, …). Its keyword-only parameters become the method's own options.
    """

    __name__: str
    __wrapped__: Callable[..., Iterator[Step]]
    __call__: Callable[..., Result]
    _family: ClassVar[str]  # which picture suits it
    _judge: ClassVar[Judge]
    _max_iter: ClassVar[int] = 10_000
    _goals: ClassVar[tuple[str, ...]] = ("min", "max")

    def __init__(self, generator: Callable[..., Iterator[Step]]) -> None:
        update_wrapper(self, generator)
        own = inspect.signature(generator).parameters.values()
        self._needs = [p.name for p in own if p.kind is not p.KEYWORD_ONLY]
        self._options = {p.name: p for p in own if p.kind is p.KEYWORD_ONLY}
        shared = [
            p for p in inspect.signature(self.__call__).parameters.values() if p.name != "options"
        ]
        # Without annotations the signature fits on a line of help().
        public = [p.replace(annotation=p.empty) for p in (*shared, *self._options.values())]
        self.__signature__ = inspect.Signature(public, return_annotation=Result)
        self.__doc__ = f"{inspect.getdoc(generator)}\n\n{inspect.getdoc(self.__call__)}"

    def __get__(self, instance: object, owner: type | None = None) -> "Method":
        return self  # with this, help() documents it as a function

    def __reduce__(self) -> str:
        return self.__name__

    def __repr__(self) -> str:
        return f"<optlab method {self.__name__}>"

    def _pose(self, f: Any, eps: Any, goal: Any, options: dict[str, Any], **parts: Any) -> Problem:
        """The validated problem. `parts` are its other fields, with the family's own options."""
        arguments.check_names(options, self.__signature__.parameters, self.__name__)
        eps, goal = arguments.positive(eps, "eps"), arguments.goal_of(f, goal, self._goals)
        problem = Problem(f, goal, eps, options=parts.pop("shared", {}), **parts)
        for name, parameter in self._options.items():
            value = options.get(name, parameter.default)
            problem.options[name] = checked(value, name, parameter.annotation, problem)
        return problem

    def _run(self, problem: Problem, max_iter: Any) -> Result:
        limit = self._max_iter if max_iter is None else arguments.whole(max_iter, "max_iter")
        f = Objective(problem)
        with np.errstate(all="ignore"):
            offered = self._offer(f)
            options = {name: problem.options[name] for name in self._options}
            steps = self.__wrapped__(*(offered[name] for name in self._needs), **options)
            trace = drive(self.__name__, steps, f, limit)
            return conclude(self.__name__, self._family, trace, f, type(self)._judge)

    def _offer(self, f: Objective) -> dict[str, Any]:
        """Everything that the generator may ask for by name."""
        functions = {"f": f, "g": f.g, "dg": f.dg, "grad": f.grad, "hess": f.hess}
        return {**functions, **f.problem.start, "eps": f.problem.radius}
