"""Verdicts on the solutions of g(x) = 0, from the signs of g."""

import math

from ..types import Scalar
from ..words import brief, extremum, show
from .claim import Claim, Verdict
from .probing import (
    beyond,
    clear_radius,
    contradiction,
    crossing,
    falls_without_end,
    lowest,
    noise,
    slope_doubt,
    window,
)
from .values import by_values


def by_sign(claim: Claim) -> Verdict:
    """A zero of g is within eps if g clearly changes sign between x - eps and x + eps."""
    low, high = window(claim.x, claim.eps, claim.problem.bounds)
    return (_root if claim.sought == "root" else _extremum)(claim, low, high)


def wrong_derivative(claim: Claim) -> Verdict | None:
    """Test a given df and d2f against differences, at the start and at the answer."""
    problem, objective = claim.problem, claim.objective
    tests = [("df", 1, objective.value)] if problem.df and claim.ran.njev else []
    if problem.d2f and claim.ran.nhev and objective.has_gradient:
        tests.append(("d2f", 2, objective.derivative))
    for name, order, parent in tests:
        for x in filter(math.isfinite, (*problem.start.values(), claim.x)):
            slope = objective.derivative(x, order)
            if (measured := contradiction(parent, x, slope, problem.bounds)) is not None:
                return claim.disagreement(name, x, show(slope), measured)
    return None


def _extremum(claim: Claim, low: float, high: float) -> Verdict:
    objective, bounds = claim.objective, claim.problem.bounds

    def g(x: float) -> float:
        return claim.sign * objective.derivative(x)

    g_low, g_high = g(low), g(high)
    straight = objective.has_gradient and _straight(g, low, high, g_low, g_high)
    # An end of [a, b] closes the bowl on its side.
    rises = {x: rise for x, rise in ((low, -g_low), (high, g_high)) if x not in bounds}
    doubts = {
        x: 0.0
        if straight
        else slope_doubt(objective, x, claim.eps / 1000, beyond(x, claim.x, bounds))
        for x in rises
    }
    if low == high or not rises or not all(abs(rises[x]) > doubts[x] for x in rises):
        return by_values(claim)

    if min(rises.values()) > 0:
        if not straight and falls_without_end(claim.f, claim.x, claim.eps, bounds):
            return claim.pole()
        # Differences round off a kink and so shift it; the values of f do not.
        if not objective.has_gradient and (plain := by_values(claim)).status == "stopped_early":
            return plain
        end = f": it is at the end {claim.x:g} of the interval" if claim.x in bounds else ""
        return Verdict("converged", f"{claim.found}{end}.")
    if max(rises.values()) < 0 and (len(rises) == 2 or g(claim.x) == 0):
        return claim.wrong_kind(f"a {extremum(-claim.sign)}")
    if _touches(g, low, high, max(doubts.values())):
        return claim.wrong_kind("an inflection")
    return _no_zero(claim, "f′", claim.sign * g(claim.x))


def _root(claim: Claim, low: float, high: float) -> Verdict:
    g, x, bounds = claim.objective.value, claim.x, claim.problem.bounds
    g_low, g_high = g(low), g(high)
    success = Verdict("converged", f"{claim.found}.")
    crosses = g_low <= 0 <= g_high or g_high <= 0 <= g_low
    if crosses and _straight(g, low, high, g_low, g_high):
        return success

    # At an end of [a, b], or of f's domain, only the other side can speak.
    sides = {u: abs(gu) for u, gu in ((low, g_low), (high, g_high)) if u not in bounds and gu == gu}
    doubts = {u: noise(g, u, claim.eps / 1000, beyond(u, x, bounds)) for u in sides}
    doubt = max(doubts.values(), default=0.0)
    # A side may be small just because the root is nearly eps away; then look a little further.
    wider = window(x, 1.5 * claim.eps, bounds)
    unclear = [
        u for u in sides if sides[u] <= doubts[u] and not abs(g(wider[u > x])) > 1e3 * doubts[u]
    ]
    if unclear or low == high:
        radius = clear_radius(lambda u: abs(g(u)) > doubt, x, claim.eps, claim.problem)
        accuracy = f"is only about {radius:.0e}" if radius else "is unknown"
        return Verdict(
            "flat",
            f"f is too flat for eps = {brief(claim.eps)}: rounding hides its sign near "
            f"{claim.at()}, whose accuracy {accuracy}. Ask for a larger eps, or start elsewhere.",
        )
    if claim.fx == 0:
        return success
    if not crosses:
        return success if _touches(g, low, high, doubt) else _no_zero(claim, "f", claim.fx)

    # Closing in on a root, |f| shrinks. At a jump it stays, and at a pole it grows.
    around = [abs(g(u)) for u in window(x, max(claim.eps, 1e4 * math.ulp(x)), bounds)]
    gap = crossing(g, low, high)[1]
    if gap < 0.9 * max(around):
        return success
    if gap > 2 * max(around):
        return claim.pole()
    return Verdict("wrong_kind", f"f jumps across 0 at {claim.at()}, and a jump is no root.")


def _no_zero(claim: Claim, name: str, value: float) -> Verdict:
    return Verdict(
        "stopped_early",
        f"The last step was small, but that is no proof: {name} = {show(value)} at {claim.at()}, "
        f"and no {claim.sought} is {claim.within}. {claim.last._advice}",
    )


def _straight(g: Scalar, low: float, high: float, g_low: float, g_high: float) -> bool:
    """The common case: g is so nearly a line here that there is no noise, jump or pole."""
    rise = g_high - g_low
    if not 0 < abs(rise) < math.inf or high - low < 16 * math.ulp(high):
        return False
    inner = (low + t * (high - low) for t in (0.2813, 0.6571))
    misses = (g(x) - g_low - rise * ((x - low) / (high - low)) for x in inner)
    return all(
        abs(miss) < min(2e-3 * abs(rise), abs(g_low) / 8, abs(g_high) / 8) for miss in misses
    )


def _touches(g: Scalar, low: float, high: float, doubt: float) -> bool:
    """Whether |g| comes down to 0 inside the window without crossing: a root of even order."""
    best = lowest(lambda x: abs(gx) if (gx := g(x)) == gx else math.inf, low, high)
    if not low < best.x < high or not best.rims:
        return best.value == 0
    return best.value <= doubt or best.value <= 1e-3 * best.rims[len(best.rims) // 2]
