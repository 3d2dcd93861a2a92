"""Compile the branch-and-cut's kernels in a second process, while this one compiles the search's.

numba compiles one function at a time, so a first solve would otherwise wait for both in turn.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from numba.core import event

from stackelberg.kernels import cache_status
from stackelberg_generic._nodes import Nodes
from stackelberg_generic._relaxation import cut_and_solve
from stackelberg_generic._table import Table

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as own; own.rehearse()"


def rehearse() -> None:
    """Call every kernel, on a game of one follower and one item."""
    first, cost, start = np.array([0, 2]), np.array([1.0, 0.0]), np.array([0, 0, 1])
    table = Table(first, cost, start, np.zeros(1, np.int32), np.ones(1), np.zeros(1), np.ones(1))
    nodes = Nodes(table, np.ones(1), np.random.default_rng(0), lambda: False)
    nodes.splits(nodes.child(nodes.root(0.0), 0, True, 0.0))


@contextmanager
def compiling_aside(stopped: Callable[[], bool]) -> Iterator[None]:
    """On leaving, wait off the clock. What the process did not finish is compiled on first use."""
    process = _start() if _worthwhile() else None
    if process is None:
        yield
        return
    try:
        yield
        with event.trigger_event("numba:compile", {"dispatcher": cut_and_solve, "args": ()}):
            while process.poll() is None and not stopped():
                time.sleep(0.05)
    finally:
        process.kill()
        process.wait()


def _worthwhile() -> bool:
    if (os.cpu_count() or 1) < 2 or getattr(sys, "frozen", False):
        return False
    return cache_status(cut_and_solve) == "missing"


def _start() -> subprocess.Popen[bytes] | None:
    command, quiet = [sys.executable, "-c", _PROGRAM, *map(str, sys.path)], subprocess.DEVNULL
    try:
        return subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError:
        return None
