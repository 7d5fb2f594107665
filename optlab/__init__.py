"""optlab: numerical optimisation, one visible step at a time.

The public names are those imported or listed here. The subpackages are private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from .core.result import Result as Result
from .core.table import Table as Table
from .core.table import table as table
from .errors import InputError as InputError
from .methods.direct.coordinate_descent import coordinate_descent as coordinate_descent
from .methods.direct.hooke_jeeves import hooke_jeeves as hooke_jeeves
from .methods.direct.nelder_mead import nelder_mead as nelder_mead
from .methods.elimination.dichotomy import dichotomy as dichotomy
from .methods.elimination.fibonacci import fibonacci as fibonacci
from .methods.elimination.golden_section import golden_section as golden_section
from .methods.elimination.interval_halving import interval_halving as interval_halving
from .methods.elimination.swann import swann as swann
from .methods.elimination.uniform_search import uniform_search as uniform_search
from .methods.equations.bisection import bisection as bisection
from .methods.equations.bisection import chord as chord
from .methods.equations.fixed_point import fixed_point as fixed_point
from .methods.equations.newton_raphson import newton_bisection as newton_bisection
from .methods.equations.newton_raphson import newton_raphson as newton_raphson
from .methods.equations.secant import secant as secant
from .methods.equations.secant import steffensen as steffensen
from .methods.global_search.particle_swarm import particle_swarm as particle_swarm
from .methods.global_search.piyavskii import piyavskii as piyavskii
from .methods.gradient.descent import conjugate_gradient as conjugate_gradient
from .methods.gradient.descent import steepest_descent as steepest_descent
from .methods.gradient.newton import marquardt as marquardt
from .methods.gradient.newton import newton as newton
from .methods.gradient.quasi_newton import bfgs as bfgs
from .methods.gradient.quasi_newton import dfp as dfp
from .methods.interpolation.brent import brent as brent
from .methods.interpolation.parabola import parabola as parabola
from .methods.interpolation.parabola import successive_parabolic as successive_parabolic
from .parsing import Formula as Formula
from .parsing import formula as formula

# These load at first use, so that `import optlab` needs only NumPy.
_LAZY = {
    "stationary_points": "analysis.stationary",
    "convergence": "analysis.rates",
    "derivative": "analysis.finite_differences",
    "gradient": "analysis.finite_differences",
    "hessian": "analysis.finite_differences",
    "problems": "analysis.named_problems",
    "as_scipy": "analysis.scipy_bridge",
    "plot": "views.plotting",
    "filmstrip": "views.plotting",
    "animate": "views.animation",
    "explore": "views.explorer",
    "explore_differences": "views.difference_explorer",
    "source": "views.listing",
    "compare": "views.comparison",
    "record": "classroom.recorder",
    "check": "classroom.checker",
    "check_table": "classroom.table_checker",
    "variant": "classroom.variants",
    "answer_key": "classroom.variants",
    "report": "classroom.reports",
}

__all__ = [*(n for n, v in globals().items() if callable(v) and n[0] != "_"), *_LAZY]

if _TYPE_CHECKING:
    pass
else:

    def __getattr__(name: str) -> _Any:
        if name not in _LAZY:
            raise AttributeError(f"optlab has no {name!r}")
        return getattr(_import_module(f".{_LAZY[name]}", __name__), name)

    def __dir__() -> list[str]:
        return sorted(__all__)
