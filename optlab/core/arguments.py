"""Checks on what the user hands over. Each refusal names the argument and the remedy."""

import difflib
import math
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from ..errors import InputError
from ..parsing import Formula, formula, number, numbers
from .types import Matrix, Vector


def function(f: Any, name: str = "f") -> Callable[[Any], Any]:
    if isinstance(f, str):
        return formula(f)
    if not callable(f):
        raise InputError(f'{name} must be a function or a formula such as "x^2 - x", not {f!r}.')
    code = getattr(f, "__code__", None) if not hasattr(f, "__self__") else None
    if code and code.co_argcount - len(f.__defaults__ or ()) > 1:
        raise InputError(
            f"{name} must take one argument. For several variables that is one vector: "
            f"write `def {name}(x):` and use x[0], x[1], …"
        )
    return f


def derivative(df: Any, name: str) -> Callable[[Any], Any] | None:
    """A given derivative. Unlike f it may be typed as a constant, as in d2f="2"."""
    if not isinstance(df, str):
        return None if df is None else function(df, name)
    try:
        constant = number(df, name)
    except InputError:
        return formula(df)
    return lambda _: constant


def check_variables(f: Any, size: int, name: str = "x0") -> None:
    """A formula must have one variable (size 0), or as many as the start has."""
    if not isinstance(f, Formula) or len(f.variables) == max(size, 1):
        return
    has = f"f has {len(f.variables)} ({', '.join(f.variables)})"
    if size:
        raise InputError(f"{name} gives {size} variables, but {has}. Give one entry for each.")
    raise InputError(
        f"This method takes one variable, but {has}. Mend the formula, or use a method for "
        "several variables, such as bfgs."
    )


def choice(value: Any, name: str, allowed: Collection[Any]) -> Any:
    if not isinstance(value, str | None) or value not in allowed:
        listed = ", ".join(f'"{word}"' if word else "None" for word in allowed)
        raise InputError(f"{name} must be one of {listed}, not {value!r}.")
    return value


def goal_of(f: Any, goal: Any, allowed: Collection[str] = ("min", "max")) -> str:
    if goal is None:
        goal = (f.goal if isinstance(f, Formula) else None) or "min"
        if goal not in allowed:
            raise InputError('f is an equation. Drop its "= 0", or solve it with bisection.')
    return choice(goal, "goal", allowed)


def positive(value: Any, name: str) -> float:
    result = number(value, name)
    if result <= 0:
        raise InputError(f"{name} must be above 0, but it is {result:g}. Give a positive number.")
    return result


def whole(value: Any, name: str, least: int = 1) -> int:
    result = value if type(value) is int else number(value, name)
    if result != int(result) or result < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(result)


def interval(f: Any, a: Any, b: Any) -> tuple[float, float]:
    typed: Any = f.bounds if isinstance(f, Formula) and f.bounds else (None, None)
    a, b = typed[0] if a is None else a, typed[1] if b is None else b
    if a is None or b is None:
        raise InputError('The interval is missing. Give a and b, or end f with ", x in [0, 2]".')
    return _ordered(number(a, "a"), number(b, "b"), "a", "b")


def _ordered(a: float, b: float, low: str, high: str) -> tuple[float, float]:
    if a >= b:
        remedy = "Swap them." if a > b else "Move them apart."
        raise InputError(f"{low} must be below {high}, but they are {a:g} and {b:g}. {remedy}")
    if not math.isfinite(4 * max(-a, b)):
        raise InputError(f"{low} and {high} are too large to compute with. Bring them closer to 0.")
    return a, b


def point(value: Any, name: str = "x0") -> Vector:
    """A new vector of floats, so that the caller's own is never touched."""
    if isinstance(value, str):
        entries = numbers(value, name)
    elif isinstance(value, np.ndarray):
        entries = np.atleast_1d(value).tolist()
    else:
        entries = list(value) if isinstance(value, list | tuple | range) else [value]
    if not entries:
        raise InputError(f"{name} is empty. Give one number for each variable.")
    return np.array([number(entry, f"{name}[{i}]") for i, entry in enumerate(entries)])


def box(f: Any, bounds: Any) -> Matrix:
    """One row (low, high) for each variable."""
    if bounds is None and isinstance(f, Formula) and f.bounds:
        bounds = np.reshape(f.bounds, (-1, 2))
    listed = isinstance(bounds, list | tuple) or np.ndim(bounds) > 0
    pairs = [point(pair, f"bounds[{i}]") for i, pair in enumerate(bounds)] if listed else []
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError("bounds must be one (low, high) pair a variable: [(-5, 5), (-5, 5)].")
    return np.array(
        [_ordered(a, b, f"In bounds[{i}], low", "high") for i, (a, b) in enumerate(pairs)]
    )


def check_names(given: Collection[str], known: Collection[str], owner: str) -> None:
    for name in given:
        if name not in known:
            near = difflib.get_close_matches(name, list(known), 1)
            hint = f"Did you mean {near[0]}?" if near else f"It takes {', '.join(known)}."
            raise InputError(f"{owner} has no option {name!r}. {hint}")
