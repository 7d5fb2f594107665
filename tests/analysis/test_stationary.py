import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optlab as ol
from tests.cases import LAB, LAB_F, LAB_X, MULTIMODAL

CASES = [
    ("x^4", -1, 2, [(0, "minimum", 4)]),
    ("x^3", -1, 2, [(0, "inflection", 3)]),
    ("-x^4", -1, 1, [(0, "maximum", 4)]),
    ("x^5", -1, 2.2, [(0, "inflection", 5)]),
    (LAB, 0, 2 * math.pi, [(LAB_X, "minimum", 2)]),
    ("x^4 - 4x^3 + 6x^2 - 4x + 1", 0, 3.1, [(1, "minimum", 4)]),
    ("x + sin x", 0, 10, [(math.pi, "inflection", 3), (3 * math.pi, "inflection", 3)]),
    ("x^3 - 3e-8 * x", -1, 1.3, [(-1e-4, "maximum", 2), (1e-4, "minimum", 2)]),
    ("sin x", 0, math.pi / 2, [(math.pi / 2, "maximum", 2)]),
    ("x ln x", 0, 2, [(1 / math.e, "minimum", 2)]),
    ("|x - 1|", 0, 3, [(1, "minimum", None)]),
    ("e^(-x^2)", -40, 41, [(0, "maximum", 2)]),
    ("(x - 1e9)^2", 1e9 - 1, 1e9 + 2, [(1e9, "minimum", 2)]),
    ("1/x^2", -1, 2, []),
    ("x", 0, 1, []),
]


@pytest.mark.parametrize(("text", "a", "b", "expected"), CASES)
@pytest.mark.parametrize("typed", [True, False])
def test_points_and_their_kinds(text, a, b, expected, typed):
    f = ol.formula(text)
    found = ol.stationary_points(f if typed else lambda x: f(x), a, b)
    assert [(p.kind, p.order) for p in found] == [point[1:] for point in expected]
    assert [p.x for p in found] == pytest.approx(
        [p[0] for p in expected], abs=1e-6 if typed else 1e-3
    )


def test_the_global_minimum():
    found = ol.stationary_points(MULTIMODAL, 0, 10)
    assert [p.x for p in found][::2] == pytest.approx([1.3680, 4.1884, 9.5756], abs=5e-5)
    assert len(found) == 5 and (found.x, found.fun) == pytest.approx((9.5756, -477.4866), abs=5e-5)
    assert ol.stationary_points(LAB, 0, "2pi").fun == pytest.approx(LAB_F, abs=1e-13)
    assert ol.stationary_points(MULTIMODAL, 0, 10, goal="max").x == 0
    assert "an end" in ol.stationary_points("x^3", -1, 2).message
    assert "unbounded" in ol.stationary_points("1/x", -1, 2).message
    assert ol.stationary_points("sqrt(x)", -1, 2).x == pytest.approx(0, abs=1e-9)


def test_the_display_shows_both_derivatives_and_the_ends():
    shown = ol.stationary_points("x^3 - 3x", -2.5, 2)._repr_html_()
    assert "f'(x) =" in shown and "f''(x) =" in shown and shown.count("<td>end</td>") == 2


@settings(max_examples=25)
@given(st.dictionaries(st.integers(-4, 4), st.integers(1, 3), min_size=1, max_size=3))
def test_polynomials_built_from_the_zeros_of_their_derivative(zeros):
    roots = [root for root, times in zeros.items() for _ in range(times)]
    text = " + ".join(
        f"({c!r})*x^{k}"
        for k, c in enumerate(np.polynomial.Polynomial.fromroots(roots).integ().coef.tolist())
    )
    found = ol.stationary_points(text, -4.7, 5.1)
    assert [(round(p.x, 5), p.order) for p in found] == [
        (x, m + 1) for x, m in sorted(zeros.items())
    ]


@pytest.mark.parametrize(("text", "cause"), [("ln x", "undefined"), ("sin(9000x)", "over 500")])
def test_refusals(text, cause):
    with pytest.raises(ol.InputError, match=cause):
        ol.stationary_points(text, -2, -1)
