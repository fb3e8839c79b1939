"""Both methods on the same games, told nothing: measurements of the busiest player, and the error."""

import sys
from collections.abc import Iterator
from pathlib import Path

from common import (Json, actions, hvac, hvac_equilibrium, most_measurements, print_table, relative_error,
                    solve, wishes)

METHODS: list[Json] = [{}, {"method": "consensus", "stop": {"max_measurements": 40_000}}]


def rewritten(template: str, values: list[float]) -> Json:
    game = hvac(5)
    for player, value in zip(game["players"], values):
        player["cost"] = {"expression": template.format(cost=player["cost"]["expression"], value=value)}
    return game


def blurred(noise: float, digits: int) -> Json:
    game, program = hvac(5), str(Path(__file__).with_name("blurred_cost.py"))
    for player, wish in zip(game["players"], wishes(5)):
        player["cost"] = {"process": [sys.executable, program, str(wish), str(noise), str(digits)]}
    return game


def formulas(low: float, high: float, costs: list[str]) -> Json:
    return {"players": [{"name": f"p{i}", "action": {"min": low, "max": high}, "cost": {"expression": cost}}
                        for i, cost in enumerate(costs, 1)]}


def games() -> Iterator[tuple[str, Json, list[float]]]:
    five = hvac_equilibrium(5)
    yield "The paper's, 5 players", hvac(5), five
    yield "The same, costs in five units", rewritten("{value}*({cost})", [1e-3, 1e3, 1, 60, 1e-6]), five
    yield "The paper's, 40 players", hvac(40), hvac_equilibrium(40)
    firms = [f"{c}*x + {b}/({b} + 1)*5^(-1/{b})*x^(({b} + 1)/{b}) - x*(5000/total)^(1/1.1)"
             for c, b in zip([10, 8, 6, 4, 2], [1.2, 1.1, 1.0, 0.9, 0.8])]
    yield ("Cournot market of Murphy, Sherali and Soyster", formulas(1, 100, firms),
           [36.9325108157, 41.8181416604, 43.7065785223, 42.6592397433, 39.1789525166])
    yield ("Bertrand duopoly", formulas(0, 100, ["-(x - 10)*(100 - 2*x + p2)", "-(x - 10)*(100 - 2*x + p1)"]),
           [40, 40])
    yield "Tullock contest, 4 players", formulas(0.01, 100, ["x - 100*x/total"] * 4), [18.75] * 4
    yield "5 players, a kink at each solution", rewritten("{cost} + 1.5*abs(x - {value})", five), five
    yield "5 players, noise of 0.1", blurred(0.1, 17), five
    yield "5 players, six digits printed", blurred(0, 6), five


def rows() -> Iterator[list[str]]:
    for name, game, equilibrium in games():
        row = [name]
        for settings in METHODS:
            result = solve("simulate", game | {"topology": "ring"} | settings)
            row += [f"{most_measurements(result):,}" + ("" if result["outcome"] == "converged" else ", stopped"),
                    f"{relative_error(actions(result), equilibrium):.0e}"]
        yield row


if __name__ == "__main__":
    print_table(["Game", "`best-reply`", "Error", "`consensus`", "Error"], rows())
