"""Verdicts on one variable, from the values of f."""

import math
from itertools import accumulate

import numpy as np

from ..words import brief, extremum, show
from .claim import Claim, Verdict
from .probing import clear_radius, falls_without_end, lowest, noise, window


def by_values(claim: Claim) -> Verdict:
    """A minimum is within eps if some point that near is clearly lower than both x ± eps."""
    low, high = window(claim.x, claim.eps, claim.problem.bounds)
    verdict = _between(claim, low, high, claim.found)
    remark = "" if verdict.status == "diverged" else _not_unimodal(claim)
    return Verdict(verdict.status, verdict.message + remark)


def by_bracket(claim: Claim) -> Verdict:
    a, b = claim.last.a, claim.last.b
    return _between(claim, a, b, f"[{show(a)}, {show(b)}] holds a {claim.sought}")


def by_lower_bound(claim: Claim) -> Verdict:
    a, b = claim.problem.bounds
    bound, estimated = claim.last.bound, claim.problem.options.get("lipschitz") is None
    highest = np.nanmax([claim.sign * value for _, value in claim.ran.kept])
    if estimated and b - a > claim.eps and highest - claim.fx <= claim.eps:
        return Verdict(
            "flat",
            f"f is flat to {claim.within} at every point tried, so its slope cannot be estimated "
            "and a narrow dip would be missed. Give lipschitz, or a smaller eps.",
        )
    if falls_without_end(claim.f, claim.x, min(claim.eps, (b - a) / 1000), (a, b)):
        return claim.pole()
    rests = "an estimate, so the guarantee rests on it" if estimated else "given"
    end = f" It is at the end {'a' if claim.x == a else 'b'}." if claim.x in (a, b) else ""
    return Verdict(
        "converged",
        f"f = {show(claim.sign * claim.fx)} at {claim.at()} is {claim.within} of the bound "
        f"{show(bound)} on all of [a, b]: the global {claim.sought}.{end} The Lipschitz constant "
        f"{brief(claim.last.lipschitz)} is {rests}.",
    )


def _between(claim: Claim, low: float, high: float, success: str) -> Verdict:
    f, (a, b) = claim.f, claim.problem.bounds
    f_low, f_high = f(low), f(high)
    if _plain_bowl(claim, low, high, f_low, f_high):
        return Verdict("converged", f"{success}.")

    best = lowest(f, low, high)
    end = next((e for e in (a, b) if e == best.x), None)
    if end is None and falls_without_end(f, best.x, (high - low) / 2, (a, b)):
        return claim.pole()
    rounding = noise(f, best.x, (high - low) / 2000, (a, b))
    # An end of [a, b] closes the bowl on its side.
    sides = [(x, fx) for x, fx in ((low, f_low), (high, f_high)) if x not in (a, b)]
    if low < high and all(
        fx - best.value > rounding and _keeps_rising(claim, x, fx, best.value) for x, fx in sides
    ):
        for name, x, fx in (("a", low, f_low), ("b", high, f_high)):
            if x in (a, b) and len(sides) == 1 and fx - best.value <= rounding:
                success += f": it is at the end {name} = {x:g} of the interval"
        edge = ": it is at the edge of where f is defined" if best.at_edge and end is None else ""
        return Verdict("converged", f"{success}{edge}.")

    better = [(fx, x) for x, fx in sides if fx < claim.fx - rounding]
    if len(better) == 2:
        return claim.wrong_kind(f"a {extremum(-claim.sign)}")
    if not better or _met_ties(claim, rounding):
        return _flat(claim, rounding)
    fx, x = min(better)
    return claim.beaten(x, fx)


def _plain_bowl(claim: Claim, low: float, high: float, f_low: float, f_high: float) -> bool:
    """The common case, in four values: they fit a parabola whose vertex is well inside."""
    x, fx, radius = claim.x, claim.fx, (high - low) / 2
    sag, tilt = (f_low + f_high) / 2 - fx, (f_high - f_low) / 2
    if not (1000 * math.ulp(fx) < sag < math.inf and abs(tilt) < 1.8 * sag):
        return False
    if abs(low + radius - x) > 1e-3 * radius:
        return False
    misses = (claim.f(x + t * radius) - (fx + tilt * t + sag * t * t) for t in (-0.437, 0.619))
    return all(abs(miss) < 3e-3 * sag for miss in misses)


def _keeps_rising(claim: Claim, x: float, fx: float, least: float) -> bool:
    """Rounding can cut teeth into f that look like tiny bowls. A true bowl goes on rising."""
    if fx - least > 1e-13 * claim.largest or abs(x - claim.x) > 1e-6:
        return True
    a, b = claim.problem.bounds
    further = [claim.x + k * (x - claim.x) for k in (3, 9, 27)]
    values = [fx, *(claim.f(u) for u in further if a <= u <= b)]
    return values == sorted(values)


def _met_ties(claim: Claim, rounding: float) -> bool:
    """Whether rounding decided which side to drop, while the interval was still long."""
    return any(
        abs(step.f1 - step.f2) <= rounding + 4 * math.ulp(step.f1)
        for step in claim.trace.steps
        if hasattr(step, "ratio") and hasattr(step, "f2") and step.b - step.a > 4 * claim.eps
    )


def _flat(claim: Claim, rounding: float) -> Verdict:
    def is_clear(x: float) -> bool:
        return claim.f(x) - claim.fx > 2 * rounding

    if radius := clear_radius(is_clear, claim.x, claim.eps, claim.problem):
        return Verdict(
            "flat",
            f"f is too flat for eps = {brief(claim.eps)}: rounding hides the differences between "
            f"the probes, and the accuracy of {claim.at()} is only about {radius:.0e}. Ask for a "
            "larger eps, keep the probes further apart, or use exact derivatives.",
        )
    return Verdict(
        "flat",
        f"f is flat at the points compared, so it cannot tell them apart, and {claim.at()} may be "
        f"far from a {claim.sought}. Search where f varies, and keep the probes apart: values give "
        "an accuracy of about 8 digits at best.",
    )


def _not_unimodal(claim: Claim) -> str:
    """A remark, if some evaluation stands clearly above others on both its sides."""
    points = sorted((x, claim.sign * v) for x, v in claim.ran.kept if not math.isnan(v))
    if len(points) < 3:
        return ""
    values = [v for _, v in points]
    left, right = accumulate(values, min), list(accumulate(reversed(values), min))[::-1]
    hump, (x, top) = max(
        (p[1] - max(lo, hi), p) for p, lo, hi in zip(points, left, right, strict=True)
    )
    if hump <= 1e-12 * abs(top):
        return ""
    if hump <= 10 * noise(claim.f, x, 1e-7 * (points[-1][0] - points[0][0]), claim.problem.bounds):
        return ""
    return (
        f" f is not unimodal here: it is {claim.lower} on both sides of x = {show(x)}, so there "
        f"may be a better {claim.sought}."
    )
