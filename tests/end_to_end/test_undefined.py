import sys

import pytest

from harness import (actions, all_reach, fetch, hvac, hvac_equilibrium, nashctl, relative_error, solve)

# Fails above 20 in the way that its argument names.
MODEL = """\
import json, sys
for line in sys.stdin:
    profiles = json.loads(line)["profiles"]
    costs = [(p["b1"] - 10) ** 2 + (0.1 * sum(p.values()) + 10) * p["b1"] for p in profiles]
    texts = [repr(cost) if p["b1"] <= 20 else sys.argv[1] for cost, p in zip(costs, profiles)]
    print('{"error": "diverged"}' if "error" in texts else '{"costs": [%s]}' % ", ".join(texts), flush=True)
"""
BLACK_BOX = "awk '{ if ($1 > 20) { %s } else printf \"%%.17g\\n\", ($1 - 10)^2 + (0.1*($1 + $2) + 10)*$1 }' \"$0\""


def with_cost(cost, start=50):
    game = hvac(2)
    game["players"][0]["cost"] = cost
    game["players"][0]["action"]["start"] = start
    return game


def model(mark, **settings):
    return {"process": [sys.executable, "-c", MODEL, mark], **settings}


def black_box(failure, **settings):
    return {"command": ["sh", "-c", BLACK_BOX % failure], **settings}


@pytest.mark.parametrize("cost", [
    model("null"), model("NaN"), model("Infinity"), model("error", on_error="undefined", retries=0),
    black_box('print "1e+20"'), black_box('print "nan"'), black_box("exit 1", on_error="undefined", retries=0),
    {"expression": "(x - 10)^2 + (0.1*total + 10)*x + 0*sqrt(20 - x)"}])
def test_undefined_points_are_gone_round_and_counted(lab, cost):
    path = lab.write(with_cost(cost))
    result = solve("run", path)
    assert relative_error(actions(result), hvac_equilibrium(2)) < 1e-6
    first, second = result["players"]
    assert 0 < first["undefined_points"] < first["measurements"] and "undefined_points" not in second
    checked = nashctl("check", path)
    assert checked.returncode == 0 and "undefined at the start" in checked.stdout


def test_an_undefined_point_is_not_retried_but_an_error_is(lab):
    def spent(cost):
        return solve("simulate", lab.write(with_cost(cost, start=0)))["players"][0]

    marked = spent(black_box('print "1e+20"', retries=1))
    failing = spent(black_box("exit 1", retries=1, on_error="undefined"))
    assert failing["action"] == marked["action"]
    assert failing["measurements"] == marked["measurements"] + marked["undefined_points"]


@pytest.mark.parametrize("cost, evidence", [
    (model("error", retries=0), "diverged"), (model("-Infinity", retries=0), "below -1e150"),
    ({"command": ["sh", "-c", "echo 1e+20"]}, "1e+20"),
    ({"command": ["sh", "-c", "echo oops >&2; exit 3"], "on_error": "undefined", "retries": 0}, "oops"),
    ({"process": "./missing", "on_error": "undefined", "retries": 0}, "cannot run")])
@pytest.mark.parametrize("verb", ["run", "simulate", "check"])
def test_a_player_without_a_cost_fails_with_request_and_reply(lab, verb, cost, evidence):
    done = nashctl(verb, lab.write(with_cost(cost)))
    assert done.returncode == 1 and evidence in done.stderr and '"profiles"' in done.stderr


def test_status_and_metrics_count_them(lab):
    game, web = lab.place(with_cost(model("null"))), lab.address()
    path = lab.write(game)
    lab.agent(path, game["players"][0], "--http", web)
    lab.agent(path, game["players"][1])
    count = all_reach("CONVERGED", game["players"])[0]["undefinedPoints"]
    assert f'nashd_undefined_points_total{{player="b1"}} {count}\n' in fetch(web, "/metrics")
    assert "undefined points" in nashctl("status", game["players"][0]["address"]).stdout


def test_output_picks_a_number_from_the_last_line(lab):
    def game(output):
        script = "awk '{ printf \"7\\n%.17g\\t%.17g\\n\", $1 - 40, ($1 - 3)^2 }' \"$0\""
        cost = {"command": ["sh", "-c", script], "output": output, "retries": 0}
        return lab.write({"players": [{"name": "a", "action": {"min": 0, "max": 50}, "cost": cost}]})

    assert actions(solve("simulate", game(2))) == pytest.approx([3])
    assert "only 2" in nashctl("check", game(3)).stderr
    assert nashctl("check", game(0)).returncode == 2
