"""Running out of memory is put down to the input, whoever's code asked for the memory."""

import json
import subprocess
import sys

import attrs
import pytest

import stackelberg
from background import PATIENCE
from stackelberg import plugins

GREEDY = """
import os
from stackelberg import BundleChoice, Game
from stackelberg.plugins import hookimpl

def allocate(step):
    if step == os.environ["GREEDY"]:
        bytearray(2**62)

class Greedy:
    name = "greedy"
    def decline(self, game): allocate("decline")
    def guarantee(self, game): allocate("guarantee")
    def price(self, run): allocate("price")
    def recognises(self, sources): return allocate("recognises") or sources[0].text() == "greedy"
    def read(self, sources): return allocate("read") or Game([BundleChoice({"tea": 3})])
    def dumps(self, game): allocate("dumps")
    def generate(self, seed): allocate("generate")

allocate("import")

@hookimpl
def stackelberg_leaders(): return [Greedy()]

@hookimpl
def stackelberg_formats(): return [Greedy()]

@hookimpl
def stackelberg_generators(): return [Greedy()]
"""

LIMITED = """
import resource, psutil, stackelberg_cli, stackelberg_cli._app, stackelberg.plugins
stackelberg.plugins.installed()
room = psutil.Process().memory_info().vms + 40 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (room, room))
stackelberg_cli.main()
"""


def complaints(done):
    """Return the lines of standard error, except the one that says what was read."""
    return [line for line in done.stderr.splitlines() if not line.startswith("Read: ")]


@pytest.fixture
def greedy(with_plugins, tmp_path):
    """Give an environment with a plugin that asks for too much memory in the named step."""
    (tmp_path / "game.txt").write_text("greedy")
    env = with_plugins(greedy=GREEDY)
    return lambda step: env | {"GREEDY": step}


@pytest.mark.parametrize(
    ("step", "arguments", "named"),
    [
        ("import", "solve game.txt", "game.txt"),
        ("recognises", "solve game.txt", "game.txt"),
        ("read", "solve game.txt", "game.txt"),
        ("decline", "solve game.txt --leader=greedy", "game.txt"),
        ("price", "solve game.txt --leader=greedy --quiet", "game.txt"),
        ("guarantee", "leaders game.txt", "game.txt"),
        ("dumps", "convert game.txt --format=greedy", "game.txt"),
        ("generate", "generate greedy", "greedy"),
    ],
)
def test_no_plugin_is_blamed(command, greedy, step, arguments, named):
    done = command(*arguments.split(), env=greedy(step), status=2)
    assert complaints(done) == [f"error: {named}: ran out of memory"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
@pytest.mark.parametrize("large", ["game.csv", "prices.csv"])
def test_under_a_real_limit_the_large_file_is_named(tmp_path, large):
    (tmp_path / "game.csv").write_text("client,item,value\nann,tea,3\n")
    (tmp_path / "prices.csv").write_text("item,price,note\ntea,2,\n")
    with (tmp_path / large).open("a") as file:
        file.writelines(f"{row},{row},{row}\n" for row in range(500_000))
    line = [sys.executable, "-c", LIMITED, "evaluate", "game.csv", "--prices=prices.csv"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, complaints(done)) == (2, [f"error: {large}: ran out of memory"])


def test_a_record_that_does_not_fit_is_no_fault_of_the_file(tmp_path):
    @attrs.frozen
    class Block:
        size: int = attrs.field(validator=lambda _, __, size: bytearray(size))

    (tmp_path / "block.json").write_text(json.dumps({"size": 2**62}))
    with pytest.raises(MemoryError):
        plugins.Source(tmp_path / "block.json").record(Block)


def test_a_workbook_that_does_not_fit_is_not_called_damaged(tmp_path, monkeypatch):
    openpyxl = pytest.importorskip("openpyxl")
    openpyxl.Workbook().save(tmp_path / "game.xlsx")
    monkeypatch.setattr(openpyxl, "load_workbook", lambda *_, **__: bytearray(2**62))
    with pytest.raises(MemoryError):
        stackelberg.read(tmp_path / "game.xlsx")


SHORT_IN = """
import sys, stackelberg, stackelberg_cli
name = sys.argv.pop(1)
real = getattr(stackelberg, name)
def short(game, second, **keywords):
    if getattr(second, "name", "") == "single-price" and name == "solve":
        return real(game, second, **keywords)
    bytearray(2**62)
setattr(stackelberg, name, short)
stackelberg_cli.main()
"""


def short_in(function, *arguments):
    """Run the command with a function of the core that runs out, except for `single-price`."""
    line = [sys.executable, "-c", SHORT_IN, function, *map(str, arguments), "--json", "--quiet"]
    return subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE)


def test_a_shortage_after_the_search_does_not_lose_the_prices(example):
    done = short_in("shave", "solve", example, "--leader=single-price", "--shave")
    assert done.returncode == 2
    warning, error = done.stderr.splitlines()
    assert "ended before --shave" in warning
    assert error == f"error: {example}: ran out of memory"
    result = json.loads(done.stdout)
    assert result["revenue"] > 0
    assert "shave" not in result["settings"]


def test_a_shortage_in_one_leader_does_not_lose_the_comparison(example):
    done = short_in("solve", "compare", example, "--leader=milp", "--leader=single-price")
    first, second = json.loads(done.stdout)["leaders"]
    assert first["revenue"] > 0
    assert second["message"] == f"{example}: ran out of memory"


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("leader", ["auto", "milp", stackelberg.BestOf("single-price", "milp")])
def test_a_shortage_in_the_proof_does_not_lose_the_prices(leader, jobs, example, monkeypatch):
    monkeypatch.setattr("stackelberg.milp.Model.maximise", lambda *_, **__: bytearray(2**62))
    options = {"iterations": 50} if leader == "auto" else {}
    result = stackelberg.solve(stackelberg.read(example), leader, jobs=jobs, options=options)
    assert result.revenue > 10_000
    assert result.failures == (
        "memory ran out for this game of 6 followers and 3 items, while leader 'milp' was running",
    )


def test_a_thread_that_cannot_start_gives_no_traceback(example):
    program = (
        "import threading, stackelberg_cli; threading.stack_size(2**60); stackelberg_cli.main()"
    )
    line = [sys.executable, "-c", program, "solve", example]
    done = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 2
    assert done.stderr == f"error: {example}: ran out of memory, or of threads\n"


def test_a_shortage_before_any_revenue_is_an_error(example):
    def greedy(run):
        bytearray(2**62)

    for leader in greedy, stackelberg.BestOf(greedy, lambda run: None):
        with pytest.raises(MemoryError):
            stackelberg.solve(stackelberg.read(example), leader)
