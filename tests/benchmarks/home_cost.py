"""A `process` backend for a home's day, with made-up figures: home_cost.py KIND NUMBER

Each hour's price is multiplied by its entry in the file `factors`, if there is one.
"""

import json
import math
import sys
from itertools import pairwise
from pathlib import Path

KIND, NUMBER = sys.argv[1], int(sys.argv[2])
HOURS = range(24)
PRICES = [0.2 + 0.1 * math.exp(-(hour - 18) ** 2 / 8) + 0.02 * math.sin(hour) for hour in HOURS]
LOADS = [0.8 + 0.5 * math.sin(hour / 3.8 + NUMBER) + 0.2 * math.sin(hour * NUMBER) for hour in HOURS]
SUN = [(2 + NUMBER / 2) * math.exp(-(hour - 12.5) ** 2 / 12) for hour in HOURS]
OUTSIDE = [27 + 5 * math.sin((hour - 9) * math.pi / 12) for hour in HOURS]


def temperatures(cooling: list[float]) -> list[float]:
    inside = [23.0]
    for outside, power in zip(OUTSIDE, cooling):
        inside.append(inside[-1] + (0.08 + 0.01 * NUMBER) * (outside - inside[-1]) - 0.4 * power)
    return inside[1:]


def own_terms(plan: list[float], prices: list[float]) -> float:
    draws = [load + power for load, power in zip(LOADS, plan)]
    if KIND == "peak":
        return 0.5 * max(draws)
    if KIND == "ramp":
        return 0.03 * sum(abs(after - before) for before, after in pairwise(draws))
    if KIND == "setpoint":
        return 0.05 * sum((inside - 23) ** 2 for inside in temperatures(plan))
    if KIND == "band":
        return 0.3 * sum(max(0, inside - 24, 21 - inside) for inside in temperatures(plan))
    # A battery: what is fed in earns less than the price, and each kWh wears it.
    return sum((price - 0.05) * max(0, sun - draw) + 0.01 * abs(power)
               for price, sun, draw, power in zip(prices, SUN, draws, plan))


for line in sys.stdin:
    request, factors = json.loads(line), Path("factors")
    today = [p * f for p, f in zip(PRICES, json.loads(factors.read_text()))] if factors.exists() else PRICES
    costs = []
    for profile in request["profiles"]:
        own, totals = profile[request["player"]], map(sum, zip(*profile.values()))
        costs.append(own_terms(own, today) + sum(x * (p + 0.005 * total) for x, p, total in zip(own, today, totals)))
    print(json.dumps({"costs": costs}), flush=True)
