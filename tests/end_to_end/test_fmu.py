import json
import re
import runpy
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from harness import BIN, ROOT, actions, eventually, nashctl, processes_naming, run, solve, status_when

SOURCES = ROOT / "examples/comfort/fmu"
describe = runpy.run_path(SOURCES / "export.py")["description"]
WEATHER = [30, 34, 33]
ENDED = {"STATE_CONVERGED", "STATE_STOPPED", "STATE_FAILED"}


def compile_library(path, *arguments):
    subprocess.run(["cc", "-shared", "-fPIC", "-o", path, *arguments], check=True)
    return path.read_bytes()


class House:
    """A game of houses, and their FMU."""

    def __init__(self, lab, version):
        self.lab, self.version = lab, version
        self.binaries = "binaries/linux64/" if version == 2 else "binaries/x86_64-linux/"
        self.files = {"modelDescription.xml": describe(version), "resources/quirk": "none"}
        self.compile()
        self.fmu = {"file": "my models/house.fmu", "step": "1h", "set": {"air_capacity": "3 + i", "zone.air.T": 24},
                    "inputs": {"power": "x", "outdoors": "weather"},
                    "outputs": {"W": "zone.walls.T", "T": "zone.air.T"},
                    "cost": "sum((0.2 + 0.1*total)*x) + sum((T - 23)^2) + W_3"}

    def compile(self, *flags):
        self.files[self.binaries + "house.so"] = compile_library(
            self.lab.folder / "house.so", f'-DSOURCE="{SOURCES}/fmi{self.version}.c"',
            Path(__file__).with_name("quirks.c"), *flags)

    def edit(self, old, new):
        assert old in self.files["modelDescription.xml"]
        self.files["modelDescription.xml"] = self.files["modelDescription.xml"].replace(old, new)

    def game(self, quirk="none", start=1, count=1, **keys):
        (self.lab.folder / "my models").mkdir(exist_ok=True)
        with zipfile.ZipFile(self.lab.folder / "my models/house.fmu", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in (self.files | {"resources/quirk": quirk}).items():
                if content is not None:
                    archive.writestr(name, content)
        return self.lab.write({"parameters": {"weather": WEATHER}, "players": [
            {"name": "h{i}", "count": count, "action": {"min": 0, "max": 3, "size": 3, "start": start},
             "cost": {"fmu": self.fmu, "retries": 0} | keys}]})

    def check(self, exit_code, *arguments, **keys):
        done = nashctl("check", self.game(*arguments, **keys))
        assert done.returncode == exit_code, done.stdout + done.stderr
        return done.stdout + done.stderr


@pytest.fixture
def scratch(lab, monkeypatch):
    folder = lab.folder / "tmp with späce"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    eventually(lambda: not list(folder.iterdir()) and not processes_naming(folder))


@pytest.fixture(params=[2, 3])
def house(lab, scratch, request):
    return House(lab, request.param)


def cost_of(plan, total, capacity=4, leak=0.4, substeps=1):
    air, walls, cost = 24, 23, 0
    for power, load, outdoors in zip(plan, total, WEATHER):
        for _ in range(substeps):
            air, walls = (air + (leak * (outdoors - air) + 0.8 * (walls - air) - 3 * power) / capacity / substeps,
                          walls - 0.8 * (walls - air) / 15 / substeps)
        cost += (0.2 + 0.1 * load) * power + (air - 23) ** 2
    return cost + walls


def reply_in(text):
    return json.loads(re.search("reply: (.*)", text)[1])["costs"][0]


def steps_in(log):
    return [line.split() for line in log.read_text().splitlines()]


def test_check_lists_the_model_measures_it_and_tries_half_the_step(house):
    said = house.check(0)
    assert reply_in(said) == pytest.approx(cost_of([1] * 3, [1] * 3), rel=1e-12)
    assert f"FMI {house.version}" in said and "inputs: power (kW), outdoors (degC)" in said
    assert "outputs: zone.air.T" in said and "air_capacity = 4" in said and "  repeatable" in said
    assert "warning: with half the step" in said and f"{cost_of([1] * 3, [1] * 3, substeps=2):.9g}" in said
    house.fmu["cost"] = "sum(x + max(0, T - 30))"
    assert re.search(r"warning: with half the step .* T\[\d\] changes", house.check(0, "unstable"))
    house.fmu["substeps"] = 500
    assert "warning" not in house.check(0)
    assert "not repeatable" in house.check(0, "noise")


def test_time_runs_from_the_start_in_substeps(house, lab, monkeypatch):
    monkeypatch.setenv("STEP_LOG", str(lab.folder / "steps"))
    house.fmu |= {"start_time": "-1d2h", "step": "10m", "substeps": 2}
    house.check(0)
    times = [step[2:] for step in steps_in(lab.folder / "steps")[:6]]
    assert times == [[str(300 * k - 93600), "300"] for k in range(6)]


def test_houses_reach_an_equilibrium_despite_chatter_and_reuse_simulations(house, lab, monkeypatch):
    monkeypatch.setenv("STEP_LOG", str(lab.folder / "steps"))
    result = solve("run", house.game("chatter", count=2, parallel=3))
    plans = [player["action"] for player in result["players"]]
    for k, plan in enumerate(plans):
        def cost(own):
            return cost_of(own, [a + b for a, b in zip(own, plans[1 - k])], capacity=4 + k)
        nudged = [[x + step * (j == hour) for j, x in enumerate(plan)] for hour in range(3) for step in (-1e-3, 1e-3)]
        assert result["players"][k]["cost"] == pytest.approx(cost(plan)) and min(map(cost, nudged)) > cost(plan)
    steps = steps_in(lab.folder / "steps")
    assert 2 < len({step[0] for step in steps}) <= 6
    assert len(steps) / 3 < sum(player["measurements"] for player in result["players"])
    assert actions(solve("simulate", house.game(count=2))) == actions(result)
    assert not (lab.folder / "result.mat").exists()


def test_no_simulation_of_a_noisy_model_is_reused(house, lab, monkeypatch):
    monkeypatch.setenv("STEP_LOG", str(lab.folder / "steps"))
    path = house.game("noise", count=2)
    lab.write(json.loads(path.read_text()) | {"stop": {"max_measurements": 400}})
    result = solve("simulate", path, exit_code=3)
    assert len(steps_in(lab.folder / "steps")) == 3 * sum(player["measurements"] for player in result["players"])


@pytest.mark.parametrize("quirk, shown", [
    ("crash", "crashed: Aborted"), ("exit", "exited with status 0"), ("hang", "cost.timeout"),
    ("error", "DoStep failed at 0 s\n  the model printed: the compressor has stalled")])
def test_a_fault_of_the_model_is_a_failed_measurement(house, quirk, shown):
    said = house.check(1, quirk, start=2.5, retries=1, **({"timeout": "500ms"} if quirk == "hang" else {}))
    assert shown in said and "2 attempts" in said


@pytest.mark.parametrize("quirk, shown, calls", [
    ("log", "power is over #2", ["freed"]), ("fatal", "DoStep failed", []),
    ("discard", "discarded the step from 0 s to 3600 s", ["terminated", "freed"]),
    ("end", "ended the simulation at 1800 s", ["terminated", "freed"])])
def test_a_model_that_fails_is_heard_and_gets_only_the_calls_allowed(house, quirk, shown, calls):
    said = house.check(1, quirk, start=2.5)
    assert shown in said and re.findall("terminated|freed", said) == calls


def test_what_only_fmi_3_has(lab, scratch):
    house = House(lab, 3)
    assert reply_in(house.check(0, "early")) == pytest.approx(cost_of([1] * 3, [1] * 3, substeps=2))
    assert "is at 1800 s when its outputs are due at 3600 s" in house.check(1, "lag")
    assert reply_in(house.check(0, None)) == pytest.approx(cost_of([1] * 3, [1] * 3))
    house.edit('<Float64 name="leak" valueReference="3" causality="parameter"',
               '<Int32 name="leak" valueReference="3" causality="structuralParameter"')
    house.fmu["set"]["leak"] = 2
    said = house.check(0, "structural")
    assert reply_in(said) == pytest.approx(cost_of([1] * 3, [1] * 3, leak=2))
    assert "leak" in said.split("  parameters: ")[1].splitlines()[0]


def test_types_aliases_and_a_fixed_step_are_read(house):
    house.edit('unit="kW"', 'declaredType="Power"')
    declared = {2: '<SimpleType name="Power"><Real unit="MW"/></SimpleType>',
                3: '<Float64Type name="Power" unit="MW"/>'}[house.version]
    house.edit("<ModelVariables>", f"<TypeDefinitions>{declared}</TypeDefinitions><ModelVariables>")
    house.edit("<CoSimulation", '<CoSimulation fixedInternalStepSize="1800"')
    assert "power (MW)" in house.check(0)
    house.fmu["step"] = "45m"
    assert "fixed steps of 1800 s" in house.check(2)
    house.edit('"leak" valueReference="3"', '"leak" valueReference="2"')
    house.fmu["set"]["leak"] = 9
    assert "another name for 'air_capacity'" in house.check(2)


def test_a_daemon_notices_a_new_file_and_outlives_a_cleaner(house, lab, scratch):
    player = {"name": "h1", "address": lab.address()}
    daemon = lab.agent(house.game(), player, "--listen", player["address"])

    def outcome(epoch):
        return status_when(player, lambda s: s.get("epoch", 0) == epoch and s["state"] in ENDED)["state"]
    assert outcome(0) == "STATE_CONVERGED"
    shutil.rmtree(next(scratch.iterdir()))
    nashctl("recheck", player["address"])
    assert outcome(1) == "STATE_CONVERGED"
    house.files[house.binaries + "house.so"] = "no library"
    house.game()
    nashctl("recheck", player["address"])
    assert outcome(2) == "STATE_FAILED"
    daemon.terminate()


def test_a_folder_that_allows_no_programs_is_named(house, scratch):
    mounted = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o noexec none "$TMPDIR" && exec "$@"', "sh"]
    if run(*mounted, "true").returncode != 0:
        pytest.skip("nothing can be mounted here")
    assert "mounted noexec; set TMPDIR" in run(*mounted, BIN / "nashctl", "check", house.game()).stderr


@pytest.mark.parametrize("quirk", ["crash", "error"])
def test_a_run_goes_round_faults_that_count_as_undefined(house, quirk):
    house.fmu["cost"] = "sum((T - 25)^2) + sum(x)"
    result = solve("simulate", house.game(quirk, start=2.5, on_error="undefined"))
    assert result["players"][0]["undefined_points"] > 0
    assert actions(result) == pytest.approx(actions(solve("simulate", house.game())), abs=1e-5)


def test_a_killed_daemon_leaves_no_file_or_process(house, lab, scratch, monkeypatch):
    monkeypatch.setenv("STEP_LOG", str(lab.folder / "steps"))
    daemon = lab.agent(house.game("hang", start=2.5, parallel=2), {"name": "h1"}, "--listen", lab.address())
    eventually((lab.folder / "steps").exists)
    assert list(scratch.iterdir()) and processes_naming(scratch)
    daemon.kill()


@pytest.mark.parametrize("change, cause", [
    ({"inputs": {"powr": "x"}}, "inputs.powr: the model has no variable 'powr'; did you mean 'power'?"),
    ({"outputs": {"T": "air.T"}}, "did you mean 'zone.air.T'?"),
    ({"inputs": {"leak": "x"}}, "'leak' is not an input of the model, so it belongs under 'set'"),
    ({"set": {"leak": "x"}}, "one number"), ({"set": {"leak": [1, 2]}}, "under parameters"),
    ({"inputs": {"power": "x", "outdoors": "weather[1:2]"}}, "has 2 values, but an input before it has 3"),
    ({"outputs": {"weather": "zone.air.T"}}, "a parameter or a player has this name"),
    ({"outputs": {"zone.air.T": "T"}}, "{T: zone.air.T}"), ({"cost": "T"}, "fmu.cost: this must come out as one"),
    ({"file": "other.fmu"}, "No such file"), ({"file": "game.yaml"}, "not a whole zip"), ({"step": 0}, "duration")])
def test_a_mistake_in_the_entry_exits_2(house, change, cause):
    house.fmu |= change
    assert cause in house.check(2)


def test_exports_that_cannot_run_here_are_named(house):
    house.files["binaries/win64/house.dll"] = house.files.pop(house.binaries + "house.so")
    assert "for Windows only (win64)" in house.check(2)
    house.edit("<CoSimulation", "<ModelExchange")
    assert "Model Exchange" in house.check(2)
    house.edit(f'"{house.version}.0"', '"1.0"')
    assert "FMI 2 or 3" in house.check(2)


def test_a_shared_library_is_named_if_missing_and_found_if_bundled(house, lab):
    solver = compile_library(lab.folder / "libsolver.so.3", "-xc", "/dev/null", "-Wl,-soname,libsolver.so.3")
    house.compile("-Wl,--no-as-needed", lab.folder / "libsolver.so.3")
    assert "needs the shared library libsolver.so.3" in house.check(1, on_error="undefined")
    house.files[house.binaries + "libsolver.so.3"] = solver
    house.check(0)


def test_a_whole_number_is_never_rounded(house):
    if house.version == 2:
        house.edit('<Real start="0.4"', '<Integer start="1"')
    else:
        house.edit('<Float64 name="leak"', '<Int32 name="leak"')
    house.fmu["set"]["leak"] = 2
    assert reply_in(house.check(0)) == pytest.approx(cost_of([1] * 3, [1] * 3, leak=2))
    house.fmu["set"]["leak"] = 0.5
    assert "cannot be 0.5" in house.check(1)


@pytest.mark.parametrize("name", ["../escaped", "resources/../../escaped", "..\\escaped", "{scratch}/escaped"])
def test_an_archive_unpacks_only_inside_its_folder(house, scratch, name):
    house.files[name.format(scratch=scratch)] = "text"
    assert "outside the folder" in house.check(2)


@pytest.mark.parametrize("stated, exit_code, cause", [(3 << 30, 2, "limit of 2 GiB"), (10, 1, "cannot be unpacked")])
def test_an_archive_unpacks_only_up_to_its_limit(house, lab, stated, exit_code, cause):
    path = house.game()
    with zipfile.ZipFile(lab.folder / "my models/house.fmu", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("resources/zeros", bytes(1 << 20))
        archive.getinfo("resources/zeros").file_size = stated
    done = nashctl("check", path)
    assert done.returncode == exit_code and cause in done.stderr


def test_compose_brings_the_model_along(house, lab):
    house.fmu |= {"start_time": 0, "substeps": 3}
    before = reply_in(house.check(0))
    assert nashctl("compose", lab.folder / "game.yaml", "--out", lab.folder / "out").returncode == 0
    assert reply_in(nashctl("check", lab.folder / "out/players/h1/game.yaml").stdout) == before


def test_an_fmus_formulas_can_name_parts(house):
    house.fmu["inputs"]["power"] = "cooling"
    house.fmu["cost"] = "sum(0.2*cooling) + sum((T - 23)^2)"
    house.game()

    def play(action):
        game = {"parameters": {"weather": WEATHER},
                "players": [{"name": "h{i}", "count": 1, "action": action, "cost": {"fmu": house.fmu}}]}
        return solve("run", house.lab.write(game))["players"][0]

    split = play({"size": 3, "parts": {"cooling": {"min": 0, "max": 3}}, "net": "2*cooling + 1"})
    house.fmu["inputs"]["power"] = "x"
    house.fmu["cost"] = "sum(0.2*x) + sum((T - 23)^2)"
    assert split["parts"]["cooling"] == pytest.approx(play({"size": 3, "min": 0, "max": 3})["action"], abs=1e-2)
