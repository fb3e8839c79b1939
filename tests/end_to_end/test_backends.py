import json
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from harness import (actions, eventually, hvac, hvac_equilibrium, nashctl, processes_naming, relative_error,
                     solve)

BLACK_BOX = """\
import os, sys, time
index, path = int(sys.argv[1]), sys.argv[-1]
x = [float(word) for word in open(path).read().split()]
os.makedirs(f"busy{index}", exist_ok=True)
marker = f"busy{index}/{os.getpid()}"
open(marker, "w").close()
time.sleep(0.02)
open(f"runs{index}", "a").write(f"{len(os.listdir(f'busy{index}'))}\\n")
os.remove(marker)
cost = (x[index] - 10 - 5 * index) ** 2 + (0.1 * sum(x) + 10) * x[index]
sys.stdout.write("mesh has 12 cells\\r\\n  " + f"{cost:.16E}".replace("E", "D") + "\\r\\n\\r\\n")
"""


def check_one(lab, cost):
    return nashctl("check", lab.write({"players": [{"name": "a", "action": {"min": 0, "max": 1}, "cost": cost}]}))


def test_a_black_box_in_an_awkward_folder_runs_side_by_side(lab):
    program = lab.folder / "mes modèles/boîte noire.py"
    program.parent.mkdir()
    program.write_text(BLACK_BOX)
    game = hvac(2)
    game["players"][0]["cost"] = {"command": f"'{sys.executable}' \"mes modèles/boîte noire.py\" 0", "parallel": 4}
    game["players"][1]["cost"] = {"command": [sys.executable, str(program), "1"]}
    result = solve("run", lab.write(game))
    assert relative_error(actions(result), hvac_equilibrium(2)) < 1e-6
    at_once = [[int(line) for line in (lab.folder / f"runs{i}").read_text().split()] for i in (0, 1)]
    assert [len(runs) for runs in at_once] == [player["measurements"] for player in result["players"]]
    assert 1 < max(at_once[0]) <= 4 and max(at_once[1]) == 1


@pytest.mark.parametrize("script, shown", [
    ("echo 1.5 2.5", "1.5 2.5"), ("echo 1; echo 2", "several lines"), ("echo 1,5", "1,5"), ("echo nan", "NaN"),
    ("echo 3; echo done", "done"), ("true", "printed nothing"), ("echo 3; echo oops >&2; exit 4", "oops"),
    ("sleep 300; true", "cost.timeout")])
def test_unclear_black_box_output_is_an_error_that_shows_it(lab, script, shown):
    done = check_one(lab, {"command": ["sh", "-c", script, str(lab.folder)], "timeout": "1s", "retries": 0})
    assert done.returncode == 1 and shown in done.stderr
    eventually(lambda: not processes_naming(lab.folder))


@pytest.fixture
def web():
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            own, wish = request["player"], {"b1": 10, "b2": 15}.get(request["player"], 0)
            costs = [(p[own] - wish) ** 2 + (0.1 * sum(p.values()) + 10) * p[own] for p in request["profiles"]]
            server.calls += 1
            time.sleep(5 if self.path == "/slow" else 0)
            is_down = self.path == "/down" or (self.path == "/flaky?key=1" and server.calls == 3)
            self.send_response(503 if is_down else 200)
            self.end_headers()
            self.wfile.write(b"out of licences" if is_down else json.dumps({"costs": costs}).encode())

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.calls = 0
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()


def test_an_http_backend_survives_a_hiccup(lab, web):
    game = hvac(2)
    for player in game["players"]:
        player["cost"] = {"http": web + "/flaky?key=1"}
    assert relative_error(actions(solve("run", lab.write(game))), hvac_equilibrium(2)) < 1e-6


def test_servers_that_fail_are_shown(lab, web):
    nobody = lab.address()
    for cost, shown in [({"http": web + "/down"}, "out of licences"), ({"http": web + "/slow"}, "cost.timeout"),
                        ({"http": f"http://{nobody}"}, nobody), ({"grpc": nobody}, nobody)]:
        done = check_one(lab, cost | {"timeout": "500ms", "retries": 1})
        assert done.returncode == 1 and shown in done.stderr and "2 attempts" in done.stderr


@pytest.mark.parametrize("cost, cause", [
    ({"http": "localhost:80/cost"}, "http://"), ({"grpc": "localhost"}, "HOST:PORT"),
    ({"http": "http://me:word@localhost/"}, "headers"),
    ({"expression": "x", "process": "a"}, "exactly one"), ({"process": "a", "parallel": 2}, "command")])
def test_a_backend_written_wrongly_exits_2(lab, cost, cause):
    done = check_one(lab, cost)
    assert done.returncode == 2 and cause in done.stderr
