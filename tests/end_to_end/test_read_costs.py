"""Formulas that are read, judged by solvers that know nothing of nashd. NASHD_SEEDS plays more of each."""

import json
import os
import random
import sys

import cvxopt
import numpy as np
import pytest

from harness import ROOT, nashctl, solve

sys.path.append(str(ROOT / "tests/benchmarks"))
from homes import LinearProgram, Street  # noqa: E402

SEEDS = int(os.environ.get("NASHD_SEEDS", 0))
cvxopt.solvers.options.update(show_progress=False, abstol=1e-10, reltol=1e-10, feastol=1e-9)


def written(folder, game):
    (folder / "game.yaml").write_text(json.dumps(game))
    return folder / "game.yaml"


@pytest.mark.parametrize("seed", range(SEEDS or 12))
def test_a_street_costs_what_one_linear_program_says(tmp_path, seed):
    street = Street(5 + seed % 6, (12, 24, 48)[seed % 3], is_spot=seed % 2 == 1, seed=seed)
    game, least = street.game() | {"coupling": "any" if seed % 4 > 1 else "total"}, street.program().least_cost()
    result = solve("simulate", written(tmp_path, game), exit_code=3 if least is None else 0)
    if least is None:
        assert "no way to meet the limits" in result["reason"]
        return
    assert sum(player["cost"] for player in result["players"]) == pytest.approx(least, rel=1e-7)
    total, prices = sum(np.array(player["action"]) for player in result["players"]), result["limits"][0]["price"]
    assert street.low - 1e-8 <= total.min() and total.max() <= street.high + 1e-8
    for home, player in zip(street.homes, result["players"]):
        alone = LinearProgram()
        home.add_to(alone, prices)
        gap = player["cost"] + np.dot(prices, player["action"]) - alone.least_cost()
        assert -1e-7 <= gap <= player["gap_bound"] + 1e-9 and player["gap_bound"] < 1e-5
        assert player["measurements"] <= 5


class ConvexCost:
    """A random formula over x, and the same as a quadratic program with further variables."""

    def __init__(self, chance, size):
        self.chance, self.size, self.parameters, self.terms = chance, size, {}, []
        self.hessian, self.slopes, self.constant = np.zeros((size, size)), np.zeros(size), 0.0
        # Each is a variable above some rows over x, with its weight and its power.
        self.tops = []
        price = self.numbers(size)
        self.terms.append(f"sum({self.named(price)}*x)")
        self.slopes += price
        for _ in range(chance.randint(0, 4)):
            self.add_term()

    def numbers(self, count):
        return np.array([round(self.chance.gauss(0, 1), self.chance.choice([0, 3])) for _ in range(count)])

    def named(self, values):
        self.parameters[f"p{len(self.parameters)}"] = values.tolist()
        return f"p{len(self.parameters) - 1}"

    def affine(self):
        """Its text, its matrix and its offsets."""
        same, ages = np.eye(self.size), np.subtract.outer(range(self.size), range(self.size))
        text, matrix = self.chance.choice([
            ("x", same), ("cumsum(x)", 1.0 * (ages >= 0)), ("decay(x, 0.8)", 0.8 ** abs(ages) * (ages >= 0)),
            ("diff(x)", np.diff(same, axis=0)), ("(x - 2*lag(x, 1))", same - 2 * (ages == 1)),
            ("(x - mean(x))", same - 1 / self.size)])
        offsets = self.numbers(len(matrix)) * self.chance.randint(0, 1)
        return f"({text} + {self.named(offsets)})", matrix, offsets

    def add_term(self):
        weight, (text, matrix, offsets) = self.chance.choice([0.01, 0.3, 2, 50]), self.affine()
        form, factors, power = self.chance.choice([
            ("sum(abs({}))", (1, -1), 1), ("sum(max(0, {}))", (1, 0), 1), ("-sum(min({}, 0))", (-1, 0), 1),
            ("sum(if({0} > 0, 3*{0}, {0}))", (3, 1), 1), ("sum(max(0, {})^2)", (1, 0), 2), ("sum({}^2)", (), 2),
            ("max({})", (1,), 1), ("max(abs({}))", (1, -1), 1)])
        self.terms.append(f"{weight}*({form.format(text)})")
        if not factors:
            self.hessian += 2 * weight * matrix.T @ matrix
            self.slopes += 2 * weight * matrix.T @ offsets
            self.constant += weight * offsets @ offsets
            return
        rows = [[(factor * row, factor * offset) for factor in factors] for row, offset in zip(matrix, offsets)]
        self.tops += [(pieces, weight, power) for pieces in ([sum(rows, [])] if form.startswith("max") else rows)]

    def at(self, x):
        return self.constant + x @ (self.slopes + self.hessian @ x / 2) + sum(
            weight * max(row @ x + offset for row, offset in pieces) ** power for pieces, weight, power in self.tops)

    def best(self, slopes, curvature, rows, bounds):
        """The cheapest x with rows @ x <= bounds, when those slopes and that curvature are added."""
        count, extra = len(self.tops), np.eye(len(self.tops))
        of_tops = [2.0 * weight * (power == 2) for _, weight, power in self.tops]
        hessian = np.diag([float(curvature)] * self.size + of_tops)
        hessian[:self.size, :self.size] += self.hessian
        pieces = [(np.r_[row, -extra[k]], -offset) for k, top in enumerate(self.tops) for row, offset in top[0]]
        pieces += [(np.r_[row, np.zeros(count)], bound) for row, bound in zip(rows, bounds)]
        linear = np.r_[self.slopes + slopes, [weight * (power == 1) for _, weight, power in self.tops]]
        matrices = (cvxopt.matrix(np.array(part, float)) for part in (hessian, linear, *zip(*pieces)))
        return np.array(cvxopt.solvers.qp(*matrices)["x"]).ravel()[:self.size]


