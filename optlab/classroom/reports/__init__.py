"""A lab report as one file: `study` runs the methods, `sections` fills a `document` with what
they found, and `word`, `tex` or `web` writes it."""

from .writing import report

__all__ = ["report"]
