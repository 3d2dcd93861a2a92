"""The command `solve`."""

import json
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import stackelberg


def test_json_is_printed_saved_verified_and_evaluated(command, example, tmp_path):
    done = command("solve", example, "--json", "--quiet", "--output", "out.json", "--seed", 3)
    result = json.loads(done.stdout)
    assert done.stderr == ""
    assert result == json.loads((tmp_path / "out.json").read_text())
    assert (result["format"], result["version"], result["seed"]) == ("stackelberg-result", 1, 3)
    assert sum(follower["paid"] for follower in result["followers"]) == result["revenue"]
    assert "Verified" in command("verify", example, "--result", "out.json").stdout
    evaluated = command("evaluate", example, "--prices", "out.json", "--json").stdout
    assert json.loads(evaluated)["revenue"] == result["revenue"]

    restarted = command("solve", example, "--start", "out.json", "--time-limit", 0, "--json")
    assert json.loads(restarted.stdout)["revenue"] == result["revenue"]

    (tmp_path / "out.json").write_text(json.dumps(result | {"revenue": 1}))
    assert "given as 1" in command("verify", example, "--result", "out.json", status=1).stdout


SLOW_START = """
import time
from stackelberg_cli._app import run
run(time.monotonic() - 100)
"""


def test_only_a_large_input_without_a_start_is_given_up_when_time_is_out(example, tmp_path):
    def solved(*arguments):
        line = [sys.executable, "-c", SLOW_START, "solve", "--json", *arguments]
        return json.loads(subprocess.run(line, cwd=tmp_path, capture_output=True).stdout)

    assert "reading" not in (solved(example).get("message") or "")
    rows = "".join(f"{client},tea,3\n" for client in range(30_000))
    (tmp_path / "large.csv").write_text("client,item,value\n" + rows)
    (tmp_path / "start.csv").write_text("item,price\ntea,2\n")
    assert solved("large.csv")["status"] == "unknown"
    assert solved("large.csv", "--start", "start.csv")["revenue"] == 60_000


def test_an_unbounded_game_exits_with_1_and_names_the_trip(command, tmp_path):
    arc, trip = {"src": 1, "dst": 2, "cost": 1, "toll": True}, {"orig": 1, "dest": 2, "demand": 1}
    (tmp_path / "game.json").write_text(json.dumps({"problem": {"V": 2, "A": [arc], "K": [trip]}}))
    printed = command("solve", "game.json", status=1).stdout
    assert "unbounded" in printed
    assert "from 1 to 2 has no toll-free route" in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--output", "nowhere/out.json"], "its folder does not exist"),
        (["--output", "."], "it is a folder"),
        (["--output", "game.json"], "this is an input"),
        (["--output", "out.xls"], "name a .json, .csv"),
        (["--leader", "mlip"], "did you mean 'milp'"),
        (["--option", "iterations"], "KEY=VALUE"),
        (["--time-limit", "nan"], "--time-limit must be"),
        ([], "game.json: line 1, column 13: the file is cut off"),
    ],
)
def test_bad_usage_is_one_line_before_any_work(command, tmp_path, arguments, message):
    (tmp_path / "game.json").write_text('{"problem": ')
    done = command("solve", "game.json", *arguments, status=2)
    assert done.stdout == ""
    assert done.stderr.count("\n") == 1
    assert message in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize("leader", ["auto", "milp"])
def test_ctrl_c_inside_a_proof_prints_and_saves(hard_game, tmp_path, leader):
    stackelberg.write(hard_game, tmp_path / "game.json")
    arguments = ["solve", "game.json", "--leader", leader, "--time-limit", "200", "--output", "out"]
    with subprocess.Popen(
        [sys.executable, "-m", "stackelberg_cli", *arguments],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        bounds = set()
        for line in process.stderr:
            bounds.update(line.partition("bound")[2].split()[:1])
            if len(bounds) > 1:  # Only a proof lowers the bound.
                break
        process.send_signal(signal.SIGINT)
        printed, _ = process.communicate(timeout=60)
    result = stackelberg.read_result(tmp_path / "out")
    assert (process.returncode, result.stopped) == (130, "interrupted")
    assert "interrupted" in printed
    assert result.revenue > 0
    assert stackelberg.verify(hard_game, result) == []


ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize(
    "line",
    re.findall(r"(?m)^stackelberg (.*)", (ROOT / "examples" / "README.md").read_text("utf-8")),
)
def test_the_examples(command, tmp_path, line):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    assert "optimal" in command(*shlex.split(line)).stdout


GIVES_UP_IN = """
import sys, stackelberg, stackelberg_cli
def give_up(game, outcome):
    raise stackelberg.UnprovenResponseError("follower 'ann' gave up: out of nodes")
setattr(stackelberg, sys.argv.pop(1), give_up)
stackelberg_cli.main()
"""


@pytest.mark.parametrize(("step", "flags"), [("revenue_on_ties", []), ("shave", ["--shave"])])
def test_a_follower_that_gives_up_on_the_ties_does_not_lose_the_result(step, flags, example):
    line = [sys.executable, "-c", GIVES_UP_IN, step, "solve", example, "--leader=single-price"]
    done = subprocess.run([*line, "--json", *flags], capture_output=True, text=True, check=True)
    result = json.loads(done.stdout)
    assert result["revenue"] > 0
    assert result["revenue_on_ties"] is None
    assert "the revenue on ties is not known: follower 'ann' gave up" in done.stderr
