from collections.abc import Iterator
from typing import Literal

from numpy.linalg import norm

from ...core.families import gradient_method
from ...core.types import Field, Gradient, Vector
from ...core.words import brief
from ..line_search import LineSearch, searcher
from .steps import Descent


class Conjugate(Descent):
    beta: float | None = None  # how much of the old direction went into this one

    _columns = (*Descent._columns, "beta")

    @property
    def _way(self) -> str:
        if self.beta:
            return f"{super()._way} + {brief(self.beta)}·(the last direction)"
        return super()._way + (" (a restart)" if self._before.length else "")


@gradient_method
def steepest_descent(
    f: Field, grad: Gradient, x0: Vector, eps: float, *, line_search: LineSearch = "exact"
) -> Iterator[Descent]:
    """Go straight downhill, against the gradient."""
    search = searcher(line_search, f, grad)
    x, fx, g = x0, f(x0), grad(x0)
    yield Descent(x, fx, g)
    while norm(g) > eps:
        d = -g
        t, x, fx, g = search(x, fx, g, d)
        yield Descent(x, fx, g, d, t)


@gradient_method
def conjugate_gradient(
    f: Field,
    grad: Gradient,
    x0: Vector,
    eps: float,
    *,
    line_search: LineSearch = "exact",
    beta: Literal["fletcher_reeves", "polak_ribiere"] = "fletcher_reeves",
) -> Iterator[Conjugate]:
    """Bend -∇f by a share of the last direction, so that no step undoes an earlier one."""
    search = searcher(line_search, f, grad, c2=0.1)
    x, fx, g = x0, f(x0), grad(x0)
    yield Conjugate(x, fx, g)
    d, share, k = -g, 0.0, 0
    while norm(g) > eps:
        old = g
        t, x, fx, g = search(x, fx, g, d)
        yield Conjugate(x, fx, g, d, t, share)
        share = float(g @ (g if beta == "fletcher_reeves" else g - old) / (old @ old))
        d, k = -g + share * d, k + 1
        if k == len(x) or not g @ d < 0:  # restart every n steps, and if d leads uphill
            d, share, k = -g, 0.0, 0
