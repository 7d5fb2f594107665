from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.linalg import norm

from ...core.families import gradient_method
from ...core.options import AboveOne, BelowOne, Positive
from ...core.step import Failure, Signed
from ...core.types import Field, Gradient, Hessian, Matrix, Vector
from ...core.words import brief, counted, show
from ..line_search import searcher
from .steps import Descent


class NewtonStep(Descent):
    hess: Signed[Matrix | None] = None  # at the row before, where the step was planned

    _advice = "Try marquardt, which damps the step, or start nearer the answer."

    @property
    def _way(self) -> str:
        return "Newton's direction"


class DampedStep(NewtonStep):
    damping: float | None = None
    trials: Matrix | None = None  # the points that were rejected first

    _columns = ("x", "fx", "gradient", "gradient_norm", "damping")
    _advice = Descent._advice

    @property
    def _way(self) -> str:
        return f"the direction damped by λ = {brief(self.damping or 0)}"

    @property
    def _remark(self) -> str:
        tries = 0 if self.trials is None else len(self.trials)
        return f", after {counted(tries, 'rejected trial')} with a smaller λ" if tries else ""


def solve(H: Matrix, g: Vector) -> Vector | None:
    """The s with H·s = -g, or None if H is singular."""
    if not np.isfinite(H).all():
        raise Failure("undefined", "The Hessian is undefined here.")
    sizes = np.sqrt(abs(H).max(axis=0))  # so that bad scaling alone does not count as singular
    if not sizes.all() or np.linalg.cond(H / sizes / sizes[:, None]) > 1e15:
        return None
    return np.linalg.solve(H, -g).astype(float)


@gradient_method
def newton(
    f: Field,
    grad: Gradient,
    hess: Hessian,
    x0: Vector,
    eps: float,
    *,
    line_search: Literal["exact", "wolfe", "armijo", None] = None,
) -> Iterator[NewtonStep]:
    """Jump to where the quadratic model of f is level. A `line_search` damps the jump."""
    search = line_search and searcher(line_search, f, grad, unit=True)
    x, fx, g = x0, f(x0), grad(x0)
    yield NewtonStep(x, fx, g)
    while norm(g) > eps:
        H = hess(x)
        s = solve(H, g)
        if s is None:
            raise Failure(
                "stalled", f"The Hessian at {show(x)} is singular, so H·s = −∇f fixes no step."
            )
        t, x, fx, g = search(x, fx, g, s) if search else (1.0, x + s, f(x + s), grad(x + s))
        yield NewtonStep(x, fx, g, s, t, H)


@gradient_method
def marquardt(
    f: Field,
    grad: Gradient,
    hess: Hessian,
    x0: Vector,
    eps: float,
    *,
    damping: Positive = 100.0,
    decrease: BelowOne = 0.5,
    increase: AboveOne = 2.0,
) -> Iterator[DampedStep]:
    """Solve (H + λI)·s = -∇f. λ starts at `damping`, falls on success and rises on failure."""
    x, fx, g = x0, f(x0), grad(x0)
    yield DampedStep(x, fx, g)
    while norm(g) > eps:
        H, rejected = hess(x), []
        while True:
            s = solve(H + damping * np.eye(len(x)), g)
            if s is not None:
                if (x + s == x).all() or damping > 1e300:
                    raise Failure("stalled", f"No damping finds a better point than {show(x)}.")
                if (value := f(x + s)) <= fx:
                    break
                rejected.append(x + s)
            damping *= increase
        x, fx, g = x + s, value, grad(x + s)
        yield DampedStep(x, fx, g, s, 1.0, H, damping, np.reshape(rejected, (-1, len(x))))
        damping = max(damping * decrease, 1e-300)
