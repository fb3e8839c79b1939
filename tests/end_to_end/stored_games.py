"""The games whose state folders are kept in `stored`. Those folders open only with these very games."""

from pathlib import Path

from harness import cars

STORED = Path(__file__).with_name("stored")

# While there is a file `shut`, it stops answering in its second sweep.
HALTING_BILL = """
import json, os, sys, time
for request in map(json.loads, sys.stdin):
    while request.get("round") == 1 and os.path.exists("shut"):
        open("halted", "w").close()
        time.sleep(0.05)
    bills = [sum((0.4 - 0.05*t + 0.02*sum(plan[t] for plan in profile.values()))*x
                 for t, x in enumerate(profile[request["player"]])) for profile in request["profiles"]]
    print(json.dumps({"costs": bills}), flush=True)
"""


def with_plants(game):
    for player in game["players"]:
        player["on_equilibrium"] = ["sh", "-c", "cat >> plants"]
    return game


def finished():
    return with_plants(cars(3, 6))


def crowd():
    return with_plants(cars(3, 6, coupling="total"))


def killed():
    game = with_plants(cars(3, 6))
    for player in game["players"]:
        player["cost"] = {"process": ["python3", "-c", HALTING_BILL]}
    return game
