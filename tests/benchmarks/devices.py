"""Formulas that are read: streets of homes beside HiGHS, cars beside the last release, and one long schedule."""

import math
import time
from collections.abc import Iterator

from scipy import optimize

from cars import cars
from common import BIN, ROOT, Json, print_table, simulate_timed
from homes import Street

RELEASED = ROOT / "build-released/bin"
MOST_HOMES_FOR_HIGHS = 300


def streets() -> Iterator[list[str]]:
    for count in (100, 300, 1000):
        street = Street(count)
        run = simulate_timed(street.game())
        assert run.result["outcome"] == "converged", run.result["reason"]
        row = [f"{count:,}", f"{run.processor_seconds:.1f} s", f"{run.seconds:.1f} s", f"{run.megabytes:,.0f} MB"]
        if count > MOST_HOMES_FOR_HIGHS:
            yield row + ["", ""]
            continue
        arguments, began = street.program().arguments(), time.process_time()
        least = optimize.linprog(**arguments, method="highs-ipm").fun
        costs = sum(player["cost"] for player in run.result["players"])
        yield row + [f"{time.process_time() - began:.1f} s", f"{abs(costs / least - 1):.0e}"]


def battery(steps: int) -> Json:
    prices = [round(0.22 + 0.08 * math.cos(2 * math.pi * t / 96) + 0.01 * math.sin(7.3 * t), 4) for t in range(steps)]
    action = {"min": -4, "max": 4, "size": steps, "sum": 0, "constraints": ["0 <= 5 + 0.25*cumsum(x) <= 10"]}
    return {"parameters": {"price": prices},
            "players": [{"name": "battery", "action": action, "cost": {"expression": "sum(price*x + 0.01*abs(x))"}}]}


def others() -> Iterator[list[str]]:
    """The release is left out unless scripts/released has built it."""
    games = [("100 cars", cars(100)), ("1,000 cars", cars(1000)), ("One battery, 1,000 steps", battery(1000))]
    for name, game in games:
        row = [name]
        for programs in (BIN, RELEASED):
            if not programs.exists() or (programs == RELEASED and "cars" not in name):
                row += ["", ""]
                continue
            run = simulate_timed(game, programs)
            assert run.result["outcome"] == "converged", run.result["reason"]
            row += [f"{run.processor_seconds:.2f} s", f"{run.seconds:.2f} s"]
        yield row


if __name__ == "__main__":
    print_table(["Homes", "Processor", "Wall", "Memory", "HiGHS, processor", "Costs differ by"], streets())
    print_table(["Game", "Processor", "Wall", "5cc2edb, processor", "Wall"], others())
