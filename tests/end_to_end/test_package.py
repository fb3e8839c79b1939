import os
import re
import shutil

import pytest

from harness import BIN, ROOT, actions, eventually, hvac, nashctl, run, solve
from images import docker, require_engine, runtime_image

HOSTS = ["north", "south", "east"]
# Containers have no init system or ssh. Their homes are folders of /homes.
STAND_INS = {
    "sudo": 'exec "$@"',
    "scp": 'cp "${@:1:$#-1}" "/homes/$(tr -d : <<<"${!#}")"',
    "systemctl": '''player=${3#nashd@}
        setting() { sed -n "s/%i/$player/g; s/^$1=-\\?//p" /usr/lib/systemd/system/nashd@.service | head -1; }
        export "$(cat "$(setting EnvironmentFile)")"
        install -d -o "$(setting User)" "/var/lib/$(setting StateDirectory)"
        setsid -f setpriv --reuid "$(setting User)" --regid "$(setting User)" --init-groups \\
            sh -c "exec $(setting ExecStart)" >/tmp/log 2>&1''',
}


def shell_blocks(page):
    return re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)


@pytest.fixture
def machines(package, lab):
    """Runs a script on one of four containers that have neither the source nor nashd."""
    require_engine()
    network, containers = f"nashd{os.getpid()}deployment", {}
    for name in ["operator", "stand-ins", *HOSTS]:
        (lab.folder / name).mkdir()
    for name, body in STAND_INS.items():
        (lab.folder / "stand-ins" / name).write_text(f"#!/bin/bash\nset -e\n{body}\n")
        (lab.folder / "stand-ins" / name).chmod(0o755)
    shutil.copy(package, lab.folder / "operator")
    docker("network", "create", "--internal", network)
    try:
        for name in ["operator", *HOSTS]:
            containers[name] = docker(
                "run", "--detach", "--rm", "--init", "--network", network, "--network-alias", name, "--hostname", name,
                "--dns", "127.0.0.1", "--volume", f"{lab.folder}:/homes", "--workdir", f"/homes/{name}",
                "--env", "PATH=/homes/stand-ins:/usr/sbin:/usr/bin", runtime_image(), "sleep", 600)
        yield lambda name, script: docker("exec", containers[name], "bash", "-ec", script)
    finally:
        for container in containers.values():
            docker("kill", container)
        docker("network", "rm", network)


def test_the_deployment_guide_leads_to_a_converged_game(machines):
    prepare, start, look = shell_blocks("deployment.md")
    machines("operator", prepare)
    for host in HOSTS:
        machines(host, start)
    status = eventually(lambda: re.search(r"converged.*", machines("operator", look.strip() + " || true"), re.S))
    assert re.search(r"action +10\n", status[0])


def test_the_installed_package_solves_the_examples_and_has_sound_units(machines):
    machines("operator", "dpkg -i nashd_*.deb")
    for example in ("hvac.yaml", "charging/game.yaml"):
        assert "converged" in machines("operator", f"nashctl run /usr/share/nashd/examples/{example}")
    verify = "systemd-analyze verify --man=no nashd@north.service nashd-coordinator.service 2>&1"
    assert machines("operator", verify) == ""
    needs = machines("operator", "dpkg-query -W -f '${Depends}' nashd")
    assert "libgrpc++" in needs and "ca-certificates" in needs
    assert "converged" in machines("operator", "python3 /usr/share/nashd/examples/comfort/comfort.py")


def test_peers_are_found_by_names_that_only_an_nss_module_knows(machines, lab):
    players = hvac(2)["players"]
    for port, player in enumerate(players, 7101):
        player["address"] = f"{player['name']}.localhost:{port}"
    lab.write({"players": players}, "operator/game")
    machines("operator", """dpkg -i nashd_*.deb
        echo 'hosts: files myhostname' > /etc/nsswitch.conf
        for i in 1 2; do
            setsid -f nashd --game game.yaml --player b$i --listen 127.0.0.1:710$i >/dev/null 2>&1
        done""")
    eventually(lambda: "converged" in machines("operator", "nashctl status b2.localhost:7102 || true"))


def test_the_package_keeps_debians_policy(package):
    done = run("lintian", "--fail-on", "error", package, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr


def test_cmake_installs_programs_with_complete_manuals(lab):
    assert run("cmake", "--install", ROOT / "build", "--prefix", lab.folder).returncode == 0
    assert (lab.folder / "share/nashd/proto/nashd/v1/cost.proto").exists()
    commands = re.findall(r"^  ([a-z]+)  ", nashctl("--help").stdout, re.M)
    for program, *command in [["nashd"], ["nashd-coordinator"], *(["nashctl", name] for name in commands)]:
        assert re.fullmatch(rf"{program} \d+\.\d+\.\d+\n", run(lab.folder / "bin" / program, "--version").stdout)
        manual = (lab.folder / f"share/man/man1/{program}.1").read_text().replace("\\", "")
        flags = re.findall(r"^  (--[a-z-]+)", run(BIN / program, *command, "--help").stdout, re.M)
        assert flags and [word for word in [*command, *flags] if word not in manual] == []


@pytest.mark.parametrize("line, expected", [
    ("nashctl si", "simulate"), ("nashctl run --rep", "--report"), ("nashctl run --method c", "consensus"),
    ("nashd --st", "--state-dir")])
def test_bash_completes_commands_flags_and_values(line, expected):
    *_, previous, word = words = line.split()
    script = (f"source packaging/completion.bash; COMP_WORDS=({line}); COMP_CWORD={len(words) - 1}; "
              f'_nashd_complete {BIN / words[0]} {word} {previous}; echo "${{COMPREPLY[@]}}"')
    assert run("bash", "-c", script, cwd=ROOT).stdout.strip() == expected


def test_the_first_game_goes_as_the_docs_say(lab):
    page = (ROOT / "docs/first-game.md").read_text()
    lab.write(re.search(r"```yaml\n(.*?)```", page, re.S)[1])
    done = run("bash", "-ec", shell_blocks("first-game.md")[0], cwd=lab.folder,
               env=os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"})
    assert done.stdout.endswith(re.search(r"```text\n(.*?)```", page, re.S)[1])


def test_the_readmes_game_gives_like_cars_like_plans(lab):
    path = lab.write(re.search(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1])
    assert actions(solve("run", path)) == pytest.approx(3 * ([5 / 9] * 2 + [11 / 3] * 5 + [5 / 9]), abs=1e-4)
