"""A `process` backend: what a cooling plan costs one building, in power and discomfort."""

import argparse
import json
import sys

OUTDOORS = [27.0, 29.0, 31.0, 33.0, 34.0, 34.0, 33.0, 31.0]  # °C, hour by hour
HEAT_REMOVED_PER_KW = 3.0


def cost(building: argparse.Namespace, player: str, profile: dict[str, list[float]]) -> float:
    indoors: float = building.setpoint
    total = 0.0
    for hour, power in enumerate(profile[player]):
        heat = building.leak * (OUTDOORS[hour] - indoors) - HEAT_REMOVED_PER_KW * power
        indoors += heat / building.capacity
        price = 0.15 + 0.01 * sum(plan[hour] for plan in profile.values())
        total += price * power + building.comfort * (indoors - building.setpoint) ** 2
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--capacity", type=float, required=True, help="kWh per °C")
    parser.add_argument("--leak", type=float, required=True, help="kW per °C to the outdoors")
    parser.add_argument("--setpoint", type=float, required=True, help="°C")
    parser.add_argument("--comfort", type=float, default=1.0, help="cost per squared °C and hour")
    building = parser.parse_args()
    for line in sys.stdin:
        request = json.loads(line)
        costs = [cost(building, request["player"], profile) for profile in request["profiles"]]
        print(json.dumps({"costs": costs}), flush=True)  # Without the flush, nashd would wait for ever.


if __name__ == "__main__":
    main()
