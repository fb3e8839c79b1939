"""Cars in quarter hours, as black boxes, behind one feeder, under `coupling: total`."""

import functools
import time
from collections.abc import Iterator

import cars as made_up
from common import Json, most_measurements, print_table, simulate_timed, traffic
from daemons import Rig

LINK_SECONDS = 0.05
cars = functools.partial(made_up.cars, is_black_box=True)


def simulated(label: str, game: Json) -> list[str]:
    result, seconds, megabytes, _ = simulate_timed(game)
    assert result["outcome"] == "converged", result["reason"]
    row = [label, f"{result['rounds']:,}", f"{most_measurements(result):,}",
           f"{seconds:,.1f} s", f"{megabytes:,.0f} MB"]
    if "coupling" not in game or len(game["players"]) > 1000:
        return row + ["", ""]
    sent = traffic(game)
    return row + [f"{sent.largest_message / 1e3:,.0f} kB", f"{sent.busiest_link / result['rounds'] / 1e3:,.0f} kB"]


def simulations() -> Iterator[list[str]]:
    yield simulated("50, without the key", cars(50, is_crowd=False))
    for count in (50, 100, 1000, 10_000):
        yield simulated(f"{count:,}", cars(count))


def on_daemons(count: int, delay: float = 0) -> list[str]:
    with Rig() as alone:
        alone.play(cars(count), only=1)
        alone.wait_for(lambda status: True)
        idle = alone.private_megabytes()[0]
    with Rig() as rig:
        began = time.monotonic()
        rig.play(cars(count), delay=delay)
        status = rig.wait_for(lambda status: status["state"] not in ("STATE_WAITING", "STATE_RUNNING"), pause=0.25)
        seconds, memory = time.monotonic() - began, rig.private_megabytes()
        assert status["state"] == "STATE_CONVERGED", status["reason"]
    return [f"{count:,}", f"{1000 * delay:.0f} ms", f"{seconds:.0f} s", f"{idle:.1f} MB", f"{memory[0] - idle:.1f} MB",
            f"{max(memory[1:]) - idle:.1f} MB"]


def deployments() -> Iterator[list[str]]:
    for count, delay in ((50, 0), (50, LINK_SECONDS), (200, 0)):
        yield on_daemons(count, delay)


if __name__ == "__main__":
    print_table(["Cars", "Rounds", "Measurements", "Time", "Memory", "Largest message", "Busiest link per round"],
                simulations())
    print_table(["Daemons", "Delay", "Start to end", "Before play", "Added in the chair", "Most added in another"],
                deployments())
