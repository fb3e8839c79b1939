import pytest

from harness import (AGENT, BIN, Site, all_reach, call, final_actions, game_status, grpcurl, hvac,
                     hvac_equilibrium, nashctl, relative_error, run)


def make_certs(lab, game, folder="certs"):
    assert nashctl("certs", lab.write(game), "--out", lab.folder / folder).returncode == 0
    return lab.folder / folder


def credentials(folder, authority=None):
    return [f"-cacert={authority or folder}/ca.pem", f"-cert={folder}/cert.pem", f"-key={folder}/key.pem"]


@pytest.fixture
def secured(lab):
    game = lab.place(hvac())
    certs = make_certs(lab, game)
    for player in game["players"]:
        lab.agent(lab.folder / "game.yaml", player, "--tls-dir", certs / player["name"])
    found = final_actions(game["players"], flags=credentials(certs / "operator"))
    assert relative_error(found, hvac_equilibrium()) < 1e-6
    return game, certs


def test_only_the_operator_reads_status_or_stops(lab, secured):
    game, certs = secured
    address, foreign = game["players"][0]["address"], make_certs(lab, game, "foreign")
    for method in ("GetStatus", "WatchStatus", "Stop"):
        assert "PermissionDenied" in grpcurl(address, f"{AGENT}/{method}", flags=credentials(certs / "b2")).stderr
    for flags in (["-plaintext"], [f"-cacert={certs}/ca.pem"], credentials(foreign / "operator", certs)):
        assert not call(address, f"{AGENT}/GetStatus", flags=flags)
    assert nashctl("status", address, "--tls-dir", certs / "operator").returncode == 0
    assert "--tls-dir" in nashctl("status", address).stderr


def test_a_player_pushes_only_as_itself_and_only_to_its_out_neighbours(lab, secured):
    game, certs = secured

    def push(holder, claimed):
        hello = {"hello": {"from": claimed, "to": "b2"}}
        return grpcurl(game["players"][1]["address"], "nashd.v1.Peer/Link", hello, credentials(certs / holder)).stderr

    assert "only as itself" in push("b3", "b1") and "only as itself" in push("operator", "b1")
    assert "PermissionDenied" in push("b3", "b3")
    all_reach("CONVERGED", game["players"], flags=credentials(certs / "operator"))


def test_the_coordinator_takes_each_name_and_game_only_from_its_owner(lab):
    game = hvac(2)
    site = Site(lab, game)
    certs = make_certs(lab, game)
    site.flags = ["--tls-dir", certs / "operator"]
    site.coordinator("--tls-dir", certs / "coordinator")
    entry = {"name": "b1", "address": site.players[0]["address"], "action": {"min": [0], "max": [1]}}
    for method, request in (("Attend", {"registration": {"player": entry}}), ("Apply", {}), ("GetStatus", {})):
        refused = grpcurl(site.address, f"nashd.v1.Coordinator/{method}", request, credentials(certs / "b2"))
        assert "PermissionDenied" in refused.stderr
    assert game_status(site.address, *site.flags)["players"] == []
    for player in site.players:
        site.agent(player, "--tls-dir", certs / player["name"])
    site.apply(2)
    site.solves(2)


def test_certs_are_private_and_a_player_can_be_added(lab):
    certs = make_certs(lab, hvac(2))
    before = {path: path.read_bytes() for path in certs.rglob("*.pem")}
    make_certs(lab, hvac(3))
    assert all(path.read_bytes() == content for path, content in before.items())
    assert (certs / "b3/ca.pem").read_bytes() == before[certs / "b1/ca.pem"]
    assert {path.stat().st_mode & 0o777 for path in certs.rglob("*key.pem")} == {0o600}
    (certs / "ca-key.pem").unlink()
    assert "ca-key.pem" in nashctl("certs", lab.write(hvac(4)), "--out", certs).stderr


def test_mistakes_in_exposure_exit_2(lab):
    game = lab.place(hvac())
    certs, port = make_certs(lab, game), lab.address().split(":")[1]
    agent = [BIN / "nashd", "--game", lab.folder / "game.yaml", "--player", "b1"]
    coordinator = [BIN / "nashd-coordinator", "--listen"]
    for command, cause in [
        ([*agent, "--listen", f"0.0.0.0:{port}"], "--insecure"),
        ([*coordinator, f"[::]:{port}"], "--insecure"),
        ([*coordinator, lab.address(), "--http", f"0.0.0.0:{port}"], "--insecure"),
        ([*agent, "--tls-dir", certs / "b2"], "not the certificate of player 'b1'"),
        ([*agent, "--tls-dir", lab.folder], "ca.pem"),
        ([*agent, "--tls-dir", certs / "b1", "--insecure"], "either"),
    ]:
        done = run(*command)
        assert done.returncode == 2 and cause in done.stderr
