"""Vectors with tied kinks and private constraints, on real daemons."""

import json
import sys

import pytest

from harness import AGENT, ROOT, Durable, Site, actions, all_reach, call, fetch, nashctl, run, solve, status_when
from test_recovery import kill_along_the_way, requests_logged

# It aborts on a measurement that breaks the home's constraint.
PEAK_COST = """\
import json, sys
for line in sys.stdin:
    request, wishes, costs = json.loads(line), json.load(open("wishes")), []
    for profile in request["profiles"]:
        x, totals = profile[request["player"]], map(sum, zip(*profile.values()))
        assert x[1] - x[0] <= 2.5 + 1e-9
        costs.append(sum(own * (total - wish) for own, total, wish in zip(x, totals, wishes)) + 6 * max(x))
    print("request", file=open(request["player"] + ".log", "a"), flush=True)
    print(json.dumps({"costs": costs}), flush=True)
"""
# The peak charge levels the last two hours, and the constraint lifts the first.
EQUILIBRIUM = [1 / 3, 17 / 6, 17 / 6] * 2


def homes(lab, constraint="x[2] - x[1] <= most", **settings):
    (lab.folder / "wishes").write_text("[0, 12, 12]")
    action = {"min": 0, "max": 9, "size": 3, "constraints": [constraint]}
    return {"players": [{"name": name, "action": action, "parameters": {"most": 2.5},
                         "cost": {"process": [sys.executable, "-c", PEAK_COST], "retries": 0}}
                        for name in ("east", "west")], **settings}


def test_the_bound_shows_in_json_table_status_and_metrics(lab):
    game = homes(lab)
    result = solve("run", lab.write(game))
    assert actions(result) == pytest.approx(EQUILIBRIUM, abs=1e-6)
    assert all(player["gap"] <= player["gap_bound"] < 1e-5 for player in result["players"])
    bound = result["players"][0]["gap_bound"]
    header, east = (line.split() for line in nashctl("simulate", lab.write(game)).stdout.splitlines()[:2])
    assert float(east[header.index("BOUND")]) == pytest.approx(bound, rel=0.1)

    site, web = Site(lab, game), lab.address()
    site.coordinator("--http", web)
    for player in site.players:
        site.agent(player)
    site.apply(2)
    status = site.when(lambda s: s["outcome"] == "converged")
    assert actions(status) == pytest.approx(EQUILIBRIUM, abs=1e-6) and "most" not in json.dumps(status)
    assert all_reach("CONVERGED", site.players)[0]["gapBound"] == status["players"][0]["gap_bound"] < 1e-5
    assert 'nashd_gap_bound{player="east"}' in fetch(web, "/metrics")


def test_kills_change_no_bit_of_a_schedule(lab):
    expected = solve("simulate", lab.write(homes(lab)))
    needed = requests_logged(lab)
    game = Durable(lab, homes(lab)).start()
    kill_along_the_way(game, needed, kills=6)
    statuses = all_reach("CONVERGED", game.players)
    assert actions({"players": statuses}) == actions(expected)
    assert [s["gapBound"] for s in statuses] == [p["gap_bound"] for p in expected["players"]]


def test_a_recheck_follows_the_prices_from_the_model_that_it_has(lab):
    game = Durable(lab, homes(lab)).start()
    cold = all_reach("CONVERGED", game.players)[0]["measurements"]
    game.kill(0)
    game.start(0)
    all_reach("CONVERGED", game.players)
    (lab.folder / "wishes").write_text("[0.3, 12.3, 12.3]")
    assert call(game.players[1]["address"], f"{AGENT}/Recheck")
    status = status_when(game.players[0], lambda s: s.get("epoch") == 1 and s["state"] == "STATE_CONVERGED")
    assert status["action"] == pytest.approx([x + 0.1 for x in EQUILIBRIUM[:3]], abs=1e-6)
    assert status["measurements"] - cold < cold


def test_a_restart_takes_up_new_constraints(lab):
    game = Durable(lab, homes(lab)).start()
    all_reach("CONVERGED", game.players)
    game.kill()
    game.path.write_text(game.path.read_text().replace("<= most", "<= 2"))
    status = status_when(game.start().players[0], lambda s: s.get("epoch") and s["state"] == "STATE_CONVERGED")
    assert status["action"][1] - status["action"][0] == pytest.approx(2)


def test_an_empty_set_is_refused_and_an_unmeetable_limit_stops_the_run(lab):
    done = nashctl("run", lab.write(homes(lab, "sum(x) >= 28")))
    assert done.returncode == 2 and "sum(x) >= 28" in done.stderr
    game = homes(lab, "sum(x) >= 6", limits=[{"name": "cable", "total_at_most": 3}])
    result = solve("run", lab.write(game), exit_code=3)
    assert "'cable'" in result["reason"] and requests_logged(lab) == 0


def test_the_battery_example_keeps_its_constraints_and_nobody_gains_from_a_shift():
    folder = ROOT / "examples/batteries"
    result = solve("run", folder / "game.yaml")
    plans = {player["name"]: player["action"] for player in result["players"]}
    feeder = result["limits"][0]

    def is_allowed(plan):
        return (all(-1e-9 <= 3 + sum(plan[:hour]) <= 8 + 1e-9 for hour in range(25)) and abs(sum(plan)) < 1e-9
                and all(abs(after - before) <= 2 + 1e-9 for before, after in zip(plan, plan[1:])))

    assert all(map(is_allowed, plans.values())) and min(feeder["slack"]) > -1e-9 and max(feeder["price"]) > 0
    shifted = [[x + 0.01 * ((hour == up) - (hour == down)) for hour, x in enumerate(plans["home2"])]
               for up in range(24) for down in range(24)]
    others = list(filter(is_allowed, shifted))
    done = run(sys.executable, folder / "home.py", "--people=2", "--panels=4",
               input=json.dumps({"player": "home2", "profiles": [plans | {"home2": plan} for plan in others]}))
    priced = [cost + sum(price * x for price, x in zip(feeder["price"], plan))
              for cost, plan in zip(json.loads(done.stdout)["costs"], others)]
    assert len(others) > 100 and min(priced) >= priced[0] - result["players"][1]["gap_bound"]
