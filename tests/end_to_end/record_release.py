"""Has a release write the state folders and conversations that the tests keep. See scripts/released."""

import contextlib
import os
import shutil
import signal
import sys
import tempfile
from pathlib import Path

import stored_games
from circuit import Circuit
from harness import ROOT, Durable, Lab, all_reach, eventually, status_when

CONVERSATIONS = ROOT / "tests/unit/compat/recorded"


def finish(lab, game):
    agents = Durable(lab, game).start()
    for player in agents.players:
        status_when(player, lambda s: s["state"] == "STATE_CONVERGED" and not s.get("undelivered"))


def halt(lab):
    (lab.folder / "shut").touch()
    Durable(lab, stored_games.killed()).start()
    eventually((lab.folder / "halted").exists)


def leave_undelivered(lab):
    circuit = Circuit(lab, [30, 0], handover="safe", absent_after="2s")
    circuit.await_plants([16, 0])
    (lab.folder / "c0.offline").touch()
    circuit.edit(1, 50)
    circuit.recheck()
    circuit.when(lambda s: s["undelivered"] == ["c0", "c1"] and "failure" in s["players"][0])


def converse(lab, path):
    """A run ends with a checkpoint in place of its messages, so each journal is first given a second name."""
    text, daemons, players = path.read_text(), [], []
    for name in ("chair", "ash", "birch"):
        players.append({"name": name, "address": lab.address()})
        text = text.replace(f"name: {name},", f"name: {name}, address: '{players[-1]['address']}',")
    for player in players:
        state = lab.folder / player["name"]
        daemons.append(lab.agent(lab.write(text, player["name"]), player, "--state-dir", state))
        status_when(player, bool)
        os.link(state / "agent.journal", lab.folder / f"{player['name']}.journal")
        daemons[-1].send_signal(signal.SIGSTOP)
    for daemon in daemons:
        daemon.send_signal(signal.SIGCONT)
    all_reach("CONVERGED", players)
    for player in players:
        shutil.copy(lab.folder / f"{player['name']}.journal", path.parent)


@contextlib.contextmanager
def lab_of(programs):
    with tempfile.TemporaryDirectory(prefix="nashd") as folder, \
            contextlib.closing(Lab(Path(folder), programs)) as lab:
        yield lab


def main(programs, out):
    scenes = {"finished": lambda lab: finish(lab, stored_games.finished()),
              "crowd": lambda lab: finish(lab, stored_games.crowd()), "killed": halt, "handover": leave_undelivered}
    for name, scene in scenes.items():
        with lab_of(programs) as lab:
            scene(lab)
            lab.close()
            for path in [*lab.folder.rglob("*.journal"), *lab.folder.glob("plants")]:
                kept = out / name / path.relative_to(lab.folder)
                kept.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, kept)
    for path in sorted(CONVERSATIONS.glob("*/game.yaml")):
        with lab_of(programs) as lab:
            converse(lab, path)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), stored_games.STORED / "method-3")
