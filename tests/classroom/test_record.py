import numpy as np
import pytest
from scipy import optimize

import optlab as ol
from optlab.core.result import run_of
from tests.classroom import solutions_equations as eq
from tests.classroom import solutions_several as sv
from tests.classroom import solutions_values as va

LAB, BEST = "-3x sin(0.75x) + e^(-2x)", 2.7064755814
BOWL = ol.formula("x1 - x2 + 2x1^2 + 2x1 x2 + x2^2")


def test_a_students_run_is_told_like_ours():
    run = ol.record(va.golden_plain, LAB, 0, "2pi", "10^-3")
    ours = ol.golden_section(LAB, 0, "2pi", 1e-3)
    assert (run.success, run.x, run.nfev) == (True, ours.x, ours.nfev)
    assert run.evaluations == ours.evaluations and "eps = 0.001" in run.message
    assert (
        run.path[-1] == run.x
        and run_of(run).costs[-1] == run.nfev
        and "answers" in run.steps[-1].note
    )
    assert ol.table(run).columns[:3] == ("k", "x", "f(x)")
    assert ol.plot(run).axes


@pytest.mark.parametrize(
    ("solver", "f", "args", "kwargs", "answer"),
    [
        (optimize.minimize_scalar, LAB, (), {"bounds": (0, "2pi"), "method": "bounded"}, BEST),
        (optimize.minimize_scalar, LAB, ((1, 2),), {}, BEST),
        (optimize.fminbound, LAB, (0, "2pi"), {"full_output": True}, BEST),
        (optimize.fminbound, "(x - 1)^2", (2, 3), {}, 2),
        (optimize.golden, LAB, (), {"brack": (1, 2.5, 4)}, BEST),
        (optimize.brentq, "x^2 - 2", (0, 2), {}, 2**0.5),
        (optimize.newton, "x^2 - 2", (1,), {"fprime": "2x"}, 2**0.5),
        (optimize.root_scalar, "x^2 - 2", (), {"bracket": [0, 2]}, 2**0.5),
        (optimize.minimize, "(x - 1)^2", (3,), {}, 1),
        (optimize.minimize, BOWL, ("(0; 0)",), {"method": "Powell"}, (-1, 1.5)),
        (optimize.minimize, BOWL, ([0, 0],), {"bounds": [(0, None)] * 2}, (0, 0.5)),
        (optimize.minimize, lambda x, c: sum((x - c) ** 2), ([0, 0], (2,)), {}, (2, 2)),
        (optimize.minimize, lambda x: (x @ x, 2 * x), ([1, 2],), {"jac": True}, (0, 0)),
        (optimize.differential_evolution, BOWL, ([(-3, 3)] * 2,), {"seed": 1}, (-1, 1.5)),
        (va.uniform_array, LAB, (0, 6, 1e-3), {}, BEST),
        (eq.bisection_root, "x^3 - 9", (1, 3, 1e-4), {}, 9 ** (1 / 3)),
        (eq.fixed_point_map, "cos x", (1, 1e-5), {}, 0.739085),
        (sv.descent_counted, BOWL, ([0, 0],), {"epochs": 2000}, (-1, 1.5)),
        (eq.bisection_plain, "x^2 - 2x", ("2x - 2", 0, 3, 1e-4), {}, 1),
        (sv.steepest_plain, BOWL, (BOWL.gradient, [0, 0], 1e-4), {}, (-1, 1.5)),
        (eq.newton_plain, LAB, ("2,5", 1e-4), {}, BEST),
        (sv.marquardt_plain, BOWL, (np.zeros(2), 1e-5), {}, (-1, 1.5)),
        (lambda f, x: (x + 0 * f(x + 1), 0.0), BOWL, (np.array([-1, 1.5]),), {}, (-1, 1.5)),
        (ol.brent, LAB, (0, 6), {}, BEST),
    ],
)
def test_solvers_of_every_kind(solver, f, args, kwargs, answer):
    run = ol.record(solver, f, *args, **kwargs)
    assert run.success, run.message
    assert np.allclose(run.x, answer, atol=1e-3)
    assert len(run_of(run).costs) == len(run.steps) > 1 and all(step.note for step in run.steps)


def test_a_tolerance_is_not_taken_for_a_rate():
    given = []

    def descent(grad, x0, alpha=0.1, eps=1e-2):
        given.append((alpha, eps))
        while np.linalg.norm(grad(x0)) > eps:
            x0 = x0 - alpha * grad(x0)
        return x0

    ol.record(descent, BOWL, [0, 0], 1e-4)
    ol.record(lambda f, x0, alpha=0.1: descent(f, x0, alpha), lambda x: x @ x, np.zeros(2), 0.05)
    assert given[0] == (0.1, 1e-4) and given[-1] == (0.05, 1e-2)


