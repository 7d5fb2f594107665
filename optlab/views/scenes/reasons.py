"""Why a step in two variables went where it did. Each function marks one kind of field."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...core.types import Matrix, Vector
from ..drawing.frame import Mark


def reasons(step: Any, before: Any, length: float, sign: int) -> Iterator[Mark]:
    """`before` is the row before, or the step itself at the start. Arrows get this `length`."""
    if hasattr(step, "positions"):
        yield from _swarm(step)
        return
    if hasattr(step, "simplex"):
        yield from _simplex(step, before)
        return
    if hasattr(step, "gradient"):
        tip = before.x + 0.6 * length * _unit(-sign * before.gradient)
        name = "−∇f" if sign > 0 else "∇f"
        yield Mark("downhill", [before.x, tip], name, focus=True)
        yield from _model(step, before, length)
    if getattr(step, "pattern", None) is not None:
        yield Mark("plan", [before.x, step.pattern], caption="pattern move", focus=True)
        yield Mark("pattern", step.pattern, "pattern")
    if getattr(step, "trials", None) is not None:
        rejected = hasattr(step, "damping")  # these may lie very far away
        yield Mark(
            "trial", step.trials, caption="rejected" if rejected else None, focus=not rejected
        )
    if step is not before:
        yield Mark("move", [before.x, step.x], focus=True)
    yield Mark("probe", before.x, caption="")
    yield Mark("new", step.x, "start" * (step is before), "x", focus=True)


def _swarm(step: Any) -> Iterator[Mark]:
    x = step.positions
    distances = np.linalg.norm(x - step.x, axis=1)
    core = distances <= np.sort(distances)[len(x) * 4 // 5]  # stragglers must not hold the zoom
    yield Mark("particle", x[core], focus=True)
    yield Mark("particle", x[~core])
    yield Mark("velocity", np.hstack([x, x + step.velocities / 4]), caption="velocity / 4")
    yield Mark("own best", step.bests)
    yield Mark("best", step.x, caption="swarm's best", focus=True)


def _simplex(step: Any, before: Any) -> Iterator[Mark]:
    closed = [0, 1, 2, 0]
    yield Mark("simplex", step.simplex, focus=True)
    yield Mark("model", step.simplex[closed], caption="")
    if step.reflected is not None:
        yield Mark("dashes", before.simplex[closed], caption="the one before", focus=True)
        yield Mark("move", [before.simplex[-1], step.reflected], caption="reflection")
        yield Mark("probe", before.simplex[-1], "worst", "")
        yield Mark("trial", step.reflected, "mirror", "", focus=True)
    yield Mark("best", step.x, caption="best")


def _model(step: Any, before: Any, length: float) -> Iterator[Mark]:
    """The level curve of the quadratic model that passes through the step's start."""
    try:
        if getattr(step, "hess", None) is not None:
            H, name = step.hess, "model"
            centre = before.x - np.linalg.solve(H, before.gradient)
        elif hasattr(step, "hess_inv"):
            H, name = np.linalg.inv(step.hess_inv), "ellipse of A"
            centre = step.x - step.hess_inv @ step.gradient
        else:
            return
        yield Mark("model", centre + _conic(H, before.x - centre), caption=name)
    except np.linalg.LinAlgError:  # a singular model has no centre
        return
    if hasattr(step, "damping"):
        tip = before.x + length * _unit(centre - before.x)
        yield Mark("plan", [before.x, tip], "Newton", focus=True)


def _conic(H: Matrix, through: Vector) -> Matrix:
    """The points s with sᵀHs the same as at `through`: an ellipse, or a hyperbola."""
    curvatures, axes = np.linalg.eigh(H)
    squares = through @ H @ through / curvatures
    if (squares > 0).all():
        t = np.linspace(0, 2 * np.pi, 300)
        shape = np.c_[np.cos(t), np.sin(t)]
    else:
        t = np.r_[np.linspace(-5, 5, 150), np.nan]
        branch = np.c_[np.cosh(t), np.sinh(t)][:, :: 1 if squares[0] > 0 else -1]
        shape = np.vstack([branch, -branch])
    return shape * np.sqrt(abs(squares)) @ axes.T


def _unit(v: Vector) -> Vector:
    return v / np.linalg.norm(v)
