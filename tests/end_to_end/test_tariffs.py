"""Costs without curvature on real daemons, and what status and log say of the method."""

import re
import subprocess

import pytest

from harness import Durable, Site, all_reach, as_black_boxes, cars, hvac, nashctl, solve, status_when

ITERATION = re.compile(r"iteration \d+, .*residual \S+, .*step \S+, .*measurements")


def night(**settings):
    """The cheap hours hold 24 of the 30 that the cars need."""
    return {"parameters": {"price": [0.3, 0.3, 0.1, 0.1]},
            "players": [{"name": name, "action": {"min": 0, "max": 7, "size": 4, "sum": 10},
                         "cost": {"expression": "sum(price*x)"}} for name in "abc"],
            "limits": [{"name": "feeder", "total_at_most": 12}], **settings}


@pytest.mark.parametrize("settings", [{}, {"coupling": "total"}], ids=["plain", "crowd"])
@pytest.mark.parametrize("treat", [dict, as_black_boxes], ids=["read", "measured"])
def test_like_cars_get_like_plans_and_the_slack_is_that_of_the_plans(lab, settings, treat):
    game = treat(night(**settings))
    game["players"][0]["action"]["start"] = [7, 0, 3, 0]
    result = solve("run", lab.write(game))
    for player in result["players"]:
        assert player["action"] == pytest.approx([1, 1, 4, 4], abs=1e-4)
    feeder, = result["limits"]
    assert feeder["price"] == pytest.approx([0, 0, 0.2, 0.2], abs=1e-6)
    loads = map(sum, zip(*(player["action"] for player in result["players"])))
    assert feeder["slack"] == pytest.approx([12 - load for load in loads], abs=1e-12)


@pytest.mark.parametrize("game, protocol, reason", [
    (night(), "clearing", "several components"), (night(coupling="total"), "clearing", "crowd"),
    (hvac(), "bids", "one number"), (hvac(method="consensus"), "consensus", "names")])
def test_result_table_and_status_name_the_protocol(lab, game, protocol, reason):
    path = lab.write(game)
    result = solve("simulate", path)
    assert result["protocol"] == protocol and reason in result["protocol_reason"]
    assert f"{protocol}, since {result['protocol_reason']}" in nashctl("simulate", path).stdout
    for status in all_reach("CONVERGED", Durable(lab, game).start().players):
        assert (status["protocol"], status["protocolReason"]) == (protocol, result["protocol_reason"])


def test_the_chair_and_the_simulator_log_each_iteration_only_at_debug_level(lab):
    game = lab.place(night())
    path = lab.write(game)
    assert not ITERATION.search(nashctl("simulate", path).stderr)
    simulated = ITERATION.findall(nashctl("simulate", path, "--log-level", "debug").stderr)
    assert len(simulated) > 5
    with open(lab.folder / "log", "w") as log:
        lab.agent(path, game["players"][0], "--log-level", "debug", stderr=log)
    for player in game["players"][1:]:
        lab.agent(path, player, stderr=subprocess.DEVNULL)
    all_reach("CONVERGED", game["players"])
    assert ITERATION.findall((lab.folder / "log").read_text()) == simulated


def with_peaks(game):
    for player in game["players"]:
        player["cost"]["expression"] += " + 0.5*max(x)"
        player["parameters"] = game["parameters"]
    return as_black_boxes(game)


def test_a_new_revision_keeps_the_models(lab):
    site = Site(lab, with_peaks(cars(3, 24)))
    site.coordinator()
    for player in site.players:
        site.agent(player)
    site.apply(3)
    cold = site.when(lambda s: s["outcome"] == "converged")["players"][0]["measurements"]
    site.apply(3, limits=[{"name": "feeder", "total_at_most": 50}])
    status = site.when(lambda s: s["outcome"] == "converged" and s.get("limits"))
    assert status["players"][0]["measurements"] - cold < cold / 2


def test_an_edit_of_the_bounds_keeps_the_model(lab):
    game = with_peaks(cars(3, 24))
    daemons = Durable(lab, game).start()
    edited = daemons.players[2]
    cold = int(all_reach("CONVERGED", daemons.players)[2]["measurements"])
    edited["action"]["max"] = 6.5
    lab.write(game)
    nashctl("recheck", edited["address"])
    status = status_when(edited, lambda s: s["state"] == "STATE_CONVERGED" and int(s["measurements"]) > cold)
    assert int(status["measurements"]) - cold < cold / 2
