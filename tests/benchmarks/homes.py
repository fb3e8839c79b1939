"""Made-up homes with several devices, as a game and, independently, as one linear program."""

import math
import random
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

Json = dict[str, Any]
Series = NDArray[np.float64]
DEVICES = [{"battery", "panels", "car", "pump"}, {"car"}, {"pump", "panels"}, {"battery", "panels", "washer"},
           {"car", "pump", "washer"}]
# Per home, in kW.
MOST_EXPORT, MOST_IMPORT = 1.0, 1.9


class LinearProgram:
    """Variables come in blocks, and rows as maps from a block to its matrix."""

    def __init__(self) -> None:
        self.blocks: list[tuple[Series, Series, Series]] = []
        self.rows: dict[bool, list[tuple[dict[int, Any], Series]]] = {False: [], True: []}

    def block(self, size: int, low: Any = -np.inf, high: Any = np.inf, cost: Any = 0.0) -> int:
        self.blocks.append((np.full(size, low, float), np.full(size, high, float), np.full(size, cost, float)))
        return len(self.blocks) - 1

    def at_most(self, terms: dict[int, Any], bound: Any, exactly: bool = False) -> None:
        self.rows[exactly].append((terms, np.full(next(iter(terms.values())).shape[0], bound, float)))

    def arguments(self) -> Json:
        """Those of scipy.optimize.linprog."""
        low, high, cost = (np.concatenate(part) for part in zip(*self.blocks))
        firsts = np.cumsum([0] + [len(block[0]) for block in self.blocks])
        arguments: Json = {"c": cost, "bounds": np.column_stack([low, high])}
        for suffix, groups in (("ub", self.rows[False]), ("eq", self.rows[True])):
            tops = np.cumsum([0] + [len(bound) for _, bound in groups])
            pieces = [(top, firsts[block], sparse.coo_matrix(matrix))
                      for top, (terms, _) in zip(tops, groups) for block, matrix in terms.items()]
            places = (np.concatenate([top + piece.row for top, _, piece in pieces]),
                      np.concatenate([first + piece.col for _, first, piece in pieces]))
            values = np.concatenate([piece.data for _, _, piece in pieces])
            arguments[f"A_{suffix}"] = sparse.csr_matrix((values, places), shape=(tops[-1], len(cost)))
            arguments[f"b_{suffix}"] = np.concatenate([bound for _, bound in groups])
        return arguments

    def least_cost(self) -> float | None:
        """None if nothing meets the rows."""
        tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
        least: float | None = optimize.linprog(**self.arguments(), options=tight).fun
        return least


@dataclass
class Tariff:
    hours: float
    buy: Series
    sell: Series
    peak: float


