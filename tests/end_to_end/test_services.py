"""Cost services as sites run them: large requests, awkward URLs, logins and https."""

import gzip
import json
import runpy
import socket
import ssl
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import quote

import grpc
import pytest

from harness import BIN, all_reach, cars, eventually, nashctl, run, solve, status_of

SECRET = "s3/cr3t+t0ken=="


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.path, self.headers, len(body)))
        request, login = json.loads(body), self.headers["Authorization"]
        reply = json.dumps({"costs": [self.server.cost(p[request["player"]]) for p in request["profiles"]]})
        whole = f"Content-Length: {len(reply)}\r\n\r\n{reply}"
        if self.path == "/gzip":
            packed = gzip.compress(reply.encode())
            return self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n" + packed)
        self.server.times.append(time.monotonic())
        self.wfile.write({
            "/busy": "HTTP/1.1 429 Busy\r\nRetry-After: 2\r\n\r\n",
            "/down": "HTTP/1.1 503 Down\r\nRetry-After: 7200\r\n\r\n",
            "/trailer": f"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n{len(reply):x}\r\n{reply}\r\n"
                        "0\r\nServer-Timing: solve;dur=3\r\n\r\n",
            "/interim": "HTTP/1.1 102 Processing\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n"
                        f"HTTP/1.1 200 OK\r\n{whole}",
            "/moved": "HTTP/1.1 308 Moved\r\nLocation: /v2/cost/\r\nContent-Length: 0\r\n\r\n",
            "/refuse": f"HTTP/1.1 401 No\r\n\r\nunknown token {str(login).split()[-1]}",
            "/login": f"HTTP/1.1 302 Found\r\nLocation: /in?key={quote(SECRET, safe='')}\r\n\r\n"
                      + SECRET.replace("/", "\\/").replace("=", "\\u003d"),
            "/error": f'HTTP/1.1 200 OK\r\n\r\n{{"error": "{login} has expired"}}',
        }.get(self.path, f"HTTP/1.1 200 OK\r\n{whole}").encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def service():
    """Each handles one connection at a time."""
    servers = []

    def start(host="127.0.0.1", cost=lambda x: (x - 1) ** 2, tls=None):
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        server = type("Server", (HTTPServer,), {"address_family": family})((host, 0), Handler)
        server.requests, server.times, server.cost = [], [], cost
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.url = f"http{'s' if tls else ''}://{f'[{host}]' if ':' in host else host}:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.shutdown()


def game_of(**cost):
    return {"players": [{"name": name, "action": {"min": 0, "max": 4}, "cost": cost | {"retries": 0}} for name in "ab"]}


@pytest.mark.parametrize("written, sent", [
    ("/cost?site=north+wing&at=1,2;3'#top", "/cost?site=north+wing&at=1,2;3'"), ("#top", "/"),
    ("?a=%2B", "/?a=%2B"), ("/a/../Büro 1", "/a/../B%C3%BCro%201"), ("/trailer", "/trailer"), ("/interim", "/interim"),
    ("/gzip", "/gzip")])
def test_a_url_arrives_as_written_and_any_valid_reply_is_read(lab, service, monkeypatch, written, sent):
    monkeypatch.setenv("http_proxy", f"http://{lab.address()}")
    server = service()
    result = solve("simulate", lab.write(game_of(http=server.url + written)))
    assert result["players"][0]["action"] == pytest.approx([1])
    assert {path for path, *_ in server.requests} == {sent}


def test_a_pause_that_the_server_asks_for_is_kept_unless_it_is_very_long(lab, service):
    for path, attempts in [("/busy", 2), ("/down", 1)]:
        server = service()
        game = game_of(http=server.url + path)
        game["players"][0]["cost"]["retries"] = 1
        assert "asks for a pause of 2" in nashctl("check", lab.write(game), "--player", "a").stderr
        assert len(server.times) == attempts and server.times[-1] - server.times[0] >= 2 * (attempts - 1)


def test_a_request_that_waits_probes_its_server(lab, service):
    def probes(_):
        sockets = run("ss", "-tno", "dport", "=", f":{server.server_port}").stdout
        return float("keepalive" in sockets)
    server = service(cost=lambda x: eventually(lambda: probes(x), 5))
    assert '"costs": [1.0]' in nashctl("check", lab.write(game_of(http=server.url))).stdout


def test_an_ipv6_host_with_letters(lab, service):
    url = f"http://[::ffff:7f00:1]:{service().server_port}"
    assert nashctl("check", lab.write(game_of(http=url))).returncode == 0


def test_a_redirect_names_its_target(lab, service):
    url = service().url
    assert f"a redirect to {url}/v2/cost/" in nashctl("check", lab.write(game_of(http=url + "/moved"))).stderr


def test_headers_come_from_the_file_a_variable_or_a_file_of_their_own(lab, service, monkeypatch):
    server = service()
    path = lab.write(game_of(http=server.url, headers={
        "Authorization": {"env": "LOGIN"}, "X-Key": {"file": "key.txt"}, "content-type": "text/json"}))
    (lab.folder / "key.txt").write_bytes(b"\xef\xbb\xbfkey-1\r\n")
    done = nashctl("check", path)
    assert done.returncode == 2 and "the variable LOGIN is not set" in done.stderr
    monkeypatch.setenv("LOGIN", f"Bearer {SECRET}\nX-Other: 1")
    done = nashctl("check", path)
    assert done.returncode == 2 and "one line" in done.stderr and SECRET not in done.stderr
    monkeypatch.setenv("LOGIN", f"Bearer {SECRET}")
    solve("run", path, "--report", lab.folder / "report.html")
    assert {(h["Authorization"], h["X-Key"], *h.get_all("Content-Type")) for _, h, _ in server.requests} == {
        (f"Bearer {SECRET}", "key-1", "text/json")}
    assert SECRET not in (lab.folder / "report.html").read_text()

    done = nashctl("compose", path, "--out", lab.folder / "out")
    assert done.returncode == 0 and f"backend of 'a' is at 127.0.0.1:{server.server_port}" in done.stderr
    assert 'environment: ["LOGIN"]' in (lab.folder / "out/docker-compose.yml").read_text()
    assert nashctl("check", lab.folder / "out/players/a/game.yaml").returncode == 0


@pytest.mark.parametrize("route", ["/refuse", "/login", "/error"])
def test_a_secret_that_the_server_repeats_shows_nowhere(lab, service, monkeypatch, route):
    monkeypatch.setenv("LOGIN", f"Bearer {SECRET}")
    game = lab.place(game_of(http=service().url + route, headers={"Authorization": {"env": "LOGIN"}}))
    player = game["players"].pop(0)
    with (lab.folder / "log").open("w") as log:
        lab.agent(lab.write({"players": [player]}), player, "--log-level", "debug", "--state-dir", lab.folder / "state",
                  stderr=log)
    all_reach("FAILED", [player])
    assert "[Authorization]" in status_of(player)["failure"] and "t0ken" not in json.dumps(status_of(player))
    assert not [path for path in lab.folder.rglob("*") if path.is_file() and b"t0ken" in path.read_bytes()]


def test_https_trusts_only_known_authorities(lab, service, monkeypatch):
    assert nashctl("certs", lab.write(game_of(expression="x")), "--out", lab.folder).returncode == 0
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(lab.folder / "a/cert.pem", lab.folder / "a/key.pem")
    path = lab.write(game_of(http=service(tls=tls).url))
    assert "certificate" in nashctl("check", path).stderr
    monkeypatch.setenv("SSL_CERT_FILE", str(lab.folder / "ca.pem"))
    assert nashctl("check", path).returncode == 0


def large_game(cost):
    game = cars(4, 144, stop={"max_rounds": 1})
    game["players"][0]["cost"] = cost | {"retries": 0}
    return game


def test_requests_over_http_stay_under_a_megabyte(lab, service):
    server = service(cost=lambda plan: sum(plan) ** 2 + sum(x * x for x in plan))
    result = solve("simulate", lab.write(large_game({"http": server.url})), exit_code=3)
    assert 200_000 < max(size for *_, size in server.requests) < 1_000_000
    assert result["players"][0]["measurements"] > 1000


def test_requests_fit_a_default_grpc_server(lab):
    proto = BIN.parents[1] / "proto"
    assert run("protoc", f"-I{proto}", f"--python_out={lab.folder}", proto / "nashd/v1/cost.proto").returncode == 0
    messages = runpy.run_path(lab.folder / "nashd/v1/cost_pb2.py")
    sizes = []

    def measure(request, _):
        sizes.append(request.ByteSize())
        plans = (profile.actions[request.player].values for profile in request.profiles)
        return messages["CostReply"](costs=[sum(plan[:50]) ** 2 + sum(x * x for x in plan) for plan in plans])

    method = grpc.unary_unary_rpc_method_handler(measure, messages["CostRequest"].FromString,
                                                 messages["CostReply"].SerializeToString)
    server = grpc.server(ThreadPoolExecutor(1),
                         [grpc.method_handlers_generic_handler("nashd.v1.CostService", {"Measure": method})])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        solve("simulate", lab.write(large_game({"grpc": f"localhost:{port}"})), exit_code=3)
    finally:
        server.stop(0).wait()
    assert sum(sizes) > 4 << 20 and max(sizes) < 1_000_000
