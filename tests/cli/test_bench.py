"""Studies on local processes."""

import csv
import os
import shlex
import shutil
import signal
import sys
from contextlib import suppress
from pathlib import Path, PureWindowsPath

import psutil
import pytest

from background import ending_of, has_ended, started, until
from stackelberg_cli._bench.instances import Instance, instances_in
from stackelberg_cli._bench.study import Job, Study
from stackelberg_cli._bench.trial import Task, measure
from stackelberg_cli._shell import quoted, split_command

ROOT = Path(__file__).parents[2]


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


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_stopped_study_ends_its_children_and_resumes(command, folder, slow, tmp_path, ending):
    arguments = "bench", folder, "--match=a.*", "--leader=single-price", slow.flag
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    with started(*arguments, cwd=tmp_path, env=os.environ | {"TMPDIR": str(temporary)}) as study:
        (run,) = until(slow.runs)
        until(lambda: list(tmp_path.glob("study/runs/*.json")))
        study.send_signal(ending)
        status, _, errors = ending_of(study)
    until(lambda: all(map(has_ended, run)))
    if ending != signal.SIGKILL:
        assert status == 128 + ending
        assert "Stopped. study has 1 of 2 runs" in errors
        assert not list(temporary.iterdir())
    (first,) = tmp_path.glob("study/runs/*.json")
    before = first.stat().st_mtime_ns
    slow.release()
    assert "has 1 of 2 runs" in command(*arguments).stderr
    assert (first.stat().st_mtime_ns, len(rows(tmp_path))) == (before, 2)
    until(lambda: all(has_ended(pid) for run in slow.runs() for pid in run))


def test_a_signal_to_every_process_records_no_fault(folder, slow, tmp_path):
    with started("bench", folder, slow.flag, cwd=tmp_path) as study:
        until(slow.runs)
        own = psutil.Process(study.pid)
        for process in [own, *own.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
        assert ending_of(study)[0] == 143
    assert not list(tmp_path.glob("study/runs/*"))


def test_a_stopped_study_ends_its_checker(folder, tmp_path):
    note = "import os, time; open(f'{os.getpid()}.pid', 'w'); time.sleep(300)"
    (tmp_path / "check.py").write_text(note)
    arguments = "bench", folder, "--match=a.*", "--leader=single-price", "--checker=check.py"
    with started(*arguments, cwd=tmp_path) as study:
        (checker,) = until(lambda: list(tmp_path.glob("*.pid")))
        study.terminate()
        assert ending_of(study)[0] == 143
    assert has_ended(int(checker.stem))
    assert not list(tmp_path.glob("study/runs/*"))


def test_one_file_of_the_summary_that_fails_does_not_lose_the_rest(command, folder, tmp_path):
    (tmp_path / "study" / "runs.csv").mkdir(parents=True)
    done = command("bench", folder, "--match=a.*", "--leader=single-price", status=2)
    assert "runs.csv: cannot write: it is a folder" in done.stderr
    assert (tmp_path / "study" / "summary.txt").read_text() == done.stdout


def python_task(code, patience=300):
    return Task([sys.executable, "-c", code], "game", {}, patience)


def test_the_memory_of_a_run_is_its_own():
    ballast = b"x" * (200 * 2**20)
    small = measure(python_task("pass")).megabytes
    large = measure(python_task("b'x' * (100 * 2**20)")).megabytes
    assert 0 < small < 50
    assert 100 < large < 150 < len(ballast) / 2**20


def test_a_run_that_hangs_or_cannot_start_is_a_fault():
    assert measure(python_task("import time; time.sleep(300)", 0.1)).fault.startswith("killed")
    assert measure(Task(["./absent"], "game", {}, 300)).fault.startswith("cannot run ./absent")


@pytest.mark.parametrize(
    ("platform", "line", "words"),
    [
        ("win32", r"C:\tools\rival.exe -v #1", [r"C:\tools\rival.exe", "-v", "#1"]),
        ("win32", r'"C:\My Tools\r.exe" --in="D:\a b\"', [r"C:\My Tools\r.exe", "--in=D:\\a b\\"]),
        ("win32", r"\\server\share\r.exe 'a b'", [r"\\server\share\r.exe", "a b"]),
        ("win32", r"C:\\tools\\rival.exe", [r"C:\tools\rival.exe"]),
        ("linux", r"my\ rival 'C:\tools'", ["my rival", r"C:\tools"]),
    ],
)
def test_a_rival_keeps_its_backslashes_on_windows(monkeypatch, platform, line, words):
    monkeypatch.setattr(sys, "platform", platform)
    assert split_command(line) == words


def test_a_path_is_quoted_for_the_shell_of_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert quoted(r"C:\my plugins\acme") == r'"C:\my plugins\acme"'


def test_a_rival_with_an_open_quotation_mark_is_refused(command, folder):
    errors = command("bench", folder, "--rival=x='solver", status=2).stderr
    assert "--rival x: no closing quotation" in errors


def test_paths_from_windows_are_sent_with_forward_slashes(tmp_path, monkeypatch):
    (tmp_path / "small" / "town").mkdir(parents=True)
    (tmp_path / "small" / "town" / "links.csv").write_text("x")
    (tmp_path / "reference.csv").write_text("instance,best\nsmall\\town,1\n")
    (instance,) = instances_in(tmp_path, [], None, False, tmp_path / "study")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "relative_to", lambda *paths: PureWindowsPath(os.path.relpath(*paths)))
        files = instance.files()
    assert files == {"town/links.csv": b"x"}


def test_a_saved_run_of_version_1_is_read(samples, tmp_path):
    job, study = (
        Job(Instance("a.json", tmp_path, 1), "auto", 0, [""], "x"),
        Study(tmp_path, None, 1),
    )
    shutil.copy(samples / "run-v1.json", tmp_path / "runs" / f"{job.key}.json")
    assert study.saved(job)[:5] == ("a.json", "auto", 0, "optimal", 62)
