"""Finds each label a place where it hides nothing. Lengths are in inches."""

from collections.abc import Iterator

import numpy as np

from ...core.types import Matrix, Vector
from .brush import width_of
from .style import FONT

_LINE = 0.19
# The places to try, best first: all round the point, then the same in two wider rings.
_SIDES = np.array([(0, 1), (0, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (1, -1), (-1, -1)] * 3)
_GAPS = np.repeat([0.09, 0.2, 0.4], 8)[:, None] / np.linalg.norm(_SIDES, axis=1, keepdims=True)
_COSTS = np.repeat([0, 0.8, 3], 8) + np.tile(np.arange(8) / 10, 3)


def arrange(
    labels: list[tuple[str, Vector]], dots: Matrix, lines: Matrix, size: Vector
) -> Iterator[tuple[int, str, Vector]]:
    """For each label that fits: its index, its text, and its centre's offset from its point."""
    taken: list[tuple[Vector, Vector]] = []
    for i, (_, point) in enumerate(labels):
        together = [j for j, (_, other) in enumerate(labels) if abs(other - point).max() < 0.02]
        if together[0] != i:
            continue
        text = ", ".join(labels[j][0] for j in together)
        half = np.array([width_of(text, FONT, "bold"), _LINE]) / 2
        centres = point + _SIDES * (half + _GAPS)
        cost = _COSTS + 6 * _covers(centres, half + 0.05, dots)
        cost += 2 * _covers(centres, half + 0.02, lines)
        blocked = (abs(centres - size / 2) > size / 2 - half).any(axis=1)
        for centre, extent in taken:
            blocked |= _covers(centres, half + extent + 0.03, centre[None])
        if not blocked.all():
            centre = centres[np.where(blocked, np.inf, cost).argmin()]
            taken.append((centre, half))
            yield i, text, centre - point


def _covers(centres: Matrix, half: Vector, points: Matrix) -> Vector:
    """Whether a box around each centre holds any of the points."""
    across, up = (abs(centres[:, [i]] - points[:, i]) < half[i] for i in (0, 1))
    return (across & up).any(axis=1)
