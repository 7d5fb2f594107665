"""Verdicts on one variable, from the values of f."""

import math

import numpy as np

from ..words import brief, compared, extremum, show
from .claim import Claim, Verdict
from .probing import falls_without_end, lowest, noise, window


def by_values(claim: Claim) -> Verdict:
    """A minimum is within eps if some point that near is clearly lower than both x ± eps."""
    low, high = window(claim.x, claim.eps, claim.problem.bounds)
    verdict = _between(claim, low, high, found(claim))
    return Verdict(verdict.status, verdict.message + _not_unimodal(claim))


def by_bracket(claim: Claim) -> Verdict:
    a, b = claim.last.a, claim.last.b
    return _between(claim, a, b, f"[{show(a)}, {show(b)}] holds a {claim.sought}")


def by_lower_bound(claim: Claim) -> Verdict:
    a, b = claim.problem.bounds
    bound, estimated = claim.last.bound, claim.problem.options.get("lipschitz") is None
    if (
        estimated
        and b - a > claim.eps
        and np.nanmax([v * claim.sign for _, v in claim.ran.kept]) - claim.fx <= claim.eps
    ):
        return Verdict(
            "flat",
            f"f is flat to {claim.within} at every point tried, so its slope cannot be estimated "
            "and a narrow dip would be missed. Give lipschitz, or a smaller eps.",
        )
    if falls_without_end(claim.f, claim.x, min(claim.eps, (b - a) / 1000), (a, b)):
        return pole(claim)
    rests = "an estimate, so the guarantee rests on it" if estimated else "given"
    end = f" It is at the end {'a' if claim.x == a else 'b'}." if claim.x in (a, b) else ""
    return Verdict(
        "converged",
        f"f = {show(claim.sign * claim.fx)} at {claim.at()} is {claim.within} of the bound "
        f"{show(bound)} on all of [a, b]: the global {claim.sought}.{end} The Lipschitz constant "
        f"{brief(claim.last.lipschitz)} is {rests}.",
    )


def found(claim: Claim) -> str:
    return f"A {'' if claim.sought == 'root' else 'local '}{claim.sought} is {claim.within} of {claim.at()}"


def pole(claim: Claim) -> Verdict:
    return Verdict(
        "diverged",
        f"f is unbounded near {claim.at()}: that is a pole, not a {claim.sought}. "
        "Search on one side of it.",
    )


def _between(claim: Claim, low: float, high: float, success: str) -> Verdict:
    f, (a, b) = claim.f, claim.problem.bounds
    f_low, f_high = f(low), f(high)
    if _plain_bowl(claim, low, high, f_low, f_high):
        return Verdict("converged", f"{success}.")

    best = lowest(f, low, high)
    end = next((e for e in (a, b) if e == best.x), None)
    if end is None and falls_without_end(f, best.x, (high - low) / 2, (a, b)):
        return pole(claim)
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
        return wrong_kind(claim, f"a {extremum(-claim.sign)}")
    if not better or _met_ties(claim):
        return _flat(claim, rounding)
    fx, x = min(better)
    still = compared("there f", claim.sign * fx, "f(x)", claim.sign * claim.fx)
    return Verdict(
        "stopped_early",
        f"The stop rule held at {claim.at()}, but no {claim.sought} is {claim.within}: "
        f"f is still {claim.lower} at {claim.at(x)}, where{still.removeprefix('there')}. "
        f"{claim.last._advice}",
    )


def wrong_kind(claim: Claim, kind: str) -> Verdict:
    return Verdict(
        "wrong_kind",
        f"{claim.at()} is {kind}, not a {claim.sought}. Start nearer to a {claim.sought}, "
        "or bracket one.",
    )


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


def _met_ties(claim: Claim) -> bool:
    """Whether the method compared two close probes whose values differ only by rounding."""
    kept = claim.ran.kept
    return any(
        abs(x - u) <= 2 * claim.eps and abs(fx - fu) <= 4 * math.ulp(fx) and abs(x - claim.x) > 0
        for (x, fx), (u, fu) in zip(kept[::2], kept[1::2], strict=False)
        if hasattr(claim.last, "f2") and not hasattr(claim.last, "u")
    )


def _flat(claim: Claim, rounding: float) -> Verdict:
    """Say what accuracy is to be had: the distance at which f rises clearly on both sides."""
    bounds, x = claim.problem.bounds, claim.x
    radius = 10.0 ** math.ceil(math.log10(max(claim.eps, math.ulp(x))) + 0.01)
    while radius < min((bounds[1] - bounds[0]) / 2, 100 * claim.problem.scale):
        sides = [u for u in window(x, radius, bounds) if u not in bounds]
        if all(claim.f(u) - claim.fx > 2 * rounding for u in sides):
            return Verdict(
                "flat",
                f"f is too flat for eps = {brief(claim.eps)}: rounding hides the differences "
                f"between the probes, and the accuracy of {claim.at()} is only about "
                f"{radius:.0e}. Ask for a larger eps, keep the probes further apart, or use a "
                "method with derivatives.",
            )
        radius *= 10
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
    values = np.array([v for _, v in points])
    floor = np.maximum(np.minimum.accumulate(values), np.minimum.accumulate(values[::-1])[::-1])
    i = int(np.argmax(values - floor))
    x, hump = points[i][0], values[i] - floor[i]
    if hump <= 1e-12 * abs(values[i]):
        return ""
    if hump <= 10 * noise(claim.f, x, 1e-7 * (points[-1][0] - points[0][0]), claim.problem.bounds):
        return ""
    return (
        f" f is not unimodal here: it is {claim.lower} on both sides of x = {show(x)}, so there "
        f"may be a better {claim.sought}."
    )
