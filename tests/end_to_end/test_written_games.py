import csv
import json
import sys

import pytest

from harness import BIN, actions, all_reach, final_actions, nashctl, run, solve


def wishing(limit, *wishes):
    players = [{"name": name, "action": {"min": -10, "max": 10}, "cost": {"expression": f"(x - {wish})^2"}}
               for name, wish in zip("ab", wishes)]
    return {"players": players, "parameters": {"cap": 4}, "limits": [{"name": "l", **limit}]}


@pytest.mark.parametrize("limit, wishes, expected, price, slack", [
    ({"terms": {"a": 1, "b": 1}, "at_least": 5}, (1, 2), [2, 3], 2, 0),
    ({"constraint": "total >= cap + 1"}, (1, 2), [2, 3], 2, 0),
    ({"constraint": "a == 2*b"}, (5, 0), [4, 2], 2, 0), ({"constraint": "a == 2*b"}, (0, 5), [2, 1], -4, 0),
    ({"constraint": "1 <= a + b <= cap"}, (3, 3), [2, 2], 2, 0),
    ({"constraint": "cap >= a + b >= 1"}, (-1, 0), [0, 1], -2, 0),
    ({"terms": {"a": 1, "b": 1}, "at_least": 1, "at_most": 4}, (1, 2), [1, 2], 0, 1),
    ({"terms": {"a": 1, "b": 1}, "at_least": 1, "at_most": 1}, (-1, 0), [0, 1], -2, 0)])
def test_limits_have_one_price(lab, limit, wishes, expected, price, slack):
    result = solve("run", lab.write(wishing(limit, *wishes)), "--report", lab.folder / "report.html")
    assert actions(result) == pytest.approx(expected, abs=1e-6)
    assert result["limits"] == [{"name": "l", "price": pytest.approx(price, abs=1e-5),
                                 "slack": pytest.approx(slack, abs=1e-6)}]


def test_a_limit_on_vectors_has_a_row_per_component(lab):
    result = solve("run", lab.write("""
parameters: {price: [1, 2, 4]}
players:
  - {name: "car{i}", count: 3, action: {min: 0, max: 7, size: 3, sum: 6}, cost: {expression: "sum(price*x + x^2/4)"}}
limits: [{name: phase, constraint: "car1[1:2] + car2[1:2] <= 5"}]"""))
    assert actions(result) == pytest.approx([2.5, 2.5, 1] * 2 + [4, 2, 0], abs=1e-5)
    assert result["limits"][0]["price"] == pytest.approx([2.25, 1.25], abs=1e-4)


@pytest.mark.parametrize("payoff", [
    {"expression": "7 - (x - 3)^2"}, {"command": ["sh", "-c", "awk '{printf \"%.17g\\n\", 7 - ($1 - 3)^2}' $0"]},
    {"process": [sys.executable, "-c", "import json, sys\nfor line in sys.stdin: print(json.dumps({'costs': "
                 "[7 - (p['a'] - 3)**2 for p in json.loads(line)['profiles']]}), flush=True)"]}])
def test_a_payoff_is_maximised_and_shown_as_a_cost(lab, payoff):
    result = solve("run", lab.write({"players": [{"name": "a", "action": {"min": 0, "max": 9}, "payoff": payoff}]}))
    assert actions(result) == pytest.approx([3]) and result["players"][0]["cost"] == pytest.approx(-7)


def homes(lab, table="hour,home1,home2\n1,1.25,7.75\n2,2.25,8.75\n"):
    (lab.folder / "wishes.csv").write_text(table)
    return {"parameters": {"wish": {"csv": "wishes.csv", "column": "home{i}"}, "share": [1, 1], "unused": 12345},
            "players": [{"name": "home{i}", "count": 2, "action": {"min": 0, "max": 9, "size": 2},
                         "payoff": {"expression": "-sum((x - wish)^2)"}}],
            "limits": [{"name": "cable", "constraint": "0 <= sum(share*total) <= 99"}]}


def test_compose_gives_each_player_its_own_columns_only(lab):
    assert nashctl("compose", lab.write(homes(lab)), "--out", lab.folder / "bed").returncode == 0
    folder = lab.folder / "bed/players/home1"
    everything = "".join(path.read_text() for path in folder.iterdir())
    assert "1.25" in everything and "7.75" not in everything and "12345" not in everything
    (lab.folder / "wishes.csv").unlink()
    assert '"costs": [15.625]' in nashctl("check", folder / "game.yaml", "--player", "home1").stdout


def test_a_daemon_needs_only_its_own_table_and_takes_a_new_one_at_a_restart(lab):
    players = [{"name": name, "action": {"min": 0, "max": 9}, "cost": {"expression": f"(x - mean({name}s))^2"}}
               for name in "ab"]
    game = lab.place({"players": players, "parameters": {"as": {"csv": "a.csv", "column": "wish"}, "bs": [2]}})
    elsewhere = game | {"parameters": {"as": {"csv": "absent.csv", "column": "wish"}, "bs": [2]}}
    lab.agent(lab.write(elsewhere, "b"), players[1])
    for wish in (3, 5):
        (lab.folder / "a.csv").write_text(f"wish\n{wish}\n")
        daemon = lab.agent(lab.write(game), players[0], "--state-dir", lab.folder / "state")
        all_reach("CONVERGED", players[:1])
        assert final_actions(players) == pytest.approx([wish, 2])
        daemon.terminate()
        daemon.wait()


def test_csv_has_a_row_per_component_and_names_that_stay_text(lab):
    players = [{"name": name, "action": {"min": wish, "max": wish}, "cost": {"expression": "0"}}
               for name, wish in [("Büro", [1.5, 2]), ("007", 3), ("Mar-1", 4), ("market", 5)]]
    solve("simulate", lab.write({"players": players}), "--csv", lab.folder / "out.csv")
    assert list(csv.reader((lab.folder / "out.csv").read_text("utf-8-sig").splitlines())) == [
        ["component", "Büro", "'007", "'Mar-1", "market"], ["1", "1.5", "3", "4", "5"], ["2", "2", "", "", ""]]


def test_results_never_overwrite_a_table(lab):
    done = run(BIN / "nashctl", "simulate", lab.write(homes(lab)), "--csv", "wishes.csv", cwd=lab.folder)
    assert done.returncode == 2 and "7.75" in (lab.folder / "wishes.csv").read_text()


def test_json_escapes_and_merged_lists_are_read(lab):
    player = {"name": "a\U0001F50C", "action": {"min": 0, "max": 9}, "cost": {"expression": "(x - 3)^2"}}
    assert solve("simulate", lab.write(json.dumps({"players": [player]})))["players"][0]["name"] == player["name"]
    merged = lab.write("""players:
- {name: a, action: &narrow {min: 0, max: 2}, cost: &cost {expression: "(x -
  3)^2"}}
- {name: b, action: &wide {min: 1, max: 9}, cost: *cost}
- {name: c, action: {<<: [*narrow, *wide]}, cost: *cost}""")
    assert actions(solve("simulate", merged)) == pytest.approx([2, 3, 2])
