"""The package's units under a real systemd, in a container with no network."""

import json
import shlex
import shutil

import pytest

from harness import ROOT, actions, eventually, hvac, hvac_equilibrium, run
from images import docker, require_engine, runtime_image

NAMES = ["Büro", "north wing", "flat-1"]
# systemd needs to write to the container's own part of the control groups, of either version.
BOOT = """mount -o remount,bind,rw /sys/fs/cgroup/systemd || mount -o remount,bind,rw /sys/fs/cgroup
exec /lib/systemd/systemd --unit=basic.target"""


@pytest.fixture
def host(package, lab):
    require_engine()
    shutil.copy(package, lab.folder)
    container = docker(
        "run", "--detach", "--rm", "--network", "none", "--cap-add", "SYS_ADMIN", "--cgroupns", "private",
        "--security-opt", "apparmor=unconfined", "--tmpfs", "/run", "--env", "container=docker",
        "--env", "LANG=C.UTF-8", "--volume", f"{lab.folder}:/given:ro", runtime_image(), "sh", "-c", BOOT)

    def execute(script):
        return docker("exec", container, "bash", "-ec", script)

    try:
        eventually(lambda: execute("systemctl is-active basic.target || true") == "active")
        execute("dpkg -i /given/nashd_*.deb")
        yield execute
    finally:
        docker("kill", container)


def unit(name):
    return shlex.quote(f"nashd@{name}")


def status_when(host, condition, flags=""):
    def look():
        status = json.loads(host(f"nashctl status 127.0.0.1:7100 --json {flags} || true") or "{}")
        return status.get("outcome") == "converged" and condition(status) and status
    return eventually(look)


def test_units_play_reload_restart_and_go_with_a_purge(host, lab):
    game = hvac()
    for port, (player, name) in enumerate(zip(game["players"], NAMES), 7101):
        player |= {"name": name, "address": f"127.0.0.1:{port}"}
    assert run(ROOT / "examples/comfort/fmu/export.py", lab.folder / "house.fmu").returncode == 0
    game["players"][0]["cost"] = {"fmu": {"file": "house.fmu", "step": "1h", "inputs": {"power": "x"},
                                          "cost": game["players"][0]["cost"]["expression"]}}
    lab.write(game)
    units = " ".join(map(unit, NAMES))
    host(f"""install -m 640 -g nashd /given/game.yaml /given/house.fmu /etc/nashd/
        for name in {shlex.join(NAMES)}; do echo 'OPTIONS=--coordinator 127.0.0.1:7100' > "/etc/nashd/$name.conf"; done
        systemctl enable --now nashd-coordinator {units}""")
    first = status_when(host, lambda s: [player["name"] for player in s["players"]] == NAMES)
    assert actions(first) == pytest.approx(hvac_equilibrium())
    process = host(f"systemctl show -P MainPID {unit('Büro')}")
    assert "Seccomp:\t2" in (confined := host(f"cat /proc/{process}/status")) and "Uid:\t0" not in confined

    host(f"sed -i 's/x - 15/x - 45/' /etc/nashd/game.yaml; systemctl reload {unit('north wing')}")
    edited = status_when(host, lambda s: actions(s)[1] > actions(first)[1] + 20)
    host(f"kill -KILL {process}")
    eventually(lambda: host(f"systemctl show -P MainPID {unit('Büro')}") not in ("0", process))
    assert actions(status_when(host, lambda s: all(player["live"] for player in s["players"]))) == actions(edited)

    host("dpkg --purge nashd")
    assert host("find /etc/systemd -name 'nashd*'; systemctl list-units --state=active --no-legend 'nashd*'") == ""
    assert "agent.journal" in host("ls /var/lib/nashd/players/flat-1")


def test_daemons_come_up_once_the_clock_has_caught_up_with_their_certificates(host, lab):
    game = hvac(2)
    for port, player in enumerate(game["players"], 7101):
        player["address"] = f"127.0.0.1:{port}"
    lab.write(game)
    # Certificates begin a day before they are made.
    host("""cd /etc/nashd; cp /given/game.yaml .
        faketime -f +86415 nashctl certs game.yaml --out certs
        for name in b1 b2; do echo "OPTIONS=--coordinator 127.0.0.1:7100 --tls-dir $PWD/certs/$name" > $name.conf; done
        echo "OPTIONS=--listen 127.0.0.1:7100 --tls-dir $PWD/certs/coordinator" > coordinator.conf
        chown -R nashd .
        systemctl start nashd-coordinator nashd@b1 nashd@b2""")
    status_when(host, lambda s: len(s["players"]) == 2, "--tls-dir /etc/nashd/certs/operator")
    assert "not valid yet" in host("journalctl -u nashd@b1")
