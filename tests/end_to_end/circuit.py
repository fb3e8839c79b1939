"""Chargers on one cable, each with a file that has only the others' names and addresses."""

import json
import shutil

import pytest

from harness import eventually, game_status, nashctl, status_when

PLANT = 'read told; test -e "$0.offline" && { echo no answer >&2; exit 1; }; echo "$told" >> plants'


class Circuit:
    """Starts a player for each wish that is not None."""

    def __init__(self, lab, wishes, *flags, has_coordinator=True, **settings):
        self.lab, self.flags, self.running = lab, flags, {}
        self.settings = {"limits": [{"name": "cable", "total_at_most": 16}], **settings}
        self.players = [{"name": f"c{k}", "address": lab.address()} for k in range(len(wishes))]
        self.address = lab.address() if has_coordinator else None
        (lab.folder / "plants").touch()
        if has_coordinator:
            self.start_coordinator()
        for k, wish in enumerate(wishes):
            if wish is not None:
                self.edit(k, wish)
                self.start(k)

    def spawn(self, name, program, *arguments):
        with open(self.lab.folder / f"{name}.stderr", "a") as log:
            self.running[name] = program(*arguments, "--state-dir", self.lab.folder / name, *self.flags, stderr=log)

    def start_coordinator(self):
        self.spawn("coordinator", self.lab.coordinator, self.address)

    def start(self, k):
        flags = ["--coordinator", self.address] if self.address else []
        self.spawn(f"c{k}", self.lab.agent, self.path(k), self.players[k], *flags)

    def kill(self, who):
        process = self.running[who if isinstance(who, str) else f"c{who}"]
        process.kill()
        process.wait()

    def lose_folder(self, k):
        self.kill(k)
        shutil.rmtree(self.lab.folder / f"c{k}")

    def path(self, k):
        return self.lab.folder / f"c{k}.yaml"

    def edit(self, k, wish, cost=None, **action):
        players = list(self.players)
        players[k] = players[k] | {"action": {"min": 0, "max": 16} | action,
                                   "on_equilibrium": ["sh", "-c", PLANT, f"c{k}"],
                                   "cost": cost or {"expression": f"sum((x - {wish})^2)"}}
        self.lab.write({"players": players} | self.settings, "draft").replace(self.path(k))

    def recheck(self, k=0):
        done = nashctl("recheck", self.players[k]["address"])
        assert done.returncode == 0, done.stderr
        return done

    def told(self):
        return [json.loads(line) for line in (self.lab.folder / "plants").read_text().splitlines()]

    def history(self):
        """What the plants held after each delivery."""
        held = [[0] * len(self.players)]
        for told in self.told():
            held.append([told["action"] if player["name"] == told["player"] else old
                         for player, old in zip(self.players, held[-1])])
        return held

    def await_plants(self, expected):
        eventually(lambda: self.history()[-1] == pytest.approx(expected, abs=1e-4))

    def when(self, condition):
        return eventually(lambda: (status := game_status(self.address)) and condition(status) and status)

    def entry_problem(self, k):
        return status_when(self.players[k], lambda s: "entryProblem" in s)["entryProblem"]

    def log(self, name):
        return (self.lab.folder / f"{name}.stderr").read_text()
