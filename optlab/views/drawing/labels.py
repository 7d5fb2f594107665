"""Finds each label a place where it hides nothing. Lengths are in inches."""

from collections.abc import Iterator

import numpy as np

from ...core.types import Matrix, Vector

_LETTER, _LINE, _GAP = 0.115, 0.19, 0.08
_SIDES = np.array([(0, 1), (0, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (1, -1), (-1, -1)])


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
        half = np.array([_LETTER * len(text), _LINE]) / 2
        offsets = _SIDES * (half + _GAP / np.linalg.norm(_SIDES, axis=1, keepdims=True) + 0.01)
        centres = (point + offsets)[:, None]
        cost = 0.1 * np.arange(len(_SIDES))
        cost += 4 * (abs(centres - dots) < half + 0.04).all(axis=2).any(axis=1)
        cost += 2 * (abs(centres - lines) < half + 0.02).all(axis=2).any(axis=1)
        blocked = (abs(centres[:, 0] - size / 2) > size / 2 - half).any(axis=1)
        for centre, extent in taken:
            blocked |= (abs(centres[:, 0] - centre) < half + extent + 0.02).all(axis=1)
        if not blocked.all():
            offset = offsets[np.where(blocked, np.inf, cost).argmin()]
            taken.append((point + offset, half))
            yield i, text, offset
