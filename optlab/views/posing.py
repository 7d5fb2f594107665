"""Hands one set of arguments to methods whose signatures differ."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..core import arguments
from ..core.method import Method
from ..core.result import Result
from ..errors import InputError
from .scenes.race import labelled

# Where a method that wants starts begins, as shares of [a, b].
_FROM_INTERVAL = {1: [0.5], 2: [0, 1], 3: [0, 0.5, 1]}


class Entrant(NamedTuple):
    """A method, with the options that `functools.partial` fixed for it."""

    method: Method
    fixed: dict[str, Any]

    @classmethod
    def of(cls, given: Any) -> "Entrant":
        is_partial = isinstance(given, partial) and not given.args
        method, fixed = (given.func, given.keywords) if is_partial else (given, {})
        if not isinstance(method, Method):
            raise InputError(
                f"method must be one of optlab's, such as ol.brent, not {given!r:.60}. "
                "For your own code, compare what ol.record returns."
            )
        return cls(method, fixed)

    @property
    def label(self) -> str:
        fixed = ", ".join(f"{k}={v}" for k, v in self.fixed.items() if not callable(v))
        return self.method.__name__ + (f" ({fixed})" if fixed else "")

    @property
    def is_several(self) -> bool:
        return self.method._family == "several"

    @property
    def takes(self) -> list[str]:
        return list(self.method.__signature__.parameters)[1:]

    @property
    def positional(self) -> list[str]:
        own = self.method.__signature__.parameters
        return [name for name in self.takes if own[name].kind is not own[name].KEYWORD_ONLY]

    @property
    def starts(self) -> list[str]:
        """The arguments that say where to search."""
        return [name for name in self.positional if name not in ("eps", "delta")]

    def run(self, f: Any, given: Mapping[str, Any]) -> Result:
        own = {name: given[name] for name in self.takes if name in given} | self.fixed
        missing = [name for name in self.starts if name not in own]
        if "x0" in missing and not self.is_several:
            a, b = arguments.interval(arguments.function(f), given.get("a"), given.get("b"))
            shares = np.array(_FROM_INTERVAL[len(self.starts)])
            own = dict(zip(self.starts, (a + shares * (b - a)).tolist(), strict=True)) | own
        elif needed := [name for name in missing if name.startswith("x")]:
            raise InputError(f"{self.method.__name__} needs {needed[0]}. Give it by keyword.")
        return self.method(f, **own)


def entrants_of(methods: Any) -> dict[str, Entrant]:
    """One method, a list of them, or a dict from labels to methods."""
    listed = methods if isinstance(methods, list | tuple | Mapping) else [methods]
    named = labelled(listed, lambda method: Entrant.of(method).label)
    entrants = {label: Entrant.of(method) for label, method in named.items()}
    if len({entrant.is_several for entrant in entrants.values()}) != 1:
        raise InputError("methods must be for one variable, or all be for several.")
    return entrants


def named_arguments(
    entrants: Mapping[str, Entrant], values: tuple[Any, ...], keywords: dict[str, Any]
) -> dict[str, Any]:
    """Positions are read as an interval if any method takes one, else as by the first method."""
    all_of = list(entrants.values())
    lead = min(all_of, key=lambda e: (e.starts[0] in keywords, e.starts[0] != "a"))
    if len(values) > len(lead.positional) or keywords.keys() & lead.positional[: len(values)]:
        raise InputError(
            f"After f, {lead.method.__name__} takes {', '.join(lead.positional)}, each once. "
            "Give any other argument by keyword."
        )
    known = dict.fromkeys(name for entrant in all_of for name in entrant.takes)
    arguments.check_names(keywords, known, " or ".join(entrants))
    return dict(zip(lead.positional, values, strict=False)) | keywords
