"""Shows how far a long run has come."""

import re
import sys
import time
from typing import IO

REPORT = re.compile(rb"(round \d+, \d+ measurements per player).*\n")


class ProgressLine:
    """On a terminal or in a notebook, one line that is rewritten. A log file gets a line now and then."""

    def __init__(self, screen: IO[str] | None) -> None:
        self._screen = screen
        self._rewrites = screen is not None and (screen.isatty() or "ipykernel" in sys.modules)
        self._began = time.monotonic()
        self._due = self._began + 2
        self._state = "round 0, 0 measurements per player"
        self._width = 0

    def take_from(self, said: bytes) -> bytes:
        """Notes the reports at the start of what nashctl has said, and returns the rest."""
        while report := REPORT.match(said):
            self._state, said = report[1].decode(), said[report.end():]
        return said

    def show(self) -> None:
        if not self._screen or (now := time.monotonic()) < self._due:
            return
        self._due = now + (0.5 if self._rewrites else 10)
        line = f"nashd: {self._state}, {now - self._began:.0f} s"
        if self._rewrites:
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=self._screen, flush=True)
        else:
            print(line, file=self._screen, flush=True)

    def wipe(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=self._screen, flush=True)
