"""Plays a game through `nashctl simulate`."""

import json
import os
import selectors
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from ._game import GameText, Player
from ._result import Result, read_result
from ._switchboard import Switchboard

BAD_GAME = 2
SECONDS_TO_STOP = 5


def solve(players: Iterable[Player], *, progress: bool = True, **settings: Any) -> Result:
    """Finds the equilibrium. `settings` are the other keys of a game file, such as `limits`, `stop` and `coupling`.

    Functions are called one at a time, on this thread, and an exception in one is raised here. Files are found from
    the working folder. A run of more than two seconds shows its `progress` on standard error.

    Raises GameError for a game that is not valid, and FileNotFoundError if nashctl is not installed.
    """
    players = list(players)
    with Switchboard() as switchboard, tempfile.TemporaryDirectory(prefix="nashd-") as folder:
        game = GameText(players, settings, switchboard.backend_for)
        game_path, result_path, report_path = (Path(folder, name) for name in ("game", "result", "report"))
        game_path.write_text(str(game))
        command = [find_nashctl(), "simulate", "-", "--json", "--progress", "--report", str(report_path)]
        with game_path.open() as given, result_path.open("w") as printed:
            nashctl = subprocess.Popen(command, stdin=given, stdout=printed, stderr=subprocess.PIPE)
        said = attend(nashctl, switchboard, progress)
        if nashctl.returncode == BAD_GAME:
            raise game.error(said)
        if not result_path.stat().st_size:
            raise RuntimeError(f"nashctl ended with status {nashctl.returncode}: {said}")
        return read_result(json.loads(result_path.read_bytes()), [*map(is_vector, players)],
                           report_path.read_text("utf-8"))


def find_nashctl() -> str:
    if found := shutil.which("nashctl"):
        return found
    raise FileNotFoundError(
        "nashd.solve needs the program nashctl, which is not on the PATH. In nashd's source, run scripts/build and add "
        "build/bin to the PATH, or run scripts/package and install the .deb that it writes.")


def is_vector(player: Player) -> bool:
    return player.size is not None or any(
        getattr(numbers, "ndim", isinstance(numbers, (list, tuple, range)))
        for numbers in (player.min, player.max, player.start))


def attend(nashctl: "subprocess.Popen[bytes]", switchboard: Switchboard, shows_progress: bool) -> str:
    """Answers nashctl until it ends, and ends it if this is cut short. Returns its messages."""
    assert nashctl.stderr
    messages = Messages(sys.stderr if shows_progress else None)
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(switchboard, selectors.EVENT_READ)
            selector.register(nashctl.stderr, selectors.EVENT_READ)
            while True:
                if any(key.fileobj is nashctl.stderr for key, _ in selector.select()):
                    if not (text := os.read(nashctl.stderr.fileno(), 1 << 16)):
                        nashctl.wait()
                        return messages.others()
                    messages.take(text)
                else:
                    switchboard.handle_request()
    finally:
        messages.wipe()
        try:
            nashctl.terminate()
            nashctl.communicate(timeout=SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            pass
        finally:
            nashctl.kill()
            nashctl.wait()


class Messages:
    """Sorts nashctl's standard error into progress, which it shows, and the rest."""

    def __init__(self, screen: IO[str] | None) -> None:
        self._screen = screen
        # A log file gets a line now and then.
        self._rewrites = screen is not None and (screen.isatty() or "ipykernel" in sys.modules)
        self._due = time.monotonic() + 2
        self._width = 0
        self._unfinished = b""
        self._others: list[str] = []

    def take(self, text: bytes) -> None:
        *lines, self._unfinished = (self._unfinished + text).split(b"\n")
        for line in (line.decode(errors="replace") for line in lines):
            if self._others or not line.startswith("round "):
                self._others.append(line)
            elif self._screen and time.monotonic() >= self._due:
                self._show(f"nashd: {line}")

    def others(self) -> str:
        return "\n".join(self._others).removeprefix("nashctl: ")

    def wipe(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=self._screen, flush=True)

    def _show(self, line: str) -> None:
        if self._rewrites:
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=self._screen, flush=True)
        else:
            self._due = time.monotonic() + 10
            print(line, file=self._screen, flush=True)
