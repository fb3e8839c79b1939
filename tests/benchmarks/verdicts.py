"""How many awkward games converge, from the test that judges each verdict by brute force."""

import subprocess
from collections.abc import Iterator

from common import TOOLS, print_table


def rows() -> Iterator[list[str]]:
    output = subprocess.check_output([TOOLS / "unit_tests", "--gtest_filter=AwkwardGames/*"], text=True)
    for _, kind, games, converged, median in (line.split() for line in output.splitlines()
                                              if line.startswith("verdicts ")):
        share = round(100 * int(converged) / int(games))
        yield [kind, f"{share}%", f"{100 - share}%", f"{int(median):,}"]


if __name__ == "__main__":
    print_table(["Kind", "Converged", "Stopped", "Median measurements"], rows())
