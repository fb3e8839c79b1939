import signal

import pytest

from circuit import Circuit
from harness import Site, all_reach, fetch, hvac, nashctl, status_when


@pytest.mark.parametrize("settings", [{}, {"coupling": "total", "handover": "safe"}, {"topology": "star"}])
def test_the_rest_go_on_without_the_chair_and_leave_it_its_share(lab, settings):
    circuit = Circuit(lab, [4, 4, 4], recheck_every="300ms", absent_after="1s", **settings)
    circuit.await_plants([4, 4, 4])
    circuit.when(lambda s: s["outcome"] == "converged" and not s["undelivered"])
    circuit.kill(0)
    circuit.edit(1, 30)
    circuit.await_plants([4, 12, 0])
    status = circuit.when(lambda s: s["outcome"] == "converged")
    assert status["absent"] == ["c0"] and status["players"][0]["action"] == pytest.approx([4])
    circuit.kill("coordinator")
    circuit.start_coordinator()
    assert circuit.when(lambda s: s["outcome"] == "converged")["absent"] == ["c0"]
    circuit.start(0)
    circuit.await_plants([0, 16, 0])
    circuit.when(lambda s: s["absent"] == [])
    assert "absent: c0" in circuit.log("c1") and "back: c0" in circuit.log("coordinator")


def test_an_absent_player_stays_in_the_costs_of_an_applied_game(lab):
    site, web = Site(lab, hvac()), lab.address()
    site.coordinator("--http", web)
    daemons = [site.agent(player) for player in site.players]
    site.apply(3, absent_after="1s")
    site.solves(3)
    daemons[1].send_signal(signal.SIGSTOP)
    site.when(lambda s: s["absent"] == ["b2"])
    assert site.solves(3)["revision"] == 2 and 'nashd_absent{player="b2"} 1' in fetch(web, "/metrics")
    daemons[1].send_signal(signal.SIGCONT)
    site.when(lambda s: s["revision"] == 3)
    site.solves(3)


def test_without_a_coordinator_every_status_says_for_whom_a_recheck_waits(lab):
    circuit = Circuit(lab, [1] * 5, has_coordinator=False, recheck_every="500ms", topology="ring")
    circuit.await_plants([1] * 5)
    circuit.kill(0)
    for player in circuit.players[1:]:
        status = status_when(player, lambda s: s.get("heldUpBy") == ["c0"])
        assert status["overdue"] and "overdue, waiting for c0" in status["reason"] and status["resultAgeSeconds"] > 1
        assert status["state"] != "STATE_CONVERGED"
    assert "under a minute old" in nashctl("status", circuit.players[3]["address"]).stdout
    circuit.start(0)
    all_reach("CONVERGED", circuit.players)


def test_a_dropped_player_is_told_so_when_it_returns(lab):
    circuit = Circuit(lab, [9, 9, 9], absent_after="1s")
    circuit.await_plants([16 / 3] * 3)
    circuit.kill(2)
    circuit.when(lambda s: s["absent"] == ["c2"])
    roster = lab.write({"players": [{"name": "c0"}, {"name": "c1"}]} | circuit.settings, "roster")
    assert nashctl("apply", roster, "--coordinator", circuit.address).returncode == 0
    circuit.await_plants([8, 8, 16 / 3])
    circuit.start(2)
    status = status_when(circuit.players[2], lambda s: "the operator has dropped it" in s.get("reason", ""))
    assert status["state"] == "STATE_WAITING" and "dropped: c2" in circuit.log("coordinator")
