"""A function as the `process` backend of a daemon."""

import json
import os
import sys
import traceback

from ._costs import CostFunction, measure, profiles_of


def serve(function: CostFunction) -> None:
    """Answers a daemon's requests with `function(x, profile)`, until standard input ends.

    From here on, all that Python or a library prints goes to standard error. An exception is reported to the daemon
    with its traceback, and counts under the entry's `retries` and `on_error`.
    """
    # What was printed earlier and is still buffered follows the descriptor to standard error.
    with os.fdopen(os.dup(1), "w") as replies:
        os.dup2(2, 1)
        for line in filter(bytes.strip, sys.stdin.buffer):
            reply: dict[str, object]
            try:
                reply = {"costs": [measure(function, profile) for profile in profiles_of(json.loads(line))]}
            except Exception as error:
                traceback.print_exc()
                reply = {"error": f"{type(error).__name__}: {error}"}
            sys.stdout.flush()
            print(json.dumps(reply), file=replies, flush=True)
