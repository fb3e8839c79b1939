"""How time, memory and traffic grow with the number of simulated players."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from common import BIN, TOOLS, hvac, most_measurements, print_table

LINK_SECONDS = 0.05
CASES = [(100, "exponential", "best-reply"), (1000, "exponential", "best-reply"), (10_000, "exponential", "best-reply"),
         (100, "star", "best-reply"), (100, "ring", "best-reply"), (100, "exponential", "consensus")]


def rows(path: Path) -> Iterator[list[str]]:
    for count, topology, method in CASES:
        path.write_text(json.dumps(hvac(count, topology=topology, method=method)))
        with tempfile.TemporaryFile() as output:
            began = time.monotonic()
            simulator = subprocess.Popen([BIN / "nashctl", "simulate", path, "--json"], stdout=output)
            usage = os.wait4(simulator.pid, 0)[2]
            seconds = time.monotonic() - began
            output.seek(0)
            result = json.load(output)
        busiest, total, hops = map(int, subprocess.check_output([TOOLS / "traffic", path]).split())
        ending = "" if result["outcome"] == "converged" else ", stopped"
        yield [f"{count:,}", topology, method, f"{result['rounds']:,}{ending}", f"{most_measurements(result):,}",
               f"{seconds:.2f} s", f"{usage.ru_maxrss / 1024:,.0f} MB", f"{busiest / 1e3:,.0f} kB",
               f"{total / count / 1e3:,.0f} kB", f"{hops:,}", f"{hops * LINK_SECONDS:,.1f} s"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print_table(["Players", "Topology", "Method", "Rounds", "Measurements", "Time", "Memory", "Busiest link",
                     "Sent per player", "Hops", "At 50 ms a hop"], rows(Path(folder) / "game.yaml"))
