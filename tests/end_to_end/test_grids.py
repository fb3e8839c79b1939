"""Limits on some of the players, and feeders with thousands of rows."""

import json

import numpy
import pytest

from harness import BIN, actions, all_reach, cars, nashctl, run, solve

HOMES = """\
players:
  - {name: "home{i}", count: 4, action: {min: 0, max: 9, size: 2}, cost: {expression: "sum((x - 4 - i)^2)"}}
  - {name: home5, action: {min: 0, max: 9, size: 2}, cost: {expression: "sum((x - 7)^2)"}}
  - {name: shop, action: {min: 0, max: 9, size: 2}, cost: {expression: "sum((x - 8)^2)"}}
limits:
  - name: street
"""


def street(lab, *keys, coupling="any"):
    return lab.write(HOMES + "".join(f"    {key}\n" for key in keys) + f"coupling: {coupling}\n")


@pytest.mark.parametrize("coupling", ["any", "total"])
@pytest.mark.parametrize("players, limit, written_out", [
    ('"home{i}"', "total_at_most: 12", "home1 + home2 + home3 + home4 <= 12"),
    ('[shop, "home{4..5}"]', "constraint: 1 <= total <= 9", "1 <= home4 + home5 + shop <= 9"),
    ("home2", "constraint: total_2 + shop_1 == 3", "home2_2 + shop_1 == 3"),
])
def test_players_give_the_result_of_the_sum_written_out(lab, coupling, players, limit, written_out):
    expected = solve("simulate", street(lab, f"constraint: {written_out}", coupling=coupling))
    result = solve("simulate", street(lab, f"players: {players}", limit, coupling=coupling))
    assert actions(result) == actions(expected) and result["limits"] == expected["limits"]
    assert numpy.all(result["limits"][0]["price"])


@pytest.mark.parametrize("keys, line, cause", [
    (["players: [shop, hone1]", "total_at_most: 9"], 7, "no player 'hone1'; did you mean 'home1'"),
    (['players: "home{3..6}"', "total_at_most: 9"], 7, "no player 'home6'"),
    (['players: "hone{i}"', "total_at_most: 9"], 7, "no family 'hone{i}'; did you mean 'home{i}'"),
    (["total_at_most: 9", "players:", "- shop", '- "home{3..1}"'], 10, "count upwards"),
    (['players: "home{1-3}"', "total_at_most: 9"], 7, "neither a family"),
    (['players: "home{1..2000000000}"', "total_at_most: 9"], 7, "at most 20000 players"),
    (["total_at_most: 9", 'players: ["home{i}", home2]'], 8, "names 'home2' twice"),
    (["players: []", "total_at_most: 9"], 7, "the list is empty"),
    (["players: shop", "terms: {shop: 1}", "at_most: 9"], 7, "'terms' names its own players"),
    (["players: shop", "constraint: home1 <= 3"], 7, "does not use total"),
    (["players: shop"], 6, "give one of"),
])
def test_mistakes_in_players_are_refused_with_their_line(lab, keys, line, cause):
    done = nashctl("check", street(lab, *keys))
    assert done.returncode == 2 and f"game.yaml:{line}: " in done.stderr and cause in done.stderr


def test_compose_keeps_the_players_of_a_limit(lab):
    path = street(lab, 'players: "home{2..3}"', "total_at_most: 5")
    assert nashctl("compose", path, "--out", lab.folder / "bed").returncode == 0
    assert 'players: ["home2", "home3"]' in (lab.folder / "bed/players/shop/game.yaml").read_text()


