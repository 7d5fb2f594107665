"""Derivatives from values of f alone."""

from typing import Literal

import numpy as np

from ..core import arguments
from ..core.differences import difference, gradient_of, hessian_of
from ..core.objective import Objective
from ..core.problem import Problem
from ..core.types import Function, Matrix, Number, Point, Vector
from ..errors import InputError
from ..parsing import number

Scheme = Literal["forward", "backward", "central"]


@np.errstate(all="ignore")
def derivative(
    f: Function, x: Number, *, order: int = 1, scheme: Scheme = "central", h: Number | None = None
) -> float:
    """f′(x), or f″(x) under order=2. The default step h balances truncation and rounding."""
    if order not in (1, 2):
        raise InputError(f"order must be 1 or 2, not {order!r}.")
    values, step = _checked(f, 0, scheme, h)
    return difference(values.value, number(x, "x"), order, scheme, step).value


@np.errstate(all="ignore")
def gradient(
    f: Function, x: Point, *, scheme: Scheme = "central", h: Number | None = None
) -> Vector:
    """∇f(x), by one difference along each axis."""
    point = arguments.point(x, "x")
    values, step = _checked(f, len(point), scheme, h)
    return gradient_of(values.value, point, scheme, step)


@np.errstate(all="ignore")
def hessian(
    f: Function, x: Point, *, scheme: Scheme = "central", h: Number | None = None
) -> Matrix:
    """The symmetric matrix of f's second derivatives at x."""
    point = arguments.point(x, "x")
    values, step = _checked(f, len(point), scheme, h)
    return hessian_of(values.value, point, scheme, step)


def _checked(
    f: Function, size: int, scheme: str, h: Number | None
) -> tuple[Objective, float | None]:
    arguments.check_variables(f := arguments.function(f), size, "x")
    arguments.choice(scheme, "scheme", ("forward", "backward", "central"))
    return Objective(Problem(f, size=size)), None if h is None else arguments.positive(h, "h")
