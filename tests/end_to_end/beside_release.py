"""Daemons of a release, from NASHD_RELEASED_BIN, finish games together with these. See scripts/released."""

import os
from pathlib import Path

import pytest

from harness import BIN, actions, all_reach, cars, hvac, relative_error, solve

RELEASED = Path(os.environ["NASHD_RELEASED_BIN"])


def with_peaks(game):
    for player in game["players"]:
        player["cost"]["expression"] += " + 0.1*max(x)"
    return game


def start_mixed(lab, game, released):
    path = lab.write(game)
    for k, player in enumerate(game["players"]):
        lab.spawn((RELEASED if k in released else BIN) / "nashd", "--game", path, "--player", player["name"])
    return path


GAMES = {
    "consensus": lambda: hvac(4, method="consensus"),
    "scalars": lambda: hvac(4, limits=[{"name": "cable", "total_at_most": 30}]),
    "schedules": lambda: cars(4, 8),
    "kinks": lambda: with_peaks(cars(4, 8)),
    "crowd": lambda: with_peaks(cars(4, 8, coupling="total")),
}


@pytest.mark.parametrize("released", [{0}, {3}, {0, 2}, {1, 3}], ids=str)
@pytest.mark.parametrize("topology", ["ring", "star"])
@pytest.mark.parametrize("name", GAMES)
def test_the_game_ends_as_among_new_daemons(lab, name, topology, released):
    game = lab.place(GAMES[name]() | {"topology": topology})
    path = start_mixed(lab, game, released)
    statuses = all_reach("CONVERGED", game["players"])
    assert relative_error(actions({"players": statuses}), actions(solve("simulate", path))) < 1e-4


@pytest.mark.parametrize("coupling", ["any", "total"])
@pytest.mark.parametrize("released", [0, 2])
def test_cars_on_a_plain_tariff_fill_the_cheap_hours(lab, coupling, released):
    game = lab.place({
        "parameters": {"price": [0.32] * 2 + [0.12] * 5 + [0.32]}, "coupling": coupling,
        "players": [{"name": name, "action": {"min": 0, "max": 7, "size": 8, "sum": 20},
                     "cost": {"expression": "sum(price*x)"}} for name in "abc"],
        "limits": [{"name": "feeder", "total_at_most": 11}]})
    start_mixed(lab, game, {released})
    assert sum(status["cost"] for status in all_reach("CONVERGED", game["players"])) == pytest.approx(8.2)


@pytest.mark.parametrize("coupling", ["any", "total"])
@pytest.mark.parametrize("released", [0, 2])
def test_a_home_with_parts_plays_beside_a_release(lab, coupling, released):
    game = lab.place(cars(3, 6, coupling=coupling))
    home = game["players"][1]
    home["action"] = {"size": 6, "net": "0.5 + car + heat",
                      "parts": {"car": {"min": 0, "max": 5, "sum": 5}, "heat": {"min": 0, "max": 2}}}
    home["cost"] = {"expression": home["cost"]["expression"] + " + 0.2*sum((heat - 1)^2)"}
    expected = actions(solve("simulate", lab.write(game)))
    for k, player in enumerate(game["players"]):
        roster = [other if other is player else {key: other[key] for key in ("name", "address")}
                  for other in game["players"]]
        path = lab.write(game | {"players": roster}, player["name"])
        lab.spawn((RELEASED if k == released else BIN) / "nashd", "--game", path, "--player", player["name"])
    assert relative_error(actions({"players": all_reach("CONVERGED", game["players"])}), expected) < 1e-4