@pytest.mark.parametrize("seed", range(SEEDS or 60))
def test_no_true_gap_of_a_convex_formula_is_above_its_bound(tmp_path, seed):
    chance = random.Random(seed)
    size, unit, congestion = chance.randint(3, 12), chance.choice([1e-4, 1, 1, 1e5]), chance.choice([0, 0.05])
    costs, reach = [ConvexCost(chance, size) for _ in range(chance.randint(1, 4))], chance.choice([3, 3, 500])
    players = [{"name": f"site{k}", "parameters": cost.parameters,
                "action": {"min": -reach, "max": reach, "size": size, "constraints": ["-4 <= cumsum(x) <= 4"]},
                "cost": {"expression": f"{unit}*({' + '.join(cost.terms)} + {congestion}*sum(total*x))"}}
               for k, cost in enumerate(costs)]
    game = {"players": players, "coupling": chance.choice(["any", "total"]),
            "limits": [{"name": "cable", "constraint": f"-2 <= total <= {chance.choice([1, 100])}"}]}
    result = solve("simulate", written(tmp_path, game))
    plans = np.array([player["action"] for player in result["players"]])
    running, prices = np.tril(np.ones((size, size))), np.array(result["limits"][0]["price"]) / unit
    rows, bounds = np.r_[running, -running, np.eye(size), -np.eye(size)], [4] * 2 * size + [reach] * 2 * size
    assert min(result["limits"][0]["slack"]) > -1e-9 and (rows @ plans.T <= np.c_[bounds] + 1e-9).all()
    for cost, player, x in zip(costs, result["players"], plans):
        slopes = prices + congestion * (plans.sum(0) - x)
        best = cost.best(slopes, 2 * congestion, rows, bounds)
        here, there = (cost.at(y) + slopes @ y + congestion * y @ y for y in (x, best))
        assert player["cost"] / unit == pytest.approx(here - prices @ x, rel=1e-9, abs=1e-9)
        assert -1e-5 <= here - there <= player["gap_bound"] / unit + 1e-8
        assert player["gap_bound"] / unit < 1e-5 * (1 + abs(here)) and player["measurements"] < 50


