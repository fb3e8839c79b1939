import pytest

from harness import actions, nashctl, solve

CLEAN = """\
name: Köln
parameters: {price: 10}
players:
  - name: büro
    action: {min: 0, max: 50}
    cost: {expression: "(x - 10)^2 + (0.1*total + price)*x + 0.01*x*car_park"}
  - name: car-park
    action: {min: 0, max: 50}
    cost: {expression: "(x - 15)^2 + (0.1*total + price)*x"}
topology: two-way-ring
method: consensus
stop: {max_rounds: 20000}
"""
ANCHORED = CLEAN.replace("action: {min: 0, max: 50}", "action: {<<: *range}").replace(
    "action: {<<: *range}", "action: &range {min: 0, max: 50}", 1)
LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{k}: &a{k} [{', '.join([f'*a{k - 1}'] * 9)}]\n" for k in range(1, 12))


@pytest.mark.parametrize("content", [
    *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
    CLEAN.replace("\n", "\r\n").encode(), CLEAN.replace("\n", "\r").encode(), ANCHORED.encode(),
    CLEAN.replace("20000", "2e4").encode(), CLEAN.replace("^", "**").encode(),
    CLEAN.replace("50", "050").encode(), b"---\n" + CLEAN.encode() + b"---\n",
    CLEAN.replace("two-way-ring", "Two_Way_Ring").replace("min:", "MIN:").replace("total", "Total").encode(),
], ids=range(13))
def test_ordinary_variations_give_the_same_result(lab, content):
    expected = solve("simulate", lab.write(CLEAN))
    (lab.folder / "game.yaml").write_bytes(content)
    assert solve("simulate", lab.folder / "game.yaml") == expected


@pytest.mark.parametrize("old, new, line, cause", [
    ("max_rounds", "max_round", 12, "did you mean 'max_rounds'"),
    ("method:", "Topology: ring\nmethod:", 11, "repeated"),
    ("method:", "topology: ring\nmethod:", 11, "repeated from line 10"),
    ("+ price", "+ prise", 6, "did you mean 'price'"),
    ("car_park", "car-park", 6, "as car_park"),
    ("0.1*total", "0,1*total", 6, "decimal comma"),
    ("max: 50", "max: 50,5", 5, "decimal comma"),
    ("max: 50", "max: '50,5'", 5, "comma"),
    ("max: 50", "max: .inf", 5, "not finite"),
    ("max: 50", "max: ", 5, "missing"),
    (", max: 50", "", 5, "'max' is missing"),
    ("min: 0", "min: 60", 5, "above action.max"),
    ("max: 50", "max: 50, start: 51", 5, "start"),
    ("20000", "20.000", 12, "ambiguous"),
    ("20000", "0.5", 12, "whole number"),
    ("name: car-park", "name: büro", 7, "two players"),
    ("name: car-park", "name: ../up", 7, "cannot be a player's name"),
    ("name: car-park", "name: 'c{i}'\n    count: 1e9", 8, "limit"),
    ("max: 50", "max: 50, size: 1e6", 5, "limit"),
    ("two-way-ring", "{edges: [[büro, car-park]]}", 10, "no path leads from 'car-park' to 'büro'"),
    ("two-way-ring", "{edges: [[büro, carpark]]}", 10, "did you mean 'car-park'"),
    ("two-way-ring", "{weights: [[1/2, 1/2], [0.4, 0.6]]}", 10, "column 1"),
    ("consensus", "{name: consensus, delta: {büro: 2}}", 11, "delta < 2"),
    ("consensus", "{name: consensus, step: {initial: -1}}", 11, "positive"),
    ("consensus", "{name: consensus, oracle: gradient}", 6, "cost.gradient"),
    ("price: 10", "price: 10, total: 3", 6, "several meanings"),
    ("topology: two-way-ring", "limits: [{name: cable, total_at_most: 9}]", 10, "consensus cannot"),
    ("method: consensus", "limits: [{name: cable, total_at_most: -1}]", 11, "'cable' by 1"),
    ("method: consensus", "limits: [{name: low, total_at_most: 9}, {name: high, terms: {büro: -1}, at_most: -10}]",
     11, "'high'"),
    ("method: consensus", "limits: [{name: cable, terms: {buro: 1}, at_most: 9}]", 11, "did you mean 'büro'"),
    ("max: 50", "max: [5, 5], sum: 11", 5, "from 0 to 10"),
    ("max: 50", "max: [5, 5]", 6, "x_1 to x_2"),
    ("max: 50", "max: 50, integer: true", 5, "real numbers"),
    ("cost:", "utility:", 6, "has a payoff"),
    ("    cost:", "    payoff: {expression: x}\n    cost:", 6, "keep one"),
    ("method: consensus", "limits: [{name: l, constraint: büro*car_park <= 3}]", 11, "several linear limits"),
    ("method: consensus", "limits: [{name: l, constraint: x <= 3}]", 11, "action.constraints"),
    ("method: consensus", "limits: [{name: l, constraint: büro == 70}]", 11, "'l' by 20"),
    ("method: consensus", "limits: [{name: l, total_at_least: 3}]", 11, "total >= 5"),
    ("price: 10", "price: {csv: none.csv, column: p}", 2, "none.csv"),
    ("topology: two-way-ring", 'topology: "ring', 10, "never closed"),
    ("name: Köln", "name: 'Köln", 1, "never closed"),
    ("name: Köln", 'name: "Köln', 1, "never closed"),
    ('{expression: "(x - 15)^2 + (0.1*total + price)*x"}', "{http: http://localhost/cost?site=1}", 9, "in quotes"),
    ("    action", "\taction", 5, "tab"),
    ("stop:", "---\nstop:", 13, "second document"),
    ("Köln", "[" * 100_000, 1, "nesting"),
    ("name: Köln\n", LAUGHS, 7, "aliases"),
], ids=lambda value: str(value)[:20])
def test_mistakes_exit_2_with_file_line_and_cause(lab, old, new, line, cause):
    done = nashctl("simulate", lab.write(CLEAN.replace(old, new, 1)))
    assert done.returncode == 2 and f"game.yaml:{line}: " in done.stderr and cause in done.stderr


def test_an_endless_file_is_refused():
    done = nashctl("check", "/dev/zero")
    assert done.returncode == 2 and "16 MiB" in done.stderr


def test_a_table_with_two_rows_per_time_is_read_with_where(lab):
    (lab.folder / "meter.csv").write_text("time;register;kWh\n0:00;R1;4,030\n0:00;R2;1\n1:00;R1;5,000\n1:00;R2;2\n")

    def game(**keys):
        column = {"csv": "meter.csv", "column": "kWh", "decimal": ","} | keys
        return lab.write({"parameters": {"v": column}, "players": [
            {"name": "p{i}", "count": 2, "action": {"min": 0, "max": 99}, "cost": {"expression": "(x - sum(v))^2"}}]})
    assert "meter.csv:3" in nashctl("check", game()).stderr
    assert actions(solve("simulate", game(where={"register": "R{i}"}))) == pytest.approx([9.03, 3])
    assert actions(solve("simulate", game(time="none"))) == pytest.approx([12.03, 12.03])
