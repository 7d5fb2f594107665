"""Still pictures: `plot` and `filmstrip`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..core.arguments import whole
from ..core.result import Result
from ..core.table import Table
from ..errors import InputError
from ..parsing import Formula, formula
from .drawing.canvas import HEIGHT, WIDTH, add_legend, drawing, paint, still
from .drawing.frame import Frame, framed
from .scenes import charts, scene_of
from .scenes.race import RaceScene, labelled


def plot(
    result: Any,
    step: Any = None,
    ax: Any = None,
    *,
    line: bool = False,
    log: str | None = None,
    title: str | None = None,
    **where: Any,
) -> Figure:
    """A picture of a run, a function or a measurement.

    plot(run)                  the whole run
    plot(run, step)            one step and the reason for it; -1 is the last
    plot(run, step, line=True) with f along the step, for several variables
    plot([run, run])           several runs together; a dict gives them labels
    plot(f, a, b)              a curve; f may be a list or a dict of functions
    plot(f, bounds)            a contour map
    plot(stationary_points(f, a, b)), plot(convergence(run)), or a list of the latter
    plot(table)                the first column against the others; log is "x", "y", "xy" or ""

    With `ax`, the main panel alone is drawn into those Matplotlib axes.
    """
    if ax is not None and not isinstance(ax, Axes):  # plot(f, a, b)
        where["b"], ax = ax, None
    if unknown := where.keys() - {"a", "b", "bounds"}:
        raise InputError(f"plot has no option {unknown.pop()!r}. See help(plot).")
    with drawing():
        if isinstance(result, Result):
            frame = _run(result, step, line, ax is not None)
            is_map = frame.views[0].square and len(frame.views) == 2  # it has room to be larger
            size = (WIDTH, HEIGHT + 0.8 * is_map)
        else:
            frame, size = _other(
                result, where.get("a", where.get("bounds", step)), where.get("b"), log
            )
        if title is not None:
            frame.views[0] = replace(frame.views[0], title=title)
        if ax is None:
            return still(frame, *size)
        view = frame.views[0]
        if view.square:
            ax.set_box_aspect(1)
            ax.apply_aspect()
        paint(ax, replace(view, xlabel=view.xlabel or frame.views[-1].xlabel))
        if frame.legend and not isinstance(result, Result):
            add_legend(ax, frame.legend)
        return ax.figure


def _run(result: Result, step: Any, line: bool, one_panel: bool) -> Frame:
    scene = scene_of(result, line)
    if step is None and not line:
        return scene.overview()
    k = scene.index(0 if step is None else step)
    if one_panel:
        return Frame([replace(scene.single(k), title=scene.title(k))])
    return framed(*scene.views(k))


def _other(subject: Any, a: Any, b: Any, log: str | None) -> tuple[Frame, tuple[float, float]]:
    """The frame for anything but a single run, and its size."""
    if isinstance(subject, Table):
        return charts.columns(subject, log), (7, HEIGHT + 0.3)
    if hasattr(subject, "points"):
        return charts.stationary(subject), (7.5, 4.8)
    items = subject if isinstance(subject, list | tuple | Mapping) else [subject]
    first = next(iter(items.values() if isinstance(items, Mapping) else items), None)
    if isinstance(first, Result):
        return RaceScene(items).overview(), (WIDTH, HEIGHT + 0.5)
    if hasattr(first, "errors"):
        return charts.rates(labelled(items, lambda rate: rate.label or "errors")), (WIDTH, HEIGHT)
    if not isinstance(first, str) and not callable(first):
        raise InputError(f"plot needs a run, a function or a table, not {subject!r:.60}.")
    typed = formula(first) if isinstance(first, str | Formula) else None
    if b is None and (isinstance(a, Iterable) and not isinstance(a, str) or _is_surface(typed)):
        if _is_surface(typed) or all(isinstance(v, Iterable) and not isinstance(v, str) for v in a):
            return charts.contour_map(first, a), (4.7, 4.8)
        a, b = a
    return charts.curves(labelled(items, charts.function_name), a, b), (7, HEIGHT)


def _is_surface(typed: Formula | None) -> bool:
    return typed is not None and len(typed.variables) > 1


def filmstrip(result: Result, steps: int | Iterable[int] = 3, *, columns: int = 3) -> Figure:
    """Steps side by side, for print. `steps` is how many of the first, or a list of which."""
    if not isinstance(result, Result):
        raise InputError("result must be what a method returned: filmstrip(brent(f, a, b)).")
    with drawing():
        scene = scene_of(result)
        if not isinstance(steps, Iterable):
            steps = range(min(whole(steps, "steps"), scene.last + 1))
        chosen = [scene.index(step) for step in steps]
        if not 0 < len(chosen) <= 30:
            raise InputError(f"steps must name from 1 to 30 steps, but it names {len(chosen)}.")
        across = 2 if len(chosen) == 4 and columns == 3 else whole(columns, "columns")
        across = min(across, len(chosen))
        down = math.ceil(len(chosen) / across)
        views = [
            replace(
                scene.single(k),
                title=f"step {k}",
                cell=(i % across / across, 1 - (i // across + 1) / down, 1 / across, 1 / down),
            )
            for i, k in enumerate(chosen)
        ]
        return still(framed(*views), max(WIDTH, 3 * across), 2.85 * down + 0.3)
