import json
import os
import re
import sys

import pytest
import yaml

from harness import (BIN, ROOT, Lab, actions, all_reach, behind_processes, eventually, fetch, final_actions,
                     game_status, hvac, hvac_equilibrium, nashctl, relative_error, run, solve, status_of,
                     status_when)
from images import builder_image, compose_command, docker, require_engine, runtime_image


class Containers:
    """A compose file brought up on free ports, under a project name of its own."""

    def __init__(self, lab, folder, name, environment):
        self.lab, self.project = lab, f"nashd{os.getpid()}{name}"
        self.ports = {}
        text = re.sub(r"127\.0\.0\.1:(\d+):", lambda m: self.ports.setdefault(int(m[1]), lab.address()) + ":",
                      (folder / "docker-compose.yml").read_text())
        self.command = [*compose_command(), "-p", self.project, "--project-directory", folder,
                        "-f", lab.write(text, "compose")]
        self.environment = os.environ | environment | {"NASHD_IMAGE": f"nashd-test-{name}"}
        self.coordinator = self.ports[7100]
        self.players = [{"address": self.ports[port]} for port in self.ports if 7100 < port < 8000]

    def compose(self, *arguments):
        done = run(*self.command, *arguments, env=self.environment, timeout=1800)
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout.strip()

    def apply(self, **settings):
        roster = {"players": [{"name": "b{i}", "count": 5}], "topology": "ring", **settings}
        path = self.lab.write(roster, "roster")
        eventually(lambda: nashctl("apply", path, "--coordinator", self.coordinator).returncode == 0)
        revision = eventually(lambda: (s := game_status(self.coordinator)) and not s["missing"] and s)["revision"]
        for player in self.players:
            status_when(player, lambda s: s.get("revision", 0) == revision and s["state"] != "STATE_WAITING")

    def keeps_running(self):
        reached = status_when(self.players[0], bool)["round"]
        assert status_when(self.players[0], lambda s: s["round"] > reached + 100)["state"] == "STATE_RUNNING"


@pytest.fixture(scope="module")
def bases():
    require_engine()
    return {"NASHD_BASE": runtime_image(), "NASHD_BUILD_BASE": builder_image()}


@pytest.fixture(scope="module")
def testbed(bases, tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("testbed"))
    containers = Containers(lab, ROOT / "docker", "hvac", bases)
    try:
        containers.compose("up", "--build", "--detach")
        yield containers
    finally:
        containers.compose("down", "--volumes")
        lab.close()


def test_containers_converge_healthy_and_not_as_root(testbed):
    assert relative_error(final_actions(testbed.players), hvac_equilibrium(5)) < 1e-5
    eventually(lambda: game_status(testbed.coordinator).get("outcome") == "converged")
    assert "<html" in fetch(testbed.ports[7080], "/")
    container = testbed.compose("ps", "-q", "b1")
    eventually(lambda: docker("inspect", "-f", "{{.State.Health.Status}}", container) == "healthy")
    assert docker("exec", container, "id", "-u") != "0"


def test_agents_go_on_while_the_coordinator_is_stopped(testbed):
    testbed.apply(method="consensus", stop={"tolerance": 0})
    testbed.compose("stop", "coordinator")
    testbed.keeps_running()
    testbed.compose("start", "coordinator")
    eventually(lambda: game_status(testbed.coordinator).get("outcome") == "running")


@pytest.mark.parametrize("new_address", [False, True])
def test_a_cut_off_agent_rejoins(testbed, new_address):
    testbed.apply(method="consensus", stop={"tolerance": 0})
    network, container = f"{testbed.project}_default", testbed.compose("ps", "-q", "b3")

    def address():
        return docker("inspect", "-f", "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}", container)

    before = address()
    docker("network", "disconnect", network, container)
    eventually(lambda: game_status(testbed.coordinator)["held_up_by"] == ["b3"])
    squatter = new_address and docker("run", "--detach", "--rm", "--network", network, "nashd-test-hvac",
                                      "sleep", 120)
    try:
        docker("network", "connect", "--alias", "b3", network, container)
        assert (address() != before) == new_address
        testbed.keeps_running()
    finally:
        if squatter:
            docker("kill", squatter)
    assert "epoch" not in status_of(testbed.players[0])
    testbed.apply()
    assert relative_error(final_actions(testbed.players), hvac_equilibrium(5)) < 1e-5


