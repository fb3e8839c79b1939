"""State folders that releases have written."""

import json
import shutil

import pytest

import stored_games
from circuit import Circuit
from harness import (Durable, Site, actions, eventually, final_actions, hvac, hvac_equilibrium, nashctl,
                     relative_error, solve, status_when)
from stored_games import STORED


def restore(lab, scene):
    shutil.copytree(STORED / "method-3" / scene, lab.folder, dirs_exist_ok=True)


def told(lab):
    return [json.loads(line) for line in (lab.folder / "plants").read_text().splitlines()]


def test_state_of_the_first_release_still_opens(lab):
    """It holds the agents of a finished `hvac()`, and a coordinator that awaits its players."""
    shutil.copytree(STORED / "format-1", lab.folder / "state")
    game = Durable(lab, hvac()).start(0)
    assert status_when(game.players[0], bool)["measurements"] > 0
    assert relative_error(final_actions(game.start(1, 2).players), hvac_equilibrium()) < 1e-6
    site = Site(lab, hvac())
    site.coordinator("--state-dir", lab.folder / "state/coordinator")
    assert "b1, b2, b3" in nashctl("status", site.address).stdout


@pytest.mark.parametrize("scene", ["finished", "crowd"])
def test_a_finished_game_keeps_its_answer_and_tells_no_plant_again(lab, scene):
    restore(lab, scene)
    before = told(lab)
    held = {message["player"]: message["action"] for message in before}
    game = Durable(lab, getattr(stored_games, scene)()).start(0)
    alone = status_when(game.players[0], bool)
    assert alone["action"] == held["car1"] and alone["measurements"] > 0 and "resultAsOf" in alone
    assert final_actions(game.start(1, 2).players) == held["car1"] + held["car2"] + held["car3"]
    assert not any(status_when(player, bool).get("undelivered") for player in game.players)
    assert told(lab) == before


def test_a_game_that_was_killed_midway_is_finished(lab):
    restore(lab, "killed")
    game = Durable(lab, stored_games.killed()).start()
    found = final_actions(game.players)
    assert relative_error(found, actions(solve("simulate", game.path))) < 1e-5
    eventually(lambda: (lab.folder / "plants").exists() and len(told(lab)) == 3)
    assert actions({"players": sorted(told(lab), key=lambda message: message["player"])}) == found


def test_a_handover_goes_on_waiting_for_the_plant_that_holds_the_cable(lab):
    restore(lab, "handover")
    before = told(lab)
    (lab.folder / "c0.offline").touch()
    circuit = Circuit(lab, [30, 50], handover="safe", absent_after="2s")
    circuit.when(lambda s: s["outcome"] == "converged" and s["undelivered"] == ["c0", "c1"]
                 and "failure" in s["players"][0])
    assert circuit.told() == before and circuit.history()[-1] == pytest.approx([16, 0])
    (lab.folder / "c0.offline").unlink()
    circuit.await_plants([0, 16])
    assert max(map(sum, circuit.history())) < 16 + 1e-9


def test_what_a_plant_holds_is_still_reserved_if_its_daemon_stays_away(lab):
    restore(lab, "handover")
    circuit = Circuit(lab, [None, 50], handover="safe", absent_after="2s")
    status = circuit.when(lambda s: s["outcome"] == "converged" and s["absent"] == ["c0"])
    assert actions(status) == pytest.approx([16, 0], abs=1e-6)
    assert max(map(sum, circuit.history())) < 16 + 1e-9
