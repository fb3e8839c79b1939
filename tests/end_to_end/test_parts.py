"""Actions that are made of parts, on real processes."""

import csv
import json
import os
import signal
import subprocess
import sys

import pytest
import yaml

from circuit import Circuit
from harness import BIN, ROOT, Durable, Site, all_reach, eventually, nashctl, run, solve, status_when

# The cost of `home`, which notes every request.
BACKEND = """
import json, sys
for line in sys.stdin:
    request = json.loads(line)
    print(line.strip(), file=open(sys.argv[1], "a"))
    print(json.dumps({"costs": [sum((v - 3) ** 2 for v in own["kettle"]) + sum((v - 1) ** 2 for v in own["panels"])
                                for own in request["parts"]]}), flush=True)
"""
# The fuse takes 1 off each net, and half of that off each part.
EXPECTED = {"kettle": pytest.approx([2.5, 2.5], abs=1e-2), "panels": pytest.approx([1.5, 1.5], abs=1e-2)}


def home(name):
    return {"name": name, "cost": {"expression": "sum((kettle - 3)^2 + (panels - 1)^2)"},
            "action": {"size": 2, "parts": {"kettle": {"min": 0, "max": 5}, "panels": {"min": 0, "max": 4}},
                       "net": "kettle - panels"}}


def homes():
    return {"players": [home("ash"), home("elm")], "limits": [{"name": "fuse", "total_at_most": 2}]}


def parts_of(players):
    return [player["parts"] for player in players]


@pytest.mark.parametrize("verb", ["run", "simulate"])
def test_parts_are_in_the_json_and_the_csv(lab, verb):
    table = lab.folder / "plan.csv"
    players = solve(verb, lab.write(homes()), "--csv", table)["players"]
    assert parts_of(players) == [EXPECTED] * 2
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert list(rows[0]) == ["component", "ash", "elm", "ash.kettle", "ash.panels", "elm.kettle", "elm.panels"]
    assert [float(row["elm.panels"]) for row in rows] == players[1]["parts"]["panels"]


def test_a_process_gets_parts_whose_net_is_the_action(lab):
    game, log = homes(), lab.folder / "requests"
    game["players"][0]["cost"] = {"process": [sys.executable, "-c", BACKEND, str(log)]}
    assert parts_of(solve("run", lab.write(game))["players"]) == [EXPECTED] * 2
    for request in map(json.loads, log.read_text().splitlines()):
        for profile, own in zip(request["profiles"], request["parts"], strict=True):
            assert profile["ash"] == pytest.approx([a - b for a, b in zip(own["kettle"], own["panels"])], abs=1e-9)


def test_a_python_function_gets_and_returns_parts():
    script = """
import json, nashd
def cost(x, profile):
    return ((profile.parts["kettle"] - 3) ** 2 + (profile.parts["panels"] - 1) ** 2).sum()
parts = {"kettle": {"min": 0, "max": "top"}, "panels": {"min": 0, "max": 4}}
result = nashd.solve([nashd.Player(name, cost, size=2, parts=parts, net="kettle - panels", parameters={"top": 5})
                      for name in ("ash", "elm")], limits=[{"name": "fuse", "total_at_most": 2}])
print(json.dumps({name: values.tolist() for name, values in result.parts["elm"].items()}))
"""
    done = run(sys.executable, "-B", "-c", script,
               env=os.environ | {"PYTHONPATH": str(ROOT / "python"), "PATH": f"{BIN}:{os.environ['PATH']}"})
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == EXPECTED


def test_a_killed_daemon_recovers_its_parts_and_a_peer_never_learns_them(lab):
    game = homes()
    game["players"][1] = {"name": "elm", "action": {"min": 0, "max": 5, "size": 2},
                          "cost": {"expression": "sum((x - 2)^2)/2"}}
    daemons = Durable(lab, game).start()
    ash, elm = all_reach("CONVERGED", daemons.players)
    assert ash["parts"] == EXPECTED
    assert "kettle" not in json.dumps(elm)
    assert not any(b"kettle" in path.read_bytes() for path in daemons.state(1).rglob("*") if path.is_file())
    daemons.kill(0)
    daemons.start(0)
    assert all_reach("CONVERGED", daemons.players)[0]["parts"] == ash["parts"]


def test_players_with_parts_play_under_a_coordinator(lab):
    site = Site(lab, homes())
    site.coordinator()
    for player in site.players:
        site.agent(player)
    applied = site.apply(2, limits=homes()["limits"])
    assert applied.returncode == 0, applied.stderr
    site.when(lambda status: status["outcome"] == "converged")
    assert parts_of(all_reach("CONVERGED", site.players)) == [EXPECTED] * 2


@pytest.mark.parametrize("change, cause", [
    ({"net": "kettle*panels"}, "linear"),
    ({"parts": {"total": {"min": 0, "max": 1}}, "net": "total"}, "total"),
    ({"parts": {"kettle": {"min": 0, "max": [1, 2, 3]}, "panels": {"min": 0, "max": 4}}}, "3"),
    ({"constraints": ["kettle + panels >= 10"]}, "no plan meets")])
def test_bad_parts_are_refused_with_file_and_line(lab, change, cause):
    game = homes()
    game["players"][0]["action"] |= change
    path = lab.write(game)
    done = nashctl("run", path)
    assert done.returncode == 2
    line, message = done.stderr.split(f"{path}:", 1)[1].split(":", 1)
    assert line.isdigit() and cause in message


