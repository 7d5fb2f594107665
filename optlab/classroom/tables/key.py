"""The right answers: every quantity that a column may hold, by row and by name."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import chain, product
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ...core.objective import Objective
from ...core.result import Result, run_of, table
from ...core.step import GradientStep
from ...core.table import Table
from ...errors import InputError
from .cells import entries, number_in, plain, spelling, stem_and_shift
from .formulas import Numbers, in_one_variable, in_several_variables, recorded

_FORMS: dict[str, Callable[[float], float]] = {"{}": float, "|{}|": abs, "−({})": lambda x: -x}
_POINTS = ("a", "b", "x", "x1", "x2", "x3", "m", "u", "v", "w", "best")
_GRADIENT = r"^(∇f?|grad(ient)?f?|g)(\([\w,;]*\))?\[(?P<entry>\d)\]$"  # in one cell
_SETTLED = 1e-9  # after a success with such an eps, further rows can only repeat the point


class Quantity(NamedTuple):
    name: str
    shift: int = 0  # 1 if each row shows the next row's value
    form: str = "{}"

    def shifted(self, rows: int) -> "Quantity":
        return self._replace(shift=self.shift + rows)

    def __str__(self) -> str:
        whose = "the next row's " if self.shift > 0 else "the row before's " if self.shift else ""
        return whose + self.form.format(self.name)


COUNTER = Quantity("the row's number")


class Key:
    """The right answers to a table that shows the `chosen` rows of ours, by default all."""

    def __init__(self, given: object, chosen: Sequence[int] = ()) -> None:
        self.result = given if isinstance(given, Result) else None
        right = table(self.result) if self.result else getattr(given, "table", given)
        if not isinstance(right, Table) or not right.columns:
            raise InputError("result must be what a method returned, or a Table.")
        self.rows = right.rows
        self.chosen = chosen or range(len(right))
        self.length = len(self.chosen)
        self.outer = _outer_points(self.result.method, self.result.steps) if self.result else {}
        self.end: float = self.length + (self.length in self.outer)
        self.first = min([0, *self.outer])
        self.own = lru_cache(maxsize=256)(self._own)
        self.further = lru_cache(maxsize=256)(lambda k: self.derive(*self.inputs(k)))

        sample = self.rows[:200]
        is_counted = [row[0] for row in sample] == list(range(len(sample)))
        self.has_k = right.columns[0] == "k" and len(right.columns) > 1 and is_counted
        self._places: dict[str, tuple[int, int]] = {}  # a point has a column for each entry
        for i, name in list(enumerate(right.columns))[self.has_k :]:
            size = max((len(_entries(row[i])) for row in sample), default=1)
            self._places |= {f"{name}[{j + 1}]" if size > 1 else name: (i, j) for j in range(size)}
        self.columns = list(self._places)
        self.words = {plain(x).lower() for x in chain(*sample) if isinstance(x, str)} - {""}
        if any(isinstance(cell, bool | np.bool_) for cell in chain(*sample)):
            self.words |= {"yes", "no"}

        self.names = {_flat(name): name for name in reversed(self.columns)}  # by their spelling
        self.points: list[str] = []
        self.functions: dict[str, Callable[[float], float]] = {}  # in one variable: f, g and g′
        self.variables: Sequence[str] = ()  # if there are several
        self.answer: Numbers = {}
        if self.result:
            self._study(self.result)
        # All that a column with no known name may be, the likelier first.
        hidden = [name for k in range(30) for name in self.own(k) if name not in self._places]
        names = dict.fromkeys([*self.columns[:60], *self.further(-9), *hidden, COUNTER.name])
        ways = product((0, 1, -1), _FORMS, names) if self.result else product([0], ["{}"], names)
        likely = [Quantity(name, shift, form) for shift, form, name in ways]
        self.candidates = [q for q in likely if q.form == "{}" or q.name not in self.points]
        self.all_at = cache(lambda k: [self.number(other, k) for other in self.candidates])

    def _study(self, result: Result) -> None:
        f = self.objective = Objective(run_of(result).problem)
        self.variables = f.problem.names if f.problem.size else ()
        self.points = [name for name in self.columns if name in (self.variables or _POINTS)]
        self.answer = {f"{x}*": np.ravel(result.x)[i] for i, x in enumerate(self.variables or "x")}
        if result.success and f.problem.eps <= _SETTLED:
            self.end = math.inf
        if not self.variables and f.problem.goal != "root":
            self.functions["f"] = f.value
        if not self.variables and "g(x)" in self.columns:
            self.functions |= {"g": f.g, "g′": f.dg}
        self.names |= {f"x[{i}]": name for i, name in enumerate(self.variables, 1)}
        self.names = {_flat(name): name for name in self.further(-9)} | self.names

    def at(self, quantity: Quantity, k: int) -> object:
        """The cell of row k, or None if there is none."""
        k += quantity.shift
        if quantity.name == COUNTER.name:
            return k
        value = self.own(k).get(quantity.name)
        if quantity.name not in self.own(k):
            number = self.further(k).get(quantity.name, math.nan)
            value = number if math.isfinite(number) else None
        return _FORMS[quantity.form](value) if isinstance(value, float) else value

    def number(self, quantity: Quantity, k: int) -> float:
        value = self.at(quantity, k)
        return np.float64(float(value) if isinstance(value, Real) else math.nan)

    def _own(self, k: int) -> dict[str, Any]:
        if k in self.outer:
            return {"x": self.outer[k]}
        if not 0 <= k < self.end:
            return {}
        if k >= self.length:
            return {name: self.own(self.length - 1)[name] for name in self.points}
        row = [_entries(cell) for cell in self.rows[self.chosen[k]]]
        cells = {name: row[i][j] for name, (i, j) in self._places.items() if j < len(row[i])}
        return {**recorded(self.result.steps[self.chosen[k]]), **cells} if self.result else cells

    def inputs(self, k: int) -> tuple[Numbers, Numbers]:
        """The points of this row, with the answer, and those of the row before."""
        names = [*self.points, "t"] if self.variables else self.points
        rows = self.own(k), self.own(k - 1)
        now, old = (Numbers({x: np.float64(row.get(x)) for x in names}) for row in rows)
        return now | self.answer, old

    def derive(self, now: Numbers, old: Numbers) -> Numbers:
        with np.errstate(all="ignore"):
            if self.variables and self.points:
                found = in_several_variables(self.objective, now, old)
            else:
                found = in_one_variable(self.functions, now, old) if self.points else {}
        return {self.names.get(_flat(name), name): value for name, value in found.items()}

    def named(self, name: str) -> Quantity | None:
        """The quantity that a header names, as c = (a + b)/2 and x_{n+1} do."""
        for side in [name, *name.split("=")]:
            if _flat(side) in self.names:
                return Quantity(self.names[_flat(side)])
            stem, shift = stem_and_shift(side)
            if stem == "k":
                return COUNTER
            if self.variables:  # f(x, y), or just f
                stem = re.sub(r"^f(\([\w,;]*\))?$", "f(x)", stem)
                stem = re.sub(_GRADIENT, r"g\g<entry>", stem)
            if _flat(stem) in self.names:
                return Quantity(self.names[_flat(stem)], shift)
        return None

    def shorter(self) -> list["Key"]:
        """Books give a direct search one row for each new point, or for a round of the axes."""
        if not self.result or self.functions or isinstance(self.result.steps[0], GradientStep):
            return []
        has_moved = np.diff(self.result.path, axis=0, prepend=np.inf).any(axis=1)
        rounds = [range(0, self.length, len(self.points) + more) for more in (0, 1)]
        return [Key(self.result, rows) for rows in (np.flatnonzero(has_moved).tolist(), *rounds)]


def _outer_points(method: str, steps: Sequence[Any]) -> dict[int, float]:
    """Books give these points a row of their own, before our first or after our last."""
    if method == "swann" and steps:
        ends = (steps[0].a, steps[-1].b) if steps[-1].x >= steps[0].x else (steps[0].b, steps[-1].a)
        return {-1: ends[0], len(steps): ends[1]}
    return {-1: steps[0].u} if method == "secant" and steps else {}


@lru_cache(maxsize=4096)
def _flat(name: str) -> str:
    """One spelling for f1 and f(x1)."""
    return re.sub(r"^([fg]'*)x(?=[\dm])", r"\1", re.sub("[()]", "", spelling(name)))


def _entries(cell: object) -> list[object]:
    if isinstance(cell, str):
        numbers = list(filter(None, map(number_in, entries(plain(cell)))))
        return [number.value for number in numbers] if len(numbers) > 1 else [cell]
    return list(cell) if isinstance(cell, tuple | list | np.ndarray) else [cell]