def test_a_killed_container_resumes_from_its_volume(testbed):
    testbed.apply(method="consensus", stop={"tolerance": 0})
    container = testbed.compose("ps", "-q", "b2")
    docker("kill", container)
    eventually(lambda: game_status(testbed.coordinator)["held_up_by"] == ["b2"])
    docker("start", container)
    testbed.keeps_running()
    assert "epoch" not in status_when(testbed.players[1], bool)


def test_the_shipped_testbed_is_what_compose_writes(lab):
    assert nashctl("compose", ROOT / "examples/hvac.yaml", "--out", lab.folder).returncode == 0
    for written in (path for path in lab.folder.rglob("*") if path.is_file()):
        shipped = ROOT / "docker" / written.relative_to(lab.folder)
        assert re.sub("context: .*", "context: '..'", written.read_text()) == shipped.read_text()


def test_each_container_gets_the_whole_game_and_only_its_own_cost(lab):
    game = hvac(method={"name": "consensus", "step": {"decay": 0.4}, "delta": {"No": 0.7}}, seed=9,
                stop={"max_time": "5m"}, parameters={"secret": 0.125})
    for player, name in zip(game["players"], ["Süd 1", "No", "coordinator"]):
        player["name"] = name
    game["topology"] = {"edges": [["Süd 1", "No"], ["No", "coordinator"], ["coordinator", "Süd 1"]]}
    game["players"][0]["cost"]["expression"] += " + secret*x"
    game["players"][0]["action"]["constraints"] = ["x <= 8*secret"]
    assert nashctl("compose", lab.write(game), "--out", lab.folder / "out").returncode == 0
    files = [yaml.safe_load(path.read_text()) for path in (lab.folder / "out").glob("players/*/game.yaml")]
    owners = {p["name"]: p for file in files for p in file["players"] if "cost" in p}
    assert [sum("cost" in p for p in file["players"]) for file in files] == [1, 1, 1]
    assert sum("secret" in json.dumps(file) for file in files) == 1
    rejoined = files[0] | {"players": [owners[p["name"]] for p in game["players"]]}
    assert solve("simulate", lab.write(rejoined, "rejoined")) == solve("simulate", lab.folder / "game.yaml")


def test_a_testbed_of_private_scripts_converges_whatever_the_umask(bases, lab, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
    game = behind_processes(hvac(3))
    (lab.folder / "models").mkdir()
    scripts = {"served": f"#!{sys.executable}\nimport nashd\nnashd.serve(lambda x, p: (x - 15) ** 2 + p.total * x)\n",
               "shell": "#!/bin/sh\nexec awk '{printf \"%.17g\", ($3 - 2)^2}' \"$1\"\n"}
    for name, text in scripts.items():
        (lab.folder / "models" / name).write_text(text)
        (lab.folder / "models" / name).chmod(0o700)
    game["players"][1]["cost"], game["players"][2]["cost"] = {"process": "models/served"}, {"command": "models/shell"}
    path = lab.write(game)
    assert run(BIN / "nashctl", "compose", path, "--out", lab.folder / "out", umask=0o027).returncode == 0
    assert "EXTRA_PACKAGES: 'python3 python3-numpy'" in (lab.folder / "out/docker-compose.yml").read_text()
    assert (lab.folder / "out/players").stat().st_mode & 0o077 == 0
    containers = Containers(lab, lab.folder / "out", "python", bases)
    try:
        containers.compose("up", "--build", "--detach")
        assert actions({"players": all_reach("CONVERGED", containers.players)}) == actions(solve("simulate", path))
        containers.compose("exec", "-T", "b1", "test", "-s", "/etc/ssl/certs/ca-certificates.crt")
    finally:
        containers.compose("down", "--volumes")
