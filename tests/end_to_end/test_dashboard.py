import json
import urllib.error

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from harness import PROMTOOL, ROOT, Site, all_reach, cars, eventually, fetch, hvac, run, simulator, solve

MARKUP = "</script><img src=x onerror=\"document.title='hijacked'\">"


@pytest.fixture(scope="module")
def chromium():
    options = webdriver.ChromeOptions()
    # No name resolves, so the browser reaches nothing but loopback.
    for flag in ("--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-proxy-server",
                 "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(flag)
    driver = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)
    yield driver
    driver.quit()


class Page:
    def __init__(self, driver, url, width=1300):
        self.driver = driver
        driver.get("about:blank")
        driver.get_log("browser")
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                               {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": width < 500})
        driver.get(url)

    def text(self, selector):
        return self.driver.execute_script(
            "const node = document.querySelector(arguments[0]); return node && !node.hidden ? node.innerText : ''",
            selector)

    def count(self, selector):
        return self.driver.execute_script("return document.querySelectorAll(arguments[0]).length", selector)

    def shows(self, selector, text):
        eventually(lambda: text in self.text(selector))

    def errors(self):
        return [entry for entry in self.driver.get_log("browser") if entry["source"] != "network"]


def test_the_dashboard_follows_a_cluster_through_a_kill_to_the_end(lab, chromium):
    site, web = Site(lab, hvac(4)), lab.address()
    coordinator = site.coordinator("--http", web)
    page = Page(chromium, f"http://{web}/")
    page.shows("#reason", "No game has been applied")
    daemons = [site.agent(player) for player in site.players]
    site.apply(4, method="consensus", stop={"tolerance": 0})
    page.shows("#outcome", "Solving")
    eventually(lambda: page.count("#actions canvas") and page.count("#convergence canvas"))
    daemons[3].kill()
    page.shows("#outcome", "Held up by b4")
    assert "out of touch" in page.text("#players tr:nth-child(2)") and page.count("#graph circle") == 4
    site.apply(3)
    page.shows("#outcome", "Equilibrium found")
    coordinator.kill()
    page.shows("#offline", "Lost the coordinator")
    site.coordinator("--http", web)
    eventually(lambda: not page.text("#offline"))
    assert page.errors() == []


def test_the_dashboard_names_who_is_absent_and_whose_plant_lacks_the_result(lab, chromium):
    site, web = Site(lab, hvac()), lab.address()
    site.players[1]["on_equilibrium"] = "false"
    site.coordinator("--http", web)
    daemons = [site.agent(player) for player in site.players]
    site.apply(3, absent_after="1s")
    page = Page(chromium, f"http://{web}/")
    page.shows("#warnings", "No current result at the plant of b2")
    daemons[0].kill()
    page.shows("#warnings", "Going on without b1")
    page.shows("#figures", "under a minute")
    assert page.errors() == []


def test_a_report_of_schedules_fits_a_phone(lab, chromium):
    solve("simulate", ROOT / "examples/charging/game.yaml", "--report", lab.folder / "report.html")
    page = Page(chromium, f"file://{lab.folder}/report.html", width=390)
    assert "feeder" in page.text("#limits") and "total_at_most" in page.text("#settings")
    assert page.text("#protocol").startswith("Protocol: clearing, since")
    assert "gap at most" in page.text("body").lower()
    assert page.count("#schedules path title") == 5 and "congestion" not in (lab.folder / "report.html").read_text()
    assert chromium.execute_script("return document.documentElement.scrollWidth") <= 390
    assert page.errors() == []


def test_a_report_of_a_crowd_shows_sums_and_the_worst_players(lab, chromium):
    report = lab.folder / "report.html"
    result = solve("simulate", lab.write(cars(1000, steps=24, coupling="total")), "--report", report)
    assert report.stat().st_size < 700_000
    page = Page(chromium, f"file://{report}")
    assert "Total" in page.text("#schedules-card") and "shared limit" in page.text("#schedules-card")
    assert "feeder" in page.text("#prices-card") and "median" in page.text("#spread-card")
    worst = max(result["players"], key=lambda player: player["gap_bound"])
    assert page.count("#players tr") == 31 and page.text("#players tr:nth-child(2) td") == worst["name"]
    assert "Without the last" in page.text("#settings") and page.errors() == []


def test_what_users_write_stays_text(lab, chromium):
    game = hvac(2, name=MARKUP, limits=[{"name": MARKUP, "total_at_most": 5}])
    game["players"][0]["cost"] = {"process": [MARKUP], "retries": 0}
    solve("run", lab.write(game), "--report", lab.folder / "report.html", exit_code=1)
    page = Page(chromium, f"file://{lab.folder}/report.html")
    assert all(MARKUP in page.text(part) for part in ("#title", "#players", "#limits"))
    assert page.count("img") == 0 and page.errors() == []


def test_long_and_wide_runs_make_small_files(lab, chromium):
    report, trace = lab.folder / "report.html", lab.folder / "trace.csv"
    for players, rounds in ((2, 300_000), (200, 1000)):
        game = hvac(players, method="consensus", stop={"tolerance": 0, "max_rounds": rounds}, topology="exponential")
        solve("simulate", lab.write(game), "--report", report, "--trace", trace, exit_code=3)
        assert report.stat().st_size < 600_000 and trace.stat().st_size < 2_000_000
        page = Page(chromium, f"file://{report}")
        assert page.count("#graph circle") == players and page.errors() == []


def test_metrics_count_what_happened_and_pass_promtool(lab):
    game = hvac(2)
    flaky = simulator(1, "--fault=die", "--once", lab.folder / "x")
    game["players"][0] |= {"name": "Büro 1", "cost": {"process": flaky}}
    site, web, own = Site(lab, game), lab.address(), lab.address()
    site.coordinator("--http", web)
    site.agent(site.players[0], "--http", own)
    site.agent(site.players[1])
    site.apply(2)
    site.solves(2)
    measurements = all_reach("CONVERGED", site.players)[0]["measurements"]
    for address in (web, own):
        text = fetch(address, "/metrics")
        assert f'nashd_measurements_total{{player="Büro 1"}} {measurements}\n' in text
        assert 'nashd_backend_failures_total{player="Büro 1"} 1\n' in text
        checked = run(PROMTOOL, "check", "metrics", input=text)
        assert checked.returncode == 0, checked.stderr
    assert json.loads(fetch(web, "/view"))["outcome"] == "converged"
    with pytest.raises(urllib.error.HTTPError, match="403"):
        fetch(web, "/view", Host="rebound.example")


def test_a_report_shows_the_parts_of_a_chosen_player(lab, chromium):
    report = lab.folder / "street.html"
    solve("simulate", ROOT / "examples/street/game.yaml", "--report", report)
    page = Page(chromium, report.as_uri())
    page.shows("#parts-key", "discharge")
    assert page.count("#parts-player option") == 10
    drawing = "return document.getElementById('parts').innerHTML"
    first = chromium.execute_script(drawing)
    chromium.find_element("css selector", "#parts-player option[value=home7]").click()
    assert chromium.execute_script(drawing) != first and not page.errors()
