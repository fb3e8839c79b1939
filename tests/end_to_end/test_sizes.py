"""Files within the documented limits are read in little memory, or refused by name."""

import json

import numpy
import pytest

from harness import BIN, run


def within(mebibytes, *arguments):
    return run("sh", "-c", f'ulimit -v {mebibytes << 10}; exec "$@"', "sh", BIN / "nashctl", *arguments, timeout=300)


def family(count, cost, parameters, **action):
    return {"parameters": parameters, "coupling": "total", "players": [
        {"name": "p{i}", "count": count, "action": {"min": 0, "max": 4} | action, "cost": {"expression": cost}}]}


@pytest.mark.parametrize("game", [
    family(500, "sum(x^2)", {}, size=288, constraints="0 <= cumsum(x) <= 900"),
    family(20_000, "(x - k7)^2", {f"k{k}": k for k in range(1000)}),
    family(40, "+".join(f"mean((x - data - {k})^2)" for k in range(10)), {"data": [1] * 100_000})])
def test_check_holds_one_player_at_a_time(lab, game):
    done = within(600, "check", lab.write(game))
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("reply: ") == game["players"][0]["count"]


def test_simulate_holds_long_formulas_in_little_more_than_their_numbers(lab):
    cost = "+".join(f"mean((x - data - {k / 9})^2)" for k in range(10))
    done = within(600, "simulate", lab.write(family(30, cost, {"data": [1] * 100_000})), "--json")
    assert done.returncode == 0, done.stderr
    assert [player["action"][0] for player in json.loads(done.stdout)["players"]] == pytest.approx([1.5] * 30, abs=1e-3)


@pytest.mark.parametrize("coupling", ["any", "total"])
@pytest.mark.parametrize("seed", range(8))
def test_a_thousand_limits_that_leave_no_room_give_the_nearest_point_within_them(lab, seed, coupling):
    random, count, equalities = numpy.random.default_rng(seed), 50, 8
    wishes, within_all = random.uniform(0, 10, count), random.integers(1, 7, count)
    weights = random.integers(-2, 6, (1000, count)) * (random.random((1000, count)) < 0.1)
    weights[~weights.any(axis=1), 0] = 1
    bounds = weights @ within_all + random.integers(0, 9, 1000) * (numpy.arange(1000) >= equalities)
    game = {
        "coupling": coupling,
        "players": [{"name": f"p{i}", "action": {"min": -50, "max": 50}, "cost": {"expression": f"(x - {wish})^2"}}
                    for i, wish in enumerate(wishes)],
        "limits": [{"name": f"l{k}", "constraint": " + ".join(f"{row[i]}*p{i}" for i in row.nonzero()[0])
                    + f" {'==' if k < equalities else '<='} {bounds[k]}"} for k, row in enumerate(weights)]}
    done = within(600, "simulate", lab.write(game), "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    actions = numpy.array([player["action"][0] for player in result["players"]])
    prices = numpy.array([limit["price"] for limit in result["limits"]])
    slacks = bounds - weights @ actions
    assert slacks.min() >= -1e-9 and slacks[:equalities].max() <= 1e-9
    assert prices[equalities:].min() >= 0 and prices @ slacks < 1e-6
    assert 2 * (wishes - actions) == pytest.approx(prices @ weights, abs=1e-2)


def test_a_game_that_cannot_fit_is_refused_by_name(lab):
    done = within(600, "simulate", lab.write(family(20_000, "sum(x^2)", {}, size=100)))
    assert done.returncode == 2 and "game.yaml: the game does not fit into the 600 MiB" in done.stderr
