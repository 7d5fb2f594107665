"""Follows the methods for several variables.

Step lengths are the student's own, since every line search is allowed. Directions are not.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.linalg import norm

from ...core.types import Vector
from ...core.words import show
from ...methods.gradient.quasi_newton import Update, bfgs_update, dfp_update
from .sequences import SIGN
from .trial import NEAR, Fault, Trial, any_fits

_REFLECT = (
    "Reflect the worst vertex to c + (c − worst), where c is the centre of the other vertices "
    "only. Check the signs, and that the vertices are sorted by f."
)
Ways = Callable[[list[Vector], Vector], list[Vector]]  # the right directions from a path's end


def _aligned(step: Vector, way: Vector, tolerance: float) -> bool:
    return bool(norm(step / norm(step) - way / norm(way)) <= tolerance)


def _iterates(trial: Trial) -> tuple[list[Vector], float]:
    """The corners of the path, where the gradient was taken, and how blurred they are."""
    points, blur = trial.distinct(order=1), trial.difference_step
    if not points:  # then a difference along an axis gives the place away
        pairs = pairwise(call.x for call in trial.calls[:20_000])
        points = [
            (p + q) / 2
            for p, q in pairs
            if np.count_nonzero(p != q) == 1 and norm(p - q) <= min(NEAR, 1.01 * blur)
        ]
    path = [np.array(trial.case.arguments["x0"])]
    for x in points:
        if not norm(x - path[-1]) > 3 * blur + 1e-9:
            continue
        if len(path) > 1:  # a line search may take gradients along its line
            line = (path[-1] - path[-2]) / norm(path[-1] - path[-2])
            offset = x - path[-2]
            spread = 1 + norm(offset) / norm(path[-1] - path[-2])
            if norm(offset - (offset @ line) * line) <= (2 * blur + 1e-12) * spread:
                path.pop()
        if norm(x - path[-1]) > 3 * blur + 1e-9:
            path.append(x)
    return path, blur


def _follow(trial: Trial, ways: Ways, rule: str) -> list[Vector]:
    path, blur = _iterates(trial)
    gradient = trial.case.f.gradient
    if len(path) < 4 and norm(gradient(path[-1])) > 0.1:
        # A line search that looks only uphill gets nowhere, but its trials show the direction.
        calls, near = trial.calls[:2000], 3 * blur + 1e-9
        there = (i for i, c in enumerate(calls) if c.order and norm(c.x - path[-1]) <= near)
        later = calls[next(there, 0 if len(path) == 1 else len(calls)) :]
        path += [call.x for call in later if norm(call.x - path[-1]) > near][:1]
    for k, (x, new) in enumerate(pairwise(path[:4]), 1):
        step = new - x
        shortest = min(norm(gradient(x)), *(norm(q - p) for p, q in pairwise(path[: k + 1])))
        if shortest < max(200 * blur, 1e-6):
            break
        right, tolerance = ways(path[:k], step), 1e-3 + 20 * blur / shortest
        # A search along the whole line undoes a direction that points uphill.
        downhill = [-way if way @ gradient(x) > 0 else way for way in right]
        if not right or any(_aligned(step, way, tolerance) for way in right + downhill):
            continue
        cause = SIGN if _aligned(-step, right[0], tolerance) or step @ gradient(x) > 0 else None
        if cause is None:
            cause = "Check the formula:"
            if k > 1:
                cause = "The first step was right, so look for a stale value or a wrong update:"
        wanted = right[0] / norm(right[0])
        raise Fault(
            f"Step {k} should leave x = {show(x)} in the direction {show(wanted, 3)}, but yours "
            f"goes in the direction {show(step / norm(step), 3)}.\n{cause} {rule}",
            k,
            path[: k + 1],
            [*path[:k], x + wanted * min(norm(step), 2 * norm(x - trial.case.minimum))],
        )
    return path


def steepest_descent(trial: Trial) -> None:
    gradient = trial.case.f.gradient
    path = _follow(trial, lambda path, _: [-gradient(path[-1])], "d = −∇f(x), and x ← x + t·d.")
    lengths = [norm(q - p) / norm(gradient(p)) for p, q in pairwise(path[:6])]
    tries_values = any(call.order == 0 for call in trial.calls[:40])
    if len(lengths) > 2 and np.ptp(lengths) < 1e-6 * lengths[0] and not tries_values:
        raise Fault(
            f"Every step has the same t = {show(lengths[0])}: that is gradient descent with a "
            "fixed step.\nSteepest descent searches for the t that makes f(x + t·d) lowest.",
            2,
            path[:6],
        )


def conjugate_gradient(trial: Trial) -> None:
    gradient = trial.case.f.gradient

    def ways(path: list[Vector], _: Vector) -> list[Vector]:
        found = [-gradient(path[0])]
        for k, (x, new) in enumerate(pairwise(path), 1):
            old, g = gradient(x), gradient(new)
            d = min(found, key=lambda way: norm(way / norm(way) - (new - x) / norm(new - x)))
            tops, bottoms = (g @ g, g @ (g - old)), (old @ old, d @ (g - old))
            found = [-g + top / bottom * d for bottom in bottoms for top in tops]
            if k > 1 or tops[1] < 0 or abs(g @ old) > 0.1 * tops[0] or found[0] @ g >= 0:
                found.append(-g)  # books restart for any of these reasons
        return found

    _follow(trial, ways, "d ← −g + β·d, with β = ‖g‖²/‖g_old‖² and g = ∇f(x).")


def newton(trial: Trial) -> None:
    f = trial.case.f
    _follow(
        trial,
        lambda path, _: [np.linalg.solve(f.hessian(path[-1]), -f.gradient(path[-1]))],
        "solve H(x)·s = −∇f(x), and x ← x + s.",
    )


def marquardt(trial: Trial) -> None:
    """λ is the student's own, so each step tells it."""
    f, dampings = trial.case.f, []

    def ways(path: list[Vector], s: Vector) -> list[Vector]:
        g, H = f.gradient(path[-1]), f.hessian(path[-1])
        found = []
        for scale in (np.eye(len(s)), np.diag(np.diag(H))):  # Marquardt's own is the second
            damping = -(g + H @ s) @ (scale @ s) / norm(scale @ s) ** 2
            found.append((damping, np.linalg.solve(H + max(damping, 0) * scale, -g)))
        dampings.append(min(found, key=lambda pair: norm(pair[1] - s))[0])
        return [way for _, way in found]

    rule = "solve (H + λI)·s = −∇f; halve λ if f falls, else double it and solve again."
    path = _follow(trial, ways, rule)
    if dampings and dampings[0] < 1e-7 and not trial.difference_step:
        raise Fault(f"The first step is not damped by a λ > 0. The rule: {rule}", 1, path[:2])
    is_quadratic = np.allclose(f.hessian(path[0]), f.hessian(path[-1]))  # then no step fails
    if is_quadratic and len(dampings) > 2 and min(dampings[1:]) > 0.98 * dampings[0] > 0.01:
        raise Fault(f"f falls at each step, but your λ does not. The rule: {rule}", 2, path[:4])


