"""One run of a student's function on one case, and what can be found wrong with it."""

import random
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .cases import Case
from .guard import Guard, untraced
from .student import Student
from .watching import Call, answer_in, watched

NEAR = 0.021  # two calls this close, along one axis, may be a finite difference


@dataclass
class Fault(Exception):
    """What went wrong, and for the picture: the student's points and the right ones, by step."""

    text: str
    step: int = 0
    yours: Sequence[Any] = ()
    right: Sequence[Any] = ()
    interval: tuple[float, float] | None = None  # the right one at that step


def any_fits(follow: Callable[[Any], None], variants: Iterable[Any]) -> None:
    """Books differ. If the code follows no variant, blame it by the one it follows furthest."""
    faults = []
    for variant in variants:
        try:
            return follow(variant)
        except Fault as fault:
            faults.append(fault)
    raise max(faults, key=lambda fault: fault.step)


@dataclass
class Trial:
    case: Case
    calls: list[Call] = field(default_factory=list)
    returned: Any = None
    error: Exception | None = None
    endless: bool = False
    # Following the steps fills these in.
    hints: list[str] = field(default_factory=list)
    reach: float = 0.0  # how far from the minimum the method's stop rule may leave the answer
    recomputed: int = 0  # probes that only nearly repeat an earlier one

    @cached_property
    def x(self) -> Any:
        return answer_in(self.returned, self.case.size)

    def distinct(self, most: int = 400, order: int | None = None) -> list[Any]:
        """The first points asked about, each once."""
        points: dict[bytes, Any] = {}
        for call in self.calls[: 10 * most]:
            if order in (None, call.order) and len(points) < most:
                points.setdefault((np.round(call.x, 11) + 0.0).tobytes(), call.x)
        return list(points.values())

    @cached_property
    def difference_step(self) -> float:
        """The h of the finite differences that the code begins with, or 0 if it takes none."""
        if any(call.order == 2 for call in self.calls[:50]):
            return 0.0
        points = np.array(self.distinct(4 * self.case.size or 3)).reshape(-1, self.case.size or 1)
        gaps = np.abs(points[:, None] - points)
        along_axis = (np.count_nonzero(gaps, axis=2) == 1) & (gaps.max(axis=2) < NEAR)
        return float(gaps[along_axis].max(initial=0.0))


def run(student: Student, case: Case, patience: int, name: str) -> Trial:
    trial, guard = Trial(case), Guard(patience)
    lowest, gap = case.f(case.minimum), np.inf

    def log(call: Call) -> None:
        nonlocal gap
        if np.ndim(call.x) <= bool(case.size):
            # A long run is given more time whenever it halves its height above the minimum.
            gained = bool(case.size and call.order == 0 and 1e-12 < call.value - lowest < gap / 2)
            gap = call.value - lowest if gained else gap
            guard.count(10 if case.size and call.order else 1, gained)
            trial.calls.append(call)
            return
        points = call.x.reshape(case.size, -1).T if case.size else call.x.ravel().tolist()
        if len(points) >= 50 and not case.size and name not in ("uniform_search", "piyavskii"):
            guard.count(1)  # the student plots f
            return
        guard.count(len(points))
        values = np.ravel(call.value).tolist()
        trial.calls += [Call(call.order, *pair) for pair in zip(points, values, strict=False)]

    functions = [untraced(watched(f, order, log)) for order, f in enumerate(case.functions)]
    bound = student.arguments(case, functions)
    with _repeatable(), guard.watching():
        try:
            trial.returned = student.solver(*bound.args, **bound.kwargs)
        except Exception as error:
            trial.error = error
    trial.endless = guard.tripped
    return trial


@contextmanager
def _repeatable() -> Iterator[None]:
    """The same random numbers at every check, and no warnings from a run that flies off."""
    states = random.getstate(), np.random.get_state()
    random.seed(0)
    np.random.seed(0)
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])
