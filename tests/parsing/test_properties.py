"""Random expressions in every style read back, and random text never crashes the reader."""

import operator
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optlab.errors import InputError
from optlab.parsing import formula, number, numbers

POINTS = np.array([-1.3, 0.4, 0.9, 2.1])
STYLES = ["plain", "unicode", "latex", "python", "matlab", "wolfram", "spreadsheet"]
HEADERS = ["f(x) = ", "𝑓(𝑥) = ", "f(x) = ", "lambda x: ", "@(x) ", "f[x_] := ", "="]
# Each operation: its meaning, and its form in each style. A and B stand for the operands.
FORMS = {
    "x": (lambda x: x, ["x", "𝑥", "x", "x", "x", "x", "B2"]),
    "half": (lambda x: 0.5, ["0.5", "0,5", "0{,}5", "5e-1", ".5", "0.5", "0,5"]),
    "pi": (lambda x: np.pi, ["pi", "π", r"\pi ", "np.pi", "pi", "Pi", "PI()"]),
    "+": (operator.add, ["A + B"] * 7),
    "-": (operator.sub, ["A - B", "A − B", *["A-B"] * 5]),
    "*": (operator.mul, ["A*B", "A·B", r"A \cdot B", "A * B", "A.*B", "A*B", "A*B"]),
    "/": (operator.truediv, ["A/B", "A÷B", r"\frac{A}{B}", "A / B", "A./B", "A/B", "A/B"]),
    "cube": (lambda u: u**3, ["A^3", "A³", "A^{3}", "A**3", "A.^3", "A^3", "POWER(A;3)"]),
    "exp": (np.exp, ["e^(A)", "𝑒^(A)", "e^{A}", "np.exp(A)", "exp(A)", "E^(A)", "EXP(A)"]),
    "sin": (np.sin, ["sin(A)", "𝑠𝑖𝑛(A)", r"\sin{A}", "math.sin(A)", "sin(A)", "Sin[A]", "SIN(A)"]),
    "root": (np.sqrt, ["sqrt(A)", "√(A)", r"\sqrt{A}", "A**.5", "sqrt(A)", "Sqrt[A]", "SQRT(A)"]),
    "abs": (abs, ["|A|", "∣A∣", r"\left|A\right|", "abs(A)", "abs(A)", "abs[A]", "abs(A)"]),
}
BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "cube": 3, "exp": 3, "root": 3}

expressions = st.recursive(
    st.sampled_from([("x",), ("x",), ("half",), ("pi",)]),
    lambda part: (
        st.tuples(st.sampled_from("+-*/"), part, part)
        | st.tuples(st.sampled_from(["cube", "exp", "sin", "root", "abs"]), part)
    ),
    max_leaves=8,
)


def written(expression, style):
    """The expression with only the brackets that precedence asks for."""
    kind, *parts = expression
    operands = {}
    for i, part in enumerate(parts):
        text = written(part, style)
        needed = 4 if kind in ("cube", "root") else BINDING[kind] + i if parts[1:] else 0
        is_loose = BINDING.get(part[0], 4) < needed
        is_loose |= kind == "cube" and text.startswith(r"\sin")  # \sin{x}^3 prints as sin x³
        operands[ord("AB"[i])] = f"({text})" if is_loose else text
    return FORMS[kind][1][style].translate(operands)


def value(expression, x):
    kind, *parts = expression
    with np.errstate(all="ignore"):
        return FORMS[kind][0](*([value(part, x) for part in parts] or [x])) + np.zeros_like(x)


def is_tame(expression):
    """Far from overflow and zero in every part, so that rounding cannot decide a comparison."""
    size = abs(value(expression, POINTS))
    return not ((size > 1e3) | (size < 1e-3)).any() and all(map(is_tame, expression[1:]))


def has_no_undefined_part(expression):
    is_defined = not np.isnan(value(expression, POINTS)).all()
    return is_defined and all(map(has_no_undefined_part, expression[1:]))


functions = expressions.map(lambda e: ("+", e, ("x",))).filter(is_tame)
functions = functions.filter(has_no_undefined_part)


@pytest.mark.parametrize("style", range(len(STYLES)), ids=STYLES)
@given(functions)
def test_every_style_reads_back(style, expression):
    f = formula(HEADERS[style] + written(expression, style))
    expected = pytest.approx(value(expression, POINTS), rel=1e-7, nan_ok=True)
    assert f(POINTS) == expected
    assert [f(x) for x in POINTS] == expected


@given(functions)
def test_our_own_text_and_latex_read_back(expression):
    f = formula(written(expression, 0))
    np.testing.assert_array_equal(formula(str(f))(POINTS), f(POINTS))
    assert formula(f.latex)(POINTS) == pytest.approx(f(POINTS), rel=1e-7, nan_ok=True)


@given(functions.filter(lambda expression: "abs" not in str(expression)))
def test_derivative_matches_a_complex_step(expression):
    slope = value(expression, POINTS + 1e-30j).imag / 1e-30
    slope[np.isnan(value(expression, POINTS))] = np.nan
    found = formula(written(expression, 0)).derivative()(POINTS)
    assert found == pytest.approx(slope, rel=1e-7, abs=1e-7, nan_ok=True)


PIECES = r"x x1 y e 2 0,5 1e308 + - * / ^ ( ) [ ] { } | _ , ; = . sin log max \frac √ ² → ∈ ≤ on"


@settings(max_examples=400)
@given(st.text() | st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9).map("".join))
def test_any_text_is_read_or_refused(text):
    with suppress(InputError):
        assert np.isfinite(number(text, "a"))
    with suppress(InputError):
        assert np.isfinite(numbers(text, "x0")).all()
    try:
        f = formula(text)
    except InputError:
        return
    assert f.gradient(np.ones(len(f.variables))).shape == (len(f.variables),)
    assert f.latex.count("{") == f.latex.count("}")
