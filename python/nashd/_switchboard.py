"""Lets nashctl call the functions of this process, as `http` backends on loopback."""

import json
import math
import secrets
import select
import socketserver
from collections.abc import Callable, Mapping
from http.server import BaseHTTPRequestHandler
from typing import Any, cast

from ._costs import CostFunction, Profile, measure, profiles_of
from ._game import Player


class Switchboard(socketserver.TCPServer):
    """Each `handle_request` answers one request on the caller's thread, and raises what the function raises."""

    def __init__(self, after_call: Callable[[], None]) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        # By paths that other users of the machine cannot guess.
        self.functions: dict[str, tuple[Player, CostFunction]] = {}
        # By player, the last exception that marked an undefined point.
        self.excuses: dict[str, str] = {}
        self._after_call = after_call

    def backend_for(self, player: Player, function: CostFunction) -> Mapping[str, Any]:
        path = f"/{secrets.token_hex(16)}"
        self.functions[path] = player, function
        return {"http": f"http://127.0.0.1:{self.server_address[1]}{path}", "retries": 0}

    def handle_error(self, request: object, client_address: object) -> None:
        raise

    def cost_at(self, player: Player, function: CostFunction, profile: Profile) -> float:
        try:
            return measure(function, profile)
        except Exception as error:
            if str(player.on_error).lower() == "undefined":
                self.excuses[profile.player] = f"{type(error).__name__}: {error}"
                return math.nan
            if hasattr(error, "add_note"):
                error.add_note(f"nashd was measuring {player.name!r} at x = {profile[profile.player]}")
            raise
        finally:
            self._after_call()


class Handler(BaseHTTPRequestHandler):
    # A stranger that connects and says nothing must not hold up the game.
    timeout = 5

    def handle(self) -> None:
        # Outside the base class, which would take a function's TimeoutError for the socket's.
        self.asked: tuple[Player, CostFunction, Mapping[str, Any]] | None = None
        try:
            super().handle()
        except OSError:
            return
        if self.asked:
            player, function, request = self.asked
            switchboard = cast(Switchboard, self.server)
            costs = []
            for profile in profiles_of(request):
                if self.has_caller_left():
                    return
                costs.append(switchboard.cost_at(player, function, profile))
            reply = json.dumps({"costs": costs})
            try:
                self.connection.sendall(f"HTTP/1.0 200 OK\r\nContent-Length: {len(reply)}\r\n\r\n{reply}".encode())
            except OSError:
                pass  # nashctl has ended, and says why itself.

    def has_caller_left(self) -> bool:
        """As it does when its time is up."""
        watched = select.poll()
        watched.register(self.connection, select.POLLRDHUP)
        return bool(watched.poll(0))

    def do_POST(self) -> None:
        known = cast(Switchboard, self.server).functions.get(self.path)
        if not known:
            return self.send_error(404)
        size = int(self.headers["Content-Length"])
        if len(body := self.rfile.read(size)) == size:
            self.asked = *known, json.loads(body)

    def log_message(self, format: str, *args: object) -> None:
        pass