def feeder(count, sections, coupling):
    """Section k carries the cars from the k-th on, in quarter hours and both ways. Two sections are tight."""
    game = cars(count, 96, coupling=coupling)
    firsts = [1 + k * (count - 1) // sections for k in range(sections)]
    room = [(count - first + 1) * {0: 2.2, sections // 2: 2.0}.get(k, 5 + k / 100) for k, first in enumerate(firsts)]
    game["limits"] = [{"name": f"s{k}", "players": f"car{{{first}..{count}}}",
                       "constraint": f"-{most} <= total <= {most}"}
                      for k, (first, most) in enumerate(zip(firsts, room))]
    return game, firsts, room


@pytest.mark.parametrize("coupling", ["any", "total"])
def test_ten_thousand_rows_give_the_result_of_those_that_bind(lab, coupling):
    game, firsts, room = feeder(8, 53, coupling)
    assert nashctl("check", lab.write(game)).returncode == 0
    done = run("sh", "-c", 'ulimit -v 614400; exec "$@"', "sh", BIN / "nashctl", "simulate", lab.write(game), "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    plans = numpy.array([player["action"] for player in result["players"]])
    for first, most in zip(firsts, room):
        assert plans[first - 1:].sum(axis=0).max() <= most + 1e-9
    assert [limit["name"] for limit in result["limits"] if any(limit["price"])] == ["s0", "s26"]
    game["limits"] = [{"name": f"s{k}", "players": f"car{{{firsts[k]}..8}}", "total_at_most": room[k]} for k in (0, 26)]
    assert actions(result) == pytest.approx(actions(solve("simulate", lab.write(game))), abs=1e-4)


@pytest.mark.parametrize("coupling", ["any", "total"])
def test_daemons_take_ten_thousand_rows(lab, coupling):
    game = lab.place(feeder(4, 53, coupling)[0])
    lab.agents(game)
    expected = solve("simulate", lab.write(game, "simulated"))
    assert actions({"players": all_reach("CONVERGED", game["players"])}) == actions(expected)


@pytest.mark.parametrize("coupling", ["any", "total"])
def test_a_section_too_small_for_its_energy_is_refused_by_name(lab, coupling):
    game = feeder(8, 15, coupling)[0]
    energy = sum(car["action"]["sum"] for car in game["players"][5:])
    game["limits"].append({"name": "thin", "players": "car{6..8}", "total_at_most": (energy - 2) / 96})
    done = nashctl("check", lab.write(game))
    assert done.returncode == 2 and "exceed 'thin' by 2 in all its rows together" in done.stderr
    game["limits"][-1]["total_at_most"] = energy / 96
    assert nashctl("check", lab.write(game)).returncode == 0


def test_bids_take_ten_thousand_rows(lab):
    count = 150
    ranges = [(first, last) for first in range(1, count) for last in range(first + 1, count + 1)][:10_000]
    tight = {(1, 10): 20, (21, 60): 120}
    game = {"players": [{"name": "p{i}", "count": count, "action": {"min": 0, "max": 20, "start": 9},
                         "cost": {"expression": "(x - 5)^2"}}],
            "limits": [{"name": f"s{first}-{last}", "players": f"p{{{first}..{last}}}",
                        "total_at_most": tight.get((first, last), 6 * (last - first + 1) + (first * last) % 7 + 1)}
                       for first, last in ranges]}
    result = solve("simulate", lab.write(game))
    assert actions(result) == pytest.approx([2] * 10 + [5] * 10 + [3] * 40 + [5] * 90, abs=1e-5)
    assert {limit["name"]: limit["price"] for limit in result["limits"] if limit["price"]} == pytest.approx(
        {"s1-10": 6, "s21-60": 4}, abs=1e-4)


@pytest.mark.parametrize("count, size, limits, constraint, cause", [
    (2, 1000, 13, "0 <= total <= 9", "25000 rows"),
    (2, 600, 2, "total == 1", "1000 rows that are equalities"),
    (1000, 1000, 21, "total <= 900", "20000000 terms"),
])
def test_too_many_rows_are_refused_by_name(lab, count, size, limits, constraint, cause):
    game = {"coupling": "total", "players": [{"name": "p{i}", "count": count, "cost": {"expression": "sum(x)"},
                                              "action": {"min": 0, "max": 1, "size": size}}],
            "limits": [{"name": f"l{k}", "constraint": constraint} for k in range(limits)]}
    done = nashctl("check", lab.write(game))
    assert done.returncode == 2 and f"exceed the limit of {cause}" in done.stderr
