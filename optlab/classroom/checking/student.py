"""Reads a student's function: whether it is written yet, and how it wants to be called."""

import dis
import inspect
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.method import Method
from .cases import Case
from .watching import derivative_order

LIPSCHITZ = 7.0  # bounds |f′| on the cases for piyavskii
_STUB = {"RESUME", "NOP", "LOAD_CONST", "RETURN_CONST", "RETURN_VALUE", "POP_TOP"}
_START = re.compile(r"a0?|x_?0?|lo\w*|left|start\w*|bounds")


def is_stub(solver: Any) -> bool:
    """Whether the body is only `...`, `pass` or a docstring."""
    code = getattr(solver, "__code__", None)
    if code is None:
        return solver is None or solver is ...
    return all(
        op.opname in _STUB and (op.opname[-5:] != "CONST" or op.argval in (None, ...))
        for op in dis.get_instructions(code)
    )


def derivatives_used(method: Method) -> tuple[str, ...]:
    if method._family == "equation":
        return ("df", "d2f") if "dg" in method._needs else ("df",)
    return tuple(name for name in ("grad", "hess") if name in method._needs)


class Student:
    def __init__(self, solver: Callable[..., Any], method: Method, case: Case) -> None:
        self.solver, self.signature = solver, inspect.signature(solver)
        parameters = list(self.signature.parameters.values())[1:]
        needed = [p for p in parameters if p.default is p.empty and p.kind < p.VAR_POSITIONAL]
        leading = 0  # how many derivatives follow f, going by their names or else by counting
        while leading < len(parameters) and derivative_order(parameters[leading].name):
            leading += 1
        if method._family != "values":
            starts = [i for i, p in enumerate(parameters[:3]) if _START.fullmatch(p.name)]
            leading = starts[0] if starts else max(leading, len(needed) - len(case.arguments))
        self.leading = min(leading, 2) if derivatives_used(method) else 0
        rest = parameters[self.leading + len(case.arguments) :]
        self.by_name = {
            p.name: derivative_order(p.name)
            for p in rest
            if derivative_order(p.name)
            and derivatives_used(method)
            and p.default in (p.empty, None)
        }
        self.constants = {
            p.name: LIPSCHITZ
            for p in rest
            if "lipschitz" in method._options and re.fullmatch(r"[LM]|lip\w*", p.name)
        }
        self.derivatives = max([self.leading, *self.by_name.values()])

    def arguments(self, case: Case, functions: list[Any]) -> inspect.BoundArguments:
        """Raises TypeError if the function cannot be called so."""
        given = [
            np.array(value) if name == "x0" and case.size else value
            for name, value in case.arguments.items()
        ]
        given = [list(value) if isinstance(value, list) else value for value in given]
        named = {name: functions[order] for name, order in self.by_name.items()}
        return self.signature.bind(
            *functions[: self.leading + 1], *given, **named, **self.constants
        )
