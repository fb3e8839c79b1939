import json
import sys

import pytest

from harness import AGENT, all_reach, behind_processes, call, eventually, hvac, simulator, solve, status_of, status_when

TARIFF_COST = """\
import json, sys
for line in sys.stdin:
    request, price = json.loads(line), float(open("tariff").read())
    own = request["player"]
    costs = [(p[own] - 20) ** 2 + (price + 0.1 * sum(p.values())) * p[own] for p in request["profiles"]]
    print(json.dumps({"costs": costs}), flush=True)
"""


def set_tariff(lab, price):
    (lab.folder / "draft").write_text(str(price))
    (lab.folder / "draft").replace(lab.folder / "tariff")


def tariff_game(lab, hook="cat >> plant", **settings):
    set_tariff(lab, 17)
    players = [{"name": name, "action": {"min": 0, "max": 50},
                "cost": {"process": [sys.executable, "-c", TARIFF_COST]}} for name in ("east", "west")]
    players[0]["on_equilibrium"] = ["sh", "-c", hook]
    return lab.place({"players": players, **settings})


def sent_to_plant(lab, count):
    plant = lab.folder / "plant"
    eventually(lambda: plant.exists() and plant.read_text().count("\n") >= count)
    return [json.loads(line)["action"] for line in plant.read_text().splitlines()]


@pytest.mark.parametrize("method", ["best-reply", "consensus"])
def test_daemons_follow_a_tariff_and_tell_the_plant_only_what_is_new(lab, method):
    game = tariff_game(lab, recheck_every="200ms", method=method)
    lab.agents(game)
    status_when(game["players"][1], lambda s: s.get("epoch", 0) >= 3)
    assert sent_to_plant(lab, 1) == pytest.approx([10], abs=1e-4)
    set_tariff(lab, 5.5)
    assert sent_to_plant(lab, 2) == pytest.approx([10, 15], abs=1e-4)
    call(game["players"][1]["address"], f"{AGENT}/Stop", {"now": True})
    assert "on request" in all_reach("STOPPED", game["players"])[0]["reason"]


def test_a_recheck_on_request_and_no_repeat_after_a_restart(lab):
    game = tariff_game(lab)
    path, (east, west) = lab.write(game), game["players"]
    daemon = lab.agent(path, east, "--state-dir", lab.folder / "state")
    lab.agent(path, west)
    status_when(east, lambda s: s["state"] == "STATE_CONVERGED" and not s.get("announcing"))
    daemon.kill()
    lab.agent(path, east, "--state-dir", lab.folder / "state")
    all_reach("CONVERGED", [east])
    set_tariff(lab, 5.5)
    assert call(west["address"], f"{AGENT}/Recheck")
    assert sent_to_plant(lab, 2) == pytest.approx([10, 15])


def test_a_failing_program_shows_in_status_and_spoils_nothing(lab):
    game = tariff_game(lab, hook="echo valve stuck >&2; exit 3")
    lab.agents(game)
    status = status_when(game["players"][0], lambda s: "failure" in s)
    assert "valve stuck" in status["failure"] and status["state"] == "STATE_CONVERGED"
    assert "valve" not in str(status_of(game["players"][1]))


def test_run_tells_the_plant_and_simulate_does_not(lab):
    path = lab.write(tariff_game(lab, hook="sleep 0.3; cat >> plant", recheck_every="1ms"))
    solve("simulate", path)
    assert not (lab.folder / "plant").exists()
    solve("run", path)
    assert json.loads((lab.folder / "plant").read_text()) == {"player": "east", "action": pytest.approx(10)}


def test_a_stop_during_a_recheck_ends_the_rechecks(lab):
    gate = lab.folder / "gate"
    gate.touch()
    game = lab.place(behind_processes(hvac(2, recheck_every="100ms")))
    player = game["players"][1]
    # If the other were held up too, this one might wait for it and never reach the gate.
    player["cost"] = {"process": simulator(2, "--gate", gate)}
    lab.agents(game)
    status_when(player, lambda s: s.get("epoch", 0) >= 2)
    gate.unlink()
    status_when(player, lambda s: s.get("measuring") and s["blockedSeconds"] > 0.5)
    assert call(player["address"], f"{AGENT}/Stop")
    gate.touch()
    assert all("on request" in status["reason"] for status in all_reach("STOPPED", game["players"]))
