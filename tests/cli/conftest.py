import os
import shlex
import shutil
import sys

import pytest

SLOW = """
import os, pathlib, subprocess, sys, time
started = pathlib.Path(sys.argv[1])
idle = [sys.executable, "-c", "import time; time.sleep(300)"]
children = [subprocess.Popen(idle)]
if not (started.parent / "go").exists():
    children.append(subprocess.Popen(idle, start_new_session=True))
note = started.parent / f"{os.getpid()}.tmp"
note.write_text(" ".join(str(pid) for pid in [os.getpid(), *(x.pid for x in children)]))
note.rename(started / str(os.getpid()))
while not (started.parent / "go").exists():
    time.sleep(0.05)
for child in children[1:]:
    child.kill()
solve = "-m stackelberg_cli solve --leader=single-price".split()
os.execv(sys.executable, [sys.executable, *solve, *sys.argv[2:]])
"""


@pytest.fixture
def with_plugins(tmp_path):
    """Make plugins from their names and source, and return an environment that has them."""

    def make(**sources):
        site = tmp_path / "site"
        for name, code in sources.items():
            record = site / f"{name}-1.0.dist-info"
            record.mkdir(parents=True)
            (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
            (record / "entry_points.txt").write_text(f"[stackelberg]\n{name} = {name}\n")
            (site / f"{name}.py").write_text(code)
        paths = filter(None, [str(site), os.environ.get("PYTHONPATH")])
        return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}

    return make


@pytest.fixture
def folder(tmp_path, samples):
    """The name of a folder of two instances."""
    (tmp_path / "set").mkdir()
    for name in "a.json", "b.json":
        shutil.copy(samples / "netpricing.json", tmp_path / "set" / name)
    (tmp_path / "set" / "reference.csv").write_text(
        "instance,best,proven,seconds\na.json,62,yes,1\nb.json,50,no,\n"
    )
    return "set"


class SlowRival:
    """A rival that starts children, one in a session of its own, and then waits for `release`."""

    def __init__(self, folder):
        self._started = folder / "started"
        self._started.mkdir()
        (folder / "slow.py").write_text(SLOW)
        words = sys.executable, folder / "slow.py", self._started
        self.flag = f"--rival=slow={shlex.join(map(str, words))}"

    def runs(self):
        """For each run that has started, the ids of its process and of its children."""
        return [list(map(int, note.read_text().split())) for note in self._started.iterdir()]

    def release(self):
        (self._started.parent / "go").touch()


@pytest.fixture
def slow(tmp_path):
    rival = SlowRival(tmp_path)
    yield rival
    rival.release()
