"""Least-squares test problems of Moré, Garbow and Hillstrom (1981), with their usual starts.

The residuals accept complex numbers, so a complex step gives gradients exact to rounding.
"""

import numpy as np
from numpy import exp, sqrt

T = np.arange(1, 11)
T13 = np.arange(1, 14) / 10
BARD = [0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39]


def helical(x):
    theta = np.arctan(x[1] / x[0]) / (2 * np.pi) + 0.5 * (x[0].real < 0)
    return [10 * (x[2] - 10 * theta), 10 * (sqrt(x[0] ** 2 + x[1] ** 2) - 1), x[2]]


def bard(x):
    u = np.arange(1, 16)
    return BARD - x[0] - u / ((16 - u) * x[1] + np.minimum(u, 16 - u) * x[2])


def powell(x):
    a, b, c, d = x.reshape(-1, 4).T
    return np.r_[a + 10 * b, sqrt(5) * (c - d), (b - 2 * c) ** 2, sqrt(10) * (a - d) ** 2]


def wood(x):
    a, b, c, d = x
    valleys = [10 * (b - a * a), 1 - a, sqrt(90) * (d - c * c), 1 - c]
    return [*valleys, sqrt(10) * (b + d - 2), (b - d) / sqrt(10)]


def brown_dennis(x):
    t = np.arange(1, 21) / 5
    return (x[0] + t * x[1] - exp(t)) ** 2 + (x[2] + x[3] * np.sin(t) - np.cos(t)) ** 2


def biggs(x):
    y = exp(-T13) - 5 * exp(-10 * T13) + 3 * exp(-4 * T13)
    return x[2] * exp(-T13 * x[0]) - x[3] * exp(-T13 * x[1]) + x[5] * exp(-T13 * x[4]) - y


def watson(x):
    powers = (np.arange(1, 30) / 29)[:, None] ** np.arange(len(x))
    fit = powers[:, :-1] @ (np.arange(1, len(x)) * x[1:]) - (powers @ x) ** 2 - 1
    return np.r_[fit, x[0], x[1] - x[0] ** 2 - 1]


def rosenbrock(x):
    return np.r_[10 * (x[1::2] - x[::2] ** 2), 1 - x[::2]]


def chained(x):
    return np.r_[10 * (x[1:] - x[:-1] ** 2), 1 - x[:-1]]


def broyden(x):
    return (3 - 2 * x) * x - np.r_[0, x[:-1]] - 2 * np.r_[x[1:], 0] + 1


RESIDUALS = {
    "rosenbrock": (rosenbrock, [-1.2, 1]),
    "freudenstein": (
        lambda x: [
            -13 + x[0] + ((5 - x[1]) * x[1] - 2) * x[1],
            -29 + x[0] + ((x[1] + 1) * x[1] - 14) * x[1],
        ],
        [0.5, -2],
    ),
    "powell badly scaled": (
        lambda x: [1e4 * x[0] * x[1] - 1, exp(-x[0]) + exp(-x[1]) - 1.0001],
        [0, 1],
    ),
    "brown badly scaled": (lambda x: [x[0] - 1e6, x[1] - 2e-6, x[0] * x[1] - 2], [1, 1]),
    "beale": (lambda x: [1.5, 2.25, 2.625] - x[0] * (1 - x[1] ** T[:3]), [1, 1]),
    "jennrich": (lambda x: 2 + 2 * T - exp(T * x[0]) - exp(T * x[1]), [0.3, 0.4]),
    "helical valley": (helical, [-1, 0, 0]),
    "bard": (bard, [1, 1, 1]),
    "box": (
        lambda x: exp(-T / 10 * x[0]) - exp(-T / 10 * x[1]) - x[2] * (exp(-T / 10) - exp(-T)),
        [0, 10, 20],
    ),
    "powell singular": (powell, [3, -1, 0, 1]),
    "wood": (wood, [-3, -1, -3, -1]),
    "brown dennis": (brown_dennis, [25, 5, -5, -1]),
    "biggs": (biggs, [1, 2, 1, 1, 1, 1]),
    "watson": (watson, [0] * 6),
    "extended rosenbrock": (rosenbrock, [-1.2, 1] * 5),
    "chained rosenbrock": (chained, [-1.2, 1] * 5),
    "extended powell": (powell, [3, -1, 0, 1] * 2),
    "penalty": (lambda x: np.r_[sqrt(1e-5) * (x - 1), x @ x - 0.25], T),
    "variably dimensioned": (lambda x: np.r_[x - 1, T @ (x - 1), (T @ (x - 1)) ** 2], 1 - T / 10),
    "trigonometric": (lambda x: 10 - np.cos(x).sum() + T * (1 - np.cos(x)) - np.sin(x), [0.1] * 10),
    "brown almost linear": (lambda x: np.r_[x[:-1] + x.sum() - 11, x.prod() - 1], [0.5] * 10),
    "broyden": (broyden, [-1] * 10),
}


def problem(name):
    """f, its gradient and the start."""
    residuals, x0 = RESIDUALS[name]

    def f(x):
        return np.sum(np.square(residuals(x)))

    def grad(x):
        return np.array([f(x + 1e-30j * axis).imag * 1e30 for axis in np.eye(len(x))])

    return f, grad, np.array(x0, dtype=float)
