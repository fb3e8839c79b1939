"""Plays a game through `nashctl simulate`."""

import json
import os
import selectors
import shutil
import subprocess
import sys
from collections.abc import Iterable
from tempfile import TemporaryFile
from typing import Any

from ._game import GameText, Player
from ._progress import ProgressLine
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
    line = ProgressLine(sys.stderr if progress else None)
    # Files without names, so that none is left behind however this process ends.
    with (Switchboard(line.show) as switchboard, TemporaryFile() as given, TemporaryFile() as printed,
          TemporaryFile() as report):
        game = GameText(players, settings, switchboard.backend_for)
        given.write(str(game).encode())
        given.flush()
        nashctl = subprocess.Popen(
            [find_nashctl(), "simulate", "-", "--json", "--progress", "--report", f"/dev/fd/{report.fileno()}"],
            stdin=given, stdout=printed, stderr=subprocess.PIPE, pass_fds=[report.fileno()],
            # It must not play on if this process is killed.
            env=os.environ | {"NASHD_ENDS_WITH": str(os.getpid())})
        said = attend(nashctl, switchboard, line)
        if nashctl.returncode == BAD_GAME:
            raise game.error(said)
        printed.seek(0)
        if not (result := printed.read()):
            raise RuntimeError(f"nashctl ended with status {nashctl.returncode}: {said}")
        return read_result(json.loads(result), [*map(is_vector, players)], report.read().decode(), switchboard.excuses)


def find_nashctl() -> str:
    if found := shutil.which("nashctl"):
        return found
    raise FileNotFoundError(
        "nashd.solve needs the program nashctl, which is not on the PATH. In nashd's source, run scripts/build and add "
        "build/bin to the PATH, or run scripts/package and install the .deb that it writes.")


def is_vector(player: Player) -> bool:
    """As far as the arguments tell. A formula can make a vector too."""
    return any(keys.get("size") is not None or any(
        getattr(numbers, "ndim", isinstance(numbers, (list, tuple, range)))
        for numbers in map(keys.get, ("min", "max", "start")))
        for keys in (vars(player), *(player.parts or {}).values()))


def attend(nashctl: "subprocess.Popen[bytes]", switchboard: Switchboard, line: ProgressLine) -> str:
    """Answers nashctl until it ends, and ends it if this is cut short. Returns its messages."""
    assert nashctl.stderr
    said = b""
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(switchboard, selectors.EVENT_READ)
            selector.register(nashctl.stderr, selectors.EVENT_READ)
            while True:
                ready = [key.fileobj for key, _ in selector.select(timeout=0.5)]
                if nashctl.stderr in ready:
                    if not (text := os.read(nashctl.stderr.fileno(), 1 << 16)):
                        nashctl.wait()
                        return said.decode(errors="replace").strip().removeprefix("nashctl: ")
                    said = line.take_from(said + text)
                elif ready:
                    switchboard.handle_request()
                line.show()
    finally:
        try:
            nashctl.terminate()
            line.wipe()
            nashctl.communicate(timeout=SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            pass
        finally:
            nashctl.kill()
            nashctl.wait()
