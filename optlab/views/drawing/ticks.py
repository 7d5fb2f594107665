"""A few short ticks in plain text, however deep the zoom. Typeset ones are slow to draw."""

import math

import numpy as np
from matplotlib.ticker import MaxNLocator

from .frame import Span

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
Ticks = dict[float, str]


def linear(span: Span, name: str, count: int, room: int, whole: bool) -> tuple[Ticks, str]:
    """Ticks of at most `room` characters, and the axis's name with any offset that they leave."""
    low, high = sorted(span)
    locator = MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=2 - whole)
    digits = 1 - math.floor(math.log10(high - low))

    def ticks(offset: float) -> Ticks:
        places = (
            round(float(t), digits + 1) for t in locator.tick_values(low - offset, high - offset)
        )
        inside = [t for t in places if low <= t + offset <= high]
        return dict(zip((t + offset for t in inside), _alike(inside), strict=True))

    plain = ticks(0.0)
    if max(map(len, plain.values()), default=math.inf) <= room or low <= 0 <= high:
        return plain, name
    middle = (low + high) / 2
    roundings = (round(middle, d) for d in range(digits - 3, digits + 1))
    offset = next((value for value in roundings if low <= value <= high), middle)
    if abs(offset) < 10 * (high - low):
        return plain, name
    return ticks(offset), f"{name} {'−' if offset > 0 else '+'} {abs(offset):.15g}"


def logarithmic(span: Span, count: int) -> Ticks:
    low, high = math.log10(span[0]), math.log10(span[1])
    powers = range(math.floor(low), math.ceil(high) + 1)
    if high - low < 2:
        values = [float(f"{m}e{p}") for p in powers for m in (1, 2, 5)]
        inside = {t: _alike([t])[0] for t in values if span[0] <= t <= span[1]}
        return inside if len(inside) > 1 else linear(span, "", count, 99, False)[0]
    stride = math.ceil((high - low) / count)
    shown = (p for p in powers if p % stride == 0 and low <= p <= high)
    return {10.0**p: str(10**p) if 0 <= p < 3 else "10" + str(p).translate(_RAISED) for p in shown}


def _alike(values: list[float]) -> list[str]:
    """All as decimals, or all with an exponent if that is shorter."""
    fixed = [
        np.format_float_positional(value + 0.0, 14, fractional=False, trim="-") for value in values
    ]
    parts = (f"{value:.13e}".split("e") for value in values)
    raised = [f"{float(m):.14g}e{int(e)}" if float(m) else "0" for m, e in parts]
    widest = [max(map(len, texts), default=0) for texts in (fixed, raised)]
    texts = fixed if widest[0] <= max(widest[1], 5) else raised
    return [text.replace("-", "−") for text in texts]
