"""Finds and runs the programs under test."""

import os
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("COVEY_BUILD", SOURCE / "build"))
BIN = BUILD / "bin"
PROGRAMS = ["covey", "covey-agent", "covey-server", "covey-sim"]
# Nothing of the caller's, such as COVEY_SERVER or a proxy, may steer a test.
ENVIRONMENT = {"PATH": f"{BIN}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}


def output(*command, **options):
    """Returns what `command` prints. It must succeed."""
    done = subprocess.run(command, capture_output=True, text=True, **{"env": ENVIRONMENT} | options)
    if done.returncode != 0:
        raise AssertionError(f"{command} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def unknown_flags(command):
    """Returns the flags in `command` that its program does not take."""
    known = output(command[0], "--complete", *command[1:], "--help", "--").split()
    return [word for word in command if word.startswith("--") and word.partition("=")[0] not in known]
