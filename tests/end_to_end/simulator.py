"""A `process` backend for the tests, which misbehaves on request."""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

FAULTS = {"bottomless": '{"costs": [-Infinity, 0]}', "nonsense": "Segmentation fault", "short": '{"costs": []}',
          "error": '{"error": "solver did not converge"}', "text": '{"costs": ["1", "2"]}'}

parser = argparse.ArgumentParser()
parser.add_argument("--wish", type=float)
parser.add_argument("--fault", choices=[*FAULTS, "hang", "die"])
parser.add_argument("--once", type=Path, help="misbehave only if this file is missing, and create it")
parser.add_argument("--gate", type=Path, help="answer only while this file exists")
parser.add_argument("--delay", type=float, default=0)
parser.add_argument("--log", type=Path)
parser.add_argument("--child", help="start a sleeping child with this in its command line")
options = parser.parse_args()
if options.child:
    subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)", options.child + "-child"])

for line in sys.stdin:
    request = json.loads(line)
    if options.log:
        with open(options.log / f"{request['player']}.log", "a") as log:
            log.write(line)
    if options.fault and not (options.once and options.once.exists()):
        if options.once:
            options.once.touch()
        print("licence server unreachable", file=sys.stderr, flush=True)
        if options.fault == "die":
            os._exit(7)
        time.sleep(300 if options.fault == "hang" else 0)
        print(FAULTS[options.fault], flush=True)
        continue
    for _ in range(30000):
        if not options.gate or options.gate.exists():
            break
        time.sleep(0.01)
    time.sleep(options.delay)
    own = request["player"]
    costs = [(p[own] - options.wish) ** 2 + (0.1 * sum(p.values()) + 10) * p[own] for p in request["profiles"]]
    print(json.dumps({"costs": costs}), flush=True)
