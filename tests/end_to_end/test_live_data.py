import json
import sys
from datetime import datetime, timezone

import pytest

from harness import Durable, behind_processes, eventually, final_actions, hvac, nashctl, solve, status_when

# The price moves by 0.1% with every request, unless it is held.
DRIFTING_COST = """\
import json, sys
prices = {}
for count, line in enumerate(sys.stdin):
    request = json.loads(line)
    price = 10 * 1.001 ** count
    if sys.argv[1] == "held":
        price = prices.setdefault(request["as_of"], price)
    own = request["player"]
    print(json.dumps({"costs": [(p[own] - 20) ** 2 + (price + 0.1 * sum(p.values())) * p[own]
                                for p in request["profiles"]]}), flush=True)
"""


def times_asked(lab):
    return {json.loads(line)["as_of"] for path in lab.folder.glob("*.log") for line in path.read_text().splitlines()}


def test_as_of_is_one_time_for_all_players_through_a_restart_and_new_in_a_recheck(lab):
    gate, began = lab.folder / "gate", datetime.now(timezone.utc).replace(microsecond=0)
    game = Durable(lab, behind_processes(hvac(), "--log", lab.folder, "--gate", gate)).start()
    for player in game.players:
        status_when(player, lambda s: s.get("measuring"))
    game.kill()
    gate.touch()
    final_actions(game.start().players)
    (as_of,) = times_asked(lab)
    assert began <= datetime.fromisoformat(as_of) <= datetime.now(timezone.utc)
    nashctl("recheck", game.players[1]["address"])
    eventually(lambda: len(times_asked(lab)) == 2)


def test_a_command_finds_as_of_in_its_environment(lab):
    game = hvac(1, stop={"max_measurements": 3})
    game["players"][0]["cost"] = {"command": ["sh", "-c", "echo $NASHD_AS_OF >> times; echo 1"]}
    solve("simulate", lab.write(game), exit_code=3)
    (as_of,) = set((lab.folder / "times").read_text().split())
    assert datetime.fromisoformat(as_of) <= datetime.now(timezone.utc)


@pytest.mark.parametrize("settings", [{}, {"coupling": "total"}, {"method": "consensus", "stop": {"max_rounds": 300}}])
def test_a_cost_that_drifts_is_named_with_the_remedy(lab, settings):
    game = hvac(**settings)
    game["players"][1]["cost"] = {"process": [sys.executable, "-c", DRIFTING_COST, "drifting"]}
    reason = solve("run", lab.write(game), exit_code=3)["reason"]
    assert "'b2' changes over time" in reason and "as_of" in reason


def test_the_remedy_works(lab):
    game = hvac()
    game["players"][1]["cost"] = {"process": [sys.executable, "-c", DRIFTING_COST, "held"]}
    assert solve("run", lab.write(game))["outcome"] == "converged"


def test_noise_is_not_taken_for_drift(lab):
    game = hvac()
    noisy = DRIFTING_COST.replace("import json", "import random, json").replace(
        "price = 10 * 1.001 ** count", "price = 10; random.seed(count)").replace(
        "** 2 +", "** 2 + random.gauss(0, 0.1) +")
    game["players"][1]["cost"] = {"process": [sys.executable, "-c", noisy, "noisy"]}
    assert "over time" not in solve("simulate", lab.write(game), exit_code=3)["reason"]
