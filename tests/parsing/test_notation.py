"""What students paste, and the function that it means."""

import numpy as np
import pytest
from numpy import arctan, cos, cosh, exp, log, log2, log10, pi, sin, sinh, sqrt, tan, tanh

from optlab.parsing import formula


def lab(x):
    return -3 * x * sin(0.75 * x) + exp(-2 * x)


PLAIN = {
    "x^2 - 5x + 1": lambda x: x**2 - 5 * x + 1,
    "f(x) = -3x sin(0.75x) + e^(-2x) -> min": lab,
    "-3x sin 0.75x + e^{-2x}": lab,
    "(x-1)(x-2)(x+4)": lambda x: (x - 1) * (x - 2) * (x + 4),
    "x(x+1)": lambda x: x * (x + 1),
    "x**3 - 1e-3*x": lambda x: x**3 - x / 1000,
    "1e-3x + 2e-3*x": lambda x: 0.003 * x,
    "3xlnx - 2x": lambda x: 3 * x * log(x) - 2 * x,
    "ctg x + arctg(2x) - lg x": lambda x: 1 / tan(x) + arctan(2 * x) - log10(x),
    "sh x + ch x - th x": lambda x: sinh(x) + cosh(x) - tanh(x),
    "arcctg(-x) + acot(-x)": lambda x: pi / 2 + arctan(x) - arctan(1 / x),
    "log_2(x) + log(x)": lambda x: log2(x) + log(x),
    "log_2x + log10(x) + log3 x": lambda x: log2(x) + log10(x) + log(x) / log(3),
    "max(x, 2 - x) + min(x^2, 1)": lambda x: max(x, 2 - x) + min(x**2, 1),
    "max(0,1-x)": lambda x: max(0, 1 - x),
    "max(0,5x; 0,3; x - 1)": lambda x: max(0.5 * x, 0.3, x - 1),
    "pow(x, 0,5)": sqrt,
    "  SIN(X) + Exp(-X)\u200b\n": lambda x: sin(x) + exp(-x),
    "\ufeffx^2\u00a0+\r\n1.\r\n": lambda x: x**2 + 1,
}
PRECEDENCE = {
    "-x^2 + 2^-x": lambda x: -(x**2) + 2 ** (-x),
    "2^3^x": lambda x: 2 ** (3**x),
    "e^-x^2": lambda x: exp(-(x**2)),
    "x^3/3 - x^2e^-x": lambda x: x**3 / 3 - x**2 * exp(-x),
    "x**1/2": lambda x: x / 2,
    "e^xsinx": lambda x: exp(x) * sin(x),
    "x 2^x": lambda x: x * 2**x,
    "sin^2 x + cos²(3x)": lambda x: sin(x) ** 2 + cos(3 * x) ** 2,
    "sin x cos x": lambda x: sin(x) * cos(x),
    "sin x^2 + sin(x)^2": lambda x: sin(x**2) + sin(x) ** 2,
    "sin5x + sin2πx + sin 2(x+1)": lambda x: sin(5 * x) + sin(2 * pi * x) + sin(2 * x + 2),
    "ln x/x + sin x e^x": lambda x: log(x) / x + sin(x) * exp(x),
    "√x/2 + x ln2": lambda x: sqrt(x) / 2 + x * log(2),
    "|x - 2| + √x": lambda x: abs(x - 2) + sqrt(x),
    "|x - |x - 1|| + ln|x|": lambda x: abs(x - abs(x - 1)) + log(x),
    "|2|x| - 1| + |x-1||x+1|": lambda x: abs(2 * x - 1) + abs(x**2 - 1),
    "|x-1|x + |x|": lambda x: abs(x - 1) * x + x,
}
COPIED = {
    "Y = 0,25·Х³ − 1,5×Х": lambda x: 0.25 * x**3 - 1.5 * x,
    "g(t) = t⁴ – 7t + t⁻¹": lambda t: t**4 - 7 * t + 1 / t,
    "𝑓(𝑥) = 𝑥𝑐𝑜𝑠(𝑥) − 𝜋𝑥 → 𝑚𝑖𝑛": lambda x: x * cos(x) - pi * x,
    "φ(α) = ½α² + e⁻²": lambda a: a**2 / 2 + exp(-2),
    "³√x + x²√x + e⁻²ˣ": lambda x: x ** (1 / 3) + x**2.5 + exp(-2 * x),
    "〖(𝑥−1)〗^2 + sin\u2061(𝑥)": lambda x: (x - 1) ** 2 + sin(x),
    "x<sup>4</sup> - 3x": lambda x: x**4 - 3 * x,
    "<i>x</i>&sup2; &minus; x": lambda x: x**2 - x,
}
LATEX = {
    r"$f(x) = \frac{x^3}{3} - \sqrt[3]{x} \cdot \ln\left(1 + x\right) \to \min$": lambda x: (
        x**3 / 3 - x ** (1 / 3) * log(1 + x)
    ),
    r"\operatorname{tg} x + \dfrac{1}{x}": lambda x: tan(x) + 1 / x,
    r"\[ \left|x - 1\right| + 0{,}5\,\mathrm{e}^{x} \]": lambda x: abs(x - 1) + exp(x) / 2,
    r"{{\sin }^{2}}x + {\log _2}x + \mathop{\rm tg} x": lambda x: sin(x) ** 2 + log2(x) + tan(x),
    r"\frac12 x + \frac\pi2 + \sin2x": lambda x: x / 2 + pi / 2 + sin(2 * x),
    r"2\max(x, 1) + \min\{x, 1\}": lambda x: 2 * max(x, 1) + min(x, 1),
}
CODE = {
    "lambda x: np.exp(x) - math.sin(x) + pow(x, 3)": lambda x: exp(x) - sin(x) + x**3,
    "def f(val: float) -> float:\n    return np.e - val  # a line": lambda x: np.e - x,
    "math.log(x, 2) + Log[3, x]": lambda x: log2(x) + log(x) / log(3),
    "h = @(x) x.^3 - 2.*x./(1 + x);": lambda x: x**3 - 2 * x / (1 + x),
    "g[x_] := x Sin[x] - Sqrt[x]": lambda x: x * sin(x) - sqrt(x),
    "=B3^3-EXP(B3)": lambda x: x**3 - exp(x),
    "=POWER($E$2;2)+PI()*LOG(E2)": lambda x: x**2 + pi * log10(x),
    "LOG10(A1)": log10,
    "=СТЕПЕНЬ(A1;3)+КОРЕНЬ(A1)": lambda x: x**3 + sqrt(x),
}
ONE_VARIABLE = PLAIN | PRECEDENCE | COPIED | LATEX | CODE

