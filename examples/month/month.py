#!/usr/bin/env python3
"""A month of arrivals and outages on one 32 A cable, with real daemons that publish to a Mosquitto broker.

usage: month.py [DAYS]    with nashd, nashctl, nashd-coordinator and Mosquitto's programs on the PATH
"""

import contextlib
import json
import random
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from datetime import datetime, timezone
from pathlib import Path
from typing import IO

HOMES, CABLE = ["ash", "birch", "cedar", "elm"], 32


def free_ports(count: int) -> list[int]:
    servers = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [server.getsockname()[1] for server in servers]
    for server in servers:
        server.close()
    return ports


class Street:
    def __init__(self, folder: Path, stack: contextlib.ExitStack) -> None:
        self.folder, self.stack = folder, stack
        self.broker, self.coordinator, *self.ports = free_ports(2 + len(HOMES))
        self.amps, self.peak = dict.fromkeys(HOMES, 0.0), 0.0
        self.start("mosquitto", "-p", self.broker)
        self.start("nashd-coordinator", "--listen", f"127.0.0.1:{self.coordinator}", "--state-dir", folder / "state")
        while subprocess.run(["mosquitto_pub", *self.mqtt("up"), "-n"], stderr=subprocess.DEVNULL).returncode:
            time.sleep(0.1)
        meter = self.start("mosquitto_sub", *self.mqtt("chargers/#"))
        threading.Thread(target=self.follow, args=[meter.stdout], daemon=True).start()

    def mqtt(self, topic: str) -> list[str]:
        return ["-h", "127.0.0.1", "-p", str(self.broker), "-q", "1", "-t", topic]

    def start(self, *command: object) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen([*map(str, command)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def follow(self, messages: IO[bytes]) -> None:
        """Plays the chargers: each draws what it was last told."""
        for told in map(json.loads, filter(bytes.strip, messages)):
            self.amps[told["player"]] = told["action"]
            self.peak = max(self.peak, sum(self.amps.values()))

    def plug(self, home: str, amps: int, haste: float) -> None:
        """All that an arrival or a departure takes: the home rewrites its own file."""
        own = {"action": {"min": 0, "max": amps}, "cost": {"expression": f"{haste}*({amps} - x)^2"},
               "on_equilibrium": ["mosquitto_pub", *self.mqtt(f"chargers/{home}"), "--retain", "--stdin-file"]}
        players = [{"name": name, "address": f"127.0.0.1:{port}"} | (own if name == home else {})
                   for name, port in zip(HOMES, self.ports)]
        game = {"players": players, "limits": [{"name": "cable", "total_at_most": CABLE}],
                "handover": "safe", "absent_after": "2s"}
        (self.folder / "draft").write_text(json.dumps(game))
        (self.folder / "draft").replace(self.folder / f"{home}.yaml")

    def boot(self, home: str) -> "subprocess.Popen[bytes]":
        return self.start("nashd", "--game", self.folder / f"{home}.yaml", "--player", home,
                          "--state-dir", self.folder / home, "--coordinator", f"127.0.0.1:{self.coordinator}")

    def await_result(self, since: datetime, absent: list[str]) -> None:
        ask = ["nashctl", "status", f"127.0.0.1:{self.coordinator}", "--json"]
        for _ in range(1200):
            status = json.loads(subprocess.run(ask, capture_output=True).stdout or "{}")
            if (status.get("outcome") == "converged" and status["absent"] == absent and not status["undelivered"]
                    and datetime.fromisoformat(status["result_as_of"]) >= since):
                return
            time.sleep(0.05)
        sys.exit(f"no result: {status}")


def live(street: Street, days: int) -> None:
    chance = random.Random(1)
    for home in HOMES:
        street.plug(home, 0, 1)
    daemons = {home: street.boot(home) for home in HOMES}
    street.await_result(datetime.fromtimestamp(0, timezone.utc), [])
    for day in range(1, days + 1):
        offline = [HOMES[day // 3 % len(HOMES) - 1]] if day % 3 == 0 else []
        for home in HOMES:
            if home in offline:
                daemons[home].kill()
                daemons[home].wait()
            elif daemons[home].poll() is not None:
                daemons[home] = street.boot(home)
        street.await_result(datetime.fromtimestamp(0, timezone.utc), offline)
        for home in chance.sample([home for home in HOMES if home not in offline], 3):
            street.plug(home, chance.choice([0, 10, 16, 16]), chance.randint(1, 5))
            since = datetime.now(timezone.utc)
            time.sleep(0.002)  # A result's time has whole milliseconds.
            daemons[home].send_signal(signal.SIGHUP)
            street.await_result(since, offline)
        drawn = (f"{home} {street.amps[home]:4.1f} A{'*' if home in offline else ' '}" for home in HOMES)
        print(f"day {day:2}:", *drawn)
    print(f"* offline. The cable never carried more than {street.peak:.3f} A of {CABLE}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as cleanup:
        live(Street(Path(scratch), cleanup), int(sys.argv[1]) if len(sys.argv) > 1 else 30)