def test_a_tolerance_is_not_taken_for_a_number_of_steps():
    def halve(f, a, b, steps):
        return va.halving_plain(f, a, b, max((b - a) / 2**steps, 1e-6))

    assert ol.record(halve, LAB, 0, 6, 1e-4).success


def test_record_gives_up_after_a_few_endless_guesses():
    runs = []

    def spin(f, a, b, eps, wobble, spread):
        runs.append(wobble)
        while True:
            f(a * np.inf)

    with pytest.raises(ol.InputError, match="never ended"):
        ol.record(spin, LAB, 1, 6, 1e-3)
    assert len(runs) == 4


def test_a_solver_made_by_exec():
    exec("def mine(f, a, b):\n    return min([a, 1.0, b], key=f)", scope := {})
    assert ol.record(scope["mine"], "(x - 1)^2", 0, 3).success


def test_counts_are_scipys_own():
    options = {"jac": BOWL.gradient, "hess": BOWL.hessian, "method": "trust-exact"}
    run, own = (
        ol.record(optimize.minimize, BOWL, [3, 3], **options),
        optimize.minimize(BOWL, [3, 3], **options),
    )
    assert (run.nfev, run.njev, run.nhev) == (own.nfev, own.njev, own.nhev)
    assert run.method == "minimize (trust-exact)"


def test_the_verdict_does_not_take_the_solvers_word():
    assert ol.record(lambda f, a, b: (f(a), 1.0)[1], LAB, 0, 6).status == "stopped_early"
    assert not ol.record(optimize.brentq, "tan x", 1, 2).success
    assert not ol.record(optimize.minimize, "x1^2 - x2^2", [0, 0]).success
    assert (
        ol.record(optimize.minimize, optimize.rosen, [-1, 1], options={"maxiter": 2}).status
        == "max_iter"
    )


@pytest.mark.parametrize(
    "solver", ["golden", va.golden_plain, lambda f: 1.0, lambda f: print(f(1))]
)
def test_what_cannot_be_recorded_is_refused(solver):
    with pytest.raises(ol.InputError):
        ol.record(solver, LAB)


def test_a_bracket_is_recorded_by_its_lowest_point():
    run = ol.record(va.swann_plain, "(100 - x)^2", 30, 5)
    assert run.success and run.x == 105


def test_what_a_solver_prints_is_still_shown(capsys):
    ol.record(va.golden_recomputing, LAB, 0, 6, 0.1)
    assert capsys.readouterr().out.startswith("1 ")


def test_a_function_of_x_and_y():
    run = ol.record(sv.hooke_plain, lambda x, y: (x - 1) ** 2 + (y + 2) ** 2, np.zeros(2), 1e-4)
    assert run.success and np.allclose(run.x, (1, -2))


def test_a_bracket_may_hold_its_lowest_point():
    def three_points(f, x0, delta):
        a, b = va.swann_plain(f, x0, delta)
        return a, min(np.linspace(a, b, 5), key=f), b

    assert ol.record(three_points, "(100 - x)^2", 30.5, 5).success


def test_a_value_of_f_is_not_taken_for_x():
    with pytest.raises(ol.InputError, match="must return x"):
        ol.record(lambda f, a, b, eps: f(va.golden_plain(f, a, b, eps)), LAB, 0, 6, 1e-3)


def test_a_run_that_only_repeats_itself_is_stopped():
    def spin(f, a, b, eps):
        while f(a) > eps:
            pass

    with pytest.raises(ol.InputError, match="never ended"):
        ol.record(spin, lambda x: 1.0, 1, 6, 1e-3)


def test_a_solver_that_breaks_prints_once(capsys):
    def broken(f, a, b, eps):
        print("begun")
        raise KeyError(f(a))

    with pytest.raises(KeyError):
        ol.record(broken, LAB, 0, 6, 1e-3)
    assert capsys.readouterr().out == "begun\n"


def test_a_bracket_may_be_printed():
    def swann(f, x0, delta):
        print("from {:.1f} to {:.1f}".format(*va.swann_plain(f, x0, delta)))

    assert ol.record(swann, "(100 - x)^2", 30, 5).x == 105


def test_code_that_is_named_for_a_maximum_is_judged_so():
    def golden_max(f, a, b, eps):
        return va.golden_plain(lambda x: -f(x), a, b, eps)

    assert ol.record(golden_max, "sin x", 0, 3, 1e-4).success
