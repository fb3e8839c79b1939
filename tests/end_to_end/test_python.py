"""The Python package, as pip installs it into a fresh environment outside the checkout."""

import json
import os
import shutil
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from harness import BIN, ROOT, actions, eventually, final_actions, nashctl, run, solve

BILL = """
def bill(wish):
    return lambda x, profile: (x - wish) ** 2 + (0.5 * profile.total + 2) * x
"""
PIP_OFFLINE = ["--no-index", "--find-links", "/usr/share/python-wheels"]


def environment(folder):
    """It takes NumPy from the system's packages."""
    subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", folder], check=True)
    return folder / "bin/python"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository with what is in the checkout now."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("python", "docs"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    subprocess.run("git init -q && git add . && git -c user.name=test -c user.email= commit -qm source", shell=True,
                   cwd=folder, check=True)
    return folder


@pytest.fixture(scope="module")
def interpreter(source, tmp_path_factory):
    python = environment(tmp_path_factory.mktemp("environment"))
    done = run(python, "-m", "pip", "install", *PIP_OFFLINE, f"git+file://{source}")
    assert done.returncode == 0, done.stderr
    return python


class Scripts:
    def __init__(self, lab, interpreter):
        self.lab, self.interpreter = lab, interpreter
        self.scratch = lab.folder / "scratch"
        self.scratch.mkdir()
        self.options = {"cwd": lab.folder,
                        "env": os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}", "TMPDIR": str(self.scratch)}}

    def write(self, text):
        path = self.lab.folder / "script.py"
        path.write_text("import math, time, nashd, numpy as np\nfrom nashd import Player, solve\n" + BILL
                        + textwrap.dedent(text))
        return [str(self.interpreter), str(path)]

    def __call__(self, text, exit_code=0):
        done = run(*self.write(text), **self.options)
        assert done.returncode == exit_code, done.stderr
        assert not list(self.scratch.iterdir())
        return done


@pytest.fixture
def python(lab, interpreter):
    return Scripts(lab, interpreter)


def test_a_wheel_installs_typed_and_with_the_programs_version(source, interpreter, tmp_path):
    assert run(interpreter, "-m", "pip", "wheel", "--no-deps", *PIP_OFFLINE, "-w", tmp_path, source).returncode == 0
    wheel = tmp_path / f"nashd-{nashctl('--version').stdout.split()[1]}-py3-none-any.whl"
    other = environment(tmp_path / "other")
    assert run(other, "-m", "pip", "install", "--no-index", wheel).returncode == 0
    assert list((tmp_path / "other").glob("lib/*/site-packages/nashd/py.typed"))


def test_the_package_does_not_hide_code_generated_from_the_protocol(python, lab):
    assert run("protoc", f"-I{ROOT}/proto", f"--python_out={lab.folder}", "nashd/v1/cost.proto").returncode == 0
    python("from nashd.v1.cost_pb2 import CostReply")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_example_runs(python, page):
    assert "converged" in python((ROOT / page).read_text().split("```python\n")[1].split("```")[0]).stdout


def test_closures_methods_formulas_and_payoffs_play_together(python):
    done = python("""
        class Firm:
            asked = set()
            def profit(self, x, profile):
                print("chatter")
                self.asked.add((profile.player, type(x), x == profile["firm"], tuple(profile), profile.as_of.year > 0))
                return -bill(30)(x, profile)
        result = solve([Player("Büro", bill(10), min=0, max=50),
                        Player("bakery", "(x - wish)^2 + (0.5*total + 2)*x", min=0, max=50, parameters={"wish": 20}),
                        Player("firm", payoff=Firm().profit, min=0, max=np.float32(50))],
                       limits=[{"name": "cable", "total_at_most": 24}], stop={"tolerance": 1e-8})
        assert Firm.asked == {("firm", float, True, ("Büro", "bakery", "firm"), True)}
        assert result.converged and np.allclose(list(result.actions.values()), [0, 8, 16], atol=1e-6)
        assert math.isclose(result.prices["cable"], 6, rel_tol=1e-6) and math.isclose(result.costs["firm"], 420)
        assert all(0 <= result.gaps[name] <= result.bounds[name] < 1e-3 for name in result.actions)
        assert result.protocol == "bids" and f"bids, since {result.protocol_reason}" in repr(result)
        assert "srcdoc=" in result._repr_html_() and "Büro" in result.report
        print(repr(result))
        """)
    assert "PLAYER" in done.stdout and "price of cable: 6" in done.stdout and "converged in round" in done.stdout


