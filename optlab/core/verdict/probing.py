"""Ways to look closely at a function of one variable: its noise, its lowest point, its poles."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..differences import difference
from ..objective import Objective
from ..problem import Problem
from ..types import Scalar

# Uneven, so that rounding errors cannot fall in step with the samples.
_SPOTS = (0, 0.083, 0.171, 0.293, 0.359, 0.467, 0.541, 0.653, 0.727, 0.839, 0.907, 1)
_ZOOMS = 44  # golden steps: they shrink a window by 1e9
Bounds = tuple[float, float]


def window(x: float, radius: float, bounds: Bounds) -> Bounds:
    radius *= 1 + 1e-12
    return max(x - radius, bounds[0]), min(x + radius, bounds[1])


def noise(f: Scalar, x: float, span: float, bounds: Bounds) -> float:
    """The least difference between values of f near x that is more than rounding.

    Cancellation makes this far larger than an ulp of f, so it is measured: as the scatter of close
    values about a smooth curve. They spread out until they differ, in case they fall on a grid.
    """
    room = max(bounds[1] - x, bounds[0] - x, key=abs)
    limit = min(abs(room), max(span, 1e-2 * max(1.0, abs(x))))
    span = max(span, 16 * math.ulp(x))
    while True:
        span = min(span, limit)
        xs = np.clip(x + math.copysign(span, room) * np.array(_SPOTS), *bounds)
        ys = np.array([f(u) for u in xs.tolist()])
        if not np.isfinite(ys).all():
            return 0.0
        levels, floor = np.unique(ys), 2 * math.ulp(float(np.abs(ys).max()))
        if len(levels) >= 7:
            powers, rise = np.vander((xs - x) / span, 5), (ys - ys[0]) / np.ptp(ys)
            scatter = rise - powers @ np.linalg.lstsq(powers, rise)[0]
            return max(floor, float(7 * np.abs(scatter).max() * np.ptp(ys)))
        if span >= limit:
            return max(floor, float(3 * np.diff(levels).min())) if len(levels) > 2 else floor
        span *= 3


def clear_radius(
    is_clear: Callable[[float], bool], x: float, eps: float, problem: Problem
) -> float | None:
    """The accuracy to be had: the first power of ten above eps at which both sides are clear."""
    a, b = problem.bounds
    radius = 10.0 ** math.ceil(math.log10(max(eps, math.ulp(x))) + 0.01)
    while radius < min((b - a) / 2, problem.scale):
        if all(is_clear(u) for u in window(x, radius, (a, b)) if a < u < b):
            return radius
        radius *= 10
    return None


class Lowest(NamedTuple):
    x: float
    value: float
    rims: list[float]  # the lower rim of each ever smaller bracket around x
    at_edge: bool  # f is undefined right beside x


def lowest(f: Scalar, low: float, high: float) -> Lowest:
    """Close in on a low point of [low, high], an inner one if the first samples show one."""
    xs = sorted({min(low + (high - low) * t, high) for t in (0, 0.27, 0.5, 0.71)} | {high})
    points = [(x, f(x)) for x in xs]
    dips = [i for i in range(1, len(xs) - 1) if points[i - 1][1] > points[i][1] < points[i + 1][1]]
    i = min(dips or range(len(xs)), key=lambda i: points[i][1])
    left, best, right = points[max(i - 1, 0)], points[i], points[min(i + 1, len(xs) - 1)]
    rims: list[float] = []
    while len(rims) < _ZOOMS and right[0] - left[0] > 4 * math.ulp(best[0]):
        rims.append(min(p[1] for p in (left, right) if p is not best))
        rightward = right[0] - best[0] > best[0] - left[0]
        x = best[0] + 0.382 * ((right if rightward else left)[0] - best[0])
        new = (x, f(x))
        if new[1] < best[1]:
            left, best, right = (best, new, right) if rightward else (left, new, best)
        else:
            left, right = (left, new) if rightward else (new, right)
    return Lowest(*best, rims, math.inf in (left[1], right[1]))


def falls_without_end(f: Scalar, x: float, radius: float, bounds: Bounds) -> bool:
    """Whether f has a pole near x. Closing in on a minimum, the gains die out; here they last."""
    low, high = window(x, max(radius, 1e7 * math.ulp(x)), bounds)
    gain = lasting_gain(lowest(f, low, high).rims)
    return gain > 0 and gain > 100 * noise(f, high, (high - low) / 1000, bounds)


def lasting_gain(rims: list[float]) -> float:
    """What the later half of a zoom gained, if that is about as much as the earlier half did."""
    rims = [rim for rim in rims if rim < math.inf]
    if len(rims) < 12:
        return 0.0
    gains = -np.diff([rims[(len(rims) - 1) * k // 4] for k in range(5)])
    earlier, later = float(gains[:2].sum()), float(gains[2:].sum())
    return later if gains.min() > 0 and later > 0.7 * earlier else 0.0


def beyond(edge: float, x: float, bounds: Bounds) -> Bounds:
    """The part of the bounds on the far side of a window's edge, as seen from x."""
    return (edge, bounds[1]) if edge > x else (bounds[0], edge)


def crossing(g: Scalar, low: float, high: float) -> tuple[float, float]:
    """Where g changes sign, to the last float, and the larger |g| just beside that place."""
    g_low, g_high = g(low), g(high)
    while low < (x := (low + high) / 2) < high and g_low and g_high:
        x = 0.0 if low < 0 < high else x  # halving would take a thousand steps to reach 0
        if math.isnan(gx := g(x)):
            return x, math.inf
        if (gx < 0) == (g_low < 0):
            low, g_low = x, gx
        else:
            high, g_high = x, gx
    x = low if abs(g_low) <= abs(g_high) else high
    return x, max(abs(g_low), abs(g_high)) if g_low and g_high else 0.0


def slope_doubt(objective: Objective, x: float, span: float, side: Bounds | None = None) -> float:
    """How far the computed f′ may be from the true one near x."""
    f, bounds = objective.value, objective.problem.bounds
    if objective.has_gradient:
        return noise(objective.derivative, x, span, side or bounds)
    usual = difference(f, x, bounds=bounds)
    coarse = difference(f, x, h=2 * usual.h, bounds=bounds)
    return abs(coarse.value - usual.value) + noise(f, x, usual.h / 10, bounds) / (2 * usual.h)


def contradiction(f: Scalar, x: float, slope: float, bounds: Bounds) -> float | None:
    """The slope of f at x by differences, if it rules out the given one.

    A true slope lies near the slopes on x's two sides, at a kink too.
    """
    fx, h = f(x), max(6e-6 * min(1.0, bounds[1] - bounds[0]), 64 * math.ulp(x))
    for step in (h, max(h / 1000, 8 * math.ulp(x))):  # the second, for very fine features
        near = [u for u in (x - step, x + step, x + step / 2, x - step / 2) if u != x]
        sides = [
            (f(u) - fx) / (u - x) for u in [u for u in near if bounds[0] <= u <= bounds[1]][:2]
        ]
        if len(sides) < 2 or not math.isfinite(sum(sides) + slope):
            return None
        miss = abs(slope - sum(sides) / 2) - 1e-3 * abs(slope)
        if step < h:
            return None if miss <= 0 else difference(f, x, bounds=bounds).value
        miss -= 3 * abs(sides[0] - sides[1])
        if miss <= 0 or miss <= 4 * noise(f, x, h, bounds) / h:
            break
    return None
