"""Turns a request of the JSON protocol into calls of a cost function."""

import math
import sys
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from functools import cached_property
from itertools import repeat
from typing import Any, SupportsFloat

# A float, or a NumPy array for a vector. Only the game knows which.
Action = Any
CostFunction = Callable[[Action, "Profile"], SupportsFloat]


def as_action(written: float | list[float]) -> Action:
    if not isinstance(written, list):
        return float(written)
    import numpy  # Here, so that a daemon's scalar backend starts quickly and needs no NumPy.
    return numpy.array(written, dtype=float)


class Profile(Mapping[str, Action]):
    """What everyone does in one measurement, by name. In a crowd, the names are the player's and "others"."""

    def __init__(self, request: Mapping[str, Any], written: Mapping[str, Any],
                 parts: Mapping[str, Any] | None = None) -> None:
        self._request, self._written, self._parts = request, written, parts or {}

    def __getitem__(self, name: str) -> Action:
        return as_action(self._written[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._written)

    def __len__(self) -> int:
        return len(self._written)

    def __repr__(self) -> str:
        return f"Profile({self._written!r})"

    @cached_property
    def total(self) -> Action:
        """The sum of all actions; if some are vectors, of those."""
        vectors = [action for action in self._written.values() if isinstance(action, list)]
        if not vectors:
            return float(sum(self._written.values()))
        total = as_action([0.0] * max(map(len, vectors)))
        for vector in vectors:
            total[:len(vector)] += vector
        return total

    @cached_property
    def parts(self) -> dict[str, Action]:
        """The parts of the player's own action, by name. Empty if it has none."""
        return {name: as_action(values) for name, values in self._parts.items()}

    @property
    def player(self) -> str:
        """Whose cost is asked for."""
        return str(self._request["player"])

    @property
    def as_of(self) -> datetime | None:
        """When the run began. Hold live data still as of then."""
        text = self._request.get("as_of")
        return datetime.fromisoformat(text.replace("Z", "+00:00")) if text else None


def profiles_of(request: Mapping[str, Any]) -> Iterator[Profile]:
    parts = request.get("parts") or repeat(None)
    return (Profile(request, written, own) for written, own in zip(request["profiles"], parts))


def measure(function: CostFunction, profile: Profile) -> float:
    cost = function(profile[profile.player], profile)
    if not isinstance(cost, SupportsFloat) or getattr(cost, "size", 1) != 1 or isinstance(cost, complex):
        raise TypeError(f"the function of {profile.player!r} must return one real number, or NaN where it is "
                        f"undefined, but returned {cost!r}")
    # A masked value's item is 0.
    if "numpy.ma" in sys.modules and sys.modules["numpy.ma"].is_masked(cost):
        return math.nan
    return float(cost.item() if hasattr(cost, "item") else cost)
