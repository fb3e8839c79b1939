import json
import signal
import subprocess

import pytest

from harness import (BIN, GRPCURL, Site, actions, all_reach, behind_processes, call, final_actions,
                     game_status, hvac, nashctl, simulator, status_of, status_when)


def test_order_does_not_matter_and_status_names_the_missing(lab):
    site = Site(lab, hvac())
    site.agent(site.players[2])
    site.coordinator()
    assert site.apply(3).returncode == 0
    site.agent(site.players[0])
    assert site.when(lambda s: s["missing"] == ["b2"])["outcome"] == "waiting"
    site.agent(site.players[1])
    assert all(player["live"] and player["gap"] < 1e-6 for player in site.solves(3)["players"])
    assert "b2" in nashctl("status", site.address).stdout


def test_revisions_add_remove_and_rewire_from_current_actions(lab):
    site = Site(lab, hvac(4))
    site.coordinator()
    daemons = [site.agent(player) for player in site.players]
    site.apply(3)
    three = site.solves(3)
    assert "unchanged" in site.apply(3).stdout
    assert site.apply(3, topology={"edges": [["b1", "b2"]]}).returncode == 2
    assert not call(site.address, "nashd.v1.Coordinator/Apply", {"players": [{"name": "b1"}, {"name": "b1"}]})
    assert game_status(site.address) == three

    site.apply(4, topology="star")
    assert site.solves(4)["revision"] == 2
    history = call(site.players[0]["address"], "nashd.v1.Agent/GetStatus", {"history": True})["history"]
    assert history[0]["action"] == three["players"][0]["action"]
    daemons[3].kill()
    site.apply(2)
    site.solves(2)
    status_when(site.players[2], lambda s: "leaves this player out" in s.get("reason", ""))


def test_a_second_live_agent_of_one_name_is_refused(lab):
    site = Site(lab, hvac(2))
    site.coordinator()
    daemons = [site.agent(player) for player in site.players]
    site.apply(2)
    solved = site.solves(2)
    twin = site.players[0] | {"address": lab.address()}
    site.agent(twin)
    status_when(twin, lambda s: "already registered" in s["reason"])
    assert game_status(site.address) == solved
    daemons[0].kill()
    all_reach("CONVERGED", [twin])


def test_agents_finish_without_it_and_a_new_one_learns_the_truth(lab):
    gate = lab.folder / "gate"
    site = Site(lab, behind_processes(hvac(), "--gate", gate))
    coordinator = site.coordinator()
    for player in site.players:
        site.agent(player)
    site.apply(3)
    site.when(lambda s: s["outcome"] == "running")
    coordinator.kill()
    gate.touch()
    before = all_reach("CONVERGED", site.players)
    site.coordinator()
    assert site.solves(3)["revision"] == 1
    assert "unchanged" in site.apply(3).stdout
    assert [status_of(p)["measurements"] for p in site.players] == [s["measurements"] for s in before]


def test_a_frozen_coordinator_holds_nobody_up(lab):
    game, gate = hvac(method="consensus"), lab.folder / "gate"
    site = Site(lab, behind_processes(game, "--gate", gate))
    coordinator = site.coordinator()
    lab.agents(game, "--coordinator", site.address)
    site.when(lambda s: s["outcome"] == "running")
    coordinator.send_signal(signal.SIGSTOP)
    gate.touch()
    finished = final_actions(site.players)
    coordinator.send_signal(signal.SIGCONT)
    status = site.solves(3)
    assert actions(status) == finished and status["revision"] == 0


@pytest.mark.parametrize("method", ["consensus", "best-reply"])
def test_the_root_of_a_stall_is_named(lab, method):
    site = Site(lab, hvac(5))
    site.players[2]["cost"] = {"process": simulator(3, "--gate", lab.folder / "shut")}
    site.coordinator()
    daemons = [site.agent(player) for player in site.players]
    site.apply(5, method=method)
    assert "measuring" in site.when(lambda s: s["held_up_by"] == ["b3"])["reason"]
    daemons[2].kill()
    status = site.when(lambda s: not s["players"][2]["live"])
    assert status["held_up_by"] == ["b3"] and "out of touch" in status["reason"]


def test_watchers_see_the_game_converge(lab):
    site = Site(lab, hvac(2))
    site.coordinator()
    watchers = [
        lab.spawn(GRPCURL, "-plaintext", "-max-time=60", site.address, "nashd.v1.Coordinator/WatchStatus",
                  stdout=subprocess.PIPE),
        lab.spawn("timeout", 60, BIN / "nashctl", "status", site.address, "--watch", "--json",
                  stdout=subprocess.PIPE)]
    assert json.loads(watchers[1].stdout.readline())["outcome"] == "waiting"
    for player in site.players:
        site.agent(player)
    site.apply(2)
    assert any('"outcome": "STATE_CONVERGED"' in line for line in watchers[0].stdout)
    assert any(json.loads(line)["outcome"] == "converged" for line in watchers[1].stdout)
    watchers[1].terminate()


def test_applying_a_watched_game_starts_those_who_lack_it(lab):
    game = hvac(2)
    site = Site(lab, game)
    site.coordinator()
    lab.agent(lab.write(game), site.players[0], "--coordinator", site.address)
    site.agent(site.players[1])
    site.when(lambda s: len(s["players"]) == 2 and all(player["live"] for player in s["players"]))
    site.apply(2)
    site.solves(2)
