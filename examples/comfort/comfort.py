"""The houses of game.yaml as a Python function. It reaches the same equilibrium."""

from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import nashd

_, PRICE, WEATHER = np.loadtxt(Path(__file__).with_name("day.csv"), delimiter=",", skiprows=1, unpack=True)
SUBSTEPS = 12


def bill(capacity: float, leak: float, x: NDArray[np.float64], profile: nashd.Profile) -> float:
    air = walls = 23.0
    discomfort = 0.0
    for power, outdoors in zip(x.tolist(), WEATHER.tolist()):
        for _ in range(SUBSTEPS):
            from_walls = 0.8 * (walls - air)
            air += (leak * (outdoors - air) + from_walls - 3 * power) / capacity / SUBSTEPS
            walls -= from_walls / 15 / SUBSTEPS
        discomfort += max(0, air - 25)
    return float((PRICE + 0.01 * profile.total) @ x) + 0.5 * discomfort


HOUSES = [nashd.Player(f"house{i}", partial(bill, 3 + i, 0.3 + 0.1 * i), min=0, max=3, size=24) for i in (1, 2, 3)]

if __name__ == "__main__":
    print(nashd.solve(HOUSES))
