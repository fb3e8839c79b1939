"""An agent's memory over a million rounds: endurance.py [PLAYERS]. With 40 it takes a quarter of an hour."""

import sys
from collections.abc import Iterator

from common import print_table
from daemons import Rig
from speed import endless


def rows(count: int) -> Iterator[list[str]]:
    with Rig() as rig:
        rig.play(endless(count), journal=True)
        for rounds in (10_000, 100_000, 500_000, 1_000_000):
            rig.wait_for(lambda status: status["round"] >= rounds, pause=2)
            yield [f"{rounds:,}", f"{rig.megabytes():.1f} MB"]


if __name__ == "__main__":
    print_table(["Rounds", "Resident memory"], rows(int(sys.argv[1]) if sys.argv[1:] else 40))