def test_a_black_box_beside_formulas_gets_the_plan_that_reading_gives(tmp_path):
    game = Street(5, 6, is_spot=False).game()
    game["limits"][0]["constraint"] = "total <= 12"
    for player in game["players"]:
        player["cost"]["expression"] += " + 0.01*sum(total*x)"
    read = solve("simulate", written(tmp_path, game))["players"]
    for player in game["players"][1:3]:
        player["cost"]["black_box"] = True
    mixed = solve("simulate", written(tmp_path, game))["players"]
    assert [player["measurements"] > 50 for player in mixed] == [False, True, True, False, False]
    assert np.allclose([player["action"] for player in mixed], [player["action"] for player in read], atol=1e-4)


def test_devices_do_not_work_against_each_other_for_nothing(tmp_path):
    parts = {name: {"min": 0, "max": 5} for name in ("charge", "discharge")}
    action = {"size": 4, "parts": parts, "net": "charge - discharge", "constraints": ["0 <= cumsum(x) <= 4"]}
    game = {"parameters": {"price": [1, 1, 3, 3]},
            "players": [{"name": "store", "action": action, "cost": {"expression": "sum(price*x)"}}]}
    found = solve("simulate", written(tmp_path, game))["players"][0]["parts"]
    assert found["charge"] + found["discharge"] == pytest.approx([2, 2, 0, 0, 0, 0, 2, 2], abs=1e-3)


@pytest.mark.parametrize("black_box", [False, True])
@pytest.mark.parametrize("car, price, expected", [
    ({"max": 7, "sum": 21}, 1, [7, 7, 7]), ({"max": [0, 7, 0], "sum": 3}, 1, [0, 3, 0]),
    ({"max": 7, "sum": 0}, -1, [0, 0, 0])])
def test_a_sum_that_leaves_a_part_one_plan_holds(tmp_path, black_box, car, price, expected):
    action = {"size": 3, "parts": {"car": car | {"min": 0}, "heat": {"min": 0, "max": 2}}}
    cost = {"expression": f"{price}*sum(car) + sum((heat - 1)^2)", "black_box": black_box}
    result = solve("simulate", written(tmp_path, {"players": [{"name": "home", "action": action, "cost": cost}]}))
    assert result["players"][0]["parts"] == {"car": pytest.approx(expected), "heat": pytest.approx([1] * 3, abs=1e-5)}


@pytest.mark.parametrize("weight", [1, 1e3, 1e6])
def test_a_steep_penalty_behind_a_fuse_sets_its_price(tmp_path, weight):
    cost = {"expression": f"0.3*sum(x) + {weight}*sum(max(0, wish - heat)^2)"}
    action = {"size": 2, "parts": {"heat": {"min": 0, "max": 5}, "car": {"min": 0, "max": 7, "sum": 1}}}
    game = {"parameters": {"wish": [3, 0]}, "limits": [{"name": "fuse", "total_at_most": 4}],
            "players": [{"name": "home{i}", "count": 2, "action": action, "cost": cost}]}
    result = solve("simulate", written(tmp_path, game))
    assert result["players"][0]["action"] == pytest.approx([2, 1], abs=1e-4)
    assert result["limits"][0]["price"] == pytest.approx([2 * weight - 0.3, 0], rel=1e-6)


def test_check_says_for_each_player_whether_it_is_read(tmp_path):
    costs = [{"expression": "sum(abs(x - 1))"}, {"expression": "sum(x) + sum(sqrt(x))"},
             {"expression": "sum(x)", "black_box": True}, {"process": [sys.executable, "-c", (
                 "import sys\nfor line in sys.stdin: print('{\"costs\": [1]}', flush=True)")]}]
    action = {"min": 0, "max": 2, "size": 3}
    players = [{"name": f"p{k}", "action": action, "cost": cost} for k, cost in enumerate(costs)]
    said = [line for line in nashctl("check", written(tmp_path, {"players": players})).stdout.splitlines()
            if "Its cost" in line]
    assert "is read" in said[0] and all("is measured" in line for line in said[1:]) and len(said) == 4
    assert "sqrt(x)" in said[1] and "black_box" in said[2]
