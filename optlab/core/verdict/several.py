"""Verdicts on several variables."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.linalg import norm

from ..differences import along, difference, hessian_from, partials
from ..types import Matrix, Scalar, Vector
from ..words import brief, extremum, show
from .claim import Claim, Verdict
from .probing import contradiction, lasting_gain, noise

SADDLE_TEST_LIMIT = 20  # variables
DIAGONAL_LIMIT = 4
_ANYWHERE = (-math.inf, math.inf)


def by_neighbours(claim: Claim) -> Verdict:
    """No neighbour eps away, along an axis or a diagonal, may be clearly lower."""
    x, fx, (low, high) = claim.x, claim.fx, claim.problem.bounds
    descent = claim.sign * getattr(claim.trace.steps[0], "fx", claim.sign * fx) - fx
    level = True
    for pair in _neighbours(claim, claim.eps):
        values = [claim.f(point) for point in pair]
        level = level and max(abs(value - fx) for value in values) <= 2 * math.ulp(fx)
        gain, bend = fx - min(values), sum(values) - 2 * fx if max(values) < math.inf else 0.0
        # A neighbour can be a little lower just because the minimum lies between it and x.
        steps_left = 1 if gain > 1e-8 * descent else 20
        if gain > max((steps_left - 0.5) * bend, 8 * math.ulp(fx)):
            better = pair[values.index(min(values))]
            if gain > noise(_toward(claim, better), 0.0, 1e-3, (0.0, 1.0)):
                return claim.beaten(better, min(values))
    if len(x) <= DIAGONAL_LIMIT and _has_pole(claim):
        return claim.pole()
    wider = (point for pair in _neighbours(claim, 300 * claim.eps) for point in pair)
    if level and all(claim.f(point) - fx <= 8 * math.ulp(fx) for point in wider):
        return _flat(claim)
    wall = " It lies on the wall of the box." if np.any((x == low) | (x == high)) else ""
    promise = f"It need not be the global {claim.sought}."
    if np.ndim(low) == 0:
        promise = f"That promises no distance to the {claim.sought}."
    return Verdict(
        "converged",
        f"The stop rule held at {claim.at()}, and no neighbour eps = {brief(claim.eps)} away is "
        f"clearly {claim.lower}.{wall} {promise}",
    )


def by_gradient(claim: Claim) -> Verdict:
    """The gradient must be small (or the step, under stop="step"), and no way may lead down."""
    gradient = claim.sign * claim.last.gradient
    size = float(norm(gradient))
    if not math.isfinite(size):
        return Verdict("undefined", f"The gradient is undefined at {claim.at()}. Start elsewhere.")
    if claim.problem.options.get("stop") == "step":
        rule = f"The steps are now {claim.within}, and ‖∇f‖ = {brief(size)}"
    elif size > claim.eps:
        return Verdict(
            "stopped_early",
            f"‖∇f‖ = {brief(size)} at {claim.at()} is above eps = {brief(claim.eps)}.",
        )
    elif not claim.objective.has_gradient and (doubt := _gradient_bound(claim)) > claim.eps:
        return Verdict(
            "flat",
            f"Differences of f can show only that ‖∇f‖ ≤ {brief(doubt)} at {claim.at()}, not that "
            f"it is {claim.within}. Ask for a larger eps, type f as a formula, or give grad.",
        )
    else:
        rule = f"‖∇f‖ = {brief(size)} is {claim.within}"
    if len(gradient) > SADDLE_TEST_LIMIT:
        untested = f"Above {SADDLE_TEST_LIMIT} variables, it is not tested for being a saddle."
        return Verdict("converged", f"{rule} at {claim.at()}. {untested}")
    return _way_down(claim, gradient, rule) or Verdict(
        "converged", f"{rule} at {claim.at()}, which is no saddle or {extremum(-claim.sign)}."
    )


def wrong_gradient(claim: Claim) -> Verdict | None:
    """Test a given grad against differences along one skew line, at the start and the answer."""
    if claim.problem.df is None:
        return None
    skew = np.cos(np.arange(1, claim.problem.size + 1) * 2.4)
    for step in (claim.trace.steps[0], claim.last):
        x, gradient, f = step.x, step.gradient, claim.objective.value
        reach = float(np.abs(x).max())
        if not reach < math.inf:
            continue
        line = skew / norm(skew) * max(1.0, reach / 1e4)  # so that small steps are not lost in x
        slope = float(gradient @ line)
        if contradiction(lambda t: f(x + t * line), 0.0, slope, _ANYWHERE) is None:  # noqa: B023
            continue
        for i, t in enumerate(x.tolist()):
            measured = contradiction(along(f, x, i), t, gradient[i], _ANYWHERE)
            if measured is not None:
                given = f"{show(gradient[i])} for {claim.problem.names[i]}"
                return claim.disagreement("grad", x, given, measured)
    return None


def _neighbours(claim: Claim, radius: float) -> Iterator[Matrix]:
    """Pairs of opposite neighbours, along the axes and, for few variables, the diagonals."""
    n = len(claim.x)
    ways: Iterable[Any] = (np.eye(1, n, i)[0] for i in range(n))
    if n <= DIAGONAL_LIMIT:
        ways = (way for way in itertools.product((0, 1, -1), repeat=n) if way > (0,) * n)
    for way in ways:
        yield np.clip(claim.x + np.outer((radius, -radius), way), *claim.problem.bounds)


def _toward(claim: Claim, point: Vector) -> Scalar:
    return lambda t: claim.f(np.clip(claim.x + t * (point - claim.x), *claim.problem.bounds))


def _has_pole(claim: Claim) -> bool:
    """Close in on the answer with ever shorter steps: at a pole, the gains do not die out."""
    x, fx, axes, rims = claim.x, claim.fx, np.eye(len(claim.x)), []

    def around(radius: float) -> list[tuple[float, Vector]]:
        points = np.clip(x + radius * np.r_[axes, -axes], *claim.problem.bounds)
        return sorted(((claim.f(p), p) for p in points if (p != x).any()), key=lambda pair: pair[0])

    near, far = (min((v for v, _ in around(k * claim.eps)), default=fx) - fx for k in (4, 64))
    if not 0 < far < 4 * near:  # an ordinary bowl rises in step with the distance, or faster
        return False
    for radius in claim.eps * 0.5 ** np.arange(24):
        for _ in range(8):
            if not (ring := around(radius)) or ring[0][0] >= fx:
                break
            fx, x = ring[0]
        rims += [value for value, _ in ring[:1]]
    return lasting_gain(rims) > 1e-6 * claim.largest


def _flat(claim: Claim) -> Verdict:
    return Verdict(
        "flat",
        f"f is flat around {claim.at()}: it cannot tell the point from its neighbours. "
        "Start where f varies, or ask for a larger eps: values give an accuracy of about 8 digits.",
    )


def _gradient_bound(claim: Claim) -> float:
    """An upper estimate of the true ‖∇f‖, from longer differences with their error removed."""
    f, x = claim.objective.value, claim.x
    bounds = []
    for i, usual in enumerate(partials(f, x)):
        d2, d8, d16 = (difference(along(f, x, i), x[i], h=k * usual.h) for k in (2, 8, 16))
        short, long = (4 * usual.value - d2.value) / 3, (4 * d8.value - d16.value) / 3
        # The long steps suffer less from rounding, unless they reach past a feature of f.
        trusted = abs(long - short) <= 8 * usual.rounding
        bounds.append(abs(long) + d8.rounding if trusted else abs(short) + usual.rounding)
    return float(norm(bounds))


def _way_down(claim: Claim, gradient: Vector, rule: str) -> Verdict | None:
    """Walk along the directions in which f does not clearly curve upward."""
    objective, x, fx = claim.objective, claim.x, claim.fx
    exact = objective.has_gradient
    hessian: Matrix = hessian_from(objective.grad, x, gradient) if exact else objective.hess(x)
    curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian, posinf=0, neginf=0))
    steepest = float(np.abs(curvatures).max())
    is_level = curvatures <= max(1e-4 * steepest, 1e-6 * (1 + abs(fx)))
    level = axes.T[is_level]
    directions = [*level, *(w @ level / norm(w) for w in _blends(len(level)))]
    rounding = 1e-13 * (claim.largest if fx == 0 else abs(fx)) + 1e-15 * steepest * (1 + x @ x)
    # A small gradient explains a small fall: along the line itself, and across a curved valley.
    across = 2 * np.sum((gradient @ axes)[~is_level] ** 2 / curvatures[~is_level])
    way: Vector | None = None
    changed = not is_level.all()
    for direction in (side * d for d in directions for side in (1, -1)):
        slack = 2 * abs(gradient @ direction)
        for t in np.geomspace(1e-4, 30, 12):
            change = claim.f(x + t * direction) - fx
            changed = changed or change != 0
            if change < -slack * t - across - rounding - 1e-14 * steepest * t * t:
                way = direction
            if way is not None or change > slack * t + rounding:
                break
    if way is None and curvatures[0] > 0 and gradient.any():
        way = _past_inflection(claim, -axes @ (axes.T @ gradient / curvatures), rounding)
    if way is None:
        return None if changed else _flat(claim)
    kind = "a saddle" if len(x) > 1 else "an inflection"
    kind = f"a {extremum(-claim.sign)}" if curvatures[-1] < 0 else kind
    return Verdict(
        "wrong_kind",
        f"{rule}, but {claim.at()} is {kind}, not a {claim.sought}: f gets {claim.lower} in the "
        f"direction {show(way, 2)}. Start a little way along it.",
    )


def _past_inflection(claim: Claim, newton: Vector, rounding: float) -> Vector | None:
    """Beside a level inflection, as of x³, f falls ever faster beyond the Newton point."""
    near = claim.f(claim.x + 4 * newton) - claim.fx
    if near < -rounding and claim.f(claim.x + 8 * newton) - claim.fx < 4 * near:
        return newton / norm(newton)
    return None


def _blends(count: int) -> Matrix:
    """Mixtures of the level directions: x1·x2·x3 is flat along each axis, yet falls between."""
    if count < 2:
        return np.empty((0, count))
    return np.random.default_rng(0).standard_normal((4 * count, count))
