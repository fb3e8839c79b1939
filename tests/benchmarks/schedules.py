"""Five homes' schedules on real daemons: a cold start, and a recheck after the prices have moved."""

import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

from common import ROOT, Json, print_table
from daemons import Rig

HOMES = 5
ENDED = ("STATE_CONVERGED", "STATE_STOPPED", "STATE_FAILED")
GRPCURL = shutil.which("grpcurl", path=f"{os.environ['PATH']}:{ROOT / 'build/tools'}") or "grpcurl"
CAR: Json = {"min": 0, "max": 7, "sum": 30}
COOLER: Json = {"min": 0, "max": 4}
BATTERY: Json = {"min": -3, "max": 3, "sum": 0, "constraints": ["0 <= 2 + cumsum(x) <= 7"]}
GAMES = [("Cooling towards a set point", "setpoint", COOLER), ("Cars, with a charge on the peak", "peak", CAR),
         ("Cars, with a charge on ramps", "ramp", CAR), ("Cooling within a comfort band", "band", COOLER),
         ("Batteries and solar panels", "battery", BATTERY)]


def statuses_at_end(rig: Rig, epoch: int) -> list[Json]:
    return [rig.wait_for(lambda s: s.get("epoch", 0) == epoch and s["state"] in ENDED, index=k)
            for k in range(HOMES)]


def cell(statuses: list[Json]) -> str:
    most = max(status["measurements"] for status in statuses)
    return f"{most:,}" + ("" if statuses[0]["state"] == "STATE_CONVERGED" else ", stopped")


def row(name: str, kind: str, action: Json) -> list[str]:
    program = [sys.executable, str(Path(__file__).with_name("home_cost.py")), kind]
    players = [{"name": f"home{i}", "action": action | {"size": 24}, "cost": {"process": [*program, str(i)]}}
               for i in range(1, HOMES + 1)]
    chance = random.Random(1)
    with Rig() as rig:
        rig.play({"players": players})
        cold = statuses_at_end(rig, 0)
        (rig.folder / "factors").write_text(json.dumps([chance.uniform(0.97, 1.03) for _ in range(24)]))
        subprocess.run([GRPCURL, "-plaintext", rig.addresses[0], "nashd.v1.Agent/Recheck"], check=True,
                       stdout=subprocess.DEVNULL)
        again = statuses_at_end(rig, 1)
    for before, after in zip(cold, again):
        after["measurements"] -= before["measurements"]
    return [name, cell(cold), f"{max(s['gap_bound'] / abs(s['cost']) for s in cold):.0e}", cell(again)]


if __name__ == "__main__":
    print_table(["Game", "Measurements", "Bound", "Recheck"], (row(*game) for game in GAMES))
