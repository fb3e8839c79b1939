"""A daemon answers whatever it is doing, and keeps to its time."""

import math
import re
import sys

import pytest

from harness import AGENT, Site, as_black_boxes, call, eventually, fetch, game_status, nashctl, solve, status_when


def batteries(steps):
    battery = {"min": -4, "max": 4, "size": steps, "constraints": ["0 <= 5 + cumsum(x)/12 <= 10", "sum(x) == 0"]}
    return as_black_boxes({
        "parameters": {"price": [0.2 + 0.1 * math.sin(k / 23) for k in range(steps)]},
        "players": [{"name": name, "action": battery, "cost": {"expression": "sum((price + 0.01*total)*x + abs(x)/99)"}}
                    for name in "ab"]})


def test_a_daemon_that_computes_answers_and_stays_present(lab):
    game = lab.place({**batteries(1000), "absent_after": "2s"})
    first, second = game["players"]
    coordinator, web = lab.address(), lab.address()
    daemon = lab.agent(lab.write(game), first, "--coordinator", coordinator, "--http", web)
    lab.agent(lab.write(game), second, "--coordinator", coordinator)
    status_when(first, lambda s: s.get("computing") and s["blockedSeconds"] > 2)
    assert "nashd_state" in fetch(web, "/metrics")
    lab.coordinator(coordinator)
    eventually(lambda: "computing" in nashctl("status", coordinator).stdout)
    assert game_status(coordinator)["absent"] == []
    assert call(first["address"], f"{AGENT}/Stop", {"now": True})
    daemon.terminate()
    assert daemon.wait(60) == 0


def test_a_coordinator_that_builds_a_game_answers(lab):
    action = {"min": 0, "max": 9, "size": 1000, "start": 0}
    game = lab.place({"players": [{"name": name, "action": action, "cost": {"expression": "sum(x)"}} for name in "ab"]})
    site, web = Site(lab, game), lab.address()
    coordinator = site.coordinator("--http", web)
    site.agent(site.players[0])
    # Only with the second action can it begin to spell out these limits, of millions of terms each.
    running = " + ".join(["cumsum(total)"] * 5)
    limits = [{"name": f"early{k}", "constraint": f"sum({running}) >= -{k}"} for k in range(100)]
    assert site.apply(2, limits=limits).returncode == 0
    site.when(lambda s: s["missing"] == ["b"] and s["players"][0]["live"])
    site.agent(site.players[1])
    status = eventually(lambda: (s := call(site.address, "nashd.v1.Coordinator/GetStatus")).get("computing") and s)
    assert status["missing"] == ["b"] and status["outcome"] == "STATE_WAITING"
    assert "nashd_" in fetch(web, "/metrics") and fetch(web, "/view")
    assert re.search("coordinator +computing", nashctl("status", site.address).stdout)
    coordinator.terminate()
    assert coordinator.wait(60) == 0


def test_a_daemon_that_computes_tells_each_round_of_its_history_once(lab):
    game = lab.place(batteries(350))
    lab.agents(game)
    status = status_when(game["players"][0], lambda s: s.get("computing") and s.get("round", 0) >= 2,
                         request={"history": True})
    rounds = [point.get("round", 0) for point in status["history"]]
    assert rounds in (list(range(status["round"])), list(range(status["round"] + 1)))


@pytest.mark.parametrize("verb", ["run", "simulate"])
@pytest.mark.parametrize("method", ["best-reply", "consensus"])
@pytest.mark.parametrize("answers", [0, 3])
def test_max_time_ends_a_request_that_would_never_end(lab, verb, method, answers):
    program = ("import json, sys, time\nfor k, line in enumerate(sys.stdin):\n"
               f"    time.sleep(600 if k == {answers} else 0)\n"
               "    print(json.dumps({'costs': [sum(v*v for v in p['a']) for p in json.loads(line)['profiles']]}),"
               " flush=True)")
    action = {"min": -1, "max": 9, "size": 4}
    result = solve(verb, lab.write({"stop": {"max_time": "1s"}, "method": method, "players": [
        {"name": "b", "action": action, "cost": {"expression": "sum(x^2)"}},
        {"name": "a", "action": action, "cost": {"process": [sys.executable, "-c", program]}}]}), exit_code=3)
    assert "reached stop.max_time" in result["reason"]


def test_a_hang_up_is_held_back_before_the_libraries_start(lab, monkeypatch):
    source = lab.folder / "early.c"
    source.write_text("#include <signal.h>\n#include <unistd.h>\n"
                      "__attribute__((constructor)) static void Early(void) { kill(getpid(), SIGHUP); }\n")
    assert lab.spawn("cc", "-shared", "-fPIC", source, "-o", lab.folder / "early.so").wait() == 0
    game = lab.place({"players": [{"name": "a", "action": {"min": 0, "max": 9}, "cost": {"expression": "x^2"}}]})
    with monkeypatch.context() as patched:
        patched.setenv("LD_PRELOAD", str(lab.folder / "early.so"))
        lab.agents(game)
    assert "hang-up" in status_when(game["players"][0], lambda s: "notice" in s)["notice"]


def test_a_failure_stays_until_a_run_has_ended_without_one(lab):
    script = 'test -e hang && exec sleep 600; test -e mended && echo 1'
    game = lab.place({"players": [{"name": "a", "action": {"min": 1, "max": 1},
                                   "cost": {"command": ["sh", "-c", script], "retries": 0}}]})
    player = game["players"][0]
    lab.agents(game)
    status_when(player, lambda s: "failure" in s)
    (lab.folder / "hang").touch()
    nashctl("recheck", player["address"])
    assert "failure" in status_when(player, lambda s: s.get("measuring"))
    (lab.folder / "hang").rename(lab.folder / "mended")
    nashctl("recheck", player["address"])
    assert "failure" not in status_when(player, lambda s: s["state"] == "STATE_CONVERGED")
