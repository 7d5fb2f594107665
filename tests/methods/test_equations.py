"""The methods for g(x) = 0."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optlab as ol
from tests.cases import BRACKET, OPEN, name, solve

SEVEN = BRACKET + OPEN
CUBIC = "x^3 - 2x^2 + 4"


def test_newton_reference_steps():
    run = ol.newton_raphson(CUBIC, 1)
    assert run.path[:4] == pytest.approx([1, 1.5, 1.35, 1.33354], abs=5e-6)
    top = ol.newton_raphson(CUBIC, 0.3)
    assert top.status == "wrong_kind" and "maximum" in top.message and abs(top.x) < 1e-4


@pytest.mark.parametrize("method", SEVEN, ids=name)
@pytest.mark.parametrize("form", ["typed", "derivatives", "bare"])
@pytest.mark.parametrize("goal", ["min", "max", "root"])
def test_every_form_and_goal(method, form, goal):
    s = -1 if goal == "max" else 1
    text = f"{s}(e^x - 2x)"
    f, df, d2f = (
        (lambda x: s * (math.exp(x) - 2 * x)),
        (lambda x: s * (math.exp(x) - 2)),
        lambda x: s * math.exp(x),
    )
    if goal == "root":
        text, f, df = "e^x - 2", df, d2f
    given = {"df": df, "d2f": d2f} if form == "derivatives" else {}
    run = solve(method, text if form == "typed" else f, 0.3, 1.2, 1e-8, goal=goal, **given)
    assert run.success and abs(run.x - math.log(2)) <= 1e-8 and run.fun == pytest.approx(f(run.x))
    assert form != "bare" or run.njev == run.nhev == 0


@pytest.mark.parametrize(
    ("method", "order", "kind"),
    [("bisection", 1, "linear"), ("chord", 1, "linear"), ("fixed_point", 1, "linear"),
     ("secant", 1.618, "superlinear"), ("newton_raphson", 2, "quadratic"),
     ("steffensen", 2, "quadratic"), ("newton_bisection", 2, "quadratic")],
)  # fmt: skip
@pytest.mark.parametrize(("f", "a", "b"), [("e^x - 2x", 0.2, 2), ("x^2/2 - sin x", 0.5, 2)])
def test_measured_orders(method, order, kind, f, a, b):
    rate = ol.convergence(solve(getattr(ol, method), f, a, b, 1e-12))
    assert rate.kind == kind and rate.order == pytest.approx(order, abs=0.12)
    assert method != "bisection" or rate.constant == pytest.approx(0.5, abs=1e-3)


ROOTS = [
    lambda u: u,
    lambda u: u**3,
    lambda u: u**9,
    lambda u: math.tanh(1e9 * u),
    lambda u: math.atan(1e3 * u),
    lambda u: math.copysign(abs(u) ** 0.1, u),
    lambda u: u * abs(u),
    lambda u: math.expm1(20 * u),
    lambda u: u * math.exp(-u * u),
    lambda u: u / (u * u + 1e-12),
    lambda u: max(u, 1e-8 * u),
]


@pytest.mark.parametrize("method", SEVEN, ids=name)
@pytest.mark.parametrize("shape", ROOTS)
@settings(max_examples=30)
@given(
    root=st.floats(-1e3, 1e3),
    left=st.floats(1e-3, 10),
    right=st.floats(1e-3, 10),
    scale=st.sampled_from([1, -1, 1e-200, -1e-30, 1e100]),
    eps=st.sampled_from([1e-2, 1e-4, 1e-7, 1e-10]),
)
def test_roots_are_right_or_said_to_be_wrong(method, shape, root, left, right, scale, eps):
    sure = method in (ol.bisection, ol.newton_bisection)
    limit = None if sure else 30
    run = solve(
        method,
        lambda x: scale * shape(x - root),
        root - left,
        root + right,
        eps,
        goal="root",
        max_iter=limit,
    )
    assert run.success or not sure, run
    assert not run.success or abs(run.x - root) <= eps * (1 + 1e-9) + 2 * math.ulp(root), run


@pytest.mark.parametrize("method", SEVEN, ids=name)
@pytest.mark.parametrize("text", ["-(x-1)^2", "cos(x - 1)", "(x-1)^3", "-(x-1)^4", "(x-1)^5 + 2"])
@pytest.mark.parametrize("bare", [False, True])
def test_a_maximum_or_inflection_is_never_a_minimum(method, text, bare):
    f = ol.formula(text)
    try:
        run = solve(method, (lambda x: f(x)) if bare else f, 0.3, 1.9)
    except ol.InputError as refusal:
        assert "does not change sign" in str(refusal)
    else:
        assert not run.success, run


def test_notes_name_the_fixed_end_and_the_contraction():
    assert all("b stays fixed" in s.note for s in ol.chord("e^x - 2x", 0, 2).steps[:-1])
    run = ol.fixed_point("(x - 1)^2", 0, alpha=0.25)
    assert (
        run.path[:3] == pytest.approx([0, 0.5, 0.75]) and "contraction is 0.5" in run.steps[2].note
    )


def test_the_hybrid_bisects_where_newton_would_leave():
    run = ol.newton_bisection("arctan x", -1, 9, goal="root")
    assert run.success and run.steps[0].kind == "bisection" and run.steps[-2].kind == "newton"
