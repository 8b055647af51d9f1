"""A line on a terminal that says where a long solve is."""

from __future__ import annotations

import contextlib
import shutil
import time
from collections.abc import Iterator
from contextvars import ContextVar
from typing import TextIO

# Seconds before the line is first shown, and between its changes.
_PATIENCE, _INTERVAL = 2.0, 0.1
_terminal: ContextVar[TextIO | None] = ContextVar("terminal", default=None)


@contextlib.contextmanager
def shown_on(stream: TextIO | None) -> Iterator[None]:
    """Within this, solves show their progress on the stream if it is a terminal."""
    token = _terminal.set(stream if stream and stream.isatty() else None)
    try:
        yield
    finally:
        _terminal.reset(token)


class Progress:
    """That of one solve. The line is plain text, since not every console takes escape codes."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._began, self._width = stream, time.monotonic(), 0
        self._due = self._began + _PATIENCE
        # Of the cycle that is being converged.
        self.passes, self.mismatch = 0, 0.0

    @classmethod
    def if_shown(cls) -> Progress | None:
        return cls(stream) if (stream := _terminal.get()) else None

    def at(self, unit: str) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due, cycle = now + _INTERVAL, f", pass {self.passes}, off by {self.mismatch:.0e}" * bool(self.passes)
            line = f"Solving for {now - self._began:.0f} s{cycle}: {unit if unit.isascii() else 'a unit'}"
            self._write(line[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._width:
            self._write("")

    def _write(self, line: str) -> None:
        self._stream.write(f"\r{line:{self._width}}\r")
        self._stream.flush()
        self._width = len(line)
