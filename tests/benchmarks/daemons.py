"""Real processes on loopback ports, for the speed benchmark."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from common import BIN, ROOT, Json


class Rig:
    """Kills what it started, and removes its folder, when its `with` ends."""

    def __init__(self) -> None:
        self.cleanup = contextlib.ExitStack()
        # Not /tmp, which may be memory and would flatter the journal.
        self.folder = Path(self.cleanup.enter_context(tempfile.TemporaryDirectory(dir=BIN.parent)))
        self.processes: list[subprocess.Popen[bytes]] = []
        self.addresses: list[str] = []

    def __enter__(self) -> "Rig":
        return self

    def __exit__(self, *_: object) -> None:
        self.cleanup.close()

    def port(self) -> int:
        reservation = self.cleanup.enter_context(socket.socket())
        reservation.bind(("127.0.0.1", 0))
        reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        return int(reservation.getsockname()[1])

    def start(self, *command: object) -> None:
        process = subprocess.Popen([*map(str, command)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.cleanup.enter_context(process)
        self.cleanup.callback(process.kill)
        self.processes.append(process)

    def play(self, game: Json, *flags: str, journal: bool = False, delay: float = 0, only: int | None = None) -> None:
        """Starts all daemons, or `only` the first few. Their links take `delay` seconds each way."""
        ports = [self.port() for _ in game["players"]]
        public = self.relay(ports, delay) if delay else ports
        self.addresses = [f"127.0.0.1:{port}" for port in ports]
        players = [player | {"address": f"127.0.0.1:{port}"} for player, port in zip(game["players"], public)]
        (self.folder / "game.yaml").write_text(json.dumps(game | {"players": players}))
        for player, address in zip(players[:only], self.addresses):
            state = ["--state-dir", self.folder / player["name"]] if journal else []
            self.start(BIN / "nashd", "--game", self.folder / "game.yaml", "--player", player["name"],
                       "--listen", address, *flags, *state)

    def relay(self, ports: list[int], delay: float) -> list[int]:
        public = [self.port() for _ in ports]
        self.start(sys.executable, ROOT / "tests/support/relay.py", "--delay", delay,
                   *(f"{outer}:{inner}" for outer, inner in zip(public, ports)))
        output = self.processes.pop().stdout
        assert output and output.readline()
        return public

    def status(self, index: int = 0) -> Json:
        done = subprocess.run([BIN / "nashctl", "status", self.addresses[index], "--json"], capture_output=True)
        status: Json = json.loads(done.stdout or "{}")
        return status

    def wait_for(self, condition: Callable[[Json], object], pause: float = 0.1, index: int = 0) -> Json:
        deadline = time.monotonic() + 3600
        while not ((status := self.status(index)) and condition(status)):
            if time.monotonic() > deadline:
                raise TimeoutError(status)
            time.sleep(pause)
        return status

    def megabytes(self) -> float:
        """Resident in the largest process, shared libraries included."""
        pages = max(int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) for process in self.processes)
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def private_megabytes(self) -> list[float]:
        """Resident in each process, without what is shared."""
        counts = (Path(f"/proc/{process.pid}/statm").read_text().split() for process in self.processes)
        return [(int(pages[1]) - int(pages[2])) * os.sysconf("SC_PAGE_SIZE") / 1e6 for pages in counts]

    def cpu_seconds(self) -> float:
        return sum(int(path.read_text().split()[0]) for process in self.processes
                   for path in Path(f"/proc/{process.pid}/task").glob("*/schedstat")) / 1e9
