import gc
import os
import subprocess
import sys
from contextlib import closing
from itertools import cycle
from pathlib import Path

import pytest
from hypothesis import settings

from stackelberg import plugins
from switches import searches_off
from warm_start import PATIENCE, WarmStarter

# The workers keep every core busy, so more threads for linear algebra would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent

OWN_KERNELS = "tests/core/kernels/test_cache.py", "tests/plugins/generic/packed/test_groups.py"
"""These take over a minute, and compile kernels that no other tests use."""

pytest.register_assert_rewrite("soundness")


def pytest_addoption(parser):
    parser.addoption("--games", type=int, default=400, help="how many games test soundness")
    parser.addoption(
        "--fresh-commands", action="store_true", help="start a new Python for every command"
    )


def pytest_collection_modifyitems(items):
    """Have the second worker begin with its own kernels, while the first compiles the shared ones.

    Both would otherwise compile the same. Each worker begins with an equal stretch of the tests.
    """
    workers = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))
    if workers > 1:
        second_stretch = len(items) // workers
        moved = [item for item in items if item.nodeid.startswith(OWN_KERNELS)]
        items[:] = [item for item in items if not item.nodeid.startswith(OWN_KERNELS)]
        items[second_stretch:second_stretch] = moved


def pytest_collection_finish():
    """Exempt the collected tests from garbage collection, which would scan them again and again."""
    gc.freeze()


@pytest.fixture
def example():
    return ROOT / "examples" / "harbour.json"


@pytest.fixture
def samples():
    """Files saved by each version of our formats. They must never be regenerated."""
    return ROOT / "tests" / "samples"


@pytest.fixture
def no_search():
    """Leave the provers to find the prices by themselves."""
    with searches_off():
        yield


@pytest.fixture
def public_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public instances are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def hard_game():
    """A toll network that takes minutes to prove."""
    return plugins.configure(plugins.generator("grid"), {"trips": 90}).generate(1)


@pytest.fixture(scope="session")
def warm_starters():
    """Two take turns, so that a command never has the hash seed of the one before it."""
    with closing(WarmStarter()) as one, closing(WarmStarter()) as other:
        yield cycle([one, other])


@pytest.fixture
def command(tmp_path, warm_starters, pytestconfig):
    """Run the command line in an empty folder.

    It gets a new Python if there are keywords for `subprocess.run`, such as `env`. Otherwise it
    runs in a fork that has done the imports.
    """

    def run(*arguments, status=0, **keywords):
        words = list(map(str, arguments))
        warm_starter = next(warm_starters)
        if keywords or pytestconfig.getoption("fresh_commands") or not warm_starter.is_usable():
            done = subprocess.run(
                [sys.executable, "-m", "stackelberg_cli", *words],
                cwd=tmp_path,
                capture_output=True,
                encoding="utf-8",
                timeout=PATIENCE,
                **keywords,
            )
        else:
            done = warm_starter.run(words, tmp_path)
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run
