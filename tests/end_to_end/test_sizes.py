"""Files within the documented limits are read in little memory, or refused by name."""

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


def test_a_game_that_cannot_fit_is_refused_by_name(lab):
    done = within(600, "simulate", lab.write(family(20_000, "sum(x^2)", {}, size=100)))
    assert done.returncode == 2 and "game.yaml: the game does not fit into the 600 MiB" in done.stderr
