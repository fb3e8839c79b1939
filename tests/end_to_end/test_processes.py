"""Programs, signals and pipes as other tools hand them over."""

import os
import signal
import subprocess

import pytest

from harness import BIN, behind_processes, hvac, nashctl, run


def check(lab, command):
    player = {"name": "a", "action": {"min": 0, "max": 1}, "cost": {"command": command, "retries": 0}}
    return nashctl("check", lab.write({"players": [player]}))


def test_children_are_seen_to_exit_when_sigchld_comes_ignored(lab):
    game = behind_processes(hvac(2))
    game["players"][0] |= {"cost": {"command": ["awk", "{printf \"%.17g\", ($1 - 3)^2}"]}, "on_equilibrium": "true"}
    done = run(BIN / "nashctl", "run", lab.write(game),
               preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
    assert done.returncode == 0 and "converged" in done.stdout


@pytest.mark.parametrize("script, said", [
    ("exit 255", "exited with status 255"), ("exit 137", "exited with status 137"),
    ("kill -KILL $$", "killed by signal 9")])
def test_an_exit_status_is_not_taken_for_a_signal(lab, script, said):
    assert said in check(lab, ["sh", "-c", script]).stderr


@pytest.mark.parametrize("first_line, mode, command, advice", [
    ("#!/bin/sh\r", 0o755, "./model", "Windows line endings"),
    ("#!/usr/bin/env sh\r", 0o755, "./model", "Windows line endings"),
    ("#!/bin/sh", 0o755, "model", "as in ./model"), ("#!/bin/sh", 0o644, "./model", "chmod +x"),
    ("#!/opt/conda/bin/nothing -u", 0o755, "./model", "its interpreter /opt/conda/bin/nothing is missing")])
def test_a_script_that_cannot_start_gets_the_reason(lab, first_line, mode, command, advice):
    (lab.folder / "model").write_bytes(f"{first_line}\necho 1\n".encode())
    (lab.folder / "model").chmod(mode)
    done = check(lab, command)
    assert done.returncode == 1 and advice in done.stderr


def test_a_reader_that_has_seen_enough_is_no_error_but_a_full_disk_is(lab):
    command = [BIN / "nashctl", "check", lab.write(behind_processes(hvac()))]
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as closed, open("/dev/full", "w") as full:
        done = subprocess.run(command, stdout=closed, stderr=subprocess.PIPE)
        assert (done.returncode, done.stderr) == (0, b"")
        assert b"cannot print" in subprocess.run(command, stdout=full, stderr=subprocess.PIPE).stderr
