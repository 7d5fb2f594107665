"""Tries the ways to call the code, and keeps the run that shows it at its best."""

import math
import re
import time
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.method import Method
from . import results
from .case import MAP, MINIMUM, ROOT, ROOT_AND_MAP, SHIFT, Case
from .cases import cases_for, seeded_for, usage_of
from .guard import BUDGET
from .names import MAXIMUM, ORDERS
from .plain import plain_version
from .replay import Replay, follow, slip_behind
from .search import Search
from .solver import PARTS, Solver
from .trial import Fault, Trial, run, ways_for
from .walls import can_hold
from .way import Way, names_in

_SEEDED_SECONDS = 5.0  # for slow code; the budget ends the seeded problems of any other sooner


@dataclass
class Finding:
    """What one trial shows: whether its result is wrong, and whether its steps are."""

    trial: Trial
    wrong: Fault | None
    replay: Replay

    @property
    def is_clean(self) -> bool:
        return not self.wrong and not self.replay.fault


@dataclass
class Outcome:
    """What one way shows: the findings up to the first fault, and remarks on the other problems."""

    findings: list[Finding]
    remarks: list[str] = field(default_factory=list)
    trap: Finding | None = None  # a failure that many a textbook shares

    @property
    def last(self) -> Finding:
        return self.findings[-1]

    def add(self, case: Case, method: Method) -> float:
        """Tries one more problem, and tells its cost. One trap is enough to show."""
        if case.is_trap and self.trap:
            return 0.0
        reach = max(finding.replay.reach for finding in self.findings)
        finding = examine(run(self.last.trial.way, case, method), method, reach)
        if finding.wrong and declines(finding.trial):
            self.remarks.append(case.optional)
        elif finding.wrong and (case.is_trap or _hits_the_answer(finding.trial)):
            self.trap = self.trap or (None if finding.trial.refuses else finding)
        else:
            self.findings.append(finding)
        return finding.trial.cost


def _hits_the_answer(trial: Trial) -> bool:
    """At the answer itself a book's formula is often 0/0."""
    is_undefined = trial.x is not None and np.isnan(trial.x).any()
    is_there = any(np.allclose(call.x, trial.case.minimum) for call in trial.calls[:200])
    breaks = is_undefined or isinstance(trial.error, ZeroDivisionError)
    return trial.case.is_seeded and breaks and is_there


def on_every_problem(first: Finding, method: Method) -> Outcome:
    way, reading, outcome = first.trial.way, first.trial.case.reading, Outcome([first])
    for case in cases_for(method, reading)[1:]:
        if not can_hold(way.forms.values(), case.constraints):
            outcome.remarks.append("Problems with constraints that it cannot take were left out.")
        elif outcome.last.is_clean:
            outcome.add(case, method)
    spent, deadline = 0.0, time.monotonic() + _SEEDED_SECONDS
    for case in seeded_for(method, reading):
        if outcome.last.is_clean and spent < BUDGET / 2 and time.monotonic() < deadline:
            spent += outcome.add(case, method)
    return outcome


def _first_cases(way: Way, method: Method) -> list[Case]:
    """The first problem as the code may read it; none if this way leaves out an argument."""
    case, usage = cases_for(method)[0], usage_of(method)
    needed = set(case.arguments) - {"eps", "delta"}
    # It may make its other starts from one and a step, or have its only start written in.
    makes_starts = any(map(way.takes, needed)) if "x1" in needed else needed == {"x0"}
    if not (way.takes(*needed) or makes_starts or way.takes("a", "b") or case.size or way.is_open):
        return []
    if case.constraints:  # the code may be for inequalities alone, or for equalities
        return [c for c in cases_for(method) if can_hold(way.forms.values(), c.constraints)][:1]
    readings = [MINIMUM]
    if method.kind == "equation" and way.takes("f"):
        # The code may be a root finder, most likely if it has a derivative too few.
        readings = [MINIMUM, ROOT] if way.takes(*set(usage) & set(ORDERS)) else [ROOT, MINIMUM]
    if method.__name__ == "fixed_point":
        readings += [MAP, ROOT_AND_MAP, SHIFT]
    return [cases_for(method, reading)[0] for reading in readings]


def _nearness(trial: Trial) -> float:
    """The digits of the answer that are right, up to those that are asked for."""
    error = np.inf if trial.x is None else np.linalg.norm(trial.x - trial.case.minimum)
    return round(-2 * math.log10(np.clip(np.nan_to_num(error, nan=10), 0.01, 10))) / 2


