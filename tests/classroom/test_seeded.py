"""The seeded problems are what they claim to be, and show faults that the listed ones miss."""

import numpy as np
import pytest
from scipy import optimize

import optlab as ol
from optlab.classroom.code.cases import seeded_for
from tests.classroom import solutions_equations as eq
from tests.classroom import solutions_several as sv
from tests.classroom import solutions_values as va
from tests.classroom.editing import edited


@pytest.mark.parametrize("method", [ol.golden_section, ol.secant, ol.successive_parabolic, ol.bfgs])
def test_scipy_finds_the_minimum_that_a_problem_claims(method):
    for case in seeded_for(method):
        start = case.arguments.get("x0", case.arguments.get("a"))
        found = optimize.minimize(lambda x, case=case: case.f(x if case.size else x[0]), start)
        assert np.allclose(found.x, case.minimum, atol=1e-4), case
        assert case.interval[0] < np.min(case.minimum) < case.interval[1]
        assert not any(clumsy in case.text for clumsy in ("- -", "+ -", " 1(", ".0(", "+ 0 "))


@pytest.mark.parametrize(
    ("name", "solver"),
    [
        ("bisection", edited(eq.bisection_plain, "2 * eps", "2 * eps and a + b")),
        ("secant", edited(eq.secant_plain, "> eps", "> eps and x0 * x1")),
        ("steepest_descent", edited(sv.steepest_plain, "> eps", "> eps and x.any()")),
    ],
)
def test_code_that_takes_zero_for_the_end_fails_on_round_numbers(name, solver):
    feedback = ol.check(solver, name)
    assert not feedback and "(round numbers)" in feedback.message, feedback.message
    assert "whatever the problem" not in feedback.message


@pytest.mark.parametrize(
    ("name", "solver"), [("parabola", va.parabola_plain), ("nelder_mead", sv.nelder_plain)]
)
def test_a_failure_of_the_textbook_is_shown_and_counts_only_if_strict(name, solver):
    mild, strict = ol.check(solver, name), ol.check(solver, name, strict=True)
    assert mild and not strict
    assert strict.message.splitlines()[0] in mild.message
