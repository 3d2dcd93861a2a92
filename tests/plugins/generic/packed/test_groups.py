"""The fallback for a numba whose internals have changed."""

import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from stackelberg_generic._packed import groups

SOLVES = """
from stackelberg import plugins, solve

def generate(name, **options):
    return plugins.configure(plugins.generator(name), options).generate(2)

grid = generate("grid", rows=4, columns=7, trips=20)
sparse = generate("market", clients=300, items=300, valuations=3)
for game, leader, options in [
    (grid, "search", {"iterations": 200}),
    (grid, "search", {"iterations": 200, "menu_cap": 1}),
    (sparse, "search", {"iterations": 200}),
    (grid, "branch-and-cut", {"iterations": 20}),
]:
    result = solve(game, leader, options=options)
    print(result.revenue, result.bound, result.prices)
"""

ANOTHER_NUMBA = "import numba.extending; del numba.extending.lower_getattr_generic\n"


class Single(NamedTuple):
    array: np.ndarray


def run_python(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done


def test_the_fallback_gives_the_same_results_and_one_warning():
    fallback = run_python(ANOTHER_NUMBA + SOLVES)
    usual = run_python(SOLVES)  # Second, so that another worker has compiled its kernels.
    assert len(usual.stdout.splitlines()) == 4
    assert fallback.stdout == usual.stdout
    assert "does not fit numba" not in usual.stderr
    assert fallback.stderr.count("does not fit numba") == 1


@pytest.mark.parametrize("kernel", [lambda outer: 1 / 0, lambda outer: 0.5])
def test_a_kernel_that_fails_or_misreads_leaves_groups_as_they_are(kernel, monkeypatch, caplog):
    monkeypatch.setattr(groups, "_use_sample", kernel)
    monkeypatch.setattr(groups, "_choose_packer", groups._choose_packer.__wrapped__)
    group = Single(np.zeros(1))
    assert groups.pack(group) is group
    assert "does not fit numba" in caplog.text
