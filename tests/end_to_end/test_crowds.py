"""`coupling: total`, on real daemons and backends."""

import json
import signal
import subprocess
import sys

import pytest

from harness import (AGENT, BIN, Durable, actions, all_reach, behind_processes, call, cars, eventually, hvac,
                     hvac_equilibrium, nashctl, relative_error, run, solve)
from test_recovery import kill_along_the_way, requests_logged


def test_backends_see_only_their_own_action_and_the_others_sum(lab):
    result = solve("run", lab.write(behind_processes(hvac(5, coupling="total"), "--log", lab.folder)))
    assert relative_error(actions(result), hvac_equilibrium(5)) < 1e-6
    for player in result["players"]:
        requests = map(json.loads, (lab.folder / f"{player['name']}.log").read_text().splitlines())
        names = {tuple(profile) for request in requests for profile in request["profiles"]}
        assert names == {(player["name"], "others")}


def test_a_command_gets_the_own_action_and_then_the_sum(lab):
    game = hvac(3, coupling="total")
    for number, player in enumerate(game["players"], 1):
        program = f'NF == 2 {{printf "%.17g\\n", ($1 - {5 + 5 * number})^2 + (0.1*($1 + $2) + 10)*$1}}'
        player["cost"] = {"command": ["awk", program], "retries": 0}
    assert relative_error(actions(solve("simulate", lab.write(game))), hvac_equilibrium(3)) < 1e-6


def test_an_agent_knows_the_others_only_as_a_sum(lab):
    game = lab.place(hvac(4, coupling="total"))
    lab.agents(game)
    all_reach("CONVERGED", game["players"])
    chair = call(game["players"][0]["address"], f"{AGENT}/GetStatus")
    assert chair["estimates"] == [{"player": "others", "action": [pytest.approx(sum(hvac_equilibrium(4)[1:]))]}]


def test_schedules_on_daemons_equal_those_without_the_key(lab):
    plain = solve("simulate", lab.write(cars(8, steps=12)))
    crowd = solve("run", lab.write(cars(8, steps=12, coupling="total")))
    assert relative_error(actions(crowd), actions(plain)) < 1e-5
    assert max(plain["limits"][0]["price"]) > 0.01
    assert crowd["limits"][0]["price"] == pytest.approx(plain["limits"][0]["price"], abs=1e-6)


def test_kills_change_no_bit_of_a_crowd(lab):
    def game():
        return behind_processes(hvac(coupling="total", limits=[{"name": "cable", "total_at_most": 9}]),
                                "--log", lab.folder)

    expected = solve("simulate", lab.write(game()))
    needed = requests_logged(lab)
    daemons = Durable(lab, game()).start()
    kill_along_the_way(daemons, needed, kills=6)
    assert actions({"players": all_reach("CONVERGED", daemons.players)}) == actions(expected)


def test_one_core_gives_the_same_bits_as_all(lab):
    path = lab.write(cars(60, steps=24, coupling="total"))
    core = run(sys.executable, "-c", "import os; print(min(os.sched_getaffinity(0)))").stdout.strip()
    alone = run("taskset", "-c", core, BIN / "nashctl", "simulate", path, "--json")
    assert json.loads(alone.stdout) == solve("simulate", path)


def test_max_time_and_ctrl_c_end_a_large_crowd_that_would_never_end(lab):
    game = cars(300, steps=24, coupling="total", stop={"tolerance": 0, "max_time": "1s"})
    result = solve("simulate", lab.write(game), exit_code=3)
    assert "max_time" in result["reason"] and min(result["limits"][0]["slack"]) > -1e-8

    del game["stop"]["max_time"]
    program = lab.spawn(BIN / "nashctl", "simulate", lab.write(game), "--csv", lab.folder / "out.csv",
                        stdout=subprocess.PIPE)
    eventually((lab.folder / "out.csv").exists)
    program.send_signal(signal.SIGINT)
    assert "car300" in program.communicate(timeout=60)[0] and program.returncode == 3


@pytest.mark.parametrize("change, cause", [
    (lambda game: game["players"][0].update(cost={"expression": "(x - b2)^2"}), "only through"),
    (lambda game: game.update(method="consensus"), "use best-reply"),
    (lambda game: game["players"][1].update(name="others"), "rename this player"),
    (lambda game: game["players"][1].update(action={"min": 0, "max": 1, "size": 2}), "one size"),
    (lambda game: game.update(coupling="sum"), "total"),
])
def test_what_a_crowd_cannot_do_is_refused(lab, change, cause):
    game = hvac(coupling="total")
    change(game)
    done = nashctl("check", lab.write(game))
    assert done.returncode == 2 and cause in done.stderr and "game.yaml:" in done.stderr


def test_check_suggests_the_key_only_where_it_would_work(lab):
    game = hvac()
    assert "coupling: total" in nashctl("check", lab.write(game)).stdout
    game["players"][0]["cost"] = {"expression": "(x - b2)^2"}
    done = nashctl("check", lab.write(game))
    assert done.returncode == 0 and "coupling" not in done.stdout


def test_a_daemon_without_the_key_is_refused_by_name(lab):
    game = lab.place(hvac(2))
    lab.agent(lab.write(game, "plain"), game["players"][0])
    lab.agent(lab.write(game | {"coupling": "total"}), game["players"][1])
    eventually(lambda: "coupling" in nashctl("status", game["players"][0]["address"]).stdout)