def _quasi_newton(trial: Trial, update: Update, rule: str) -> None:
    gradient, identity = trial.case.f.gradient, np.eye(trial.case.size)

    def ways(path: list[Vector], _: Vector) -> list[Vector]:
        matrices = [identity]
        for k, (x, new) in enumerate(pairwise(path)):
            dx, dg = new - x, gradient(new) - gradient(x)
            # Some books scale the first A, and some restart.
            extra = [identity * (dx @ dg) / (dg @ dg)] if k == 0 else []
            matrices = [update(A, dx, dg) for A in matrices + extra] + [identity] * (k > 0)
        return [-A @ gradient(path[-1]) for A in matrices]

    _follow(trial, ways, f"d = −A·∇f, where A starts as I and {rule}")


def dfp(trial: Trial) -> None:
    _quasi_newton(trial, dfp_update, "A ← A + ΔxΔxᵀ/(ΔxᵀΔg) − AΔgΔgᵀA/(ΔgᵀAΔg).")


def bfgs(trial: Trial) -> None:
    rule = "A ← (I − ρΔxΔgᵀ)·A·(I − ρΔgΔxᵀ) + ρΔxΔxᵀ, with ρ = 1/(ΔxᵀΔg)."
    _quasi_newton(trial, bfgs_update, rule)


def _along_axes(points: list[Vector]) -> bool:
    changed = [np.count_nonzero(abs(q - p) > 1e-12) for p, q in pairwise(points)]
    return changed.count(1) >= 0.3 * len(changed)


