"""The methods that use values of one variable."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise, permutations

import numpy as np

from ..case import LIPSCHITZ
from ..replay import LEFT_END, STALE, WRONG_SIDE, Done, Replay
from ..trial import Fault

TAU = (5**0.5 - 1) / 2
_F = [round(TAU ** -(n + 1) / 5**0.5) for n in range(40)]  # 1, 1, 2, 3, 5, …
_VERTEX = (
    "u = x2 − ½·[(x2 − x1)²(f2 − f3) − (x2 − x3)²(f2 − f1)] / "
    "[(x2 − x1)(f2 − f3) − (x2 − x3)(f2 − f1)]"
)


def _larger_share(x: float, a: float, b: float) -> float:
    return abs((x - a) / (b - a) - 0.5) + 0.5


def _inner(run: Replay) -> list[float]:
    return [x for x in run.tried if x not in run.case.interval]


def _enter(run: Replay, a: float, b: float) -> None:
    run.interval = (a, b)
    run.allow(a, b, (a + b) / 2)  # f there is often printed
    if abs(b - a) <= 4 * run.trial.eps:
        raise Done


def _sections(run: Replay, shares: list[float], shift: float = 0.0, more: float = 0.0) -> None:
    """Two probes, of which one serves again."""
    a, end = run.case.interval
    b = end + more
    way = run.choose("the probe that serves again", ("kept", "computed anew", "mirrored"))

    def probe(x: float, side: str) -> tuple[float, float]:
        x -= a if run.slip(LEFT_END, f"{side} probe, first step: {run.step == 1}") else 0
        x = x if end < x < b else run.visit(x, 0.005 * abs(b - a) + shift / abs(b - a))
        return x, run.f(x)

    x1 = x2 = f1 = f2 = 0.0
    fresh = "both"
    for step in run.steps(len(shares)):
        _enter(run, a, b)
        share, is_mirrored = shares[step - 1], way == "mirrored" and fresh != "both"
        if fresh != "right" or way == "computed anew":
            x1, f1 = probe(a + b - x2 if is_mirrored else b - share * (b - a), "left")
        if fresh != "left" or way == "computed anew":
            x2, f2 = probe(a + b - x1 if is_mirrored else a + share * (b - a), "right")
        if share == TAU and not run.with_slip and abs((x2 - x1) / (b - a) - TAU**3) > 0.1:
            run.reach = b - a
            run.hints.append("A rounded τ drifts, and then misses a small eps. Use (√5 − 1)/2.")
            return
        if (f1 <= f2) != run.slip(WRONG_SIDE):
            b, x2, fresh = x2, x1, "left"
            f2 = f2 if run.slip(STALE, "right value") else f1
        else:
            a, x1, fresh = x1, x2, "right"
            f1 = f1 if run.slip(STALE, "left value") else f2


def _first_share(run: Replay) -> tuple[float, list[int]]:
    """Where the first probe divides the interval, and the Fibonacci plans that put it there."""
    share = next((_larger_share(x, *run.case.interval) for x in _inner(run)), TAU)
    return share, [n for n in range(3, 26) if abs(share - _F[n - 1] / _F[n]) < 1e-12]


def golden_section(run: Replay) -> None:
    run.rule = "the ratio is τ = 0.618…, so x1 = b − τ·(b − a) and x2 = a + τ·(b − a)"
    first, plans = _first_share(run)
    if plans and np.ptp(run.case.interval) < 20 * run.case.eps:
        raise Fault("The first probes are placed by Fibonacci numbers.")
    is_other = run.slip("the probes divide the interval in another ratio")
    _sections(run, [first if is_other else TAU] * 40)


def fibonacci(run: Replay) -> None:
    """Books count the steps in several ways, so any plan will do."""
    run.rule = "the probes are at F(k−2)/F(k) and F(k−1)/F(k) of [a, b], and k falls by 1 a step"
    a, b = run.case.interval
    first, plans = _first_share(run)
    eps = run.trial.eps
    is_short = b - a < 20 * eps and len(run.tried) < 20  # a long plan begins with the golden ratio
    if not plans and abs(first - TAU) < 1e-4 and is_short:
        raise Fault("The first probes are placed by the golden ratio.")
    near = [n for n in range(3, 40) if abs(first - _F[n - 1] / _F[n]) < 1e-3]
    ours = int(np.searchsorted(_F, (b - a) / eps))
    is_longer = run.variant("It stretches the interval to F(n)·eps, where ours does not.")
    n = ours if is_longer else run.choose("the plan", plans or near or [ours])
    shares = [_F[k - 1] / _F[k] for k in range(n, 2, -1)]
    if run.slip("step 2 uses the ratio of step 1 again"):
        shares = shares[:1] * len(shares)
    shift = 0.0 if plans else 2 * eps**2  # some books shift every probe, to part the last two
    _sections(run, shares, shift, _F[n] * eps - (b - a) if is_longer else 0.0)


def dichotomy(run: Replay) -> None:
    """The gap is the student's own, so the first pair of probes tells it."""
    a, b = run.case.interval
    whole, eps, forgets = b - a, run.case.eps, run.slip(LEFT_END)
    offsets = sorted(x - (b - a if forgets else a + b) / 2 for x in _inner(run)[:3])
    pairs = [(p, q) for p, q in combinations(offsets, 2) if min(abs(p), abs(q), abs(p + q)) < 1e-12]
    narrow = [(p, q) for p, q in pairs if q - p < 0.22 * whole]
    left, right = run.choose("the first pair", narrow or [(-eps / 2, eps / 2)])
    is_relative = run.variant("Its gap shrinks with the interval, where ours stays the same.")
    at_middle = run.variant("It cuts at the midpoint, where ours cuts at the worse probe.")
    for _ in run.steps():
        _enter(run, a, b)
        scale = (b - a) / whole if is_relative else 1.0
        gap, middle = scale * (right - left), (b - a if forgets else a + b) / 2
        if b - a < 3 * gap:
            return
        x1, x2 = (run.visit(middle + scale * offset, gap / 10) for offset in (left, right))
        keeps_left = (run.f(x1) <= run.f(x2)) != run.slip(WRONG_SIDE)
        if at_middle:
            x1 = x2 = middle
        elif run.slip("the cut is at the better probe, so the minimum may be dropped"):
            x1, x2 = x2, x1
        a, b = (a, x2) if keeps_left else (x1, b)


