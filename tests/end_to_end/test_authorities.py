"""Certificates from a company's own authority, made with openssl as the manual says."""

import hashlib
import subprocess

import pytest

from harness import BIN, eventually, hvac, nashctl, run

CA = "basicConstraints=critical,CA:TRUE\nkeyUsage=keyCertSign"


class Authority:
    def __init__(self, folder):
        self.folder = folder

    def issue(self, name, extensions, issuer=None, clock=()):
        path = self.folder / name
        signer = ["-CA", self.folder / f"{issuer}.pem", "-CAkey", self.folder / f"{issuer}.key"] if issuer else []
        subprocess.run([*clock, "openssl", "req", "-x509", "-config", "/dev/null", "-newkey", "rsa:2048", "-noenc",
                        "-subj", f"/CN={name}", "-keyout", f"{path}.key", "-out", f"{path}.pem", *signer,
                        *(word for line in extensions.splitlines() for word in ("-addext", line))],
                       check=True, capture_output=True)

    def tls_dir(self, name, chain, roots):
        (self.folder / name).mkdir(exist_ok=True)
        for file, parts in (("cert", [f"{part}.pem" for part in (name, *chain)]), ("key", [f"{name}.key"]),
                            ("ca", [f"{root}.pem" for root in roots])):
            (self.folder / name / f"{file}.pem").write_text("".join((self.folder / p).read_text() for p in parts))
        return ["--tls-dir", self.folder / name]


def of_player(name, usage="serverAuth,clientAuth"):
    identity = hashlib.sha256(name.encode()).hexdigest()[:32]
    return f"extendedKeyUsage={usage}\nsubjectAltName=DNS:{identity}.player.nashd.invalid,DNS:daemon.nashd.invalid"


@pytest.fixture
def company(lab):
    company = Authority(lab.folder)
    company.issue("root", CA)
    company.issue("issuing", CA, "root")
    company.issue("partner", CA)
    return company


def test_players_under_an_intermediate_and_under_a_second_root_play(lab, company):
    game, roots = lab.place(hvac(2)), ["partner", "root"]
    path = lab.write(game)
    company.issue("b1", of_player("b1"), "issuing")
    company.issue("b2", of_player("b2"), "partner")
    company.issue("operator", "extendedKeyUsage=clientAuth\nsubjectAltName=DNS:operator.nashd.invalid", "issuing")
    lab.agent(path, game["players"][0], *company.tls_dir("b1", ["issuing"], roots))
    lab.agent(path, game["players"][1], *company.tls_dir("b2", [], roots))
    operator = company.tls_dir("operator", [], [*roots, "issuing"])
    for player in game["players"]:
        eventually(lambda: "converged" in nashctl("status", player["address"], *operator).stdout)


@pytest.mark.parametrize("extensions, chain, clock, exit_code, cause", [
    (of_player("b1"), [], [], 2, "intermediates go into cert.pem"),
    (of_player("b1", "serverAuth"), ["issuing"], [], 2, "lacks clientAuth"),
    (of_player("b2"), ["issuing"], [], 2, hashlib.sha256(b"b1").hexdigest()[:32]),
    (of_player("b1"), ["issuing"], ["faketime", "-f", "-60d"], 2, "expired"),
    (of_player("b1"), ["issuing"], ["faketime", "-f", "+2d"], 1, "not valid yet")], ids=range(5))
def test_a_certificate_that_cannot_work_is_refused_with_the_cause(lab, company, extensions, chain, clock, exit_code,
                                                                  cause):
    company.issue("b1", extensions, "issuing", clock)
    done = run(BIN / "nashd", "--game", lab.write(lab.place(hvac())), "--player", "b1",
               *company.tls_dir("b1", chain, ["root"]))
    assert done.returncode == exit_code and cause in done.stderr


@pytest.mark.parametrize("place, has_own_authority", [("ca.pem", False), ("b2/ca.pem", False), ("b2/ca.pem", True)])
def test_certs_never_overwrites_another_authority(lab, company, place, has_own_authority):
    out, theirs = lab.folder / "certs", (lab.folder / "root.pem").read_text()
    if has_own_authority:
        assert nashctl("certs", lab.write(hvac(1)), "--out", out).returncode == 0
    (out / place).parent.mkdir(parents=True)
    (out / place).write_text(theirs)
    done = nashctl("certs", lab.write(hvac(2)), "--out", out)
    assert done.returncode == 2 and "ca.pem" in done.stderr and (out / place).read_text() == theirs
