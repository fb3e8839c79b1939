"""A `process` backend: a home's bill for a day of running its battery. All figures are made up."""

import argparse
import json
import math
import sys

PRICES = [0.17] * 6 + [0.24] * 11 + [0.41] * 4 + [0.24] * 3  # Per kWh bought, from midnight.
EXPORT_PRICE = 0.06
PEAK_CHARGE = 0.3  # Per kW of the day's highest draw.
WEAR = 0.015  # Per kWh into or out of the battery.
CONGESTION = 0.01  # What each kW of charging on the feeder adds to the price.


def net_load(home: argparse.Namespace, hour: int) -> float:
    """In kW, before the battery: a morning and an evening peak, less the sun."""
    use = 0.25 + 0.3 * math.exp(-(hour - 7) ** 2 / 3) + 0.7 * math.exp(-(hour - 19) ** 2 / 6)
    return float((1 + 0.6 * home.people) * use - home.panels * max(0, math.cos((hour - 12.5) / 4)) ** 2)


def bill(home: argparse.Namespace, player: str, profile: dict[str, list[float]]) -> float:
    draws = [net_load(home, hour) + power for hour, power in enumerate(profile[player])]
    total = PEAK_CHARGE * max(draws)
    for hour, (power, draw) in enumerate(zip(profile[player], draws)):
        total += draw * (PRICES[hour] if draw > 0 else EXPORT_PRICE) + WEAR * abs(power)
        total += CONGESTION * power * sum(plan[hour] for plan in profile.values())
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, required=True)
    parser.add_argument("--panels", type=float, required=True, help="kW at noon")
    home = parser.parse_args()
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps({"costs": [bill(home, request["player"], p) for p in request["profiles"]]}), flush=True)


if __name__ == "__main__":
    main()