def best_outcome(student: Solver, method: Method) -> Outcome | None:
    """That of the first way that solves every problem, or else of the one most like the method."""
    findings: list[Finding] = []
    worked: list[Outcome] = []  # on the first problem
    endless: list[object] = []
    errors: Counter[str] = Counter()
    spent = 0.0
    name, usage = method.__name__, usage_of(method)
    seeks_maximum = bool(re.search(MAXIMUM, student.name.lower()))
    search = Search(lambda: ways_for(student, method))
    tries = ((way, case) for way in search for case in _first_cases(way, method))
    for way, case in tries:
        if spent >= BUDGET:
            break
        # If a run is endless, so it will be with a list in place of an array.
        gist = [names_in(choice) & set(usage) or choice for choice in way.choices.values()]
        if (case, gist) in endless:
            continue
        if worked:  # another problem may need other constants, but no other forms
            first, hard = worked[0].findings[0].trial, worked[-1].last.trial.case
            if case is not first.case or way.forms != first.way.forms:
                continue
            way = replace(way, seeks_maximum=first.way.seeks_maximum)
            retry = examine(run(way, hard, method), method)
            spent += max(retry.trial.cost, BUDGET / 20)
            if not retry.is_clean:
                continue
        trial = run(way, case, method)
        if seeks_maximum and case.reading == MINIMUM and _nearness(trial) < 1:
            turned = run(replace(way, seeks_maximum=True), case, method)
            trial = max(trial, turned, key=_nearness)
        if trial.endless and all(np.isfinite(call.x).all() for call in trial.calls[-1:]):
            endless.append((case, gist))
        if search.is_outdated:
            findings, errors = [], Counter()
        if search.is_outdated or way.takes(PARTS):
            continue
        finding = examine(trial, method)
        search.note(lines=trial.lines, nearness=_nearness(trial))
        is_misread = bool(findings) and _is_misread(trial, method)
        # Odd constants may blur the steps, and must not hide a fault that other constants showed.
        faults = [old.replay.step for old in findings if not old.wrong and old.trial.case is case]
        is_blurred = finding.is_clean and 0 < max(faults, default=0) >= finding.replay.step
        if finding.is_clean and not is_blurred and not (is_misread and case.reading == ROOT):
            worked.append(on_every_problem(finding, method))
            if worked[-1].last.is_clean:
                return worked[-1]
            if not worked[0].last.wrong:
                break
            search.note(nearness=10 + len(worked[-1].findings))
        elif not is_misread and not is_blurred:
            findings.append(finding)
        # An error that many ways share has little to do with the way.
        errors[str(trial.error)] += bool(trial.error)
        spent += max(trial.cost, errors[str(trial.error)] / 50)

    def merit(finding: Finding) -> tuple[bool, ...]:
        trial, replay = finding.trial, finding.replay
        is_known = not replay.fault or slip_behind(replay, plain_version(name))
        is_followed = bool(replay.step > 1 or (replay.step and is_known and not replay.ran_out))
        return not finding.wrong, is_followed, bool(trial.calls) and trial.x is not None

    return worked[0] if worked else Outcome([max(findings, key=merit)]) if findings else None


def _is_misread(trial: Trial, method: Method) -> bool:
    """Whether code for an equation was taken for a minimiser, or a root finder, that it is not."""
    usage, orders = usage_of(method), {ORDERS[call.order] for call in trial.calls}
    if list(trial.way.choices.values()) == usage:  # the lessons' own, so a zero of f is a slip
        highest = [role for role in usage if role in ORDERS][-1]
        return trial.case.reading == ROOT and highest not in orders
    has_no_slope = orders == {"f"} and not trial.difference_step
    return method.kind == "equation" and trial.case.reading == MINIMUM and has_no_slope


def examine(trial: Trial, method: Method, reach: float = 0.0) -> Finding:
    """On an awkward problem the steps depend on how ties are broken, so only its result counts."""
    has_steps = trial.calls and not trial.case.awkward
    replay = follow(trial, plain_version(method.__name__ if has_steps else ""))
    try:
        results.check_result(trial, method, max(reach, replay.reach))
    except Fault as fault:
        return Finding(trial, fault, replay)
    return Finding(trial, None, replay)


def declines(trial: Trial) -> bool:
    """Whether the code is not meant for this optional problem, rather than wrong on it."""
    case, points = trial.case, trial.distinct()
    if not case.optional or not case.size:
        return bool(case.optional) and trial.refuses
    if "bounds" in case.arguments:
        return not trial.way.takes("bounds")
    never_moves = case.size > 2 and all(x[-1] == points[0][-1] for x in points)
    if never_moves or trial.x is None or not points:
        return never_moves or not trial.endless
    gets_there = np.allclose(trial.calls[-1].x, case.minimum, atol=0.05)
    return case.size > 2 and gets_there and abs(trial.x[2] - case.minimum[2]) > 0.1  # it tells two
