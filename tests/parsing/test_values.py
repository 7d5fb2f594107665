from math import inf, nan, pi, sqrt

import numpy as np
import pytest

from optlab.errors import InputError
from optlab.parsing import number, numbers


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        *((3, 3), (np.float32(0.5), 0.5), (np.int64(2), 2), ("2pi", 2 * pi), ("0,001", 0.001)),
        *(("10^-4", 1e-4), ("1e-3", 1e-3), ("-π/2", -pi / 2), ("√2", sqrt(2)), ("5·10⁻³", 0.005)),
    ],
)
def test_number(value, expected):
    assert type(number(value, "eps")) is float
    assert number(value, "eps") == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    "value",
    [True, np.True_, None, 1j, [1], nan, inf, 10**400, "", "x", "inf", "1/0", "10-4", "1 000"],
    ids=lambda value: repr(value)[:12],
)
def test_not_a_number(value):
    with pytest.raises(InputError, match="^eps must be a finite number, such as"):
        number(value, "eps")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(-1,2; 1)", [-1.2, 1]),
        ("[0, 2pi]", [0, 2 * pi]),
        ("-1.2, 1", [-1.2, 1]),
        ("-1.2,1", [-1.2, 1]),
        ("0,5, 2", [0.5, 2]),
        ("1 2 -3", [1, 2, -3]),
        ("1,5 2,5", [1.5, 2.5]),
        ("(1,5)", [1, 5]),
        ("(1; 2)^T", [1, 2]),
        ("0..2", [0, 2]),
        ("1 - 2", [-1]),
        ("(1+2)*(3+4)", [21]),
    ],
)
def test_numbers(text, expected):
    assert numbers(text, "x0") == expected


@pytest.mark.parametrize("text", ["1,5", "0,2pi", "2 pi", "1 000", "", "()", "1;;2", "x; 1", None])
def test_not_numbers(text):
    with pytest.raises(InputError, match="^x0 must be numbers"):
        numbers(text, "x0")
