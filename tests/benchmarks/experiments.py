"""The three studies of Pang and Hu, and both methods side by side: experiments.py FIGURE_FOLDER"""

import csv
import math
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from common import Json, hvac, hvac_equilibrium, print_table, relative_error, solve

SEEDS = range(1, 22)
COLORS = ["#3b7ddd", "#e8833a", "#2ea37a", "#c9579f", "#8a6fdf"]
RING = [[f"b{i}", f"b{i % 5 + 1}"] for i in range(1, 6)]
GRAPHS = {"ring, 5 edges": {"edges": RING},
          "ring and chords, 8 edges": {"edges": [*RING, ["b1", "b3"], ["b3", "b5"], ["b4", "b2"]]},
          "exponential, 15 edges": "exponential"}


@dataclass
class Run:
    rounds: list[int]
    measurements: list[int]
    profiles: list[list[float]]
    errors: list[float]

    def first_within(self, error: float) -> float:
        return next((k for k, e in zip(self.rounds, self.errors) if e <= error), math.inf)

    def overshoot(self) -> float:
        """How far any action, all starting at 0, goes beyond its final value."""
        return max(x - end for profile in self.profiles for x, end in zip(profile, self.profiles[-1]))


def trace(game: Json, seed: int = 1) -> Run:
    count = len(game["players"])
    with tempfile.NamedTemporaryFile("r") as file:
        solve("simulate", game, "--seed", str(seed), "--trace", file.name)
        rows = list(csv.DictReader(file))
    profiles = [[float(row["action"]) for row in rows[k:k + count]] for k in range(0, len(rows), count)]
    return Run([int(row["round"]) for row in rows[::count]], [int(row["measurements"]) for row in rows[::count]],
               profiles, [relative_error(profile, hvac_equilibrium(count)) for profile in profiles])


def consensus(count: int, rounds: int, topology: object = "ring", **method: object) -> list[Run]:
    game = hvac(count, topology=topology, method={"name": "consensus", **method},
                stop={"tolerance": 0, "max_rounds": rounds})
    return [trace(game, seed) for seed in SEEDS]


def draw_errors(axes: Any, places: list[int], runs: list[Run], label: str, color: str) -> None:
    low, middle, high = zip(*(statistics.quantiles(errors) for errors in zip(*(run.errors for run in runs))))
    axes.fill_between(places, low, high, color=color, alpha=0.2, linewidth=0)
    axes.semilogy(places, middle, color=color, label=label)


def save(figure: Figure, name: str) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False)
    figure.savefig(Path(sys.argv[1]) / f"{name}.png", dpi=110)


def rounds_to(runs: list[Run], error: float) -> str:
    low, middle, high = statistics.quantiles([run.first_within(error) for run in runs], method="inclusive")
    return f"{middle:,.0f} ({low:,.0f} to {high:,.0f})"


def compare(name: str, heading: str, studies: dict[str, list[Run]]) -> None:
    figure = Figure((7, 3.6), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "round", "ylabel": "relative error"})
    for (label, runs), color in zip(studies.items(), COLORS):
        draw_errors(axes, runs[0].rounds, runs, label, color)
    save(figure, name)
    print_table([heading, "Rounds to 1e-3", "Rounds to 1e-6"],
                ([label, rounds_to(runs, 1e-3), rounds_to(runs, 1e-6)] for label, runs in studies.items()))


def oracles() -> None:
    figure, rows = Figure((7, 5), layout="constrained"), []
    cases = [(oracle, step, decay) for step, decay in (("diminishing", 0.5), ("constant", 0))
             for oracle in ("random", "gradient")]
    for axes, (oracle, step, decay) in zip(figure.subplots(2, 2, sharex=True, sharey=True).flat, cases):
        runs = consensus(5, 3000, oracle=oracle, step={"initial": 0.1, "decay": decay})
        label = f"{'gradient-free' if oracle == 'random' else 'gradient-based'}, {step} step"
        for player, (color, target) in enumerate(zip(COLORS, hvac_equilibrium(5))):
            axes.axhline(target, color=color, linestyle=":", linewidth=1)
            axes.plot(runs[0].rounds[:200], [profile[player] for profile in runs[0].profiles[:200]], color=color)
        axes.set_title(label, fontsize=10)
        rows.append([label, rounds_to(runs, 1e-3), f"{statistics.median(run.overshoot() for run in runs):.1f}"])
    figure.supxlabel("round", fontsize=10)
    figure.supylabel("action", fontsize=10)
    save(figure, "oracles")
    print_table(["Oracle and step", "Rounds to 1e-3", "Overshoot"], rows)


def methods(by_size: dict[int, list[Run]]) -> None:
    figure = Figure((7, 3.6), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "measurements per player", "ylabel": "relative error"})
    axes.set_xscale("log")
    for (count, runs), color in zip(by_size.items(), COLORS):
        draw_errors(axes, [max(1, 2 * k) for k in runs[0].rounds], runs, f"consensus, {count} players", color)
        # A row holds the profile that a sweep measured, so it was known a sweep earlier.
        fast = trace(hvac(count, topology="ring"))
        axes.semilogy([1, *fast.measurements[:-1]], fast.errors, "o--", color=color,
                      label=f"best-reply, {count} players")
    save(figure, "methods")


def main() -> None:
    Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
    graphs = {label: consensus(5, 1500, graph) for label, graph in GRAPHS.items()}
    compare("topologies", "Graph", graphs)
    sizes = {count: consensus(count, 4500) for count in (10, 20, 30, 40)}
    compare("players", "Ring of", {f"{count} players": runs for count, runs in sizes.items()})
    oracles()
    methods({5: graphs["ring, 5 edges"], 40: sizes[40]})


if __name__ == "__main__":
    main()
