"""Any number of further problems, each made from a seed.

Every other one has the round numbers of an assignment, which make ties, zeros and exact hits.
"""

import random
from typing import Any

import numpy as np

from .case import Case

_DIPS = ("{u}^2", "{u}^2 + {u}^4/10", "e^{u} - {u}", "e^(-{u}) + {u}")  # each is lowest at u = 0


class _Draw(random.Random):
    is_round = False

    def number(self, low: float, high: float) -> float:
        parts = 2 if self.is_round else 100
        return self.randint(round(low * parts), round(high * parts)) / parts


def seeded(model: Case, seed: int) -> Case:
    """It has the arguments of the model, and its eps."""
    draw = _Draw(seed)
    draw.is_round = seed % 2 == 1
    text, minimum, values = _bowl(draw) if model.size else _dip(draw, model)
    arguments = {name: values.get(name, value) for name, value in model.arguments.items()}
    about = "round numbers" if draw.is_round else "random numbers"
    enough = 100 * model.eps if model.size else 0.0  # a zigzag ends early under the usual rules
    return Case(text, arguments, about, known=minimum, enough=enough, is_seeded=True)


def _dip(draw: _Draw, model: Case) -> tuple[str, float, dict[str, Any]]:
    """A method that keeps no interval starts near, where every textbook's version converges."""
    is_safe = bool({"a", "delta"} & model.arguments.keys())
    best = draw.number(-1, 2) if draw.is_round else draw.number(-5, 5)
    left, right = (best + side * draw.number(0.5, 3 if is_safe else 1) for side in (-1, 1))
    dip, scale = draw.choice(_DIPS), draw.choice([1, 0.5, 2 if is_safe else 1])
    dip = f"({dip})" if scale != 1 and " " in dip else dip
    text = _sum((scale, dip.format(u=_from("x", best))), (draw.choice([0, -1, 3]), ""))
    values = {"a": left, "b": right, "x0": left, "x1": right, "delta": draw.choice([0.1, 0.5, 1])}
    if "x2" in model.arguments:
        values |= {"x1": (left + right) / 4 + best / 2, "x2": right}
    elif "x1" not in model.arguments:
        values["x0"] = draw.choice([left, right])
    return text, best, {name: round(float(value), 4) for name, value in values.items()}


def _bowl(draw: _Draw) -> tuple[str, Any, dict[str, Any]]:
    if draw.is_round:
        u, v = draw.number(0.5, 2), draw.choice([0.5, 1.5, 2.0])
        p = draw.number(1, 2)
        q, tilt = draw.choice([p, draw.number(1, 2)]), draw.choice([0, 0, 1, -1])
        start = draw.choice([[0.0, 0.0], [1.0, 1.0], [u + p, v - 2 * p]])
    else:
        u, v, p, q = (draw.number(*ends) for ends in [(-4, 4)] * 2 + [(0.7, 3)] * 2)
        tilt = round(draw.uniform(-1.4, 1.4) * (p * q) ** 0.5, 1)
        start = [round(draw.uniform(-5, 5), 1) for _ in range(2)]
    d1, d2 = _from("x1", u), _from("x2", v)
    text = _sum((p, f"{d1}^2"), (tilt, f"{d1}·{d2}"), (q, f"{d2}^2"))
    return text, np.array([u, v]), {"x0": start}


def _from(variable: str, place: float) -> str:
    return f"({_sum((1, variable), (-place, ''))})" if place else variable


def _sum(*terms: tuple[float, str]) -> str:
    """As a person writes it: with no factor of 1, no term of 0 and no sign after a sign."""
    words = []
    for factor, term in (term for term in terms if term[0]):
        digits = "" if abs(factor) == 1 and term else f"{abs(factor):g}"
        words += ["-" if factor < 0 else "+", digits + term]
    return " ".join(words).removeprefix("+ ")
