"""One car as a black box, with ever more steps."""

import math
from collections.abc import Iterator

from common import Json, most_measurements, print_table, simulate_timed

SMOOTH = "sum((price + 0.01*x)*x)"
COSTS = {
    "Straight": ("sum(price*x)", (24, 96, 288, 960)),
    "Smooth": (SMOOTH, (24, 96, 288, 960)),
    "Smooth, with a charge on the peak": (SMOOTH + " + peak*max(x)", (24, 96, 288)),
}


def car(cost: str, steps: int) -> Json:
    prices = [0.22 + 0.08 * math.cos(2 * math.pi * t / steps) + 0.01 * math.sin(7.3 * t) for t in range(steps)]
    return {"parameters": {"price": prices, "peak": 0.05 * steps / 8},
            "players": [{"name": "car", "action": {"min": 0, "max": 7, "size": steps, "sum": 2.5 * steps},
                         "cost": {"expression": cost, "black_box": True}}]}


def rows() -> Iterator[list[str]]:
    for name, (cost, sizes) in COSTS.items():
        row = [name]
        for steps in sizes:
            result, seconds, *_ = simulate_timed(car(cost, steps))
            assert result["outcome"] == "converged", result["reason"]
            row.append(f"{most_measurements(result):,} in {seconds:.1f} s")
        yield row + [""] * (4 - len(sizes))


if __name__ == "__main__":
    print_table(["Cost", "24 steps", "96", "288", "960"], rows())
