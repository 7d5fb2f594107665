"""A validated problem, and the one safe way to ask the user's functions for a value."""

import math
import numbers
import reprlib
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..parsing import Formula
from .types import Vector
from .words import show

# The wording of `math`'s domain error differs between Python versions.
_DOMAIN_ERRORS = (
    "math domain error",
    "expected a positive",
    "expected a nonn",
    "expected a number",
)


def call(f: Callable[[Any], Any], x: Any) -> Any:
    """Whatever f returns at x, or NaN where it is undefined."""
    try:
        return f(x.copy() if type(x) is np.ndarray else x)  # f may change its argument
    except (ZeroDivisionError, OverflowError):
        return math.nan
    except ValueError as error:
        if str(error).startswith(_DOMAIN_ERRORS):
            return math.nan
        raise


def as_number(value: Any, x: Any, name: str = "f") -> float:
    """What f returned at x, as a finite float or NaN."""
    if not isinstance(value, float):
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if not isinstance(value, numbers.Real | Decimal | np.bool_):
            raise _refusal(value, x, name, "one real number")
        value = call(float, value)
    return float(value) if math.isfinite(value) else math.nan


def as_array(value: Any, x: Any, name: str, shape: tuple[int, ...]) -> Vector:
    """What grad or hess returned at x, as a new array of floats."""
    if isinstance(value, float) and math.isnan(value):
        return np.full(shape, math.nan)
    try:
        array = np.array(value)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "fiu" or array.size != math.prod(shape):
        raise _refusal(value, x, name, f"real numbers in the shape {shape}")
    return array.astype(float, copy=False).reshape(shape)


def _refusal(value: Any, x: Any, name: str, wanted: str) -> InputError:
    hint = ""
    if value is None:
        hint = " Is its `return` missing?"
    elif isinstance(value, complex):
        hint = " A fractional power of a negative number is complex in Python: try np.cbrt."
    got = reprlib.repr(value)
    return InputError(f"{name} returned {got} at x = {show(x)}, but must return {wanted}.{hint}")


@dataclass(frozen=True)
class Problem:
    """Everything that one run was asked, after validation."""

    f: Callable[[Any], Any]
    goal: str = "min"
    eps: float = 1e-4
    start: dict[str, Any] = field(default_factory=dict)  # a and b, x0, …, by argument name
    bounds: Any = (-math.inf, math.inf)  # (low, high): numbers, or vectors for a box
    df: Callable[[Any], Any] | None = None  # the user's df or grad
    d2f: Callable[[Any], Any] | None = None  # the user's d2f or hess
    options: dict[str, Any] = field(default_factory=dict)
    size: int = 0  # the length of the vector that f takes; 0 if it takes a number

    @property
    def sign(self) -> int:
        return -1 if self.goal == "max" else 1

    @property
    def formula(self) -> Formula | None:
        return self.f if isinstance(self.f, Formula) else None

    @property
    def names(self) -> tuple[str, ...]:
        """The variables, as tables and axes call them."""
        if self.formula:
            return self.formula.variables
        return tuple(f"x{i + 1}" for i in range(self.size)) or ("x",)

    @property
    def radius(self) -> float:
        """The half length at which an interval is short enough."""
        return self.eps / 2 if self.options.get("stop") == "length" else self.eps

    @cached_property
    def scale(self) -> float:
        """The size of the start, against which a run counts as far away."""
        entries = (v.tolist() if self.size else [v] for v in self.start.values())
        return max([1.0, *(abs(entry) for each in entries for entry in each)])

    def sample(self, points: Any) -> Vector:
        """f at many points, uncounted, for pictures. Several variables lie along the first axis."""
        points = np.asarray(points, dtype=float)
        shape = points.shape[1:] if self.size else points.shape
        with np.errstate(all="ignore"):
            if self.formula:
                values = np.reshape(self.formula(points), shape)
                return np.where(np.isfinite(values), values, math.nan)
            each = points.reshape(self.size, -1).T if self.size else points.ravel().tolist()
            return np.reshape([self._glance(x) for x in each], shape)

    def _glance(self, x: Any) -> float:
        try:
            column = x[:, None] if self.options.get("vectorized") else x
            return as_number(call(self.f, column), x)
        except Exception:  # a picture looks where the method never went
            return math.nan