@pytest.mark.parametrize("coupling", ["any", "total"])
def test_vectors_are_arrays_and_agree_with_formulas(python, lab, coupling):
    (lab.folder / "day.csv").write_text("price\n3\n1\n2\n")
    python(f"""
        def cost(x, profile):
            assert isinstance(x, np.ndarray) and x.shape == profile.total.shape == (3,)
            x *= np.array([3, 1, 2]) + profile.total  # Changing it harms nothing.
            return x.sum()
        def play(cost):
            return solve((Player(f"car{{i}}", cost, min=0, max=np.full(3, 4), sum=3 + i, constraints=["x[1] >= 1"])
                          for i in range(3)), parameters={{"price": {{"csv": "day.csv", "column": "price"}}}},
                         coupling="{coupling}", limits=[{{"name": "feeder", "total_at_most": 4.2}}])
        ours, theirs = play(cost), play("sum((price + total)*x)")
        assert ours.converged and ours.prices["feeder"].shape == (3,) and ours.prices["feeder"][1] > 0
        assert all(np.allclose(ours.actions[name], theirs.actions[name], atol=1e-5) for name in ours.actions)
        """)


@pytest.mark.parametrize("error", ["ZeroDivisionError", "TimeoutError", "BrokenPipeError"])
def test_an_exception_comes_back_with_its_traceback(python, error):
    done = python(f"""
        def deep_inside(x):
            raise {error}("no licence")
        solve([Player("a", bill(1), min=0, max=5), Player("b", lambda x, profile: deep_inside(x), min=0, max=5)])
        """, exit_code=1)
    assert "in deep_inside" in done.stderr and f"{error}: no licence" in done.stderr and "'b' at x = 2.5" in done.stderr


def test_undefined_points_and_runs_without_an_answer(python):
    python("""
        def cost(x, profile):
            return x - 2 * math.sqrt(x - 6)
        result = solve([Player("a", cost, min=0, max=10, on_error="undefined")])
        assert math.isclose(result.actions["a"], 7, rel_tol=1e-5) and result.undefined_points["a"] > 0
        assert "ValueError: math domain error" in result.reason
        nowhere = solve([Player("a", lambda x, profile: math.nan, min=0, max=1)])
        assert nowhere.outcome == "failed" and "undefined at every action" in nowhere.reason and repr(nowhere)
        short = solve([Player(name, bill(9), min=0, max=50) for name in "ab"], stop={"max_measurements": 12})
        assert short.outcome == "stopped" and not short.converged and repr(short)
        """)


@pytest.mark.parametrize("call, named", [
    ("solve([Player('a', bill(1), min=2, max=1)])", "GameError: Player('a', m"),
    ("solve([Player('a', bill(1), min=0, max=math.inf)])", "GameError: Player('a', max=...): "),
    ("solve([Player('a', bill(1), min=[0, 0], max=1, size=3)])", "GameError: Player('a', min=...): the list has 2"),
    ("solve([Player('a', 'x + y', min=0, max=1)])", "GameError: Player('a', cost=...)"),
    ("solve([Player('a', 7, min=0, max=1)])", "GameError: Player('a', cost=...): expected a function"),
    ("solve([Player('a', min=0, max=1)])", "GameError: Player('a', cost=...)"),
    ("solve([Player('a', 'x', min=0, max=1, constraints=['x*x <= 1'])])", "GameError: Player('a', constraints=...)"),
    ("solve([Player('a', 'x', min=0, max=object())])", "GameError: Player('a', max=...)"),
    ("solve([Player('a', 'x', min=0, max=1)] * 2)", "GameError: Player('a')"),
    ("solve([Player('a', 'x', min=0, max=1)], limit=[])", "GameError: solve(limit=...)"),
    ("solve([Player('a', 'x', min=0, max=1)], stop={'max_time': 'soon'})", "GameError: solve(stop=...)"),
    ("solve([])", "GameError: solve(players=...)"),
    ("solve([Player('a', lambda x, profile: x, min=0, max=1, size=2)])", "TypeError: the function of 'a' must return"),
    ("solve([Player('a', lambda x, profile: None, min=0, max=1)])", "TypeError: the function of 'a' must return")])
