"""Names for the types that the methods' signatures use."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Matrix = NDArray[np.float64]
Scalar = Callable[[float], float]
Field = Callable[[Vector], float]
Gradient = Callable[[Vector], Vector]
Hessian = Callable[[Vector], Matrix]

# What a user may hand over: text stands for a typed formula or number.
Function = Callable[[Any], Any] | str
Number = float | str
Point = Sequence[Number] | NDArray[Any] | str
Goal = Literal["min", "max"]
RootGoal = Literal["min", "max", "root"]
