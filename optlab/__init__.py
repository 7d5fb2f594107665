"""optlab: numerical optimisation, one visible step at a time.

The public names are those imported or listed here. The subpackages are private.
"""

from difflib import get_close_matches as _get_close_matches
from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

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

if _TYPE_CHECKING:
    from .analysis.finite_differences import derivative as derivative
    from .analysis.finite_differences import gradient as gradient
    from .analysis.finite_differences import hessian as hessian
    from .analysis.named_problems import problems as problems
    from .analysis.rates import convergence as convergence
    from .analysis.scipy_bridge import as_scipy as as_scipy
    from .analysis.stationary import stationary_points as stationary_points
    from .classroom.checker import check as check
    from .classroom.recorder import record as record
    from .classroom.reports import report as report
    from .classroom.table_checker import check_table as check_table
    from .classroom.variants import answer_key as answer_key
    from .classroom.variants import variant as variant
    from .views.animation import animate as animate
    from .views.comparison import compare as compare
    from .views.difference_explorer import explore_differences as explore_differences
    from .views.explorer import explore as explore
    from .views.listing import source as source
    from .views.plotting import filmstrip as filmstrip
    from .views.plotting import plot as plot
else:  # at run time those load at first use, so that `import optlab` needs only NumPy
    _LAZY = {
        "analysis.finite_differences": ("derivative", "gradient", "hessian"),
        "analysis.named_problems": ("problems",),
        "analysis.rates": ("convergence",),
        "analysis.scipy_bridge": ("as_scipy",),
        "analysis.stationary": ("stationary_points",),
        "classroom.checker": ("check",),
        "classroom.recorder": ("record",),
        "classroom.reports": ("report",),
        "classroom.table_checker": ("check_table",),
        "classroom.variants": ("answer_key", "variant"),
        "views.animation": ("animate",),
        "views.comparison": ("compare",),
        "views.difference_explorer": ("explore_differences",),
        "views.explorer": ("explore",),
        "views.listing": ("source",),
        "views.plotting": ("filmstrip", "plot"),
    }
    _HOMES = {name: module for module, names in _LAZY.items() for name in names}
    __all__ = [*(n for n, value in globals().items() if callable(value) and n[0] != "_"), *_HOMES]

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            near = _get_close_matches(name, __all__, 1)
            raise AttributeError(f"optlab has no {name!r}." + "".join(f" Try {n}." for n in near))
        return getattr(_import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return sorted(__all__)