def test_a_bad_game_names_the_argument(python, call, named):
    assert named in python(call, exit_code=1).stderr


def test_a_missing_nashctl_is_explained(python):
    python.options["env"]["PATH"] = str(python.scratch)
    assert "scripts/build" in python("solve([Player('a', 'x', min=0, max=1)])", exit_code=1).stderr


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("cost", ["lambda x, profile: time.sleep(0.01) or x", "'x'"])
def test_a_long_run_shows_progress_and_leaves_nothing_when_it_is_ended(python, lab, cost, ending):
    command = python.write(f"solve([Player('a', {cost}, min=0, max=1)], method='consensus', stop={{'tolerance': 0}})")
    # As at a terminal, also when the tests are a background job, which ignores Ctrl-C.
    script = lab.spawn(*command, stderr=subprocess.PIPE, **python.options,
                       preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert "measurements per player" in script.stderr.readline()
    [solver] = run("pgrep", "-P", script.pid, "nashctl").stdout.split()
    script.send_signal(ending)
    said = script.communicate(timeout=60)[1]
    if ending == signal.SIGINT:
        assert "KeyboardInterrupt" in said and not Path("/proc", solver).exists()
    eventually(lambda: run("ps", "-o", "state=", solver).stdout.strip() in ("", "Z"))
    assert not list(python.scratch.iterdir())


def test_a_served_function_is_a_daemons_backend(python, lab, monkeypatch):
    # What is printed before `serve` can be held back only while it is buffered.
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    command = python.write("""
        import os
        print("loading")
        def noisy_bill(x, profile):
            print("chatter", flush=True)
            os.write(1, b"from a library\\n")
            return bill({"office": 10, "bakery": 20}[profile.player])(x, profile)
        nashd.serve(noisy_bill)
        """)
    game = lab.place({"players": [{"name": name, "action": {"min": 0, "max": 50}, "cost": {"process": command}}
                                  for name in ("office", "bakery")]})
    lab.agents(game)
    assert final_actions(game["players"]) == pytest.approx([4, 12])
    game["players"][0]["name"] = "stranger"
    done = nashctl("check", lab.write(game, "other"))
    assert done.returncode == 1 and "KeyError" in done.stderr and "in noisy_bill" in done.stderr


def test_the_comfort_example_agrees_as_an_fmu_and_as_a_function(python, lab):
    shutil.copytree(ROOT / "examples/comfort", lab.folder, dirs_exist_ok=True)
    assert run(lab.folder / "fmu/export.py", lab.folder / "house.fmu").returncode == 0
    done = python("""
        from comfort import HOUSES
        result = solve(HOUSES)
        assert result.converged
        print(np.concatenate(list(result.actions.values())).tolist())
        """)
    from_fmu = actions(solve("run", lab.folder / "game.yaml"))
    assert json.loads(done.stdout) == pytest.approx(from_fmu, abs=1e-4) and min(from_fmu) < 1e-9 < 1 < max(from_fmu)


def test_a_masked_value_is_an_undefined_point(python):
    python("""
        result = solve([Player("a", lambda x, _: np.ma.sqrt(np.ma.array([x - 2]))[0] + 5, min=0, max=9)])
        assert abs(result.actions["a"] - 2) < 1e-3, result
    """)
