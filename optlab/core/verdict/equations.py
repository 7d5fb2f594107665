"""Verdicts on the solutions of g(x) = 0, from the signs of g."""

import math

from ..differences import difference
from ..types import Scalar
from ..words import brief, extremum, show
from .claim import Claim, Verdict
from .probing import contradiction, falls_without_end, lowest, noise, window
from .values import by_values, found, pole, wrong_kind


def by_sign(claim: Claim) -> Verdict:
    """A zero of g is within eps if g clearly changes sign between x - eps and x + eps."""
    low, high = window(claim.x, claim.eps, claim.problem.bounds)
    return (_root if claim.sought == "root" else _extremum)(claim, low, high)


def wrong_derivative(claim: Claim) -> Verdict | None:
    """Test a given df and d2f against differences, at the start and at the answer."""
    problem, objective = claim.problem, claim.objective
    pairs = [("df", problem.df, objective.value, 1), ("d2f", problem.d2f, objective.derivative, 2)]
    for name, given, parent, order in pairs:
        if given is None or (order == 2 and not (claim.ran.nhev and objective.has_gradient)):
            continue
        for x in (*problem.start.values(), claim.x):
            slope = objective.derivative(x, order) if math.isfinite(x) else math.nan
            measured = contradiction(parent, x, slope, problem.bounds) if slope == slope else None
            if measured is not None:
                return disagreement(name, show(x), slope, measured)
    return None


def disagreement(name: str, where: str, given: float, measured: float, part: str = "") -> Verdict:
    return Verdict(
        "stalled",
        f"{name} disagrees with finite differences at x = {where}: it gives {show(given)}{part}, "
        f"and they give {show(measured)}. Mend {name}, or leave it out.",
    )


def _extremum(claim: Claim, low: float, high: float) -> Verdict:
    bounds = claim.problem.bounds

    def g(x: float) -> float:
        return claim.sign * claim.objective.derivative(x)

    g_low, g_high = g(low), g(high)
    straight = _straight(g, low, high, g_low, g_high)
    doubt = 0.0 if straight else _doubt(claim, g, low, high, min(abs(g_low), abs(g_high)))
    if not claim.objective.has_gradient:
        doubt += max(_difference_error(claim, x) for x in (low, high))
    sides = [(x, gx) for x, gx in ((low, -g_low), (high, g_high)) if x not in bounds]
    if not sides or not all(abs(rise) > doubt for _, rise in sides):
        return by_values(claim)

    rising = [rise > 0 for _, rise in sides]
    if all(rising):
        if not straight and falls_without_end(claim.f, claim.x, claim.eps, bounds):
            return pole(claim)
        end = f": it is at the end {claim.x:g} of the interval" if claim.x in bounds else ""
        return Verdict("converged", f"{found(claim)}{end}.")
    if not any(rising) and (len(sides) == 2 or g(claim.x) == 0):
        return wrong_kind(claim, f"a {extremum(-claim.sign)}")
    if _touches(g, low, high, doubt):
        return wrong_kind(claim, "an inflection")
    return _no_zero(claim, "f′", claim.sign * g(claim.x))


def _root(claim: Claim, low: float, high: float) -> Verdict:
    g, x, bounds = claim.objective.value, claim.x, claim.problem.bounds
    g_low, g_high = g(low), g(high)
    success = Verdict("converged", f"{found(claim)}.")
    crosses = g_low <= 0 <= g_high or g_high <= 0 <= g_low
    if crosses and _straight(g, low, high, g_low, g_high):
        return success

    # At an end of [a, b], or of f's domain, only the other side can speak.
    sides = [abs(gx) for u, gx in ((low, g_low), (high, g_high)) if u not in bounds and gx == gx]
    margin = min(sides, default=math.inf)
    doubt = _doubt(claim, g, low, high, margin)
    if margin <= doubt:
        if abs(claim.fx) > doubt:
            return _no_zero(claim, "f", claim.fx) if margin == abs(claim.fx) else success
        radius = 10.0 ** math.ceil(math.log10(max(claim.eps, math.ulp(x))) + 0.01)
        while (
            radius < claim.problem.scale
            and min(map(abs, map(g, window(x, radius, bounds)))) <= doubt
        ):
            radius *= 10
        return Verdict(
            "flat",
            f"f is too flat for eps = {brief(claim.eps)}: rounding hides its sign near "
            f"{claim.at()}, whose accuracy is {radius:.0e} at best. Ask for a larger eps.",
        )
    if claim.fx == 0:
        return success
    if crosses:
        edge = max(abs(g_low), abs(g_high))
        if (
            _gap_at_crossing(g, low, high, g_low, g_high) < 0.5 * edge
            or claim.eps < 1e3 * math.ulp(x)
            and abs(claim.fx) < 1e-6 * claim.largest
            and not _is_pole(claim)
        ):
            return success
        if _is_pole(claim):
            return pole(claim)
        return Verdict("wrong_kind", f"f jumps across 0 at {claim.at()}: that is no root.")
    return success if _touches(g, low, high, doubt) else _no_zero(claim, "f", claim.fx)


