import json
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


@pytest.mark.parametrize("least", [0, 6])
def test_a_plant_whose_daemon_has_lost_its_folder_keeps_its_share_until_it_confirms(lab, least):
    circuit = Circuit(lab, [None, None], handover="safe", absent_after="3s",
                      limits=[{"name": "cable", "total_at_most": 22}])
    for k, wish in enumerate([6, 16]):
        circuit.edit(k, wish, min=least)
        circuit.start(k)
    circuit.await_plants([6, 16])
    circuit.lose_folder(1)
    (lab.folder / "c1.offline").touch()
    circuit.edit(0, 16, min=least)
    circuit.edit(1, 6, min=least, max=10)
    circuit.start(1)
    circuit.when(lambda s: "no answer" in s["players"][1].get("failure", ""))
    circuit.kill(1)
    status = circuit.when(lambda s: s["absent"] == ["c1"] and s["outcome"] == "converged")
    assert status["players"][1]["action"] == pytest.approx([16])
    (lab.folder / "c1.offline").unlink()
    circuit.start(1)
    circuit.await_plants([16, 6])
    assert max(map(sum, circuit.history())) < 22 + 1e-9


def test_an_unknown_plant_gets_its_least_only_once_there_is_room(lab):
    circuit = Circuit(lab, [30, 0], handover="safe")
    circuit.await_plants([16, 0])
    circuit.lose_folder(1)
    (lab.folder / "c0.offline").touch()
    circuit.edit(1, 0, min=6)
    circuit.start(1)
    circuit.when(lambda s: "failure" in s["players"][0])
    (lab.folder / "c0.offline").unlink()
    circuit.await_plants([10, 6])
    assert max(map(sum, circuit.history())) < 16 + 1e-9


def with_plant(circuit, program):
    game = json.loads(circuit.path(0).read_text())
    del game["players"][0]["on_equilibrium"]
    game["players"][0] |= {"on_equilibrium": program} if program else {}
    circuit.lab.write(game, "c0")


def test_a_plant_that_is_added_later_is_told_the_standing_result(lab):
    circuit = Circuit(lab, [None], has_coordinator=False)
    circuit.edit(0, 10)
    with_plant(circuit, None)
    circuit.start(0)
    status_when(circuit.players[0], lambda s: s["state"] == "STATE_CONVERGED")
    circuit.edit(0, 10)
    circuit.recheck()
    circuit.await_plants([10])


def test_a_delivery_that_keeps_failing_gives_way_to_a_newer_result(lab):
    program = ["sh", "-c", 'read told; mkdir first && exit 1; mkdir second && exec sleep 600; echo "$told" >> plants']
    circuit = Circuit(lab, [None], has_coordinator=False)
    circuit.edit(0, 10)
    with_plant(circuit, program)
    circuit.start(0)
    eventually((lab.folder / "second").exists)
    circuit.edit(0, 4)
    with_plant(circuit, program)
    circuit.recheck()
    circuit.await_plants([4])
    assert len(circuit.told()) == 1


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