def test_a_command_gets_the_parts_after_the_profile(lab):
    action = {"parts": {"kettle": {"min": 0, "max": 5}, "panels": {"min": 0, "max": 4}}, "net": "kettle - panels"}
    program = '{ if (($1 - $3 + $4)^2 > 1e-18) exit 1; printf "%.17g\\n", ($3 - 3)^2 + ($4 - 1)^2 }'
    game = {"players": [{"name": "ash", "action": action, "cost": {"command": ["awk", program]}},
                        {"name": "elm", "action": {"min": 0, "max": 5}, "cost": {"expression": "(x - 2)^2"}}]}
    assert solve("run", lab.write(game))["players"][0]["parts"] == {
        "kettle": pytest.approx([3], abs=1e-2), "panels": pytest.approx([1], abs=1e-2)}


def test_a_grpc_service_gets_the_parts(lab):
    script = """
import runpy, sys, concurrent.futures, grpc
messages = runpy.run_path(sys.argv[1])["compile_messages"]()
def cost(actions, own):
    kettle, panels = own["kettle"].values, own["panels"].values
    assert all(abs(x - a + b) < 1e-9 for x, a, b in zip(actions["ash"].values, kettle, panels, strict=True))
    return sum((a - 3) ** 2 + (b - 1) ** 2 for a, b in zip(kettle, panels))
def measure(request, context):
    return messages.CostReply(costs=[cost(p.actions, own.parts) for p, own in zip(request.profiles, request.parts)])
server = grpc.server(concurrent.futures.ThreadPoolExecutor(1), [grpc.method_handlers_generic_handler(
    "nashd.v1.CostService", {"Measure": grpc.unary_unary_rpc_method_handler(
        measure, messages.CostRequest.FromString, messages.CostReply.SerializeToString)})])
server.add_insecure_port(sys.argv[2])
server.start()
print(flush=True)
server.wait_for_termination()
"""
    game, address = homes(), lab.address()
    lab.spawn(sys.executable, "-B", "-c", script, ROOT / "examples/cost_service/server.py", address,
              stdout=subprocess.PIPE).stdout.readline()
    game["players"][0]["cost"] = {"grpc": address}
    assert parts_of(solve("run", lab.write(game))["players"]) == [EXPECTED] * 2


def test_an_edit_of_parts_is_played_unless_it_leaves_no_plan(lab):
    game = lab.place(homes())
    ash, daemon = game["players"][0], lab.agents(game)[0]
    all_reach("CONVERGED", game["players"])
    ash["action"]["parts"]["kettle"]["max"] = 1
    lab.write(game)
    daemon.send_signal(signal.SIGHUP)
    edited = {"kettle": pytest.approx([1, 1], abs=1e-2), "panels": pytest.approx([1, 1], abs=1e-2)}
    status_when(ash, lambda s: s["state"] == "STATE_CONVERGED" and s["parts"] == edited)
    ash["action"]["constraints"] = ["kettle + panels >= 10"]
    lab.write(game)
    daemon.send_signal(signal.SIGHUP)
    status = status_when(ash, lambda s: s["state"] == "STATE_CONVERGED" and "no plan meets" in json.dumps(s))
    assert status["parts"] == edited


def test_a_player_with_parts_passes_its_check(lab):
    done = nashctl("check", lab.write(homes()), "--player", "ash")
    assert done.returncode == 0, done.stderr


def test_an_interim_action_takes_each_steps_parts_from_one_plan(lab):
    def edit(k, wish):
        circuit.edit(k, 0, {"expression": f"sum((a - {wish})^2 + (b - {wish}/2)^2)"}, size=2, net="a + b",
                     parts={"a": {"min": 0, "max": "2*4"}, "b": {"min": 0, "max": 8}})

    def plans():
        return [told for told in circuit.told() if told["player"] == "c0"]

    circuit = Circuit(lab, [None, None], has_coordinator=False, handover="safe",
                      parameters={"early": [6, 2], "late": [2, 6]})
    for k, wish in enumerate(["early", "late"]):
        edit(k, wish)
        circuit.start(k)
    old = eventually(lambda: next((told for told in plans() if "interim" not in told), None))
    assert old["parts"] == {"a": pytest.approx([6, 2], abs=1e-3), "b": pytest.approx([3, 1], abs=1e-3)}
    edit(0, "late")
    edit(1, "early")
    circuit.recheck()
    eventually(lambda: plans()[-1]["action"] == pytest.approx([3, 9], abs=1e-3))
    interim, new = plans()[-2:]
    assert interim["interim"] and interim["action"] == pytest.approx([3, 3], abs=1e-3)
    assert interim["parts"] == {name: [new["parts"][name][0], old["parts"][name][1]] for name in "ab"}


def test_composed_files_keep_each_players_parts_to_itself(lab):
    game = homes()
    game["players"][1]["action"]["parts"]["panels"]["max"] = "2*2"
    done = nashctl("compose", lab.write(game), "--out", lab.folder / "out")
    assert done.returncode == 0, done.stderr
    owners = []
    for path in sorted((lab.folder / "out").glob("players/*/game.yaml")):
        written = yaml.safe_load(path.read_text())
        [owner] = [player for player in written["players"] if "kettle" in json.dumps(player)]
        owners.append(owner)
    assert parts_of(solve("simulate", lab.write(written | {"players": owners}))["players"]) == [EXPECTED] * 2
