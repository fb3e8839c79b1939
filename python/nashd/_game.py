"""A game as Python arguments, and as the game file that they stand for."""

import json
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import timedelta
from typing import Any, Literal

from ._costs import CostFunction

# One number for all components, a list or array of them, or a formula of parameters.
Numbers = Any
Cost = CostFunction | str | Mapping[str, Any]

ACTION_KEYS = ("min", "max", "start", "size", "sum", "constraints", "parts", "net")


class GameError(ValueError):
    """The game is not valid. The message names the argument."""


@dataclass(frozen=True, eq=False)
class Player:
    """One player. `min` to `net` are the keys of a game file's `action`.

    `cost`, or `payoff` for one who maximises, is a function of the own action and the profile, a formula, or a
    backend as a game file has it. With `on_error="undefined"`, an exception marks a point that cannot be taken.
    """

    name: str
    cost: Cost | None = None
    _: KW_ONLY
    min: Numbers = None
    max: Numbers = None
    start: Numbers = None
    size: int | None = None
    sum: float | str | None = None
    constraints: str | Sequence[str] | None = None
    parts: Mapping[str, Mapping[str, Any]] | None = None
    net: str | None = None
    payoff: Cost | None = None
    parameters: Mapping[str, Any] | None = None
    on_error: Literal["fail", "undefined"] | None = None


def as_plain(value: object) -> object:
    """For what `json` does not know."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"a {type(value).__name__} cannot be part of a game")


class GameText:
    """A game file with one argument to a line, so that an error's line tells which it was."""

    def __init__(self, players: Sequence[Player], settings: Mapping[str, Any],
                 backend_for: Callable[[Player, CostFunction], Mapping[str, Any]]) -> None:
        self._backend_for = backend_for
        self._lines: list[tuple[str, str]] = [("players:" if players else "players: []", "solve(players=...)")]
        for player in players:
            if not isinstance(player, Player):
                raise GameError(f"solve(players=...): expected a nashd.Player, but found {player!r}")
            self._add_player(player)
        for key, value in settings.items():
            self._add(f"{json.dumps(key)}:", value, f"solve({key}=...)")

    def __str__(self) -> str:
        return "".join(f"{line}\n" for line, _ in self._lines)

    def error(self, message: str) -> GameError:
        """`message` is what nashctl has said of this text."""
        place = re.search(r"standard input:(\d+): (?:players[\w.]*: )?", message)
        if not place or not 0 < int(place[1]) <= len(self._lines):
            return GameError(message)
        return GameError(f"{self._lines[int(place[1]) - 1][1]}: {message[place.end():]}")

    def _add(self, key: str, value: object, argument: str) -> None:
        try:
            if value is not None:
                self._lines.append((f"{key} {json.dumps(value, default=as_plain)}", argument))
        except (TypeError, ValueError) as error:
            raise GameError(f"{argument}: {error}") from None

    def _add_player(self, player: Player) -> None:
        def argument(key: str) -> str:
            return f"Player({player.name!r}, {key}=...)"

        self._add("- name:", str(player.name), f"Player({player.name!r})")
        self._lines.append(("  action:", f"Player({player.name!r})"))
        for key in ACTION_KEYS:
            self._add(f"    {key}:", getattr(player, key), argument(key))
        self._add("  parameters:", player.parameters, argument("parameters"))
        if (player.cost is None) == (player.payoff is None):
            raise GameError(f"{argument('cost')}: give either a cost or a payoff")
        key, cost = ("cost", player.cost) if player.payoff is None else ("payoff", player.payoff)
        backend = self._backend_for(player, cost) if callable(cost) else cost
        if not isinstance(backend, (str, Mapping)):
            raise GameError(f"{argument(key)}: expected a function, a formula or a backend, but found {cost!r}")
        self._lines.append((f"  {key}:", argument(key)))
        for name, value in ({"expression": backend} if isinstance(backend, str) else backend).items():
            self._add(f"    {json.dumps(name)}:", value, argument(key))
        self._add("    on_error:", player.on_error, argument("on_error"))
