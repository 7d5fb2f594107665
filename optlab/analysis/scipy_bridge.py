"""Lets scipy.optimize.minimize and minimize_scalar run our methods."""

import inspect
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import Bounds, OptimizeResult, OptimizeWarning

from ..core.method import Method
from ..core.progress import using, watcher
from ..core.result import Result
from ..errors import InputError
from ..methods.elimination.swann import swann

_OUR_NAMES = {"tol": "eps", "xtol": "eps", "xatol": "eps", "gtol": "eps", "maxiter": "max_iter"}
_STATUS = {"converged": 0, "max_iter": 1}  # SciPy's numbers; any other failure is 2


def as_scipy(method: Method) -> Callable[..., OptimizeResult]:
    """A `method=` for scipy.optimize.minimize and minimize_scalar.

    `tol` is eps, and the method's own options go in `options`. The OptimizeResult has our full
    Result as `run`. Constraints, and bounds that the method cannot keep, are refused.
    """
    if not isinstance(method, Method) or method is swann:
        raise InputError("method must be one of optlab's minimisers, such as optlab.bfgs.")
    takes = method.__signature__.parameters

    def solve(
        fun: Callable[..., Any],
        x0: Any = None,
        args: tuple[Any, ...] = (),
        *,
        jac: Any = None,
        hess: Any = None,
        bounds: Any = None,
        bracket: Any = None,
        constraints: Any = (),
        callback: Callable[..., Any] | None = None,
        **options: Any,
    ) -> OptimizeResult:
        if constraints:
            raise InputError(f"{method.__name__} cannot keep constraints. Use SciPy's SLSQP.")
        if bounds is not None and not {"a", "bounds"} & set(takes):
            raise InputError(f"{method.__name__} cannot keep bounds. Use brent or particle_swarm.")
        several = method._family == "several"
        if (x0 is None and several) or (np.size(x0) > 1 and not several):
            raise InputError(f"Give {method.__name__} to minimize{'' if several else '_scalar'}.")
        # minimize always deals in vectors, even for a method of one variable.
        shaped: Callable[[Any], Any] = (lambda x: x) if x0 is None else np.atleast_1d

        def bound(function: Callable[..., Any]) -> Callable[[Any], Any]:
            return lambda x: function(shaped(x), *args)

        given = {"grad": jac, "df": jac, "hess": hess, "d2f": hess}
        ours: dict[str, Any] = {
            name: bound(d) for name, d in given.items() if name in takes and callable(d)
        }
        for name, value in sorted(options.items(), key=lambda item: item[0] != "tol"):
            if _OUR_NAMES.get(name, name) in takes:
                ours |= {} if value is None else {_OUR_NAMES.get(name, name): value}
            elif value is not None and name not in ("disp", "hessp"):
                warnings.warn(f"Unknown solver option: {name}", OptimizeWarning, stacklevel=3)

        f, spent = bound(fun), 0
        if isinstance(bounds, Bounds):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub, x0)[:2])
        if "bounds" in takes:
            start = [bounds]
            if bounds is not None and len(bounds) != len(x0):
                raise InputError(f"bounds needs {len(x0)} pairs, one for each entry of x0.")
        elif several:
            start = [x0]
        elif bounds is not None:
            start = list(np.ravel(bounds))
        else:
            origin = 0.0 if x0 is None else float(x0[0])
            start = [origin, origin + 1] if bracket is None else list(bracket)
            if "a" in takes and len(start) == 2:  # as in SciPy, two points only start a search
                found = swann(f, start[0], abs(start[1] - start[0]), goal=ours.get("goal"))
                if not found.success:
                    return _converted(found, shaped, 0)
                start, spent = list(found.bracket or ()), found.nfev
            start = _spread(start, list(takes).index("eps") - 1)
        with using(watcher, callback and _watch(callback, f, shaped)):
            return _converted(method(f, *start, **ours), shaped, spent)

    return solve


def _spread(points: list[float], count: int) -> list[float]:
    """As many starts as the method takes, from a bracket of two or three points."""
    low, high = min(points), max(points)
    middle = points[1] if len(points) == 3 else (low + high) / 2
    return [[middle if len(points) == 3 else points[0]], [low, high], [low, middle, high]][
        count - 1
    ]


def _watch(callback: Callable[..., Any], f: Any, shaped: Any) -> Callable[[Any], None]:
    """SciPy has two kinds of callback, told apart by the name of the argument."""
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # a built-in with no signature
        wants_result = False

    def watch(step: Any) -> None:
        if step._before is None:
            return
        x = shaped(np.copy(step.x)[()])
        if wants_result:
            fun = step.fx if hasattr(step, "fx") else f(step.x)
            callback(intermediate_result=OptimizeResult(x=x, fun=fun))
        else:
            callback(x)

    return watch


def _converted(run: Result, shaped: Any, spent: int) -> OptimizeResult:
    last = run.steps[-1]
    extras = {"jac": "gradient", "hess_inv": "hess_inv"}
    return OptimizeResult(
        {name: getattr(run, name) for name in ("fun", "success", "message", "nit", "njev", "nhev")},
        **{
            name: np.array(getattr(last, own)) for name, own in extras.items() if hasattr(last, own)
        },
        x=shaped(run.x),
        status=_STATUS.get(run.status, 2),
        nfev=run.nfev + spent,
        run=run,
    )
