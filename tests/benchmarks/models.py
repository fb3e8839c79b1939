"""What the Python package and the FMU host add to a measurement."""

import json
import os
import runpy
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from common import BIN, ROOT, most_measurements, print_table

sys.path.insert(0, str(ROOT / "python"))
os.environ["PATH"] = f"{BIN}:{os.environ['PATH']}"
import nashd  # noqa: E402

Function = Callable[[Any, Any], float]
REPEATS = 5


def seconds_of(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began
    return statistics.median(once() for _ in range(REPEATS))


class Totals:
    """All that these costs need of a profile."""

    def __init__(self, total: Any) -> None:
        self.total = total


def compare(label: str, function: Function, formula: str, count: int, **action: Any) -> list[str]:
    """The formula's run has the same start and the same solver, so the difference is the way to Python and back."""
    def play(cost: Function | dict[str, Any]) -> nashd.Result:
        return nashd.solve([nashd.Player(f"p{i}", cost, **action) for i in range(count)], progress=False)

    result = play(function)
    calls, x = sum(result.measurements.values()), result.actions["p0"]
    profile = Totals(count * x)
    direct = seconds_of(lambda: [function(x, profile) for _ in range(calls)])
    whole = seconds_of(lambda: play(function))
    solver = seconds_of(lambda: play({"expression": formula, "black_box": True}))
    return [label, f"{calls:,}", f"{whole:.2f} s", f"{solver:.2f} s", f"{1e6 * direct / calls:.1f} µs",
            f"{1e6 * (whole - solver - direct) / calls:.0f} µs"]


def games() -> Iterator[list[str]]:
    yield compare("5 scalars", lambda x, profile: float((x - 10) ** 2 + (0.1 * profile.total + 10) * x),
                  "(x - 10)^2 + (0.1*total + 10)*x", 5, min=0, max=50)
    yield compare("5 vectors of 24", lambda x, profile: float((x - 3 + 0.1 * profile.total) @ x),
                  "sum((x - 3 + 0.1*total)*x)", 5, min=0, max=5, size=24)


def comfort() -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(ROOT / "examples/comfort", scratch, dirs_exist_ok=True))
        runpy.run_path(str(folder / "fmu/export.py"))["export"](folder / "house.fmu")
        houses = runpy.run_path(str(folder / "comfort.py"))["HOUSES"]
        command = [f"{BIN}/nashctl", "simulate", f"{folder}/game.yaml", "--json"]
        result = json.loads(subprocess.check_output(command))
        return [f"{most_measurements(result):,}", f"{seconds_of(lambda: subprocess.check_output(command)):.1f} s",
                f"{seconds_of(lambda: nashd.solve(houses, progress=False)):.1f} s"]


if __name__ == "__main__":
    print_table(["Players", "Measurements of all", "`solve`", "With formulas", "A direct call", "Added to each"],
                games())
    print_table(["The comfort example: measurements per house", "As an FMU", "As a function"], [comfort()])
