"""Starts the built programs and reads what they report."""

import json
import math
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build/bin"
GRPCURL, PROMTOOL = (shutil.which(tool, path=f"{os.environ['PATH']}:{ROOT / 'build/tools'}")
                     for tool in ("grpcurl", "promtool"))
AGENT = "nashd.v1.Agent"


def hvac(count=3, **settings):
    players = [{"name": f"b{i}", "action": {"min": -100, "max": 100, "start": 0},
                "cost": {"expression": f"(x - {5 + 5 * i})^2 + (0.1*total + 10)*x"}}
               for i in range(1, count + 1)]
    return {"players": players, "topology": "ring", **settings}


def hvac_equilibrium(count=3):
    pulls = [10 * i for i in range(1, count + 1)]
    total = sum(pulls) / (2.1 + 0.1 * count)
    return [(pull - 0.1 * total) / 2.1 for pull in pulls]


def cars(count, steps, **settings):
    """Cars that would all charge late, behind a feeder that does not let them."""
    players = [{"name": f"car{i}", "action": {"min": 0, "max": [0] * (i % 3) + [7] * (steps - i % 3),
                                              "sum": steps * (1 + i % 5 / 4)},
                "cost": {"expression": f"sum((price + {0.05 / count}*total)*x)"}} for i in range(1, count + 1)]
    return {"players": players, "parameters": {"price": [0.4 - 0.3 * step / steps for step in range(steps)]},
            "limits": [{"name": "feeder", "total_at_most": 2.2 * count}], **settings}


def as_black_boxes(game):
    """Has its formulas measured, although they could be read."""
    for player in game["players"]:
        player["cost"] = player["cost"] | {"black_box": True}
    return game


def simulator(player_number, *options):
    """The command line of a program that computes the cost of `hvac`'s player."""
    return [sys.executable, str(Path(__file__).with_name("simulator.py")),
            f"--wish={5 + 5 * player_number}", *map(str, options)]


def behind_processes(game, *options):
    for number, player in enumerate(game["players"], 1):
        player["cost"] = {"process": simulator(number, *options)}
    return game


def actions(result):
    return [value for player in result["players"] for value in player["action"]]


def relative_error(found, expected):
    return math.dist(found, expected) / math.hypot(*expected)


def eventually(condition, seconds=60):
    """The first true value of `condition`. The limit only turns a hang into a failure."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def run(*command, timeout=120, **options):
    return subprocess.run([*map(str, command)], capture_output=True, text=True, errors="replace",
                          timeout=timeout, **options)


def nashctl(*arguments):
    return run(BIN / "nashctl", *arguments)


def solve(verb, path, *flags, exit_code=0):
    done = nashctl(verb, path, "--json", *flags)
    assert done.returncode == exit_code, done.stdout + done.stderr
    return json.loads(done.stdout)


def grpcurl(address, method, request=None, flags=("-plaintext",)):
    data = [] if request is None else ["-d", json.dumps(request)]
    return run(GRPCURL, *flags, "-connect-timeout=2", "-max-time=30", *data, address, method)


def call(address, method, request=None, flags=("-plaintext",)):
    """The reply, or {} if the call fails."""
    done = grpcurl(address, method, request, flags)
    return json.loads(done.stdout) if done.returncode == 0 else {}


def status_of(player, **options):
    return call(player["address"], f"{AGENT}/GetStatus", **options)


def status_when(player, condition, **options):
    return eventually(lambda: (status := status_of(player, **options)) and condition(status) and status)


def all_reach(state, players, **options):
    return [status_when(player, lambda s: s["state"] == f"STATE_{state}", **options) for player in players]


def final_actions(players, **options):
    return actions({"players": all_reach("CONVERGED", players, **options)})


def game_status(coordinator, *flags):
    return json.loads(nashctl("status", coordinator, "--json", *flags).stdout or "{}")


def fetch(address, path, **headers):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    return direct.open(urllib.request.Request(f"http://{address}{path}", headers=headers), timeout=30).read().decode()


def processes_naming(text):
    return run("pgrep", "-f", "--", text).stdout.split()


class Lab:
    """A scratch folder, loopback ports, and the processes started in it."""

    def __init__(self, folder, programs=BIN):
        self.folder, self.programs = folder, programs
        self.processes = []
        self.reservations = []

    def address(self):
        reservation = socket.socket()
        reservation.bind(("127.0.0.1", 0))
        reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.reservations.append(reservation)
        return f"127.0.0.1:{reservation.getsockname()[1]}"

    def place(self, game):
        for player in game["players"]:
            player["address"] = self.address()
        return game

    def write(self, game, name="game"):
        path = self.folder / f"{name}.yaml"
        path.write_text(game if isinstance(game, str) else json.dumps(game, indent=1, ensure_ascii=False))
        return path

    def spawn(self, *command, **options):
        self.processes.append(subprocess.Popen([*map(str, command)], text=True, **options))
        return self.processes[-1]

    def agent(self, path, player, *flags, **options):
        return self.spawn(self.programs / "nashd", "--game", path, "--player", player["name"], *flags, **options)

    def coordinator(self, address, *flags, **options):
        return self.spawn(self.programs / "nashd-coordinator", "--listen", address, *flags, **options)

    def agents(self, game, *flags):
        path = self.write(game)
        return [self.agent(path, player, *flags) for player in game["players"]]

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()
        for reservation in self.reservations:
            reservation.close()


class Durable:
    """Agents with state folders, which can be killed and started again."""

    def __init__(self, lab, game):
        self.lab, self.players, self.path = lab, lab.place(game)["players"], lab.write(game)
        self.running = {}

    def state(self, index):
        return self.lab.folder / "state" / self.players[index]["name"]

    def command(self, index):
        name = self.players[index]["name"]
        return [self.lab.programs / "nashd", "--game", self.path, "--player", name, "--state-dir", self.state(index)]

    def start(self, *indices):
        for index in indices or range(len(self.players)):
            self.running[index] = self.lab.spawn(*self.command(index))
        return self

    def kill(self, *indices):
        for index in indices or list(self.running):
            self.running[index].kill()
            self.running[index].wait()


class Site:
    """A coordinator, and agents whose files hold only their own entry."""

    def __init__(self, lab, game):
        self.lab, self.address = lab, lab.address()
        self.players = lab.place(game)["players"]
        self.flags = []  # Of nashctl.

    def coordinator(self, *flags, **options):
        process = self.lab.coordinator(self.address, *flags, **options)
        self.when(lambda status: True)
        return process

    def agent(self, player, *flags):
        path = self.lab.write({"players": [player]}, player["address"])
        return self.lab.agent(path, player, "--coordinator", self.address, *flags)

    def apply(self, count, **settings):
        roster = {"players": [{"name": p["name"]} for p in self.players[:count]], "topology": "ring", **settings}
        return nashctl("apply", self.lab.write(roster, "roster"), "--coordinator", self.address, *self.flags)

    def when(self, condition):
        return eventually(lambda: (status := game_status(self.address, *self.flags)) and condition(status) and status)

    def solves(self, count):
        status = self.when(lambda s: s["outcome"] == "converged" and len(s["players"]) == count)
        assert relative_error(actions(status), hvac_equilibrium(count)) < 1e-5
        return status
