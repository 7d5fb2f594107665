"""Lets others watch a run step by step, and tells the user about work that takes long."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import Any, TypeVar

T = TypeVar("T")
PATIENCE = 1.5  # seconds of silence before progress shows
_PAUSE = 0.25


def _print(text: str) -> None:
    shell = sys.modules.get("IPython")
    if (shell and shell.get_ipython()) or (sys.stdout and sys.stdout.isatty()):  # never into a log
        print(f"\r{text:<60}", end="" if text else "\r", flush=True)


# Gets each line of progress, and "" at the end.
reporter: ContextVar[Callable[[str], None]] = ContextVar("reporter", default=_print)
# Gets each step of the next run, and may end it by raising StopIteration.
watcher: ContextVar[Callable[[Any], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def using(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """The same items; once they have taken long, their count is shown as they pass."""
    report, due, shown = reporter.get(), monotonic() + PATIENCE, False
    try:
        for done, item in enumerate(items, 1):
            if monotonic() > due:
                report(f"{label} {done:,}{f' of {total:,}' if total else ''}…")
                due, shown = monotonic() + _PAUSE, True
            yield item
    finally:
        if shown:
            report("")