SEVERAL_VARIABLES = [
    ("4x1^2 - 3x1x2 + x2^2 + x1", "x1 x2", lambda a, b: 4 * a**2 - 3 * a * b + b**2 + a),
    ("f(x_1, x_2) = x_1^{2} + 3x_1x_2 + e^{x_2}", "x1 x2", lambda a, b: a**2 + 3 * a * b + exp(b)),
    ("5x₁² + x₂² − x₁x₃", "x1 x2 x3", lambda a, b, c: 5 * a**2 + b**2 - a * c),
    ("z = y^2 + 3xy + 4x^2", "x y", lambda x, y: y**2 + 3 * x * y + 4 * x**2),
    ("f(y, x) = y^2 + 3x", "y x", lambda y, x: y**2 + 3 * x),
    ("(x[0] - 2)**2 + 5*x[1]**2", "x1 x2", lambda a, b: (a - 2) ** 2 + 5 * b**2),
    ("@(X) X(1)^2 + 2*X(1)*X(2)", "x1 x2", lambda a, b: a**2 + 2 * a * b),
    ("F(x1,x2)=x2", "x1 x2", lambda a, b: b),
    (r"f(\vec{x}) = x^2_1 - x_2", "x1 x2", lambda a, b: a**2 - b),
    ("x^2y + sin xy", "x y", lambda x, y: x**2 * y + sin(x * y)),
    (r"f\left( {{x}_{2}},{x_1} \right)={{x}_{2}}-{x_1^2}", "x2 x1", lambda b, a: b - a**2),
    ("x_10 - x_9", "x9 x10", lambda a, b: b - a),
]


@pytest.mark.parametrize("text", ONE_VARIABLE)
def test_one_variable(text):
    f = formula(text)
    assert len(f.variables) == 1
    for x in (0.3, 0.8, 1.7):
        assert f(x) == pytest.approx(ONE_VARIABLE[text](x), rel=1e-12)
        assert formula(str(f))(x) == f(x)


