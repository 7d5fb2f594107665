from collections.abc import Callable, Iterator

import numpy as np
from numpy.linalg import norm

from ...core.families import gradient_method
from ...core.step import Signed
from ...core.types import Field, Gradient, Matrix, Vector
from ..line_search import LineSearch, Search, searcher
from .steps import Descent

Update = Callable[[Matrix, Vector, Vector], Matrix]
_KEPT_UP_TO = 30  # variables: larger matrices are rebuilt when read, to save memory


class QuasiNewton(Descent):
    _A: Signed[Matrix | None] = None
    _update: Update | None = None  # None if this step left A as it was

    def __post_init__(self) -> None:
        if len(self.x) > _KEPT_UP_TO:
            vars(self)["_A"] = None

    @property
    def hess_inv(self) -> Matrix:
        """A after this step's update: the estimate of the inverse Hessian."""
        if self._A is not None:
            return self._A
        steps = [self]
        while steps[-1]._before:
            steps.append(steps[-1]._before)
        A = np.eye(len(self.x))
        for step in reversed(steps):
            if step._update:
                dg = self._sign * (step.gradient - step._before.gradient)
                A = step._update(A, step.x - step._before.x, dg)
        return self._sign * A

    @property
    def _way(self) -> str:
        return "−A·∇f"

    @property
    def _remark(self) -> str:
        return ", and A is updated" if self._update else ", and the update is skipped as Δxᵀ·Δg ≤ 0"


def dfp_update(A: Matrix, dx: Vector, dg: Vector) -> Matrix:
    Adg = A @ dg
    return A + np.outer(dx, dx) / (dx @ dg) - np.outer(Adg, Adg) / (dg @ Adg)


def bfgs_update(A: Matrix, dx: Vector, dg: Vector) -> Matrix:
    Adg, dxdg = A @ dg, dx @ dg
    mixed = np.outer(dx, Adg)
    return A + ((1 + dg @ Adg / dxdg) * np.outer(dx, dx) - (mixed + mixed.T)) / dxdg


def quasi_newton(
    f: Field, grad: Gradient, x: Vector, eps: float, search: Search, update: Update
) -> Iterator[QuasiNewton]:
    fx, g, A = f(x), grad(x), np.eye(len(x))
    yield QuasiNewton(x, fx, g, _A=A)
    while norm(g) > eps:
        d = -A @ g
        t, x_new, fx, g_new = search(x, fx, g, d)
        dx, dg, x, g = x_new - x, g_new - g, x_new, g_new
        curved = dx @ dg > 0  # otherwise the update would spoil A
        if curved:
            A = update(A, dx, dg)
        yield QuasiNewton(x, fx, g, d, t, A, update if curved else None)


@gradient_method
def dfp(
    f: Field, grad: Gradient, x0: Vector, eps: float, *, line_search: LineSearch = "exact"
) -> Iterator[QuasiNewton]:
    """Step along -A·∇f, and learn A ≈ H⁻¹ by the Davidon–Fletcher–Powell update."""
    yield from quasi_newton(f, grad, x0, eps, searcher(line_search, f, grad, c2=0.1), dfp_update)


@gradient_method
def bfgs(
    f: Field, grad: Gradient, x0: Vector, eps: float, *, line_search: LineSearch = "wolfe"
) -> Iterator[QuasiNewton]:
    """Step along -A·∇f, and learn A ≈ H⁻¹ by the Broyden–Fletcher–Goldfarb–Shanno update."""
    yield from quasi_newton(f, grad, x0, eps, searcher(line_search, f, grad), bfgs_update)
