"""What the benchmarks share: the paper's game, running nashctl, printing tables."""

import contextlib
import json
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build/bin"
TOOLS = ROOT / "build/tests"
Json = dict[str, Any]


def wishes(count: int) -> list[float]:
    """The set points of the paper's two kinds of game."""
    return [5.0 + 5 * i if count == 5 else 2.0 * i for i in range(1, count + 1)]


def hvac(count: int, **settings: Any) -> Json:
    reach = max(100, 2 * count)
    return {"players": [{"name": f"b{i}", "action": {"min": -reach, "max": reach, "start": 0},
                         "cost": {"expression": f"(x - {wish})^2 + (0.1*total + 10)*x",
                                  "gradient": f"2*(x - {wish}) + 0.1*total + 10 + 0.1*x"}}
                        for i, wish in enumerate(wishes(count), 1)], **settings}


def hvac_equilibrium(count: int) -> list[float]:
    pulls = [2 * wish - 10 for wish in wishes(count)]
    total = sum(pulls) / (2.1 + 0.1 * count)
    return [(pull - 0.1 * total) / 2.1 for pull in pulls]


def relative_error(found: Sequence[float], expected: Sequence[float]) -> float:
    return math.dist(found, expected) / math.hypot(*expected)


def actions(result: Json) -> list[float]:
    return [value for player in result["players"] for value in player["action"]]


def most_measurements(result: Json) -> int:
    return max(int(player["measurements"]) for player in result["players"])


@contextlib.contextmanager
def written(game: Json) -> Iterator[str]:
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(game, file)
        file.flush()
        yield file.name


def solve(verb: str, game: Json, *flags: str | Path) -> Json:
    with written(game) as path:
        done = subprocess.run([BIN / "nashctl", verb, path, "--json", *flags], stdout=subprocess.PIPE)
    if done.returncode not in (0, 3):
        raise RuntimeError(f"nashctl {verb} exited {done.returncode}")
    result: Json = json.loads(done.stdout)
    return result


class Timed(NamedTuple):
    result: Json
    seconds: float
    # The peak of those that were resident.
    megabytes: float
    processor_seconds: float


def simulate_timed(game: Json, programs: Path = BIN) -> Timed:
    with written(game) as path, tempfile.TemporaryFile() as output:
        began = time.monotonic()
        simulator = subprocess.Popen([programs / "nashctl", "simulate", path, "--json"], stdout=output)
        usage = os.wait4(simulator.pid, 0)[2]
        seconds = time.monotonic() - began
        output.seek(0)
        return Timed(json.load(output), seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


class Traffic(NamedTuple):
    """Bytes over a whole run, and its longest chain of messages."""
    busiest_link: int
    all_links: int
    largest_message: int
    hops: int


def traffic(game: Json) -> Traffic:
    with written(game) as path:
        return Traffic(*map(int, subprocess.check_output([TOOLS / "traffic", path]).split()))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, a row as soon as it is measured."""
    print("\n| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
