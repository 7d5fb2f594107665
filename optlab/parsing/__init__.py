"""Typed text to a function and its derivatives. The text is read, never run.

spelling -> statement -> tokens -> grammar give a tree; evaluation, calculus and printing use it.
"""

from optlab.parsing.function import Formula, formula
from optlab.parsing.values import number, numbers

__all__ = ["Formula", "formula", "number", "numbers"]
