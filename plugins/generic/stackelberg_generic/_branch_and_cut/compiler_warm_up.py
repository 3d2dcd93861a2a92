"""Compile the branch-and-cut's kernels in a second process, while this one compiles the search's.

numba compiles one function at a time, so a first solve would otherwise wait for both in turn. The
second process leaves its machine code in the cache on disk, from which this one then loads it.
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
from stackelberg_generic._branch_and_cut.nodes import NodeSolver
from stackelberg_generic._branch_and_cut.relaxation import cut_and_solve
from stackelberg_generic._branch_and_cut.rules import NO_RELATIONS
from stackelberg_generic._menus.table import MenuTable

_SCRIPT = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as own; own.warm_up()"
"""It takes this process's module path as its arguments, so that it imports the same code."""

_POLL_SECONDS = 0.05


def warm_up() -> None:
    """Call the kernels that every branch-and-cut needs, on a game of one follower and one item."""
    table = MenuTable(
        first_option=np.array([0, 2]),
        cost=np.array([1.0, 0.0]),
        first_entry=np.array([0, 0, 1]),
        item=np.zeros(1, np.int32),
        demand=np.ones(1),
        floor=np.zeros(1),
        ceiling=np.ones(1),
    )
    solver = NodeSolver(table, np.ones(1), NO_RELATIONS, np.random.default_rng(0), lambda: False)
    root = solver.root(target=0.0)
    solver.undecided(solver.child(root, pair=0, buys=True, target=0.0))


@contextmanager
def compiling_aside(stopped: Callable[[], bool]) -> Iterator[None]:
    """Run `warm_up` in a second process during the block, if that helps, and then wait for it.

    The wait ends early if `stopped()`. What the process did not finish is compiled on first use.
    """
    process = _start() if _is_worthwhile() else None
    if process is None:
        yield
        return
    try:
        yield
        # The solve's clock stands still during this event, so the wait counts as compiling.
        with event.trigger_event("numba:compile", {"dispatcher": cut_and_solve, "args": ()}):
            while process.poll() is None and not stopped():
                time.sleep(_POLL_SECONDS)
    finally:
        process.kill()
        process.wait()


def _is_worthwhile() -> bool:
    """Say whether there is a second core, a Python to start, and a cache that lacks the kernels."""
    if (os.cpu_count() or 1) < 2 or getattr(sys, "frozen", False):
        return False
    return cache_status(cut_and_solve) == "missing"


def _start() -> subprocess.Popen[bytes] | None:
    command = [sys.executable, "-c", _SCRIPT, *map(str, sys.path)]
    nowhere = subprocess.DEVNULL
    try:
        return subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
    except OSError:
        return None
