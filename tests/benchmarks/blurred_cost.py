"""A `process` backend for the paper's game: blurred_cost.py WISH NOISE DIGITS [SECONDS]"""

import json
import random
import sys
import time

wish, noise, digits = float(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
chance = random.Random(wish)
for line in sys.stdin:
    request = json.loads(line)
    time.sleep(float(sys.argv[4]) if sys.argv[4:] else 0)
    costs = []
    for profile in request["profiles"]:
        x = profile[request["player"]]
        cost = (x - wish) ** 2 + (0.1 * sum(profile.values()) + 10) * x + chance.gauss(0, noise)
        costs.append(float(f"{cost:.{digits}g}"))
    print(json.dumps({"costs": costs}), flush=True)
