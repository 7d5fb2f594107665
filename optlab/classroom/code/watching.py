"""Notes every call of f, however the code makes it, and what the code prints."""

import io
from collections.abc import Callable, Sequence
from numbers import Integral
from types import FunctionType
from typing import Any, NamedTuple, TextIO

import numpy as np

from ...core.calling import call
from .solver import Function


class Call(NamedTuple):
    order: int  # 0 for f, 1 and 2 for its derivatives
    x: Any
    value: Any


class Output(io.StringIO):
    """Keeps what is printed, and passes it on if there is somewhere to."""

    onward: TextIO | None = None

    def write(self, text: str) -> int:
        if self.onward:
            self.onward.write(text)
        return super().write(text)


def watched(
    function: Function,
    order: int,
    size: int,
    log: Callable[[Call], None],
    earlier: Sequence[Call] = (),
) -> Function:
    """The function, to be called as f(x), f(x, y), f(x, data), grad(x, f) or grad(x, axis).

    A Hessian that was written as a constant has no argument, and is taken at the last point.
    """

    def f(*given: Any) -> object:
        coordinates = [entry for entry in given if type(entry) is not FunctionType][: size or 1]
        x, *more = coordinates or [earlier[-1].x]
        if more and isinstance(x, list | np.ndarray) and np.shape(x) != np.shape(more[0]):
            value: Any = f(x)
            return value[more[0]] if order == 1 and isinstance(more[0], Integral) else value
        x = coordinates if more else x
        if type(x) is not float:
            x = np.array(x, dtype=float)  # a copy: the solver may go on to change its own
            x = x if x.ndim else float(x)
        value = call(function, x)
        log(Call(order, x, value.copy() if type(value) is np.ndarray else value))
        return np.float64(value) if type(value) is float and np.ndim(x) else value

    return f


def for_any_shape(f: Function, order: int, size: int) -> Function:
    """A formula of several variables that also takes a row, a column or a whole swarm."""

    def function(x: Any) -> object:
        if np.ndim(x) < 2:
            return f(x)
        if x.size != size:
            return f(_by_variable(x, size))
        return f(x.ravel()).reshape(x.shape) if order == 1 else f(x.ravel())

    return function if size else f


def one_by_one(call: Call, size: int) -> list[Call]:
    """A call of f on a whole array, as one call a point. `size` is 0 for one variable."""
    if np.ndim(call.x) <= bool(size):
        return [call]
    if size and call.x.size == size:  # a row or a column
        return [Call(call.order, call.x.ravel(), np.squeeze(call.value)[()])]
    points = _by_variable(call.x, size).reshape(size, -1).T if size else call.x.ravel().tolist()
    values = np.ravel(call.value).tolist()
    return [Call(call.order, x, value) for x, value in zip(points, values, strict=False)]


def _by_variable(points: Any, size: int) -> Any:
    """Many points, with a row for each variable. A swarm often has a row for each particle."""
    return points.T if len(points) != size and points.shape[-1] == size else points
