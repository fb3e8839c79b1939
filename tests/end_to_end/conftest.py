import pytest

from harness import ROOT, Lab, run


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path)
    yield lab
    lab.close()


@pytest.fixture(scope="session")
def package():
    done = run(ROOT / "scripts/package", timeout=1200)
    assert done.returncode == 0, done.stderr
    return ROOT / done.stdout.strip()
