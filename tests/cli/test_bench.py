"""Studies, on local processes and on a real Dask cluster on loopback."""

import csv
import functools
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from stackelberg import BundleChoice, Game, cluster, solve
from stackelberg_cli._bench.instances import Instance
from stackelberg_cli._bench.study import Job, Study

ROOT = Path(__file__).parents[2]
BENCH = [sys.executable, "-m", "stackelberg_cli", "bench"]
SLOW = """
import os, pathlib, sys, time
pathlib.Path(sys.argv[1], str(os.getpid())).write_text(str(os.getppid()))
while not pathlib.Path(sys.argv[1], "..", "go").exists():
    time.sleep(0.05)
solve = "-m stackelberg_cli solve --leader=single-price".split()
os.execv(sys.executable, [sys.executable, *solve, *sys.argv[2:]])
"""


@pytest.fixture
def folder(tmp_path, samples):
    (tmp_path / "set").mkdir()
    for name in "a.json", "b.json":
        shutil.copy(samples / "netpricing.json", tmp_path / "set" / name)
    (tmp_path / "set" / "reference.csv").write_text(
        "instance,best,proven,seconds\na.json,62,yes,1\nb.json,50,no,\n"
    )
    return "set"


@pytest.fixture
def slow(tmp_path):
    """A rival that notes its start in the folder `started`, and waits for the file `go`."""
    (tmp_path / "started").mkdir()
    (tmp_path / "slow.py").write_text(SLOW)
    yield "--rival=slow=" + shlex.join(
        map(str, [sys.executable, tmp_path / "slow.py", tmp_path / "started"])
    )
    (tmp_path / "go").touch()


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def rows(tmp_path):
    with (tmp_path / "study" / "runs.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_a_study_has_shares_records_proofs_and_profiles(command, folder, tmp_path):
    textbook = shlex.join([sys.executable, str(ROOT / "benchmarks" / "textbook.py")])
    printed = command("bench", folder, "--leader=auto", f"--rival=textbook={textbook}").stdout
    assert printed.splitlines()[1].split()[:6] == ["auto", "2", "112.000%", "100.000%", "1", "2"]
    assert "Proofs within this factor" in printed
    assert all(
        float(row["megabytes"]) > 10 and row["status"] == "optimal" for row in rows(tmp_path)
    )
    assert "<svg" in (tmp_path / "study" / "profile.svg").read_text()
    for choice, name in (["--unproven"], "b.json"), (["--proven-within", 5], "a.json"):
        assert "has 1 of 1 run" in command("bench", folder, *choice).stderr
        assert [row["instance"] for row in rows(tmp_path)] == [name]


def test_faults_are_recorded_and_the_rest_go_on(command, folder, tmp_path):
    (tmp_path / "set" / "reference.csv").write_text(
        "instance,best\nbad.json,1\ngone,1\na.json,99\nb.json,62\n"
    )
    (tmp_path / "set" / "bad.json").write_text("{")
    command("bench", folder, "--workers", 2, status=1)
    faults = [row["fault"] for row in rows(tmp_path)]
    assert faults[0].startswith("exit 2: error: bad.json: line 1")
    assert "cannot read" in faults[1]
    assert faults[2:] == ["its bound is below a known revenue", ""]
    (tmp_path / "no.py").write_text("raise SystemExit(1)")
    assert (
        "the checker refuses it"
        in command("bench", folder, "--match=b.*", "--checker=no.py", "--tick=1", status=1).stdout
    )
    assert "did you mean 'milp'" in command("bench", folder, "--leader=mlip", status=2).stderr


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_study_resumes_without_repeating(command, folder, slow, tmp_path, ending):
    arguments = [folder, "--match=a.*", "--leader=single-price", slow]
    # Tests that a shell starts in the background ignore Ctrl-C, and would pass that on.
    heed = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen([*BENCH, *arguments], cwd=tmp_path, preexec_fn=heed) as study:
        until(
            lambda: (
                list((tmp_path / "started").iterdir()) and list(tmp_path.glob("study/runs/*.json"))
            )
        )
        study.send_signal(ending)
    (first,) = tmp_path.glob("study/runs/*.json")
    before = first.stat().st_mtime_ns
    (tmp_path / "go").touch()
    assert "has 1 of 2 runs" in command("bench", *arguments).stderr
    assert (first.stat().st_mtime_ns, len(rows(tmp_path))) == (before, 2)


def test_a_saved_run_of_version_1_is_read(samples, tmp_path):
    job, study = (
        Job(Instance("a.json", tmp_path, 1), "auto", 0, [""], "x"),
        Study(tmp_path, None, 1),
    )
    shutil.copy(samples / "run-v1.json", tmp_path / "runs" / f"{job.key}.json")
    assert study.saved(job)[:5] == ("a.json", "auto", 0, "optimal", 62)


@pytest.fixture
def dask(tmp_path):
    """The address of a scheduler, and two workers that each have an empty folder of their own."""
    file, quiet = tmp_path / "scheduler.json", {"stderr": subprocess.DEVNULL}
    program, local = [sys.executable, "-m", "dask"], ["--host=127.0.0.1", "--no-dashboard"]
    local.append("--dashboard-address=127.0.0.1:0")
    processes = [
        subprocess.Popen(
            [*program, "scheduler", *local, "--port=0", f"--scheduler-file={file}"], **quiet
        )
    ]
    try:
        address = json.loads(
            until(
                lambda: (
                    file.exists() and file.read_text().strip().endswith("}") and file.read_text()
                )
            )
        )["address"]
        for home in tmp_path / "one", tmp_path / "two":
            home.mkdir()
            arguments = [*program, "worker", address, *local, "--no-nanny", "--nthreads=1"]
            processes.append(subprocess.Popen(arguments, cwd=home, **quiet))
        with cluster.connect(address) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_study_on_a_cluster_survives_a_killed_worker(dask, folder, slow, tmp_path):
    arguments = [*BENCH, folder, slow, "--seeds=2", "--scheduler", dask[0]]
    with subprocess.Popen(arguments, cwd=tmp_path, stdout=subprocess.DEVNULL) as study:
        worker = until(
            lambda: [x.read_text() for x in (tmp_path / "started").iterdir() if x.read_text()]
        )[0]
        os.kill(int(worker), signal.SIGKILL)
        (tmp_path / "go").touch()
        assert study.wait(200) == 0
    assert [bool(row["revenue"]) for row in rows(tmp_path)] == [True] * 4
    assert len(list((tmp_path / "started").iterdir())) == 5


def test_searches_on_a_cluster_share_prices_and_survive_a_killed_worker(dask, tmp_path):
    game, here, marks = Game([BundleChoice({x: 5}) for x in "abc"]), os.getpid(), str(tmp_path)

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

    result = solve(game, cluster.OnCluster(relay, dask[1]), time_limit=120)
    assert (result.status, result.revenue) == ("optimal", 15)
    until(lambda: not any(dask[1].processing().values()))


def test_solve_takes_a_scheduler(dask, command, example):
    done = command("solve", example, "--scheduler", dask[0])
    assert "Revenue  15,300" in done.stdout
    assert "warning" not in done.stderr