def interval_halving(run: Replay) -> None:
    run.rule = "the three probes are the midpoint m and the quarter points (a + m)/2 and (m + b)/2"
    a, b = run.case.interval
    lowest = run.f((a + b) / 2)
    for _ in run.steps():
        _enter(run, a, b)
        quarter = (b - a) / 4
        run.allow(a + quarter, b - quarter)  # one that is lower than the middle decides alone
        x = a + quarter if run.f(a + quarter) < lowest else b - quarter
        if run.f(x) < lowest:
            run.visit(x)
            lowest = lowest if run.slip(STALE, f"left: {x < (a + b) / 2}") else run.f(x)
            a, b = x - quarter, x + quarter
        else:
            a, b = run.visit(a + quarter), run.visit(b - quarter)


def uniform_search(run: Replay) -> None:
    a, b = run.case.interval
    inner = _inner(run)[:3]
    grids = [np.diff(sorted(grid)) for grid in (inner, [a, *inner[:2], b]) if len(grid) > 2]
    if grids and not any(np.ptp(gaps) < 1e-8 for gaps in grids):
        raise Fault("The first points that your code tries are not equally spaced.", inner)


def swann(run: Replay) -> None:
    x0, delta = run.case.arguments.values()
    side = np.sign(run.case.minimum - x0)
    reached = sorted({round((x - x0) / (side * delta), 6) for x in run.tried})  # in deltas
    if len(reached) > 6 and np.ptp(np.diff(reached)) < 1e-5:
        raise Fault("Your steps do not grow.", run.tried[:6])
    if any(far > 1 and far + 1 not in 2 ** np.arange(12) for far in reached):
        run.remarks.append("It tries other points than ours: x0 + delta, x0 + 3·delta, …")


