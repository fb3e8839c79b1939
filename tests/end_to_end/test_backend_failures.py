import sys

import pytest

from harness import (actions, all_reach, behind_processes, eventually, hvac, hvac_equilibrium, nashctl,
                     processes_naming, relative_error, simulator, solve)


def with_faulty_b2(*options, **settings):
    game = hvac(method="consensus")
    game["players"][1]["cost"] = {"process": simulator(2, *options), **settings}
    return game


@pytest.mark.parametrize("fault, evidence", [
    ("hang", "cost.timeout"), ("die", "status 7"), ("bottomless", "-Infinity"), ("nonsense", "Segmentation fault"),
    ("short", "expected 2 costs"), ("error", "solver did not converge"), ("text", "not a number")])
def test_a_faulty_backend_is_retried_and_then_shown(lab, fault, evidence):
    game = with_faulty_b2("--fault", fault, "--log", lab.folder, "--child", lab.folder,
                          timeout="2s" if fault == "hang" else "1m", retries=1)
    done = nashctl("run", lab.write(game))
    assert done.returncode == 1
    for shown in ("'b2'", evidence, '"profiles"', "licence server unreachable"):
        assert shown in done.stderr
    assert len((lab.folder / "b2.log").read_text().splitlines()) == 2
    eventually(lambda: not processes_naming(lab.folder))


@pytest.mark.parametrize("fault", ["die", "bottomless"])
def test_a_passing_fault_changes_nothing_but_the_count(lab, fault):
    clean = solve("simulate", lab.write(with_faulty_b2()))
    result = solve("run", lab.write(with_faulty_b2("--fault", fault, "--once", lab.folder / "done")))
    assert actions(result) == actions(clean)
    assert result["players"][1]["measurements"] == clean["players"][1]["measurements"] + 2


def test_peers_learn_only_who_failed(lab):
    game = lab.place(with_faulty_b2("--fault", "error", retries=0))
    lab.agents(game)
    first, second, third = all_reach("FAILED", game["players"])
    assert "solver did not converge" in second["failure"]
    for status in (first, third):
        assert "'b2'" in status["reason"] and "solver" not in str(status)


@pytest.mark.parametrize("cost, evidence", [
    ({"process": "./missing --flag"}, "cannot run './missing'"), ({"expression": "log(x - 500)"}, "NaN")])
@pytest.mark.parametrize("verb", ["run", "simulate", "check"])
def test_costs_that_cannot_be_measured_exit_1(lab, verb, cost, evidence):
    game = hvac()
    game["players"][0]["cost"] = cost
    done = nashctl(verb, lab.write(game))
    assert done.returncode == 1 and evidence in done.stderr


def test_programs_run_in_the_game_files_folder(lab):
    game = behind_processes(hvac(), "--log", ".")
    assert relative_error(actions(solve("run", lab.write(game))), hvac_equilibrium()) < 1e-5
    assert (lab.folder / "b1.log").exists()


@pytest.mark.parametrize("shape", [{}, {"size": 4}])
def test_a_backend_that_returns_random_numbers_is_named(lab, shape):
    dice = ("import json, random, sys\nrandom.seed(1)\nfor line in sys.stdin:\n"
            "    print(json.dumps({'costs': [random.random() for _ in json.loads(line)['profiles']]}), flush=True)")
    action = {"min": 0, "max": 9} | shape
    reason = solve("simulate", lab.write({"players": [
        {"name": "a", "action": action, "cost": {"expression": "sum((x - 2)^2 + 0.1*total*x)"}},
        {"name": "dice", "action": action, "cost": {"process": [sys.executable, "-c", dice]}}]}), exit_code=3)["reason"]
    assert "'dice' is mostly noise" in reason and "bounds" not in reason