def _has_pattern_move(trial: Trial) -> bool:
    """Whether some probe leaps on from x0 through the best point so far, askew to the axes."""
    best = x0 = np.array(trial.case.arguments["x0"])
    for x in trial.distinct():
        gain = best - x0
        is_askew = np.count_nonzero(abs(x - best) > 0.01) > 1
        if is_askew and norm(x - x0) > 1.2 * norm(gain) > 0 and _aligned(x - x0, gain, 5e-3):
            return True
        best = min(best, x, key=trial.case.f)
    return False


def coordinate_descent(trial: Trial) -> None:
    points = trial.distinct(60)
    if not _along_axes(points) or _has_pattern_move(trial):
        raise Fault("Each search must change one coordinate only, but yours do not.", 1, points[:8])


def hooke_jeeves(trial: Trial) -> None:
    points = trial.distinct(60)
    if not _along_axes(points):
        raise Fault("Exploring must change one coordinate at a time, by ±delta.", 1, points[:8])
    if not _has_pattern_move(trial):
        raise Fault(
            "Exploring finds a better point, but the pattern move to new + (new − old) never "
            "follows.\nCheck its signs, and that old is a copy: after `old = x`, changing x[i] "
            "changes old too.",
            2,
            points[:8],
        )


def nelder_mead(trial: Trial) -> None:
    """The first simplex is the student's own, and x0 need not be one of its vertices."""
    points = trial.distinct(40)
    any_fits(lambda first: _simplex_moves(trial, points[first:]), (0, 1))


def _simplex_moves(trial: Trial, points: list[Vector]) -> None:
    """Follows the moves up to the first contraction, after which books differ."""
    f, n = trial.case.f, trial.case.size
    simplex, waiting = points[: n + 1], points[n + 1 :]
    for step in range(1, 9):
        if len(waiting) < 5:
            return
        simplex.sort(key=f)
        best, centre = simplex[0], np.mean(simplex[:-1], axis=0)
        way = centre - simplex[-1]
        shares = {}  # the next points on the line centre + share·way
        for x in waiting[:5]:
            if norm(x - centre - (share := (x - centre) @ way / (way @ way)) * way) > 1e-8:
                break
            shares[round(share, 6)] = x
        waiting, r = waiting[len(shares) :], centre + way
        beyond = [x for share, x in shares.items() if share > 1]
        shrinks = (
            any(norm(waiting[0] - (best + v) / 2) < 1e-8 for v in simplex) if waiting else True
        )
        if 1 not in shares:
            if any(norm(r - x) < 1e-8 for x in points) and step > 1:
                return  # it was tried before, so the calls no longer show the moves
            wanted, rule = r, _REFLECT
        elif f(r) < f(best) and not beyond:
            wanted, rule = (
                r + way,
                "The reflected point is the best, so expand to c + 2·(c − worst).",
            )
        elif f(r) < f(simplex[-2]):
            if f(r) < f(best) and f(r) <= f(beyond[0]) < f(best):
                return  # some books keep the reflection here, and some the expansion
            simplex[-1] = min([r, *beyond], key=f) if f(r) < f(best) else r
            continue
        elif shrinks or any(0 < abs(share) < 1 for share in shares):
            return
        else:
            wanted, rule = centre - way / 2, "The reflected point is poor, so contract toward c."
        got = [*([] if 1 in shares else shares.values()), *waiting][0]
        raise Fault(
            f"Step {step} should try {show(wanted)}, but your code tried {show(got)}.\n{rule}",
            step,
            [*simplex, got],
            [*simplex, wanted],
        )


def particle_swarm(trial: Trial) -> None:
    """Some books' constants keep the swarm wide, so its spread only explains a poor answer."""
    case, points = trial.case, np.array([call.x for call in trial.calls])
    first, last = (np.median(norm(p - case.minimum, axis=1)) for p in (points[:50], points[-50:]))
    if last > 0.7 * first and not min(c.value for c in trial.calls) < case.f(case.minimum) + 0.05:
        raise Fault(
            "The particles never gather at the best point.\nCheck the signs in "
            "v ← w·v + c1·r1·(p − x) + c2·r2·(g − x), that w < 1, and that p and g are copies.",
            1,
        )