@pytest.mark.parametrize(("text", "names", "meaning"), SEVERAL_VARIABLES)
def test_several_variables(text, names, meaning):
    f = formula(text)
    point = [0.7, 1.9, -0.4][: len(f.variables)]
    assert f.variables == tuple(names.split())
    assert f(point) == pytest.approx(meaning(*point), rel=1e-12)
    assert formula(str(f))(point) == f(point)


@pytest.mark.parametrize(
    "text",
    [
        *("1) 2x^2", "12. f(x) = 2x^2", "№3 y = 2x^2", "Вариант 7. F(x)=2x^2", "б) y = 2x^2;"),
        *("f_1(x) = 2x^2", "z = f(x) = 2x^2", "x -> 2x^2", "`2x^2`", "2x^2, x ∈ ℝ"),
    ],
)
def test_decoration_is_dropped(text):
    f = formula(text)
    assert (f(3.0), f.goal, f.bounds, f.text) == (18, None, None, text)


@pytest.mark.parametrize(
    ("text", "understood", "goal", "bounds"),
    [
        ("5x - x^2 → max, x ∈ [0; 2π]", "5x - x^2", "max", (0, 2 * pi)),
        (r"min f(x) = x^4 - x, x \in [-1,5; 2]", "x^4 - x", "min", (-1.5, 2)),
        ("Найти минимум функции y = x^2 на отрезке [0,5; 2].", "x^2", "min", (0.5, 2)),
        ("3. Find the maximum of x^2 on the interval [0, 2]", "x^2", "max", (0, 2)),
        (r"\min_{x} x^2", "x^2", "min", None),
        (r"\max\limits_{0 \le x \le 1} \left(x^2 - x\right)", "x^2 - x", "max", (0, 1)),
        ("min (x-1)^2, -1 <= x <= pi", "(x - 1)^2", "min", (-1, pi)),
        ("x^2 (0 ≤ x ≤ 2)", "x^2", None, (0, 2)),
        ("Наи\u0306ти максимум x^2, x ∈ [a; b], a = 0, b = 1", "x^2", "max", (0, 1)),
        ("x^2 на отрезке [a; b]", "x^2", None, None),
        ("Знайти мінімум функції f(x) = x^2 на відрізку [-3; 5]", "x^2", "min", (-3, 5)),
        ("Варіант 2. Знайдіть найбільше значення функції y = x^2 від 0 до 3", "x^2", "max", (0, 3)),
        ("Мінімізувати цільову функцію x^2 на [0; 1] з точністю 0,01", "x^2", "min", (0, 1)),
        ("x^2 на отрезке [-1; 0] с точностью ε = 10^-3", "x^2", None, (-1, 0)),
        (r"x^2,\quad x\in[0;1],\ \varepsilon=10^{-3}", "x^2", None, (0, 1)),
        ("x^2; a=0; b=1; eps=0,01", "x^2", None, (0, 1)),
        ("x^2, 0 < x < 1 with an accuracy of 0.01", "x^2", None, (0, 1)),
        ("x^2, L0 = [0, 10], x0 = 1", "x^2", None, (0, 10)),
        ("x^2, x = 0..2, x ≠ 1", "x^2", None, (0, 2)),
        ("x1 - x2 → min, x^0 = (0,5; 1)^T", "x1 - x2", "min", None),
        ("x1 - x2, -5 ≤ xi ≤ 5", "x1 - x2", None, ((-5, 5), (-5, 5))),
        ("x^2 [0,2]", "x^2", None, (0, 2)),
        ("x^2 max, a = 1, b = 2", "x^2", "max", (1, 2)),
        ("2 sin(x) = 0 for x from 3 to 4", "2*sin(x)", "root", (3, 4)),
        ("x - y, y ∈ [2, 3], x ∈ [0, 1]", "x - y", None, ((0, 1), (2, 3))),
        ("x - y, (x, y) ∈ [0, 1] × [2, 3]", "x - y", None, ((0, 1), (2, 3))),
        ("x1 - x2 -> min, -5 ≤ x_i ≤ 5", "x1 - x2", "min", ((-5, 5), (-5, 5))),
    ],
)
def test_goal_and_interval(text, understood, goal, bounds):
    f = formula(text)
    assert (str(f), f.goal, f.bounds) == (understood, goal, bounds)
