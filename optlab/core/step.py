"""What a method hands to the driver: a record of each step, or the reason it cannot go on."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar, dataclass_transform

import numpy as np

from .words import show

T = TypeVar("T")
# Methods only minimise. Under goal="max" they see -f, and fields marked so are turned back.
Signed = Annotated[T, "signed"]


class Failure(Exception):
    """Ends a run. The driver turns it into a Result, so it never reaches the user."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(status, reason)
        self.status, self.reason = status, reason


@dataclass_transform(frozen_default=True, eq_default=False)
class Step:
    """One row of an iteration table. A subclass lists its fields, as a frozen dataclass does."""

    _columns: ClassVar[tuple[str, ...]]  # what the table shows; by default, every field
    _signed: ClassVar[tuple[str, ...]]
    _advice: ClassVar[str] = "Try a smaller eps, another start or another method."

    # The driver sets these on each record, so that a note can be built when it is read.
    _sign: ClassVar[int] = 1
    _before: ClassVar[Any] = None
    _stopped: ClassVar[bool] = False  # the stop rule held at this step

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def __init_subclass__(cls) -> None:
        own = fields(dataclass(frozen=True, eq=False)(cls))  # type: ignore[arg-type]
        cls._signed = tuple(f.name for f in own if "signed" in getattr(f.type, "__metadata__", ()))
        if not hasattr(cls, "_columns"):
            cls._columns = tuple(f.name for f in own)

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        names = (f.name for f in fields(self))  # type: ignore[arg-type]
        return all(np.array_equal(getattr(self, n), getattr(other, n)) for n in names)

    def __hash__(self) -> int:
        return hash(np.asarray(self.x).tobytes())

    @property
    def note(self) -> str:
        """One sentence: what was compared, with the numbers, and what follows."""
        return f"The estimate is x = {show(self.x)}."

    @property
    def _probes(self) -> dict[str, tuple[float, float]]:
        """The labelled points of a one-variable picture: x1 pairs with f1, and u with fu."""
        own = vars(self)
        values = {name: "f" + (name.removeprefix("x") or "x") for name in own}
        return {name: (own[name], own[value]) for name, value in values.items() if value in own}

    @property
    def _nodes(self) -> tuple[tuple[float, float], ...]:
        """The points that the step's parabola, chord or tangent passes through."""
        return ()