class Home:
    """Its day runs from noon to noon. The heat pump cools a room, whose excess over its set point decays."""

    def __init__(self, name: str, devices: set[str], tariff: Tariff, chance: random.Random) -> None:
        self.name, self.devices, self.tariff = name, devices, tariff
        clock = 12 + tariff.hours * np.arange(len(tariff.buy))
        jitter = np.array([chance.expovariate(4) for _ in clock])
        self.load = (0.3 + chance.uniform(0.3, 1.2) * np.exp(-(clock - 19) ** 2 / 8) + jitter).round(3)
        self.solar = (chance.uniform(2, 4) * np.maximum(0, np.cos((clock - 13) * math.pi / 12)) ** 2).round(3)
        self.plugged = 1.0 * ((clock >= chance.uniform(16, 21)) & (clock < chance.uniform(30, 33)))
        self.need, self.capacity = chance.randint(8, 35), chance.choice([5, 10, 13.5])
        leak = chance.uniform(0.08, 0.15) * tariff.hours
        self.keep, self.effect = round(1 - leak, 4), round(tariff.hours * chance.uniform(0.7, 1), 4)
        self.gains = (leak * (6 + 4 * np.cos((clock - 15) * math.pi / 12))).round(4)
        self.washing = max(1, round(2 / tariff.hours))
        self.may_begin = 1.0 * (clock < 36 - self.washing * tariff.hours)

    def entry(self) -> Json:
        parts: Json = {}
        net, constraints = "load", []
        cost = "hours*sum(max(buy*x, sell*x)) + peak*max(x)"
        if "panels" in self.devices:
            parts["harvest"] = {"min": 0, "max": "solar"}
            net += " - harvest"
        if "battery" in self.devices:
            parts |= {"charge": {"min": 0, "max": 5}, "discharge": {"min": 0, "max": 5}}
            net += " + charge - discharge"
            constraints = ["0 <= capacity/2 + hours*cumsum(0.95*charge - discharge/0.95) <= capacity",
                           "sum(0.95*charge - discharge/0.95) >= 0"]
            cost += " + 0.02*hours*sum(charge + discharge)"
        if "car" in self.devices:
            parts["car"] = {"min": 0, "max": "7.4*plugged", "sum": "need/hours"}
            net += " + car"
        if "pump" in self.devices:
            parts["pump"] = {"min": 0, "max": 2}
            net += " + pump"
            cost += " + 0.5*hours*sum(max(0, abs(decay(gains - effect*pump, keep)) - 1.5))"
        if "washer" in self.devices:
            parts["begin"] = {"min": 0, "max": "may_begin", "sum": 1}
            net += "".join(f" + 1.5*lag(begin, {k})" for k in range(self.washing))
        own = {name: np.array(getattr(self, name)).tolist() for name in (
            "load", "solar", "plugged", "need", "capacity", "keep", "effect", "gains", "may_begin")}
        return {"name": self.name, "parameters": own, "cost": {"expression": cost},
                "action": {"size": len(self.load), "parts": parts, "net": net, "constraints": constraints}}

    def add_to(self, program: LinearProgram, prices: Any = 0.0) -> int:
        """Gives the block of its net, which also costs `prices`."""
        size, hours = len(self.load), self.tariff.hours
        same, before, across = sparse.eye(size), sparse.eye(size, k=-1), np.ones((1, size))
        net, bill = program.block(size, cost=prices), program.block(size, cost=hours)
        for price in (self.tariff.buy, self.tariff.sell):
            program.at_most({net: sparse.diags(price), bill: -same}, 0)
        program.at_most({net: same, program.block(1, cost=self.tariff.peak): -across.T}, 0)
        meter = {net: same}
        if "panels" in self.devices:
            meter[program.block(size, 0, self.solar)] = same
        if "battery" in self.devices:
            into, out = (program.block(size, 0, 5, 0.02 * hours) for _ in range(2))
            half = self.capacity / 2
            gained = program.block(size, [-half] * (size - 1) + [0], half)
            program.at_most({gained: same - before, into: -0.95 * hours * same, out: hours / 0.95 * same}, 0, True)
            meter |= {into: -same, out: same}
        if "car" in self.devices:
            car = program.block(size, 0, 7.4 * self.plugged)
            program.at_most({car: hours * across}, self.need, True)
            meter[car] = -same
        if "pump" in self.devices:
            pump, room = program.block(size, 0, 2), program.block(size)
            beyond = program.block(size, 0, cost=0.5 * hours)
            program.at_most({room: same - self.keep * before, pump: self.effect * same}, self.gains, True)
            for side in (same, -same):
                program.at_most({room: side, beyond: -same}, 1.5)
            meter[pump] = -same
        if "washer" in self.devices:
            begin = program.block(size, 0, self.may_begin)
            program.at_most({begin: across}, 1, True)
            meter[begin] = -1.5 * sum(sparse.eye(size, k=-k) for k in range(self.washing))
        program.at_most(meter, self.load, True)
        return net


class Street:
    """Homes behind one fuse. Spot prices change in every step, are negative at noon, and come with a peak charge."""

    def __init__(self, count: int, steps: int = 96, is_spot: bool = True, seed: int = 1) -> None:
        chance, clock = random.Random(seed), 12 + 24 / steps * np.arange(steps)
        buy = np.where((clock >= 15) & (clock < 20), 0.54, 0.22)
        if is_spot:
            buy += [chance.gauss(0, 0.01) - 0.3 * max(0, math.cos((hour - 13) * math.pi / 12)) ** 3 for hour in clock]
        self.tariff = Tariff(24 / steps, buy.round(4), np.minimum(0.05, buy - 0.05).round(4), 0.3 * is_spot)
        self.homes = [Home(f"home{k + 1}", DEVICES[k % len(DEVICES)], self.tariff, chance) for k in range(count)]
        self.low, self.high = -MOST_EXPORT * count, MOST_IMPORT * count

    def game(self) -> Json:
        return {"coupling": "total", "players": [home.entry() for home in self.homes],
                "parameters": {name: np.array(value).tolist() for name, value in vars(self.tariff).items()},
                "limits": [{"name": "fuse", "constraint": f"{self.low} <= total <= {self.high}"}]}

    def program(self) -> LinearProgram:
        """The sum of all costs, whose minimum is the equilibrium, since they meet only in the fuse."""
        program, same = LinearProgram(), sparse.eye(len(self.tariff.buy))
        nets = [home.add_to(program) for home in self.homes]
        program.at_most({net: same for net in nets}, self.high)
        program.at_most({net: -same for net in nets}, -self.low)
        return program
