"""Stops an endless loop in a student's code. It needs no thread, signal or processor clock."""

import dis
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import CodeType, FrameType

# Without a call of f, a loop may run this long if it is busy, and this long if it sleeps.
IDLE_SECONDS = 2.0
BUSY_LINES = 1_500_000
ASLEEP_SECONDS = 10.0
WALL_SECONDS = 60.0  # for a loop that creeps
BUDGET = 400  # for all the ways to call the code. A short run costs about 1.
_LONGEST_LINE = 0.5  # one slow line is no loop, so it counts for no more seconds than this
# The standard library is a folder, or under Pyodide a zip file.
_LIBRARIES = (f"{Path(dis.__file__).parent}{os.sep}", f"{Path(__file__).parents[2]}{os.sep}")
_INSTALLED = ("site-packages", "dist-packages", f".zip{os.sep}", "<frozen")
Tracer = Callable[[FrameType, str, object], "Tracer | None"]


class Endless(BaseException):
    """Not an Exception, so that `except Exception` lets it through."""


def is_students(filename: str) -> bool:
    return not filename.startswith(_LIBRARIES) and not any(part in filename for part in _INSTALLED)


def own_frames(error: BaseException) -> list[traceback.FrameSummary]:
    """Where in the student's code it was raised, the outermost place first."""
    return [f for f in traceback.extract_tb(error.__traceback__) if is_students(f.filename)]


def untraced(f: Callable[..., object]) -> Callable[..., object]:
    """Our own f needs no watching, and is several times faster without it."""

    def function(*x: object) -> object:
        trace = sys.gettrace()
        sys.settrace(None)
        try:
            return f(*x)
        finally:
            sys.settrace(trace)

    return function


@lru_cache(maxsize=256)
def _spins(code: CodeType) -> bool:
    """`while True: pass` on one line is a jump to itself, which starts no new line."""
    return any("JUMP" in op.opname and op.argval == op.offset for op in dis.get_instructions(code))


class Guard:
    """A run is endless if it calls f too often to no gain, or works for long without calling f."""

    def __init__(self, patience: int) -> None:
        self.patience = patience
        self.calls_left = float(patience)
        self.tripped = self.on = False
        self.last_look = time.monotonic()
        self.seconds = self.idle_seconds = 0.0
        self.calls = self.idle_lines = self.imports = 0
        self.lines: set[int] = set()  # those that were run
        self.broke_at = 0.0  # the share of the outermost function that lies before the error

    def count(self, calls: float, gained: bool = False) -> None:
        self.calls += 1
        self.calls_left = self.patience if gained else self.calls_left - calls
        self.idle_seconds = self.idle_lines = 0
        if self.calls_left < 0:
            self.tripped = True
            raise Endless

    @property
    def cost(self) -> float:
        """The run's share of the budget. A loop that had to be timed is the dearest."""
        if self.tripped and self.calls_left >= 0:
            return BUDGET * max(1 / 4, self.seconds / ASLEEP_SECONDS)
        most = max(BUDGET / 4, self.calls / 400)
        return min(1 + self.calls / 100, most) if self.calls else 0.1

    @property
    def progress(self) -> float:
        """How much of the code was run, to within a line."""
        return len(self.lines) + self.broke_at

    @contextmanager
    def watching(self) -> Iterator[None]:
        earlier, self.on = sys.gettrace(), True
        sys.settrace(self._enter)
        try:
            yield
        except Endless:
            pass
        finally:
            self.on = False
            sys.settrace(earlier)

    def _enter(self, frame: FrameType, event: str, arg: object) -> "Tracer | None":
        if frame.f_code.co_name == "_find_and_load":  # an import may take as long as it likes
            self.imports += 1
            return self._importing
        is_ours = frame.f_globals.get("__package__") == __package__  # a dataclass has no file
        if self.imports or is_ours or not is_students(frame.f_code.co_filename):
            return None
        frame.f_trace_opcodes = _spins(frame.f_code)
        return self._line

    def _importing(self, frame: FrameType, event: str, arg: object) -> "Tracer | None":
        if event == "return":
            self.imports -= 1
            self.last_look = time.monotonic()
        return self._importing

    def _line(self, frame: FrameType, event: str, arg: object) -> "Tracer | None":
        self.idle_lines += 1
        self.lines.add(frame.f_lineno)
        if event == "exception":
            self.broke_at = frame.f_lasti / len(frame.f_code.co_code)
        passed = time.monotonic() - self.last_look
        if passed > 0.02:
            self.last_look += passed
            self.seconds += min(passed, _LONGEST_LINE)
            self.idle_seconds += min(passed, _LONGEST_LINE)
            limit = IDLE_SECONDS if self.idle_lines > BUSY_LINES else ASLEEP_SECONDS
            self.tripped |= self.idle_seconds > limit or self.seconds > WALL_SECONDS
        if self.tripped and self.on and event in ("line", "opcode"):
            # Python drops a trace function that raises, and a bare `except` would then loop on.
            # It drops frame.f_trace last, and that is the moment to switch tracing back on.
            frame.f_trace = _WhenDropped(lambda: self._resume(frame))  # type: ignore[assignment]
            raise Endless
        return self._line

    def _resume(self, frame: FrameType) -> None:
        if self.on:
            sys.settrace(self._enter)
            frame.f_trace = self._line


class _WhenDropped:
    def __init__(self, action: Callable[[], None]) -> None:
        self.action = action

    def __del__(self) -> None:
        self.action()
