"""What `solve` returns."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ._costs import Action, as_action

MOST_ROWS, MOST_COMPONENTS = 20, 6


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The maps are by player's name, and `prices` by limit's. What was not established is None."""

    outcome: Literal["converged", "stopped", "failed"]
    reason: str
    actions: dict[str, Action]
    # Of a player with a payoff, that is negated.
    costs: dict[str, float | None]
    # The largest saving that each has measured by moving alone, and the most that it could save if its cost is convex.
    gaps: dict[str, float | None]
    bounds: dict[str, float | None]
    prices: dict[str, Action]
    measurements: dict[str, int]
    undefined_points: dict[str, int]
    rounds: int
    # A whole HTML page with charts, which needs no other file.
    report: str
    # How the players found their next actions, and why so. Both are empty if the run never began.
    protocol: str = ""
    protocol_reason: str = ""
    # Of the players that have parts, and then by part's name. Their `actions` are the nets.
    parts: dict[str, dict[str, Action]] = field(default_factory=dict)

    @property
    def converged(self) -> bool:
        """Whether the actions are a verified equilibrium. If not, `reason` says what to try."""
        return self.outcome == "converged"

    def __repr__(self) -> str:
        rows = [["PLAYER", "MEASUREMENTS", "COST", "GAP", "BOUND", "ACTION"]]
        rows += [[name, str(self.measurements[name]), brief(self.costs[name]), brief(self.gaps[name], 2),
                  brief(self.bounds[name], 2), brief(self.actions[name])] for name in list(self.actions)[:MOST_ROWS]]
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        if len(self.actions) > MOST_ROWS:
            lines.append(f"and {len(self.actions) - MOST_ROWS} more players")
        lines += [f"price of {name}: {brief(price)}" for name, price in list(self.prices.items())[:MOST_ROWS]]
        if self.protocol:
            lines.append(f"protocol: {self.protocol}, since {self.protocol_reason}")
        return "\n".join([*lines, f"{self.outcome} in round {self.rounds}: {self.reason}"])

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts away from the notebook's.
        return (f'<iframe title="nashd result" sandbox="allow-scripts" style="width: 100%; height: 48em; border: 0" '
                f'srcdoc="{html.escape(self.report)}"></iframe>')


def brief(value: Action, digits: int = 6) -> str:
    if value is None or isinstance(value, (int, float)):
        return "-" if value is None else f"{value:.{digits}g}"
    shown = [f"{number:.4g}" for number in value[:MOST_COMPONENTS]]
    return f"[{', '.join(shown + ['...'] * (len(value) > MOST_COMPONENTS))}]"


def read_result(printed: Mapping[str, Any], are_vectors: Sequence[bool], report: str,
                excuses: Mapping[str, str]) -> Result:
    """`printed` is the output of `nashctl --json`, and `excuses` are the exceptions that marked undefined points."""
    players = printed["players"]
    are_vectors = [is_vector or len(player["action"]) > 1 for player, is_vector in zip(players, are_vectors)]

    def column(key: str) -> dict[str, Any]:
        return {player["name"]: player[key] for player in players}

    failures = "".join(f"\n{player['name']}: {player['failure']}" for player in players if "failure" in player)
    raised = "".join(f"\n{name}: points counted as undefined, the last for {excuse}"
                     for name, excuse in list(excuses.items())[:MOST_ROWS])
    return Result(
        outcome=printed["outcome"], reason=printed["reason"] + failures + raised,
        undefined_points={player["name"]: player.get("undefined_points", 0) for player in players},
        actions={player["name"]: as_action(player["action"] if is_vector else player["action"][0])
                 for player, is_vector in zip(players, are_vectors)},
        parts={player["name"]: {name: as_action(values if is_vector else values[0])
                                for name, values in player["parts"].items()}
               for player, is_vector in zip(players, are_vectors) if "parts" in player},
        costs=column("cost"), gaps=column("gap"), bounds=column("gap_bound"),
        prices={limit["name"]: as_action(limit["price"]) for limit in printed.get("limits", [])},
        measurements=column("measurements"), rounds=printed["rounds"], report=report,
        protocol=printed.get("protocol", ""), protocol_reason=printed.get("protocol_reason", ""))
