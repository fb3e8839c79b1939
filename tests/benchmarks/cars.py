"""Made-up cars that charge overnight, in quarter hours, behind one feeder that binds."""

import math
import random

from common import Json

STEPS = 96


def cars(count: int, is_crowd: bool = True, is_black_box: bool = False) -> Json:
    chance = random.Random(1)
    prices = [round(0.22 + 0.08 * math.cos((step - 24) / STEPS * 2 * math.pi), 4) for step in range(STEPS)]
    slope = 0.05 / count
    cost: Json = {"expression": f"0.25*sum((price + {slope}*total)*x)"}
    if is_black_box:
        cost["black_box"] = True
    players = []
    for number in range(1, count + 1):
        arrival, departure = chance.randint(16, 36), chance.randint(72, 84)
        most = [7 if arrival <= step < departure else 0 for step in range(STEPS)]
        players.append({"name": f"car{number}", "action": {"min": 0, "max": most, "sum": chance.randint(60, 160)},
                        "cost": cost})
    game: Json = {"players": players, "limits": [{"name": "feeder", "total_at_most": 2.5 * count}],
                  "parameters": {"price": prices}}
    return game | {"coupling": "total"} if is_crowd else game
