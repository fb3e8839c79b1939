"""Makes Debian images without a registry, and finds the engine's tools."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import ROOT, run


def docker(*arguments, timeout=120):
    done = run("docker", *arguments, timeout=timeout)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    return done.stdout.strip()


def require_engine():
    if not shutil.which("docker"):
        pytest.skip("docker is not installed")
    if (info := run("docker", "info")).returncode != 0:
        pytest.skip(f"no Docker engine answers: {info.stderr.strip()}")


def compose_command():
    if run("docker", "compose", "version").returncode == 0:
        return ["docker", "compose"]
    if not shutil.which("docker-compose"):
        pytest.skip("neither docker compose nor docker-compose is installed")
    return ["docker-compose"]


def packages(group):
    script = f'source scripts/packages.sh; echo "${{{group}_PACKAGES[@]}}"'
    return run("bash", "-c", script, cwd=ROOT).stdout.split()


def debian_image(included):
    """A minimal Debian 12 with these packages, from this machine's own sources. It is kept for next time."""
    tag = "nashd-test-base:" + hashlib.sha256(" ".join(included).encode()).hexdigest()[:12]
    if run("docker", "image", "inspect", tag).returncode != 0:
        sources = [path for path in ("/etc/apt/sources.list.d/debian.sources", "/etc/apt/sources.list")
                   if Path(path).exists()][:1]
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["mmdebstrap", "--quiet", "--variant=apt", "--dpkgopt=force-unsafe-io",
                            f"--include={','.join(included)}", "bookworm", f"{folder}/root.tar", *sources],
                           check=True, timeout=1200)
            docker("import", f"{folder}/root.tar", tag, timeout=600)
    return tag


def runtime_image():
    """Also with what the examples and the check of the units need."""
    return debian_image([*packages("RUNTIME"), "python3", "python3-numpy", "systemd", "faketime",
                         "libnss-myhostname"])


def builder_image():
    """The build's packages, and this machine's compiler cache, so that nothing is compiled twice."""
    base, tag = debian_image(packages("BUILD")), "nashd-test-builder"
    cache = run("ccache", "--get-config", "cache_dir").stdout.strip()
    if int(run("du", "-sm", cache).stdout.split()[0]) > 2000:
        return base
    strict = "true" if "NASHD_WERROR:BOOL=ON" in (ROOT / "build/CMakeCache.txt").read_text() else ""
    # ccache counts these among a compilation's inputs.
    locale = " ".join(f'{name}="{value}"' for name, value in os.environ.items() if name.startswith(("LANG", "LC_")))
    container = docker("create", base, "true")
    try:
        docker("cp", cache, f"{container}:/ccache", timeout=600)
        docker("commit", "--change", f'ENV CCACHE_DIR=/ccache CI="{strict}" {locale}', container, tag, timeout=600)
    finally:
        docker("rm", container)
    return tag
