"""Nash equilibria of games whose costs are Python functions.

`solve` plays a whole game here, and `serve` makes a function the backend of a daemon. The solver is the installed
program `nashctl`.
"""

import pkgutil

from ._costs import Profile
from ._game import GameError, Player
from ._result import Result
from ._serve import serve
from ._solve import solve

# Code generated from the protocol is `nashd.v1`, and must still be found wherever its user keeps it.
__path__ = pkgutil.extend_path(__path__, __name__)

__all__ = ["GameError", "Player", "Profile", "Result", "serve", "solve"]
