"""The one loop that runs every method: it keeps the steps and ends a run that will not end."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from .objective import Closed, Objective
from .progress import progress, using, watcher
from .step import Failure, Step
from .words import brief, counted

FAR = 1e30  # times the size of the start: beyond it a run has diverged
TRACE_LIMIT = 1e9  # bytes
_PLAIN = (float, str)
_OVERHEAD = 200  # bytes that Python spends on one kept object


@dataclass
class Trace:
    steps: list[Step] = field(default_factory=list)
    costs: list[int] = field(default_factory=list)  # calls made up to each step
    failure: Failure | None = None  # None if the stop rule held


def drive(name: str, steps: Iterator[Step], f: Objective, max_iter: int) -> Trace:
    """Run a method's generator to its end, or to the first reason to cut it short."""
    trace, guard, watch = Trace(), _Guard(f, max_iter), watcher.get()
    try:
        with using(watcher, None):  # f itself may run a method
            for step in progress(steps, f"{name}: step"):
                if trace.failure:
                    break
                size = _join(step, trace, f)
                if watch and not _goes_on(watch, step):
                    raise Failure("stopped_early", "The callback stopped the run.")
                if guard.by_step and guard.small_step(step):
                    break
                # The method may still say that it has finished, but gets no more values.
                trace.failure = guard.objection(step, len(trace.steps) - 1, size)
                f.closed = trace.failure is not None
            else:
                trace.failure = None
    except Closed:
        pass
    except (IndexError, ValueError) as error:
        if not trace.steps and (size := f.problem.size) and _is_about_length(error, size):
            raise InputError(
                f"f or its derivative does not take a vector of {size}: {error}. Give x0 (or "
                "bounds) one entry for each variable, and count them from x[0]."
            ) from error
        raise
    except Failure as failure:  # a copy, so that its traceback does not keep the frames alive
        trace.failure = trace.failure or Failure(failure.status, failure.reason)
    if trace.failure is None:
        vars(trace.steps[-1])["_stopped"] = True
    return trace


def _is_about_length(error: Exception, size: int) -> bool:
    """A Python function cannot say how many variables it has, but its first error can."""
    return str(error).endswith(f"axis 0 with size {size}") or "values to unpack" in str(error)


def _goes_on(watch: Any, step: Step) -> bool:
    try:
        watch(step)
    except StopIteration:
        return False
    return True


def _join(step: Step, trace: Trace, f: Objective) -> int:
    """Turn the step back to the user's own f, freeze it and keep it. Returns its size in bytes."""
    own, size = vars(step), 2 * _OVERHEAD
    if f.sign < 0:
        own.update({n: -own[n] for n in step._signed if own[n] is not None}, _sign=-1)
    for value in own.values():
        if type(value) is np.ndarray:
            value.flags.writeable = False
            size += value.nbytes + _OVERHEAD
    if trace.steps:
        own["_before"] = trace.steps[-1]
    trace.steps.append(step)
    trace.costs.append(f.nfev + f.njev + f.nhev)
    return size


class _Guard:
    """Watches for divergence, cycles, and the limits on steps and memory."""

    def __init__(self, f: Objective, max_iter: int) -> None:
        self.f, self.max_iter = f, max_iter
        self.far = FAR * f.problem.scale
        self.by_step = f.problem.options.get("stop") == "step"
        self.seen: dict[Any, int] = {}
        self.size = 0

    def small_step(self, step: Step) -> bool:
        if step._before is None:
            return False
        return bool(np.linalg.norm(step.x - step._before.x) <= self.f.problem.eps)

    def objection(self, step: Step, k: int, size: int) -> Failure | None:
        problem = self.f.problem
        reach = math.sqrt(step.x @ step.x) if problem.size else abs(step.x)
        if not reach <= self.far:
            return Failure("diverged", f"The steps run away: |x| is {brief(reach)} at step {k}.")
        if (state := self._state(step)) is not None:
            period = k - self.seen.setdefault(state, k)
            if period:
                what = "moves no more" if period == 1 else f"is in a cycle of {period} steps"
                return Failure("stalled", f"Step {k} repeats step {k - period}: the run {what}.")
        if k == 0 and size * min(self.max_iter, 1000) > TRACE_LIMIT:
            raise InputError(
                f"One step takes {size / 1e6:.0f} MB, so the trace would pass its limit of 1 GB. "
                "Lower max_iter, or give x0 fewer variables."
            )
        self.size += size
        if self.size + len(self.f.kept) * (_OVERHEAD + 8 * problem.size) > TRACE_LIMIT:
            return Failure("max_iter", f"The trace reached its limit of 1 GB at step {k:,}.")
        if k >= self.max_iter:
            spent = counted(k, "iteration")
            return Failure("max_iter", f"The stop rule had not held after {spent} (max_iter).")
        return None

    def _state(self, step: Step) -> Any:
        """What decides the next step, if the record holds it: meeting it again means a cycle."""
        if not self.f.problem.size:
            return tuple([value for value in vars(step).values() if type(value) in _PLAIN])
        held = getattr(step, "simplex", step.x if hasattr(step, "gradient") else None)
        return None if held is None else hash(held.tobytes())