def _is_pole(claim: Claim) -> bool:
    def depth(x: float) -> float:
        return -abs(value) if (value := claim.f(x)) < math.inf else value

    return falls_without_end(depth, claim.x, claim.eps, claim.problem.bounds)


def _no_zero(claim: Claim, name: str, value: float) -> Verdict:
    return Verdict(
        "stopped_early",
        f"The last step was small, but that is no proof: {name} = {show(value)} at {claim.at()}, "
        f"and it keeps its sign {claim.within}, so no {claim.sought} is that near. "
        f"{claim.last._advice}",
    )


def _straight(g: Scalar, low: float, high: float, g_low: float, g_high: float) -> bool:
    """The common case: g is so nearly a line here that there is no noise, jump or pole."""
    rise = g_high - g_low
    if not 0 < abs(rise) < math.inf:
        return False
    inner = (low + t * (high - low) for t in (0.2813, 0.6571))
    misses = (g(x) - g_low - rise * ((x - low) / (high - low)) for x in inner)
    limit = min(2e-3 * abs(rise), abs(g_low) / 8, abs(g_high) / 8)
    return high - low > 16 * math.ulp(high) and all(abs(miss) < limit for miss in misses)


def _doubt(claim: Claim, g: Scalar, low: float, high: float, margin: float) -> float:
    """The noise in g, unless the margin is as large as any value that the run met."""
    if margin > 0.05 * max(abs(getattr(step, "gx", math.inf)) for step in claim.trace.steps) > 0:
        if len(claim.trace.steps) > 3:
            return 0.0
    bounds, span = claim.problem.bounds, (high - low) / 2000
    return max(
        noise(g, high, span, bounds),
        noise(g, low, span, (bounds[0], low)) if low > bounds[0] else 0.0,
    )


def _difference_error(claim: Claim, x: float) -> float:
    f, bounds = claim.objective.value, claim.problem.bounds
    usual = difference(f, x, bounds=bounds)
    coarse = difference(f, x, h=2 * usual.h, bounds=bounds)
    return abs(coarse.value - usual.value) + usual.rounding


def _gap_at_crossing(g: Scalar, low: float, high: float, g_low: float, g_high: float) -> float:
    """|g| beside its change of sign, after halving as far as floats allow."""
    for _ in range(1100):
        x = (low + high) / 2
        if not low < x < high or math.isnan(gx := g(x)):
            return max(abs(g_low), abs(g_high))
        if abs(gx) <= 1e-3 * min(abs(g_low), abs(g_high)) and gx == 0:
            return 0.0
        if (gx < 0) == (g_low < 0):
            low, g_low = x, gx
        else:
            high, g_high = x, gx
    return math.inf


def _touches(g: Scalar, low: float, high: float, doubt: float) -> bool:
    """Whether |g| comes down to 0 inside the window without crossing: a root of even order."""
    best = lowest(lambda x: abs(gx) if (gx := g(x)) == gx else math.inf, low, high)
    if not low < best.x < high or not best.rims:
        return best.value == 0
    return best.value <= doubt or best.value <= 1e-3 * best.rims[len(best.rims) // 2]
