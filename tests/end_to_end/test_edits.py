"""A player's own entry changes while the daemons keep running."""

import copy
import signal

import pytest

from circuit import Circuit
from harness import (Site, actions, all_reach, eventually, final_actions, hvac, hvac_equilibrium, nashctl,
                     relative_error, status_of, status_when)


@pytest.mark.parametrize("settings", [{}, {"coupling": "total"}, {"topology": "ring"}])
def test_a_new_bound_or_formula_needs_no_other_file_and_no_coordinator(lab, settings):
    circuit = Circuit(lab, [10, 10, 10], has_coordinator=False, **settings)
    circuit.await_plants([16 / 3] * 3)
    circuit.edit(1, 10, max=2)
    circuit.recheck(2)
    circuit.await_plants([7, 2, 7])
    circuit.edit(0, 3)
    circuit.running["c0"].send_signal(signal.SIGHUP)
    circuit.await_plants([3, 2, 10])
    assert "a hang-up signal asked 'c0' for a recheck" in circuit.log("c2")
    circuit.kill(2)
    circuit.edit(2, 10, max=1)
    circuit.start(2)
    circuit.await_plants([3, 2, 1])


def test_a_car_arrives_with_a_new_sum(lab):
    circuit = Circuit(lab, [None, None], has_coordinator=False)
    for k in range(2):
        circuit.edit(k, 1, size=2, sum=0)
        circuit.start(k)
    assert final_actions(circuit.players) == [0] * 4
    circuit.edit(1, 1, max=[4, 16], sum=12)
    circuit.recheck()
    eventually(lambda: status_of(circuit.players[1])["action"] == pytest.approx([4, 8]))


@pytest.mark.parametrize("spoil, cause", [
    (lambda circuit: circuit.path(1).write_text("players: [{"), "c1.yaml:"),
    (lambda circuit: circuit.path(1).unlink(), "c1.yaml"),
    (lambda circuit: circuit.edit(1, 1, min=9, max=2), "action.min"),
    (lambda circuit: circuit.edit(1, 1, size=2), "its size"),
    (lambda circuit: circuit.edit(1, "nobody"), "nobody"),
    (lambda circuit: circuit.edit(1, 1, min=17, max=20), "'cable' by 1"),
    (lambda circuit: circuit.edit(1, 1, max=20, constraints=["x >= 17"]), "'cable' by 1"),
    (lambda circuit: circuit.edit(1, 1, cost={"process": "./missing", "retries": 0}), "./missing"),
])
def test_a_bad_edit_leaves_the_last_good_entry_and_stops_nobody(lab, spoil, cause):
    circuit = Circuit(lab, [4, 4, 4], has_coordinator=False)
    circuit.await_plants([4, 4, 4])
    spoil(circuit)
    for wish in (5, 6):
        circuit.edit(2, wish, max=wish + 1)
        circuit.recheck()
        circuit.await_plants([4, 4, wish])
    problem = circuit.entry_problem(1)
    assert cause in problem and "last good entry" in problem and circuit.log("c1").count("keeps its last good") == 1
    circuit.kill(1)
    circuit.edit(2, 7)
    circuit.start(1)
    circuit.recheck()
    circuit.await_plants([4, 4, 7])
    assert "last good entry" in circuit.entry_problem(1)
    circuit.edit(1, 2)
    circuit.recheck()
    circuit.await_plants([4, 2, 7])
    assert "entryProblem" not in status_of(circuit.players[1])


def test_a_file_that_states_the_action_of_another_must_agree(lab):
    game = lab.place(hvac())
    daemons = [lab.agent(lab.write(game, player["name"]), player) for player in game["players"]]
    final_actions(game["players"])
    edited = copy.deepcopy(game)
    edited["players"][2]["action"]["max"] = 1
    lab.write(edited, "b3")
    daemons[2].send_signal(signal.SIGHUP)
    assert "the file of 'b1'" in status_when(game["players"][2], lambda s: "entryProblem" in s)["entryProblem"]
    assert relative_error(final_actions(game["players"]), hvac_equilibrium()) < 1e-6
    for name in ("b1", "b2"):
        lab.write(edited, name)
    daemons[2].send_signal(signal.SIGHUP)
    status_when(game["players"][2], lambda s: s["action"] == [1] and "entryProblem" not in s)


def test_files_without_the_others_actions_must_still_agree_on_the_limits(lab):
    circuit = Circuit(lab, [10, 10], has_coordinator=False)
    circuit.await_plants([8, 8])
    circuit.kill(1)
    circuit.settings["limits"][0]["total_at_most"] = 20
    circuit.edit(1, 10)
    circuit.start(1)
    assert "disagree about the limits" in status_when(circuit.players[1], lambda s: "reason" in s)["reason"]
    assert status_when(circuit.players[0], lambda s: "heldUpBy" in s)["heldUpBy"] == ["c1"]


def test_a_table_is_read_again_at_each_run(lab):
    game = lab.place(hvac(1, parameters={"wish": {"csv": "day.csv", "column": "wish"}}))
    game["players"][0]["cost"] = {"expression": "(x - sum(wish))^2"}
    (lab.folder / "day.csv").write_text("wish\n1\n2\n")
    lab.agents(game)
    assert final_actions(game["players"]) == pytest.approx([3])
    (lab.folder / "day.csv").write_text("wish\n1\n5\n")
    nashctl("recheck", game["players"][0]["address"])
    status_when(game["players"][0], lambda s: s["action"] == pytest.approx([6]))


def test_under_an_applied_game_an_edit_needs_no_revision_and_apply_says_whose_action_holds(lab):
    site = Site(lab, hvac(2))
    site.coordinator()
    for player in site.players:
        site.agent(player)
    site.apply(2)
    site.solves(2)
    site.players[0]["action"]["max"] = 1
    lab.write({"players": site.players[:1]}, site.players[0]["address"])
    nashctl("recheck", site.players[1]["address"])
    assert site.when(lambda s: s["outcome"] == "converged" and actions(s)[0] == 1)["revision"] == 1
    done = eventually(lambda: (done := nashctl("apply", lab.write(hvac(2, topology="ring")), "--coordinator",
                                               site.address)).stderr and done)
    assert "the action given for b1 has no effect" in done.stderr and "unchanged" in done.stdout


def test_apply_ends_a_disagreement_between_files(lab):
    game = hvac(2)
    site = Site(lab, game)
    site.coordinator()
    for seed, player in enumerate(site.players, 1):
        lab.agent(lab.write(game | {"seed": seed}, player["name"]), player, "--coordinator", site.address)
        site.when(lambda s: s["players"] and s["players"][seed - 1]["live"])
    site.when(lambda s: "disagree" in s["reason"])
    assert "started revision 1" in site.apply(2).stdout
    site.solves(2)


def test_check_takes_a_file_with_only_the_own_action(lab):
    circuit = Circuit(lab, [1, 2], has_coordinator=False)
    done = nashctl("check", circuit.path(1))
    assert done.returncode == 0 and "c1 answered" in done.stdout and "state no action" in done.stdout
    all_reach("CONVERGED", circuit.players)
