import contextlib
import random
import shutil
import signal
import socket
import threading

import pytest

from harness import (Durable, Site, actions, all_reach, behind_processes, eventually, final_actions, game_status,
                     hvac, hvac_equilibrium, relative_error, run, simulator, solve, status_of, status_when)


def requests_logged(lab):
    return sum(len(path.read_text().splitlines()) for path in lab.folder.glob("*.log"))


def kill_along_the_way(game, needed, kills):
    """Restarts random agents, spread over a run that logs as many requests as are logged already."""
    chance = random.Random(1)
    for kill in range(1, kills + 1):
        eventually(lambda: requests_logged(game.lab) >= needed + needed * kill // (kills + 1))
        victim = chance.randrange(len(game.players))
        game.kill(victim)
        game.start(victim)


@pytest.mark.parametrize("method, delay", [("consensus", 0.001), ("best-reply", 0.05)])
def test_kills_change_no_bit_and_repeat_at_most_one_request_each(lab, method, delay):
    expected = solve("simulate", lab.write(behind_processes(hvac(method=method), "--log", lab.folder)))
    needed, kills = requests_logged(lab), 6
    game = Durable(lab, behind_processes(hvac(method=method), "--log", lab.folder, "--delay", delay)).start()
    kill_along_the_way(game, needed, kills)
    statuses = all_reach("CONVERGED", game.players)
    assert actions({"players": statuses}) == actions(expected)
    assert [s["measurements"] for s in statuses] == [p["measurements"] for p in expected["players"]]
    assert requests_logged(lab) <= 2 * needed + kills


def test_a_frozen_agent_is_noticed_but_a_slow_measurement_is_not(lab):
    gate = lab.folder / "gate"
    game = hvac(4)
    game["players"][0]["cost"] = {"process": simulator(1, "--gate", gate)}
    game = Durable(lab, game).start()
    all_reach("RUNNING", game.players)
    game.running[2].send_signal(signal.SIGSTOP)
    links = status_when(game.players[1], lambda s: not all(link["connected"] for link in s["links"]))["links"]
    assert {link["player"]: link["connected"] for link in links} == {"b1": True, "b3": False}
    game.running[2].send_signal(signal.SIGCONT)
    gate.touch()
    assert final_actions(game.players) == actions(solve("simulate", game.path))
    assert "reconnects" not in status_of(game.players[0])["counters"]


def test_a_stream_that_silently_stalls_is_reopened(lab):
    gate, swallowing, sockets = lab.folder / "gate", set(), []
    game = lab.place(behind_processes(hvac(2), "--gate", gate))
    host, port = lab.address().split(":")
    listener = socket.create_server(("127.0.0.1", int(game["players"][1]["address"].split(":")[1])))

    def forward(source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if source not in swallowing:
                    sink.sendall(data)

    def proxy():
        for _ in range(200):
            with contextlib.suppress(OSError):
                pair = [listener.accept()[0], socket.create_connection((host, port))]
                sockets.extend(pair)
                for ends in (pair, pair[::-1]):
                    threading.Thread(target=forward, args=ends, daemon=True).start()

    threading.Thread(target=proxy, daemon=True).start()
    lab.agent(lab.write(game), game["players"][1], "--listen", f"{host}:{port}")
    lab.agent(lab.folder / "game.yaml", game["players"][0])
    all_reach("RUNNING", game["players"])
    swallowing.update(sockets)
    gate.touch()
    assert final_actions(game["players"]) == actions(solve("simulate", lab.folder / "game.yaml"))
    assert status_of(game["players"][0])["counters"]["reconnects"] == 1
    listener.close()


@pytest.mark.parametrize("keeps_older_state", [False, True])
def test_lost_state_makes_the_game_carry_on_and_say_so(lab, keeps_older_state):
    game = Durable(lab, hvac()).start(1)
    all_reach("WAITING", game.players[1:2])
    shutil.copytree(game.state(1), lab.folder / "backup")
    final_actions(game.start(0, 2).players)
    # A reconnection confirms all, so that b1 can no longer simply resend what is about to be lost.
    game.kill(1)
    game.start(1)
    status_when(game.players[0], lambda s: s["counters"].get("reconnects"))
    game.kill(1)
    shutil.rmtree(game.state(1))
    if keeps_older_state:
        shutil.copytree(lab.folder / "backup", game.state(1))
    game.start(1)
    for player in game.players:
        assert "carries on from the current actions" in status_when(player, lambda s: "notice" in s)["notice"]
    assert relative_error(final_actions(game.players), hvac_equilibrium()) < 1e-6


def test_a_torn_tail_is_dropped_and_a_finished_game_stays_finished(lab):
    game = Durable(lab, hvac()).start()
    before = all_reach("CONVERGED", game.players)
    game.kill()
    with open(game.state(0) / "agent.journal", "ab") as journal:
        journal.write(b"\x10\x00\x00")
    after = all_reach("CONVERGED", game.start().players)
    assert [(s["action"], s["measurements"]) for s in after] == [(s["action"], s["measurements"]) for s in before]


@pytest.mark.parametrize("cause", ["corrupt", "the seed", "player 'b1'", "in use"])
def test_state_that_cannot_be_used_is_refused_and_left_alone(lab, cause):
    game = Durable(lab, hvac()).start()
    final_actions(game.players)
    command, journal = game.command(0), game.state(0) / "agent.journal"
    if cause != "in use":
        game.kill()
    if cause == "corrupt":
        journal.write_bytes(journal.read_bytes()[:900] + b"damage" + journal.read_bytes()[906:])
    if cause == "the seed":
        game.path.write_text(game.path.read_text().replace("{", '{"seed": 2,', 1))
    command[4] = "b2" if cause == "player 'b1'" else "b1"
    before = journal.read_bytes()
    done = run(*command)
    assert done.returncode == 1 and cause in done.stderr and journal.read_bytes() == before


def test_a_full_disk_stops_the_agent_and_loses_nothing(lab):
    game = Durable(lab, hvac(method="consensus")).start(1, 2)
    done = run("prlimit", "--fsize=20000", *game.command(0))
    assert done.returncode == 1 and "journal cannot be written" in done.stderr
    assert final_actions(game.start(0).players) == actions(solve("simulate", game.path))


def test_the_journal_stays_small(lab):
    game = Durable(lab, hvac(1, method="consensus", stop={"tolerance": 0, "max_rounds": 100_000})).start()
    all_reach("STOPPED", game.players)
    assert sum(path.stat().st_size for path in game.state(0).iterdir()) < 1.1 * 2**20


def test_a_mended_backend_is_tried_again_after_a_restart(lab):
    game = hvac()
    game["players"][1]["cost"] = {"process": simulator(2, "--fault=die", "--once", lab.folder / "x"), "retries": 0}
    game = Durable(lab, game).start()
    all_reach("FAILED", game.players)
    game.kill(1)
    assert relative_error(final_actions(game.start(1).players), hvac_equilibrium()) < 1e-6


def test_after_a_failed_run_everyone_may_change_its_cost(lab):
    broken = hvac()
    for player in broken["players"]:
        player["cost"] = {"process": simulator(1, "--gate", lab.folder / "shut")}
    broken["players"][0]["cost"] = {"process": "./missing", "retries": 0}
    game = Durable(lab, broken).start()
    all_reach("FAILED", game.players)
    game.kill()
    game = Durable(lab, hvac()).start()
    assert relative_error(final_actions(game.players), hvac_equilibrium()) < 1e-6


def test_coordinator_and_agents_each_keep_their_revision(lab):
    site = Site(lab, hvac())
    coordinator = site.coordinator("--state-dir", lab.folder / "c")
    daemons = [site.agent(p, "--state-dir", lab.folder / p["name"]) for p in site.players]
    for count in (2, 3):
        site.apply(count)
        site.solves(count)
    for process in (coordinator, *daemons):
        process.kill()
        process.wait()
    agent = site.agent(site.players[0], "--state-dir", lab.folder / "b1")
    assert all_reach("CONVERGED", site.players[:1])[0]["revision"] == 2
    agent.kill()
    site.coordinator("--state-dir", lab.folder / "c")
    assert game_status(site.address)["revision"] == 2
    for player in site.players:
        site.agent(player)
    assert site.solves(3)["revision"] == 2
