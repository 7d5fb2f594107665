"""Draws the student's points beside the right ones, up to the step that went wrong."""

from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes

from ...views.drawing.still import Picture, drawing
from ...views.drawing.style import FONT, STYLES
from .case import Case
from .trial import Fault

_ROWS = 5  # earlier points would squeeze the wrong one into a few pixels


def draw(case: Case, fault: Fault) -> Picture:
    with drawing(), matplotlib.style.context(["default", {"font.size": FONT - 1}]):
        figure = Picture(figsize=(6.4, 3.8), layout="constrained")
        if case.size:
            _paths(figure.add_subplot(), case, fault)
        else:
            curve, steps = figure.subplots(2, sharex=True)
            _probes(curve, steps, case, fault)
        figure.legend(loc="outside lower center", ncols=4, frameon=False, columnspacing=1.0)
    return figure


def _probes(curve: Axes, steps: Axes, case: Case, fault: Fault) -> None:
    yours = np.nan_to_num(fault.yours[-_ROWS:])
    order = np.arange(len(fault.yours))[-_ROWS:] + 1
    right = np.array(fault.right[-1:])
    sure = [*yours[:-1], *right, *(fault.interval or ()), case.minimum]
    reach = 2 * (np.ptp(sure) or 5.0)
    yours = yours.clip(min(sure) - reach, max(sure) + reach)  # the last may have flown off
    x = np.linspace(min(sure), max(sure), 200)
    curve.plot(x, case.functions[0](x), **STYLES["curve"].look)
    lowest = case.functions[0](case.minimum)
    curve.plot(case.minimum, lowest, label="solution", **STYLES["best"].look)
    if fault.interval:
        curve.axvspan(*fault.interval, label="right interval", **STYLES["kept"].look)
        steps.axvspan(*fault.interval, **STYLES["kept"].look)
    if len(right):
        steps.plot(right, order[-1], label="right", **STYLES["probe"].look)
    steps.plot(yours, order, label="yours", **STYLES["new"].look)
    curve.set(ylabel="f(x)")
    steps.set(xlabel="x", ylabel="point", yticks=order, ylim=(order[-1] + 0.7, order[0] - 0.7))


def _paths(ax: Axes, case: Case, fault: Fault) -> None:
    """With more than two variables, the first two are shown."""
    right, yours = (np.reshape(path, (-1, case.size))[:, :2] for path in (fault.right, fault.yours))
    yours = np.nan_to_num(yours).clip(-1e3, 1e3)
    shown = np.vstack([right, yours, case.minimum[:2]])
    centre, reach = (shown.min(0) + shown.max(0)) / 2, 0.6 * np.ptp(shown, axis=0).max()
    across = np.linspace(-reach, reach, 80)
    grid = np.meshgrid(centre[0] + 2 * across, centre[1] + across)
    values = case.f(np.array([*grid, *(np.full_like(grid[0], x) for x in case.minimum[2:])]))
    levels = np.unique(np.nanquantile(values, np.linspace(0.12, 0.95, 7) ** 2))
    ax.contour(*grid, values, levels, colors="0.8", linewidths=0.8, linestyles="solid")
    if len(right):
        ax.plot(*right.T, label="right", **STYLES["probe"].look)[0].set(lw=3.5, ms=12)
    ax.plot(*yours.T, label="yours", **STYLES["new"].look)[0].set(lw=1.5, ms=7)
    side = 1 if yours[0, 0] >= centre[0] else -1  # away from the path
    place: dict[str, Any] = {"xytext": (9 * side, 0), "ha": "left" if side > 0 else "right"}
    ax.annotate("start", yours[0], textcoords="offset points", va="center", **place)
    ax.plot(*case.minimum[:2], label="solution", **STYLES["best"].look)
    ax.set(xlabel="x1", ylabel="x2", aspect="equal")
