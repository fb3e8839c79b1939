"""Real daemons beside baselines that only pass messages, and their use of time and memory."""

import statistics
import sys
import threading
import time
import urllib.request
from collections.abc import Iterator
from pathlib import Path

from common import BIN, TOOLS, Json, hvac, print_table, solve, wishes
from daemons import Rig

REPEATS, SECONDS = 5, 2


def endless(count: int) -> Json:
    return hvac(count, topology="ring", method="consensus", stop={"tolerance": 0})


def bare_pace(transport: str, count: int) -> float:
    with Rig() as rig:
        ports = [rig.port() for _ in range(count)]
        for own, following in zip(ports, ports[1:] + ports):
            rig.start(TOOLS / "bare_ring", transport, own, following, 8 * count + 24, SECONDS)
        assert rig.processes[0].stdout
        return float(rig.processes[0].stdout.readline())


def open_dashboard(rig: Rig) -> list[str]:
    """Asks what the page asks, as often. The browser itself would be on another machine."""
    address, web, closed = f"127.0.0.1:{rig.port()}", f"127.0.0.1:{rig.port()}", threading.Event()
    rig.start(BIN / "nashd-coordinator", "--listen", address, "--http", web)

    def poll() -> None:
        while not closed.wait(1):
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{web}/view").read()

    thread = threading.Thread(target=poll)
    thread.start()
    rig.cleanup.callback(thread.join)
    rig.cleanup.callback(closed.set)
    return ["--coordinator", address]


def own_pace(count: int, journal: bool = False, watched: bool = False) -> float:
    with Rig() as rig:
        rig.play(endless(count), *(open_dashboard(rig) if watched else []), journal=journal)
        rig.wait_for(lambda status: status["round"] > 200)
        first, began = rig.status()["round"], time.monotonic()
        time.sleep(SECONDS)
        return float(rig.status()["round"] - first) / (time.monotonic() - began)


def paces() -> Iterator[list[str]]:
    for count in (5, 40):
        runs = [[bare_pace("tcp", count), bare_pace("grpc", count), own_pace(count), own_pace(count, journal=True),
                 own_pace(count, watched=True)] for _ in range(REPEATS)]
        tcp, bare, plain, journal, watched = (statistics.median(column) for column in zip(*runs))
        yield [str(count), f"{tcp:,.0f}", f"{bare:,.0f}", f"{plain:,.0f} ({plain / bare:.2f})",
               f"{journal:,.0f} ({journal / bare:.2f})", f"{watched:,.0f} ({watched / plain - 1:+.1%})"]


def start_to_exit(game: Json) -> float:
    began = time.monotonic()
    assert solve("run", game)["outcome"] == "converged"
    return time.monotonic() - began


def outside_slow_backend() -> str:
    game, program = hvac(10, topology="ring"), str(Path(__file__).with_name("blurred_cost.py"))
    for player, wish in zip(game["players"], wishes(10)):
        player["cost"] = {"process": [sys.executable, program, str(wish), "0", "17", "2"]}
    with Rig() as rig:
        began = time.monotonic()
        rig.play(game)
        running = rig.wait_for(lambda status: status["state"] != "STATE_WAITING")
        starting = time.monotonic() - began - running["blocked_seconds"]
        rig.wait_for(lambda status: status["state"] == "STATE_CONVERGED", pause=0.02)
        elapsed = time.monotonic() - began
        inside = 2 * max(int(rig.status(i)["counters"]["backend_requests"]) for i in range(10))
        return f"{1 - inside / (elapsed - starting):.1%}; {1 - inside / elapsed:.1%} with the daemons' start"


def figures() -> Iterator[list[str]]:
    seconds = statistics.median(start_to_exit(hvac(5, topology="ring")) for _ in range(11))
    yield ["`nashctl run` on the paper's game, start to exit", f"{seconds:.2f} s"]
    yield ["`nashctl run` with 200 daemons, start to exit", f"{start_to_exit(hvac(200)):.0f} s"]
    yield ["Time outside a backend of 2 s a request, 10 players on a ring", outside_slow_backend()]
    with Rig() as rig:
        rig.play(hvac(40))
        rig.wait_for(lambda status: status["state"] == "STATE_CONVERGED")
        time.sleep(2)
        before = rig.cpu_seconds()
        time.sleep(12)
        yield ["An idle agent of 40: share of a core", f"{(rig.cpu_seconds() - before) / 12 / 40:.2%}"]
        yield ["The largest agent of 40: resident memory", f"{rig.megabytes():.1f} MB"]


if __name__ == "__main__":
    print_table(["Daemons", "Raw TCP", "Bare gRPC", "`consensus`", "With journal", "With dashboard"], paces())
    print_table(["What", "Measured"], figures())
