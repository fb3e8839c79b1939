import os
import re
import sys

import pytest

from circuit import Circuit
from harness import BIN, ROOT, Site, eventually, fetch, hvac, nashctl, run, status_when


def test_no_share_rises_before_a_failing_plant_has_lowered_its_own(lab):
    circuit = Circuit(lab, [30, 0], handover="safe")
    circuit.await_plants([16, 0])
    (lab.folder / "c0.offline").touch()
    circuit.edit(1, 50)
    circuit.recheck()
    status = circuit.when(lambda s: s["undelivered"] == ["c0", "c1"] and "failure" in s["players"][0])
    assert "no answer" in status["players"][0]["failure"] and circuit.history()[-1] == pytest.approx([16, 0])
    (lab.folder / "c0.offline").unlink()
    circuit.await_plants([0, 16])
    circuit.when(lambda s: s["undelivered"] == [])
    assert max(map(sum, circuit.history())) < 16 + 1e-9
    assert circuit.told()[-3] == {"player": "c0", "action": pytest.approx(0), "interim": True}
    assert not any("interim" in told for told in circuit.told()[-2:])
    assert circuit.log("c0").count("no answer") == 1 and "took the interim action" in circuit.log("c0")


def test_an_unconfirmed_handover_reserves_the_larger_action(lab):
    circuit = Circuit(lab, [10, 0], handover="safe", absent_after="1s")
    circuit.await_plants([10, 0])
    (lab.folder / "c0.offline").touch()
    circuit.edit(1, 50)
    circuit.recheck()
    circuit.when(lambda s: "failure" in s["players"][0])
    circuit.kill(0)
    circuit.await_plants([10, 6])


def test_a_share_waits_for_a_coordinator_that_could_call_its_player_absent(lab):
    circuit = Circuit(lab, [30, 0], handover="safe", absent_after="1s")
    circuit.await_plants([16, 0])
    circuit.kill("coordinator")
    circuit.edit(1, 50)
    circuit.recheck()
    status_when(circuit.players[1], lambda s: "until the coordinator has noted it" in s.get("failure", ""))
    assert circuit.history()[-1] == pytest.approx([0, 0])
    circuit.start_coordinator()
    circuit.await_plants([0, 16])


@pytest.mark.parametrize("program, stop", [("false", {}), ("true", {"max_rounds": 0})])
def test_a_failed_delivery_and_a_stopped_run_show_as_undelivered(lab, program, stop):
    game = hvac(2)
    game["players"][1]["on_equilibrium"] = program
    site, web = Site(lab, game), lab.address()
    site.coordinator("--http", web)
    for player in site.players:
        site.agent(player)
    site.apply(2, stop=stop)
    site.when(lambda s: s["undelivered"] == ["b2"])
    assert 'nashd_undelivered{player="b2"} 1' in fetch(web, "/metrics")
    eventually(lambda: re.search("undelivered +b2", nashctl("status", site.address).stdout))


@pytest.mark.parametrize("limits, named", [
    ([{"name": "balance", "constraint": "b1 == b2"}], "limit 'balance'"),
    ([{"name": "up", "total_at_most": 9}, {"name": "down", "constraint": "b1 >= 1"}], "'up' and 'down'"),
])
def test_limits_with_no_safe_action_are_refused_by_name(lab, limits, named):
    done = nashctl("check", lab.write(hvac(2, handover="safe", limits=limits)))
    assert done.returncode == 2 and named in done.stderr


def test_the_month_example_hands_its_results_to_mosquitto():
    path = f"{BIN}:{os.environ['PATH']}:/usr/sbin"
    done = run(sys.executable, ROOT / "examples/month/month.py", timeout=600, env=os.environ | {"PATH": path})
    assert done.returncode == 0, done.stderr
    assert "day 30" in done.stdout and done.stdout.count("A*") == 10 and "more than 32.000 A of 32" in done.stdout
