"""The methods that keep constraints. Any inner method is allowed, so the side defines them.

The calls of f cannot tell the augmented Lagrangian from a penalty, so its results alone count.
"""

import numpy as np

from ....core.formatting import show
from ..replay import Replay
from ..trial import Fault


def _is_outside(run: Replay, x: object, margin: float) -> bool:
    return bool((run.case.constraints.inequalities(np.asarray(x)) > margin).any())


def penalty(run: Replay) -> None:
    run.rule = "minimise f + r·(Σ max(0, g)² + Σ h²), then raise r"
    is_inside_all_along = not any(_is_outside(run, x, 0) for x in run.trial.distinct(3000))
    if run.case.constraints.inequalities and is_inside_all_along and run.trial.x is not None:
        raise Fault("Your code never leaves the allowed set, but a penalty arrives from outside.")


def barrier(run: Replay) -> None:
    run.rule = "minimise f − r·Σ ln(−g) or f − r·Σ 1/g, taken as +∞ outside; then lower r"
    x = run.trial.x
    if x is not None and _is_outside(run, x, 3 * run.trial.rounding + 1e-9):
        raise Fault(f"Your answer {show(x, 6)} is outside, but a barrier keeps x inside.")
    if any(_is_outside(run, point, 0.1) for point in run.tried):
        run.hints.append("Your code asks for f outside, where it may be undefined. Test g first.")


def projected_gradient(run: Replay) -> None:
    run.rule = "x ← Π(x − t·∇f), where Π cuts each coordinate back to its range"
    low, high = np.transpose(run.case.arguments["bounds"])
    path = run.trial.distinct(order=1)
    for k, x in enumerate(path):
        if np.abs(x - x.clip(low, high)).max() > run.trial.blur:
            text = f"Your code goes on from x = {show(x)}, which is outside the box."
            raise Fault(text, path[: k + 1], [*path[:k], x.clip(low, high)])
