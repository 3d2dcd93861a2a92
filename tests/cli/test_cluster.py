"""Solves and studies on a real Dask cluster on loopback."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import psutil
import pytest

import stackelberg
from background import PATIENCE, ending_of, has_ended, started, until
from stackelberg import BundleChoice, Game, cluster, solve

LOCAL = "--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"
GAME = Game([BundleChoice({x: 5}) for x in "abc"])


class Dask:
    """A scheduler, to which a test adds workers that each have an empty folder of their own."""

    def __init__(self, folder, stack):
        self._folder = folder
        self._stack = stack
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port=0", f"--scheduler-file={file}")
        until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(closing(cluster.connect(self.address)))

    def add(self, *names, env=None):
        expected = len(self.client.nthreads()) + len(names)
        for name in names:
            (self._folder / name).mkdir()
            flags = "--no-nanny", "--nthreads=1", f"--name={name}"
            self._start("worker", self.address, *flags, cwd=self._folder / name, env=env)
        self.client.wait_for_workers(expected, timeout=PATIENCE)

    def _start(self, *arguments, **keywords):
        line = [sys.executable, "-m", "dask", *arguments, *LOCAL]
        process = subprocess.Popen(line, stderr=subprocess.DEVNULL, **keywords)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as stack:
        yield Dask(tmp_path, stack)


@pytest.fixture
def copy_of_the_core(tmp_path):
    """Copy the core, and give its folder and an environment that imports it from there."""

    def copy(name):
        core = tmp_path / f"{name}-site" / "stackelberg"
        shutil.copytree(Path(stackelberg.__file__).parent, core)
        paths = filter(None, [str(core.parent), os.environ.get("PYTHONPATH")])
        return core, os.environ | {"PYTHONPATH": os.pathsep.join(paths)}

    return copy


def rows(tmp_path):
    with (tmp_path / "study" / "runs.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_a_study_survives_a_killed_worker(dask, folder, slow, tmp_path):
    dask.add("one", "two")
    arguments = "bench", folder, slow.flag, "--seeds=2", "--scheduler", dask.address
    with started(*arguments, cwd=tmp_path) as study:
        run = until(slow.runs)[0]
        _supervisor, worker, *_ = psutil.Process(run[0]).parents()
        worker.kill()
        until(lambda: all(map(has_ended, run)))
        slow.release()
        assert ending_of(study)[0] == 0
    assert [bool(row["revenue"]) for row in rows(tmp_path)] == [True] * 4
    assert len(slow.runs()) == 5


def test_a_stopped_study_ends_its_runs_on_the_workers(dask, folder, slow, tmp_path):
    (tmp_path / "temporary").mkdir()
    with started("bench", folder, slow.flag, "--scheduler", dask.address, cwd=tmp_path) as study:
        assert "Waiting for the cluster's first worker" in study.stderr.readline()
        dask.add("one", env=os.environ | {"TMPDIR": str(tmp_path / "temporary")})
        (run,) = until(slow.runs)
        study.terminate()
        assert ending_of(study)[0] == 143
    until(lambda: all(map(has_ended, run)) and not list(tmp_path.glob("temporary/tmp*")))
    assert not list(tmp_path.glob("study/runs/*"))


def test_a_study_that_loses_its_scheduler_records_no_fault(dask, folder, slow, tmp_path):
    dask.add("one")
    with started("bench", folder, slow.flag, "--scheduler", dask.address, cwd=tmp_path) as study:
        until(slow.runs)
        dask.client.close()
        dask.scheduler.kill()
        status, _, errors = ending_of(study)
    assert status == 2
    assert "lost the scheduler" in errors
    assert not list(tmp_path.glob("study/runs/*"))


def test_searches_share_prices_and_survive_a_killed_worker(dask, tmp_path):
    dask.add("one", "two")
    here = os.getpid()
    marks = str(tmp_path)

    def relay(run):
        """Each step needs the one before: a worker's, then ours, then the other worker's."""
        first = os.getpid() != here and Path.cwd().name == "one"
        while not run.stopped():
            prices = run.best.prices
            if first and prices["b"]:
                Path(marks, "died").touch()
                os.kill(os.getpid(), signal.SIGKILL)
            elif first:
                run.offer(prices | {"a": 5})
            elif os.getpid() == here and prices["a"]:
                run.offer(prices | {"b": 5})
            elif os.getpid() != here and prices["b"] and Path(marks, "died").exists():
                run.offer(prices | {"c": 5})
            time.sleep(0.05)

    result = solve(GAME, cluster.OnCluster(relay, dask.client), time_limit=PATIENCE)
    assert (result.status, result.revenue) == ("optimal", 15)
    until(lambda: not any(dask.client.processing().values()))


def test_solve_takes_a_scheduler(dask, command, example):
    dask.add("one")
    done = command("solve", example, "--scheduler", dask.address)
    assert "Revenue  15,300" in done.stdout
    assert "warning" not in done.stderr


def test_a_scheduler_that_dies_during_reading_lets_the_solve_go_on(dask, example, tmp_path):
    dask.client.close()
    os.mkfifo(tmp_path / "game")
    flags = "--leader=single-price", "--json", "--scheduler", dask.address
    with started("solve", "game", *flags, cwd=tmp_path) as process:
        with (tmp_path / "game").open("wb") as pipe:  # The command connects before it reads.
            dask.scheduler.kill()
            dask.scheduler.wait()
            pipe.write(example.read_bytes())
        status, printed, errors = ending_of(process)
    assert status == 0
    assert json.loads(printed)["revenue"] > 0
    assert "lost the cluster" in errors


def test_a_scheduler_that_hangs_does_not_hold_up_the_search(dask):
    dask.scheduler.send_signal(signal.SIGSTOP)
    try:
        result = solve(GAME, cluster.OnCluster("single-price", dask.client), time_limit=PATIENCE)
    finally:
        dask.scheduler.send_signal(signal.SIGCONT)
    assert (result.status, result.revenue) == ("optimal", 15)


def test_workers_of_another_version_are_refused_by_name(
    dask, copy_of_the_core, command, folder, tmp_path, caplog
):
    core, env = copy_of_the_core("edited")
    with (core / "_game.py").open("a") as file:
        file.write("# The version number stays the same.\n")
    dask.add("edited", env=env)
    core, env = copy_of_the_core("older")
    (core / "_version.py").unlink()
    dask.add("older", env=env)
    study = "bench", folder, "--match=a.*", "--leader=single-price", "--scheduler", dask.address
    errors = command(*study, status=2).stderr
    assert "refused worker 'edited' at tcp://127.0.0.1" in errors
    assert "refused worker 'older' at tcp://127.0.0.1" in errors
    assert "error: no worker of the cluster has this machine's version" in errors
    assert not list(tmp_path.glob("study/runs/*"))

    core, env = copy_of_the_core("windows")
    for source in core.rglob("*.py"):
        source.write_bytes(source.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    dask.add("windows", env=env)
    command(*study)
    here = os.getpid()

    def sign(run):
        if os.getpid() != here:
            Path("searched").touch()

    solve(GAME, cluster.OnCluster(sign, dask.client), time_limit=PATIENCE)
    assert [mark.parent.name for mark in tmp_path.glob("*/searched")] == ["windows"]
    assert "refused worker 'edited'" in caplog.text
    assert "refused worker 'older'" in caplog.text


def test_a_worker_that_was_upgraded_but_not_restarted_is_refused(dask, copy_of_the_core, caplog):
    core, env = copy_of_the_core("stale")
    dask.add("stale", env=env)
    dask.client.run(exec, "import stackelberg", {})
    for source in core.rglob("*.py"):
        source.touch()
    roster = cluster.Roster(dask.client)
    until(lambda: roster.refresh() or not roster.unchecked)
    assert not roster.admitted
    assert "loaded before an upgrade" in caplog.text


def test_a_search_that_crashes_on_a_worker_is_listed_in_the_result(dask):
    dask.add("only")
    here = os.getpid()
    leader = cluster.OnCluster(lambda run: 1 / (os.getpid() == here) and None, dask.client)
    (failure,) = solve(GAME, leader, time_limit=PATIENCE).failures
    assert "ZeroDivisionError" in failure
