"""nashctl's orders, the log and the counters."""

import re

from circuit import Circuit
from harness import Site, all_reach, behind_processes, eventually, fetch, hvac, nashctl, status_when


def test_stop_and_recheck_reach_all_and_the_log_says_who_asked(lab):
    circuit = Circuit(lab, [1, 2], recheck_every="100ms")
    circuit.await_plants([1, 2])
    assert nashctl("stop", circuit.players[1]["address"], "--now").returncode == 0
    assert all("on request at 'c1'" in status["reason"] for status in all_reach("STOPPED", circuit.players))
    circuit.edit(0, 3)
    circuit.recheck(1)
    circuit.await_plants([3, 2])
    assert re.search(r"the operator at 127\.0\.0\.1:\d+ asked for a stop at once", circuit.log("c1"))
    assert re.search(r"a run begins: the operator at 127\.0\.0\.1:\d+ asked 'c1' for a recheck", circuit.log("c0"))
    eventually(lambda: "on_equilibrium took 3\n" in circuit.log("c0"))
    done = nashctl("recheck", circuit.address)
    assert done.returncode == 2 and "not an agent" in done.stderr
    assert nashctl("stop", lab.address()).returncode == 1


def test_a_stop_at_once_holds_even_as_the_chair_converges(lab):
    circuit = Circuit(lab, [1, 2], has_coordinator=False, recheck_every="1ms")
    circuit.await_plants([1, 2])
    for _ in range(30):
        assert nashctl("stop", circuit.players[1]["address"], "--now").returncode == 0
        epoch = all_reach("STOPPED", circuit.players)[0].get("epoch", 0)
        circuit.recheck(1)
        status_when(circuit.players[1], lambda s: s.get("epoch", 0) > epoch + 1)


def test_a_fault_that_repeats_is_logged_once(lab):
    circuit = Circuit(lab, [None], has_coordinator=False, recheck_every="50ms")
    circuit.edit(0, 1, cost={"process": "./missing", "retries": 0})
    circuit.start(0)
    status_when(circuit.players[0], lambda s: s.get("epoch", 0) >= 5)
    assert circuit.log("c0").count("the cost backend failed") == circuit.log("c0").count("ended in round") == 1


def test_a_neighbour_that_is_not_up_is_news_only_after_a_while(lab):
    game = lab.place(hvac(2))
    with open(lab.folder / "log", "w") as log:
        lab.agent(lab.write(game), game["players"][0], stderr=log)
    lines = eventually(lambda: "no link" in (text := (lab.folder / "log").read_text()) and text.splitlines())
    first, last = (sum(float(part) * 60 ** k for k, part in enumerate(line[12:24].split(":")[::-1])) for line in lines)
    assert (last - first) % 86400 > 4


def test_counters_never_dip_through_revisions_and_rechecks(lab):
    site, web = Site(lab, behind_processes(hvac(), "--delay", 0.01)), lab.address()
    with open(lab.folder / "log", "w") as log:
        site.coordinator("--http", web, stderr=log)
    for player in site.players:
        site.agent(player)
    highest = {}

    def look():
        text = fetch(web, "/metrics")
        for name, value in re.findall(r"^(\w+_(?:total|count|sum)\{.*\}) (\S+)$", text, re.MULTILINE):
            assert float(value) >= highest.get(name, 0), name
            highest[name] = float(value)
        return text

    for revision, topology in enumerate(["ring", "star", "complete"], 1):
        site.apply(3, topology=topology, recheck_every="100ms")
        before = highest.get('nashd_measurements_total{player="b1"}', 0)
        eventually(lambda: f"nashd_revision {revision}" in look()
                   and highest['nashd_measurements_total{player="b1"}'] > before + 100)
    log = (lab.folder / "log").read_text()
    assert "revision 2 has 3 players; changed: topology" in log and "applied a game" in log
