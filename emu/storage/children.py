"""Starts a module of this package in another process, to fill the cache."""

import os
import subprocess
import sys
from pathlib import Path


def start_child(
    module: str, *arguments: str, errors: int = subprocess.PIPE, **variables: str
) -> "subprocess.Popen[bytes]":
    """With pipes for its standard streams, and `variables` in its environment. It finds the packages that we do."""
    if not sys.executable or getattr(sys, "frozen", False):
        raise OSError("this program has no Python to start")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")} | variables
    environment["PYTHONPATH"] = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    command = [sys.executable, "-P", "-m", module, *arguments]
    return subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors)
