"""The methods for g(x) = 0, where g is f′."""

from collections.abc import Callable

import numpy as np

from ..case import MINIMUM
from ..replay import LEFT_END, NO_SQUARE, STALE, STALE_SLOPE, WRONG_SIDE, Replay
from ..trial import Fault


def _g(run: Replay, order: int = 1) -> Callable[[float], float]:
    """Code that never asks for the derivative of this order may have taken f for f′."""
    is_unused = all(call.order < order for call in run.trial.calls) and run.case.reading == MINIMUM
    is_f = is_unused and run.slip("f stands where f′ belongs, so the code seeks a zero of f")
    return run.f if is_f else run.f.derivative()


def _start(run: Replay, *points: float) -> None:
    run.allow(*points, tolerance=2 * run.trial.difference_step + 1e-9)


def _own_start(run: Replay) -> float:
    """x0; or, for code that takes an interval in its place, one of its first points."""
    starts = [run.case.arguments["x0"]] if run.trial.way.takes("x0") else run.tried[:30]
    start: float = run.choose("the start", starts)
    _start(run, *starts[: starts.index(start) + 1])
    return start


def _keep_sign_change(run: Replay, is_chord: bool) -> None:
    g = _g(run)
    a, b = run.case.interval
    ga, gb = g(a), g(b)
    _start(run, a, b, (a + b) / 2)
    rises = bool(run.f.derivative()(a) < 0)
    for _ in run.steps():
        run.interval = (a, b)
        share = ga / (ga - gb) if is_chord else 0.5
        x = run.go(0.0 if run.slip(LEFT_END) else a, share * (b - a), b)
        if is_chord and run.slip("the last two points are kept whatever their signs"):
            a, ga, b, gb = b, gb, x, g(x)
        elif ((g(x) > 0) == rises) != run.slip(WRONG_SIDE):
            b, gb = x, gb if run.slip(STALE, "right") else g(x)
        else:
            a, ga = x, ga if run.slip(STALE, "left") else g(x)


def bisection(run: Replay) -> None:
    _keep_sign_change(run, is_chord=False)


def chord(run: Replay) -> None:
    run.rule = "x = a − g(a)·(b − a)/(g(b) − g(a)) replaces the end where g has the same sign"
    _keep_sign_change(run, is_chord=True)


def secant(run: Replay) -> None:
    run.rule = "x ← x − g(x)·(x − u)/(g(x) − g(u)), where u is the point before x"
    g, (x0, x1) = _g(run), run.starts("x0", "x1")
    u, x = run.choose("the order", [(x0, x1), (x1, x0)])
    gu = g(u)
    _start(run, u, x)
    for _ in run.steps():
        new = run.go(x, -g(x) * (x - u) / (g(x) - gu))
        is_bracket = g(u) * g(x) < 0 and g(u) * g(new) < 0
        if not (is_bracket and run.variant("It keeps the sign change, as the chord method does.")):
            u, gu = x, gu if run.slip(STALE) else g(x)
        x = new


def newton_raphson(run: Replay) -> None:
    run.rule = "x ← x − g(x)/g′(x), where g = f′ for a minimum"
    g = _g(run, order=2)
    slope = run.f.derivative(1 if g is run.f else 2)
    x = x0 = _own_start(run)
    top = max(call.order for call in run.trial.calls)
    iterates = run.trial.distinct(order=top)
    is_damped = top and not run.with_slip and run.variant("It damps Newton's step.")
    for k in run.steps(min(len(iterates) - 1, 8) if is_damped and iterates[1:] else 8):
        step = -g(x) / slope(x0 if run.slip(STALE_SLOPE) else x)
        if is_damped and k < len(iterates) and 0 < (iterates[k] - x) / step < 2:
            step = iterates[k] - x
            run.allow(*run.tried[: run.tried.index(iterates[k])])  # its search for the length
        x = run.go(x, step)


def steffensen(run: Replay) -> None:
    run.rule = "x ← x − g(x)²/(g(x + g(x)) − g(x))"
    g, x = _g(run), _own_start(run)
    side = -1 if run.variant("It looks at x − g(x), where ours looks at x + g(x).") else 1
    is_newton = side > 0 and run.variant("It speeds up Newton's steps, and ours x + g(x).")

    def move(x: float) -> float:
        return -g(x) / run.f.derivative(2)(x) if is_newton else side * g(x)

    for _ in run.steps():
        y = x + move(x)
        _start(run, y)
        top = side * move(x) if run.slip(NO_SQUARE) else move(x) ** 2
        x = run.go(x, -top / (move(y) - move(x)))


def fixed_point(run: Replay) -> None:
    """alpha is the student's own, so the first step tells it."""
    g, x = _g(run), _own_start(run)
    far = [k for k, u in enumerate(run.tried[:40]) if abs(u - run.case.minimum) > 0.1]
    run.allow(*run.tried[: run.choose("the points that alpha is worked out from", [0, *far])])
    moved = run.tried[run.stray :][:3] or [x]
    first = np.mean([u for u in moved if not abs(u - moved[0]) > 1.01 * run.trial.difference_step])
    alpha = abs(float(x - first) / g(x))
    for _ in run.steps():
        x = run.go(x, -alpha * g(x))


def newton_bisection(run: Replay) -> None:
    """The start and the safeguard are free, but there must be Newton steps."""
    points, h = np.array(run.tried[:60]), run.trial.difference_step
    for i, x in enumerate(points):
        step = -run.f.derivative()(x) / run.f.derivative(2)(x)
        misses = np.abs(points[i + 1 :] - (x + step))
        if abs(step) > 1e-3 and (misses <= (h + 1e-3 * abs(step) if h else 1e-8)).any():
            return
    raise Fault("Your code never takes Newton's step.", run.tried[:5])
