import csv
import os
import pty
import signal
import subprocess

import pytest

from harness import (BIN, ROOT, actions, behind_processes, eventually, hvac, hvac_equilibrium, nashctl,
                     processes_naming, relative_error, run, solve)

EXAMPLE = ROOT / "examples/hvac.yaml"
METHODS = ["consensus", "best-reply"]


def test_demo_ends_at_the_papers_equilibrium():
    done = run(ROOT / "scripts/demo", timeout=1200)
    assert done.returncode == 0
    shown = [float(line.split()[-1]) for line in done.stdout.splitlines() if line.startswith("b")]
    assert shown == pytest.approx([2.0147, 6.7766, 11.5385, 16.3004, 21.0623], abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_run_and_simulate_give_the_same_result_and_trace(lab, method):
    results = [solve(verb, EXAMPLE, "--method", method, "--trace", lab.folder / verb)
               for verb in ("run", "simulate")]
    assert results[0] == results[1]
    assert (lab.folder / "run").read_text() == (lab.folder / "simulate").read_text()
    rows = list(csv.DictReader((lab.folder / "run").open()))
    assert [float(row["action"]) for row in rows[:5]] == [0] * 5
    assert [float(row["action"]) for row in rows[-5:]] == actions(results[0])


@pytest.mark.parametrize("verb", ["run", "simulate"])
def test_one_player_is_a_game_too(lab, verb):
    assert actions(solve(verb, lab.write(hvac(1)))) == pytest.approx(hvac_equilibrium(1))


def test_the_seed_changes_the_path_but_not_the_answer():
    first, second = (actions(solve("simulate", EXAMPLE, "--method=consensus", "--seed", s)) for s in (1, 2))
    assert first != second and relative_error(first, second) < 1e-5


def test_the_gradient_oracle_takes_one_measurement_a_round(lab):
    text = EXAMPLE.read_text() + "method: {name: consensus, oracle: gradient, delta: {b2: 0.9}}"
    result = solve("run", lab.write(text))
    assert relative_error(actions(result), hvac_equilibrium(5)) < 1e-5
    assert result["players"][0]["measurements"] < 1.2 * result["rounds"]


@pytest.mark.parametrize("verb", ["run", "simulate"])
def test_a_time_limit_stops_with_the_gap(lab, verb):
    result = solve(verb, lab.write(hvac(method="consensus", stop={"tolerance": 0, "max_time": "200ms"})),
                   exit_code=3)
    assert "max_time" in result["reason"] and all(p["gap"] >= 0 for p in result["players"])


@pytest.mark.parametrize("verb", ["run", "simulate"])
def test_ctrl_c_prints_the_last_actions_and_leaves_no_process(lab, verb):
    path = lab.write(behind_processes(hvac(), "--gate", lab.folder / "shut", "--child", lab.folder))
    program = lab.spawn(BIN / "nashctl", verb, path, stdout=subprocess.PIPE)
    eventually(lambda: processes_naming(f"{lab.folder}-child"))
    program.send_signal(signal.SIGINT)
    assert "b3" in program.communicate(timeout=60)[0] and program.returncode == 3
    eventually(lambda: not processes_naming(lab.folder))


def test_daemons_do_not_outlive_a_killed_run(lab):
    path = lab.write(behind_processes(hvac(), "--gate", lab.folder / "shut", "--child", lab.folder))
    program = lab.spawn(BIN / "nashctl", "run", path)
    eventually(lambda: len(processes_naming(f"{lab.folder}-child")) == 3)
    program.kill()
    eventually(lambda: not processes_naming(lab.folder))


def test_progress_shows_on_a_terminal_only(lab):
    screen, terminal = pty.openpty()
    lab.spawn(BIN / "nashctl", "simulate", EXAMPLE, stderr=terminal, stdout=subprocess.DEVNULL).wait(60)
    assert b"measurements per player" in os.read(screen, 4096)
    assert nashctl("simulate", EXAMPLE).stderr == ""


def test_check_shows_request_reply_and_contraction(lab):
    done = nashctl("check", lab.write(hvac(method="consensus")), "--player", "b2")
    assert done.returncode == 0 and "Lemma 3" in done.stdout
    assert '"player": "b2"' in done.stdout and '{"costs": [225.0]}' in done.stdout
    assert '"player": "b1"' not in done.stdout


@pytest.mark.parametrize("arguments, cause", [
    (["simulate", "no such.yaml"], "no such.yaml"),
    (["simulate", EXAMPLE, "--method", "concensus"], "did you mean 'consensus'"),
    (["simulate", EXAMPLE, "--seed", "-1"], "--seed"),
    (["simulate", EXAMPLE, "--trace", "/no/such/folder.csv"], "cannot write"),
    (["simulate", EXAMPLE, "--jsn"], "--jsn"),
    (["check", EXAMPLE, "--player", "b9"], "b9"),
    (["status", "localhost"], "HOST:PORT"),
    (["solve"], "solve"),
])
def test_bad_usage_exits_2_and_names_the_cause(arguments, cause):
    done = nashctl(*arguments)
    assert done.returncode == 2 and cause in done.stderr


def test_help_has_examples():
    assert "nashctl run examples/hvac.yaml" in nashctl("run", "--help").stdout
