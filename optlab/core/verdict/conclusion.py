"""Joins how a run ended with what the tests of its answer show, into a Result."""

import math
from collections.abc import Callable

import numpy as np

from ..driver import FAR, Trace
from ..objective import Objective
from ..result import Result
from ..step import Failure
from ..words import brief, show
from .claim import Claim, Verdict
from .equations import wrong_derivative
from .probing import falls_without_end
from .several import wrong_gradient

Judge = Callable[[Claim], Verdict]
_REMEDIES = {
    "max_iter": "Raise max_iter, ask for a larger eps, or try another start or method.",
    "diverged": "Check that f has a {0}, and start nearer to it.",
    "undefined": "Start where f is defined, or keep to an interval where it is.",
}


def conclude(name: str, family: str, trace: Trace, ran: Objective, judge: Judge) -> Result:
    claim = Claim(trace, ran)
    wrong = (wrong_gradient if ran.problem.size else wrong_derivative)(claim)
    status, message = wrong or _verdict(claim, trace.failure, judge)
    return Result(
        method=name,
        x=claim.x.copy() if ran.problem.size else claim.x,
        fun=claim.sign * claim.fx if claim.fx < math.inf else math.nan,
        success=status == "converged",
        status=status,
        message=message,
        nit=len(trace.steps) - 1,
        nfev=ran.nfev,
        njev=ran.njev,
        nhev=ran.nhev,
        nfev_check=claim.objective.nfev,
        steps=tuple(trace.steps),
        bracket=claim.bracket,
        _problem=ran.problem,
        _family=family,
        _costs=tuple(trace.costs),
        _kept=ran.kept,
    )


def _verdict(claim: Claim, failure: Failure | None, judge: Judge) -> Verdict:
    if claim.fx == math.inf and (failure is None or failure.status != "diverged"):
        failure = Failure("undefined", f"f is undefined at {claim.at()}.{_domain(claim)}")
    if failure is None or (failure.status == "stalled" and _may_have_arrived(claim)):
        verdict = judge(claim)
        if verdict.status in ("converged", "diverged", "wrong_kind"):
            return verdict
        if failure is None or verdict.status == "flat":
            return _runaway(claim, "") or verdict
    elif (
        failure.status == "max_iter"
        and _wanders(claim)
        and (verdict := judge(claim)).status == "flat"
    ):
        return verdict

    if failure.status != "diverged" and (runaway := _runaway(claim, f"{failure.reason} ")):
        return runaway
    if _ends_at_pole(claim):
        return claim.pole()
    remedy = _REMEDIES.get(failure.status, claim.last._advice).format(claim.sought)
    if failure.status == "diverged" and _has_fallen(claim):
        remedy = f"f seems unbounded. {remedy}"
    return Verdict(failure.status, f"{failure.reason} {remedy}")


def _domain(claim: Claim) -> str:
    """Where on [a, b] f does exist, if a coarse look finds such a stretch."""
    if claim.problem.size or not np.isfinite(claim.problem.bounds).all():
        return ""
    a, b = claim.problem.bounds
    xs = [x for x in np.linspace(a, b, 101).tolist() if claim.f(x) < math.inf]
    return f" It has values only from about {xs[0]:g} to {xs[-1]:g}." if xs else ""


def _may_have_arrived(claim: Claim) -> bool:
    """A run can stall because it is as near as rounding allows. Then its answer is judged."""
    if hasattr(claim.last, "bound"):  # a lower bound counts only if the stop rule held
        return False
    if claim.problem.options.get("stop") == "step":  # a step of 0 counts only on level ground
        first, last = (np.linalg.norm(s.gradient) for s in (claim.trace.steps[0], claim.last))
        return bool(last <= max(claim.eps, 1e-6 * first))
    return True


def _wanders(claim: Claim) -> bool:
    """Whether the last hundred steps went nowhere, as they do when only rounding drives them."""
    steps = claim.trace.steps
    if len(steps) <= 100 or not _may_have_arrived(claim):
        return False
    return bool(np.abs(claim.x - steps[-100].x).max() < 1e-8 * claim.problem.scale)


def _has_fallen(claim: Claim) -> bool:
    start = getattr(claim.trace.steps[0], "fx", -math.inf)
    return math.isfinite(start) and claim.fx <= claim.sign * start


def _ends_at_pole(claim: Claim) -> bool:
    if claim.problem.size or claim.sought == "root" or not math.isfinite(claim.x):
        return False
    return falls_without_end(claim.f, claim.x, min(claim.eps, 1e-4), claim.problem.bounds)


def _runaway(claim: Claim, reason: str) -> Verdict | None:
    """Whether a run that failed in some other way was in truth on its way to infinity."""
    problem, steps = claim.problem, claim.trace.steps
    if np.isfinite(problem.bounds).any():
        return None
    remedy = _REMEDIES["diverged"].format(claim.sought)
    if problem.size and claim.fx < math.inf:
        slope = getattr(claim.last, "gradient", None)
        heading = claim.x - steps[len(steps) // 2 - 1].x
        for way in [heading] if slope is None else [heading, -claim.sign * slope]:
            if way.any() and _falls_for_ever(claim, way / np.linalg.norm(way)):
                unbounded = f"f is unbounded in the direction {show(way / np.linalg.norm(way), 2)}"
                return Verdict("diverged", f"{reason}{unbounded}. {remedy}")
    reach = [float(np.abs(step.x).max()) for step in steps[-3:]]
    if reach == sorted(reach) and reach[-1] > max(1e4 * problem.scale, 4 * reach[0]):
        away = f"The steps run away: |x| has grown to {brief(reach[-1])}"
        return Verdict("diverged", f"{away}. {reason}{remedy}")
    return None


def _falls_for_ever(claim: Claim, direction: np.ndarray) -> bool:
    last, t = claim.fx, claim.problem.scale
    while t < FAR * claim.problem.scale:
        if not (value := claim.f(claim.x + t * direction)) < last:
            return False
        last, t = value, 10 * t
    return claim.fx - last > 10 * (1 + abs(claim.fx))
