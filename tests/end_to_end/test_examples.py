import csv
import json
import shutil
import subprocess
import sys

import pytest

from harness import ROOT, actions, all_reach, nashctl, run, solve

EXAMPLES = ROOT / "examples"
PUMPS = [(2 * demand - 0.1 * 126 / 2.4) / 2.1 for demand in (12, 20, 31)]
HOMES = (EXAMPLES / "charging/homes.csv").read_text()


def test_cournot_matches_the_published_equilibrium():
    assert actions(solve("run", EXAMPLES / "cournot.yaml")) == pytest.approx(
        [36.933, 41.818, 43.707, 42.659, 39.179], abs=1e-3)


def test_the_market_clears_at_the_last_buyers_price():
    result = solve("run", EXAMPLES / "market.yaml")
    assert actions(result) == pytest.approx([30, 50, 0, 65, 15], abs=1e-6)
    assert result["limits"][0]["price"] == pytest.approx(-40)
    assert result["players"][3]["cost"] == pytest.approx(-150 * 65)


def test_two_workshops_end_on_a_tier():
    found = actions(solve("run", EXAMPLES / "tariff.yaml"))
    assert [found[0], found[2]] == pytest.approx([10, 20], abs=1e-6)


def test_no_building_gains_from_a_nudge():
    result = solve("run", EXAMPLES / "buildings/game.yaml")
    plans = {player["name"]: player["action"] for player in result["players"]}
    nudged = [plans | {"office": [max(0, x + step * (k == hour)) for k, x in enumerate(plans["office"])]}
              for hour in range(8) for step in (-0.01, 0.01)]
    done = run(sys.executable, EXAMPLES / "buildings/thermal.py", "--capacity=40", "--leak=3", "--setpoint=23",
               input=json.dumps({"player": "office", "profiles": nudged}))
    assert min(json.loads(done.stdout)["costs"]) >= result["players"][0]["cost"] - 1e-12


def start_service(lab, *tls_dir):
    address = lab.address()
    service = lab.spawn(EXAMPLES / "cost_service/server.py", address, *tls_dir, stdout=subprocess.PIPE)
    assert "serving" in service.stdout.readline()
    return (EXAMPLES / "cost_service/game.yaml").read_text().replace("127.0.0.1:7200", address)


def test_the_python_cost_service(lab):
    game = start_service(lab)
    assert actions(solve("run", lab.write(game))) == pytest.approx(PUMPS)
    assert "no model of pump4" in nashctl("check", lab.write(game.replace("count: 3", "count: 4"))).stderr


def test_a_cost_service_under_mutual_tls(lab):
    certs = lab.folder / "certs"
    nashctl("certs", EXAMPLES / "cost_service/game.yaml", "--out", certs)
    path = lab.write(start_service(lab, certs / "pump1").replace("count: 3", "count: 1"))
    assert nashctl("check", path).returncode == 1
    assert nashctl("check", path, "--player", "pump1", "--tls-dir", certs / "pump1").returncode == 0
    player = {"name": "pump1", "address": lab.address()}
    lab.agent(path, player, "--listen", player["address"], "--tls-dir", certs / "pump1")
    operator = [f"-cacert={certs}/ca.pem", f"-cert={certs}/operator/cert.pem", f"-key={certs}/operator/key.pem"]
    assert all_reach("CONVERGED", [player], flags=operator)[0]["action"] == pytest.approx([24 / 2.2])


def test_homes_charge_where_the_price_with_the_feeders_is_lowest():
    result = solve("run", EXAMPLES / "charging/game.yaml")
    rows, feeder = list(csv.DictReader(HOMES.splitlines())), result["limits"][0]
    totals = [sum(hour) for hour in zip(*(player["action"] for player in result["players"]))]
    assert max(totals) <= 14 + 1e-9 and max(feeder["price"]) > 0
    assert feeder["slack"] == pytest.approx([14 - total for total in totals], abs=1e-9)
    for player, energy, first in zip(result["players"], [22, 35, 14, 28, 41], [5, 8, 5, 8, 5]):
        plan = player["action"]
        marginal = [float(row["price"]) + 0.004 * (total + float(row[player["name"]]) + 2 * x) + price
                    for row, total, x, price in zip(rows, totals, plan, feeder["price"])]
        used = [cost for cost, x in zip(marginal, plan) if 1e-6 < x < 7]
        assert sum(plan) == pytest.approx(energy, abs=1e-9)
        assert max(used) < min(cost for cost, x in zip(marginal[first:19], plan[first:19]) if x < 7) + 1e-6
        assert player["measurements"] < 2000


def check_charging(lab, content):
    shutil.copytree(EXAMPLES / "charging", lab.folder, dirs_exist_ok=True)
    (lab.folder / "homes.csv").write_bytes(content)
    done = nashctl("check", lab.folder / "game.yaml", "--player", "home2")
    assert done.returncode in (0, 2)
    return done.stdout.splitlines()[-1] if done.returncode == 0 else done.stderr


@pytest.mark.parametrize("content", [
    HOMES.replace("\n", "\r\n").encode("utf-8-sig"), HOMES.replace(",", "\t").encode("utf-16"),
    ("sep=;\nZähler;;\n\n" + HOMES.replace(",", ";").replace(".", ",") + ";;;\n").encode("cp1252"),
    HOMES.replace("price,home1,home2", "Price ($),Home 1, Home 2 [kWh]").encode()], ids=range(4))
def test_the_charging_reader_takes_what_spreadsheets_save(lab, content):
    assert check_charging(lab, content) == check_charging(lab, HOMES.encode())


@pytest.mark.parametrize("old, new, cause", [
    ("0.24", "0,24", "homes.csv:2: column 'home2': this row has more cells"), ("0.24", '"0,24"', "ambiguous"),
    ("0.24", "n/a", "homes.csv:2: column 'price': 'n/a'"),
    ("home2", "house2", "no header row"), (HOMES[-100:], "", "24 rows are needed")])
def test_the_charging_reader_names_what_it_cannot_read(lab, old, new, cause):
    assert cause in check_charging(lab, HOMES.replace(old, new, 1).encode())


def test_the_street_charges_its_cars_within_its_fuse():
    homes = solve("run", EXAMPLES / "street/game.yaml")["players"]
    totals = [sum(step) for step in zip(*(home["action"] for home in homes))]
    assert min(totals) > -15 - 1e-6 and max(totals) == pytest.approx(30, abs=1e-5)
    assert [sum(home["parts"]["car"]) / 4 for home in homes] == pytest.approx(range(10, 30, 2))
