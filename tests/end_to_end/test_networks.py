"""Homes behind NAT, and links that are narrow or distant."""

import json
import os
import subprocess
import sys

import pytest

from harness import (BIN, ROOT, actions, eventually, grpcurl, hvac, hvac_equilibrium, nashctl,
                     relative_error, run, solve, status_of, status_when)
from test_security import credentials, make_certs


def hide(player):
    player.pop("address", None)
    player["reachable"] = False


@pytest.fixture
def hosts():
    """Commands that run a program in `public`, or in a `home` behind a router that masquerades."""
    if os.geteuid() != 0:
        pytest.skip("network namespaces need root")
    names = {role: f"nashd-{os.getpid()}-{role}" for role in ("public", "router", "home")}
    script = """
        ip netns add {public}; ip netns add {router}; ip netns add {home}
        ip -n {router} link add wan type veth peer name eth0 netns {public}
        ip -n {router} link add lan type veth peer name eth0 netns {home}
        ip -n {public} address add 192.0.2.1/24 dev eth0; ip -n {router} address add 192.0.2.2/24 dev wan
        ip -n {home} address add 10.9.0.2/24 dev eth0; ip -n {router} address add 10.9.0.1/24 dev lan
        for link in lo eth0; do ip -n {public} link set $link up; ip -n {home} link set $link up; done
        ip -n {router} link set wan up; ip -n {router} link set lan up
        ip -n {home} route add default via 10.9.0.1
        ip netns exec {router} sysctl -qw net.ipv4.ip_forward=1
        ip netns exec {router} iptables -t nat -A POSTROUTING -o wan -j MASQUERADE"""
    try:
        subprocess.run(["sh", "-ec", script.format(**names)], check=True)
        yield {role: ["ip", "netns", "exec", name] for role, name in names.items()}
    finally:
        for name in names.values():
            run("ip", "netns", "delete", name)


def test_homes_behind_a_router_play_under_tls_and_outlive_its_new_address(lab, hosts):
    game = hvac(4, recheck_every="200ms", topology="exponential")
    game["players"][1]["address"] = "192.0.2.1:7101"
    for number in (0, 2, 3):
        hide(game["players"][number])
    certs = make_certs(lab, game)
    lab.spawn(*hosts["public"], BIN / "nashd-coordinator", "--listen", "192.0.2.1:7100",
              "--tls-dir", certs / "coordinator")
    for player in game["players"]:
        host = hosts["public" if "address" in player else "home"]
        lab.spawn(*host, BIN / "nashd", "--game", lab.folder / "game.yaml",
                  "--player", player["name"], "--tls-dir", certs / player["name"], "--coordinator", "192.0.2.1:7100")

    def status(port):
        done = run(*hosts["public"], BIN / "nashctl", "status", f"192.0.2.1:{port}", "--json",
                   "--tls-dir", certs / "operator")
        return json.loads(done.stdout or "{}")

    solved = eventually(lambda: (now := status(7100)).get("outcome") == "converged" and now)
    assert relative_error(actions(solved), hvac_equilibrium(4)) < 1e-6
    for change in ("delete 192.0.2.2/24", "add 192.0.2.3/24"):
        assert run(*hosts["router"], "ip", "address", *change.split(), "dev", "wan").returncode == 0
    epoch = status(7101)["epoch"]
    eventually(lambda: status(7101)["epoch"] > epoch + 3)


def test_a_player_fetches_only_as_itself_and_only_if_nobody_can_dial_it(lab):
    game = lab.place(hvac(topology="star"))
    hide(game["players"][1])
    certs = make_certs(lab, game)
    lab.agent(lab.folder / "game.yaml", game["players"][0], "--tls-dir", certs / "b1")
    status_when(game["players"][0], bool, flags=credentials(certs / "operator"))

    def fetch_as(holder, claimed):
        hello = {"hello": {"from": claimed, "to": "b1"}}
        return grpcurl(game["players"][0]["address"], "nashd.v1.Peer/Fetch", hello, credentials(certs / holder)).stderr

    assert "only as itself" in fetch_as("b3", "b2") and "PermissionDenied" in fetch_as("b3", "b3")


def test_two_who_cannot_be_dialled_are_refused_as_neighbours(lab):
    game = hvac(4)
    hide(game["players"][1])
    hide(game["players"][2])
    done = nashctl("check", lab.write(game))
    assert done.returncode == 2 and "'b2' and 'b3'" in done.stderr
    del game["topology"]
    assert relative_error(actions(solve("run", lab.write(game))), hvac_equilibrium(4)) < 1e-6


def start_behind_relay(lab, game, relay_flags, certs=None):
    """Returns the players with the addresses at which they really listen."""
    direct = [player | {"address": lab.address()} for player in lab.place(game)["players"]]
    routes = [f"{a['address'].split(':')[1]}:{b['address'].split(':')[1]}" for a, b in zip(game["players"], direct)]
    relay = lab.spawn(sys.executable, ROOT / "tests/support/relay.py", *relay_flags, *routes, stdout=subprocess.PIPE)
    relay.stdout.readline()
    path = lab.write(game)
    for player in direct:
        tls = ["--tls-dir", certs / player["name"]] if certs else []
        lab.agent(path, player, "--listen", player["address"], *tls)
    return direct


def test_a_message_that_takes_longer_than_a_ping_gets_through(lab):
    """Each estimate has 32 kB, and so takes 13 s."""
    players = [{"name": f"p{i}", "action": {"min": 0, "max": 1, "size": 1000}, "cost": {"expression": "sum(x^2)"}}
               for i in range(2)]
    direct = start_behind_relay(lab, {"players": players, "method": "consensus"}, ["--rate", 2400])
    eventually(lambda: status_of(direct[0]).get("round", 0) >= 1, seconds=180)
    assert not any("reconnects" in status_of(player)["counters"] for player in direct)


def test_tls_connects_over_a_round_trip_of_seconds(lab):
    game = hvac(2, stop={"max_rounds": 0})
    certs = make_certs(lab, game)
    direct = start_behind_relay(lab, game, ["--delay", 1.2], certs)
    status = status_when(direct[1], lambda s: s["state"] == "STATE_STOPPED", flags=credentials(certs / "operator"))
    assert "max_rounds" in status["reason"] and "reconnects" not in status["counters"]