def piyavskii(run: Replay) -> None:
    """L and the first probes may be the student's own. With ours, the third probe is known."""
    run.rule = "probe where the bound is lowest, at u = (x1 + x2)/2 + (f1 − f2)/(2L)"
    a, b = run.case.interval
    if run.trial.way.takes("lipschitz") and sorted(run.tried[:2]) == [a, b]:
        run.allow(a, b)
        for _ in run.steps(1):
            run.go((a + b) / 2, (run.f(a) - run.f(b)) / (2 * LIPSCHITZ))
    points = sorted({call.x for call in run.trial.calls})
    if len(points) > 20 and np.ptp(np.diff(points[:-1])) < 1e-8:
        raise Fault("Your code tries an even grid.")


def _to_vertex(run: Replay, points: Sequence[float]) -> float:
    """The step from the second point to the vertex of the parabola through all three."""
    x1, x2, x3 = points
    p = (x2 - x1) * (run.f(x2) - run.f(x3))
    q = (x2 - x3) * (run.f(x2) - run.f(x1))
    return -float(np.divide((x2 - x1) * p - (x2 - x3) * q, 2 * (p - q)))


def _fits(run: Replay) -> Iterator[list[float]]:
    """The triples whose vertex the code tries later, in the order that it does."""
    points = run.tried[:30]
    for i, u in enumerate(points):
        for triple in map(sorted, combinations([*points[: min(i, 2)], *points[2:i][-6:]], 3)):
            if abs(triple[1] + _to_vertex(run, triple) - u) < 1e-8:
                run.explained.update(range(i))  # the search for a start
                yield triple


def _parabolas(run: Replay, points: list[float], dropped: str) -> None:
    run.allow(*points)
    for _ in run.steps():
        step = _to_vertex(run, points)
        u = run.go(points[1], step, points[1] + step)
        if dropped == "the outer point":
            points = sorted([*points, u])
            points = points[:3] if run.f(points[1]) <= run.f(points[2]) else points[1:]
        else:
            points.remove(points[0] if dropped == "the oldest point" else max(points, key=run.f))
            points.append(u)


def parabola(run: Replay) -> None:
    run.rule = f"{_VERTEX}; keep the lowest point and its two neighbours"
    a, b = run.case.interval
    inner = next((x for x in run.tried if a < x < b), (a + b) / 2)
    keeps_lowest = run.variant("It keeps the three lowest points, where ours keeps a bracket.")
    dropped = "the worst point" if keeps_lowest else "the outer point"
    _parabolas(run, next(_fits(run), [a, inner, b]), dropped)


def successive_parabolic(run: Replay) -> None:
    run.rule = f"{_VERTEX}; it replaces the worst of the three points"
    if run.variant("It chooses its three points by another rule than ours."):
        if not list(islice(_fits(run), 2, 3)):
            raise Fault("Your code does not step from vertex to vertex.")
        return
    start = run.choose("the order", [*permutations(run.starts("x0", "x1", "x2"))])
    others = ("the oldest point", "the outer point")
    taken = (point for point in others if run.variant(f"It drops {point}, and ours the worst."))
    _parabolas(run, list(start), next(taken, "the worst point"))


def brent(run: Replay) -> None:
    """Books differ in the tolerances, so only the two kinds of step are looked for."""
    points = run.tried[:30]
    shares = (
        _larger_share(x, low, high)
        for i, x in enumerate(points)
        for low, high in pairwise(sorted({*run.case.interval, *points[:i]}))
    )
    if not any(abs(share - TAU) < 0.003 for share in shares):
        raise Fault("Your code never takes a golden step, so nothing guards the parabola.")
    if len(points) > 6 and not any(_fits(run)):
        raise Fault("Your code never steps to a parabola's vertex.")
