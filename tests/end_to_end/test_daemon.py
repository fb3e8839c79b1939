import copy
import json
import re

import pytest

from harness import (AGENT, BIN, all_reach, behind_processes, call, final_actions, grpcurl, hvac,
                     hvac_equilibrium, nashctl, relative_error, run, status_of, status_when)

ENDLESS = {"method": "consensus", "stop": {"tolerance": 0}}


def test_agents_with_private_costs_start_in_any_order(lab):
    game = lab.place(hvac())
    first, second, third = game["players"]

    def start(own):
        others = [p if p is own else p | {"cost": "none of your business"} for p in game["players"]]
        return lab.agent(lab.write(game | {"players": others}, own["name"]), own)

    daemons = [start(third), start(second)]
    assert status_when(second, lambda s: s["state"] == "STATE_WAITING")["waitingFor"] == ["b1"]
    daemons.append(start(first))
    assert relative_error(final_actions(game["players"]), hvac_equilibrium()) < 1e-5
    assert [e["action"][0] for e in status_of(second)["estimates"]] == final_actions(game["players"])
    assert re.search(r"state +converged", nashctl("status", first["address"]).stdout)
    assert json.loads(nashctl("status", first["address"], "--json").stdout)["player"] == "b1"
    for daemon in daemons:
        daemon.terminate()
    assert [daemon.wait(30) for daemon in daemons] == [0, 0, 0]


def test_health_and_reflection_serve_grpcurl(lab):
    game = lab.place(hvac(1))
    lab.agents(game)
    all_reach("CONVERGED", game["players"])
    address = game["players"][0]["address"]
    assert call(address, "grpc.health.v1.Health/Check") == {"status": "SERVING"}
    assert AGENT in grpcurl(address, "list").stdout


def test_status_answers_during_a_measurement_and_watch_follows_to_the_end(lab):
    gate = lab.folder / "gate"
    game = lab.place(behind_processes(hvac(), "--gate", gate))
    lab.agents(game)
    player = game["players"][1]
    assert status_when(player, lambda s: s.get("measuring"))["state"] == "STATE_RUNNING"
    lab.spawn("sh", "-c", 'sleep 1; touch "$0"', gate)
    states = re.findall(r"STATE_\w+", grpcurl(player["address"], f"{AGENT}/WatchStatus").stdout)
    assert states[-1] == "STATE_CONVERGED"


@pytest.mark.parametrize("players", [1, 4])
def test_stop_ends_all_in_one_round_with_gaps(lab, players):
    game = lab.place(hvac(players, **ENDLESS))
    lab.agents(game)
    all_reach("RUNNING", game["players"])
    assert call(game["players"][-1]["address"], f"{AGENT}/Stop")
    statuses = all_reach("STOPPED", game["players"])
    assert len({status["round"] for status in statuses}) == 1 and all("gap" in s for s in statuses)


def test_stop_ends_a_game_whose_player_is_gone(lab):
    game = lab.place(hvac(**ENDLESS))
    daemons = lab.agents(game)
    all_reach("RUNNING", game["players"])
    daemons[0].kill()
    call(game["players"][1]["address"], f"{AGENT}/Stop")
    assert "without verifying" in all_reach("STOPPED", game["players"][1:])[1]["reason"]


@pytest.mark.parametrize("change, named", [
    (lambda game: game.update(seed=5), "the seed"),
    (lambda game: game.update(topology="complete"), "the topology"),
    (lambda game: game["players"][2]["action"].update(max=90), "the action of b3"),
])
def test_agents_that_disagree_refuse_each_other_and_say_in_what(lab, change, named):
    game = lab.place(hvac())
    other = copy.deepcopy(game)
    change(other)
    lab.agent(lab.write(game), game["players"][0])
    lab.agent(lab.write(other, "other"), game["players"][1])
    for player in game["players"][:2]:
        assert status_when(player, lambda s: named in s.get("reason", ""))["state"] == "STATE_WAITING"


def test_a_taken_port_is_an_error(lab):
    game = lab.place(hvac())
    path, player = lab.write(game), game["players"][0]
    lab.agent(path, player)
    all_reach("WAITING", [player])
    done = run(BIN / "nashd", "--game", path, "--player", "b1")
    assert done.returncode == 1 and player["address"] in done.stderr and "in use" in done.stderr


def test_proxy_variables_do_not_redirect_links(lab, monkeypatch):
    game = lab.place(hvac())
    with monkeypatch.context() as environment:
        environment.setenv("http_proxy", f"http://{lab.address()}")
        lab.agents(game)
    assert relative_error(final_actions(game["players"]), hvac_equilibrium()) < 1e-5
