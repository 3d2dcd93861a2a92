import os
import subprocess
import sys

import pytest

import stackelberg
from stackelberg import BundleChoice, Game

ACME = """
from stackelberg import BundleChoice, Game
from stackelberg.plugins import hookimpl

class Flat:
    name = "flat"
    def price(self, run):
        run.offer(dict.fromkeys(run.game.items, 2.0))

class Stall:
    name = "stall"
    def generate(self, seed):
        return Game([BundleChoice({"tea": seed}, 3)])

@hookimpl
def stackelberg_leaders():
    return [Flat()]

@hookimpl
def stackelberg_generators():
    return [Stall()]
"""


@pytest.fixture
def strangers(tmp_path):
    """An environment with one working outside plugin and one that cannot be imported."""
    for name, code in ("acme", ACME), ("broken", "import nothing_of_this_name"):
        (tmp_path / f"{name}.py").write_text(code)
        record = tmp_path / f"{name}-1.0.dist-info"
        record.mkdir()
        (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        (record / "entry_points.txt").write_text(f"[stackelberg]\n{name} = {name}\n")
    return os.environ | {"PYTHONPATH": str(tmp_path)}


def test_plugins_are_found_through_entry_points(command, strangers):
    listed = command("plugins", env=strangers).stdout
    assert "acme (acme 1.0)\n  leaders: flat\n  generators: stall" in listed
    assert "broken (broken 1.0)\n  skipped: ModuleNotFoundError" in listed
    command("generate", "stall", "--seed", 5, "--output", "game.json", env=strangers)
    assert "Revenue  6\n" in command("solve", "game.json", "--leader", "flat", env=strangers).stdout


def test_leaders_says_which_apply_and_why_not(command, samples):
    assert "--option menu_cap=50000" in command("leaders").stdout
    rows = command("leaders", samples / "game-v1.json").stdout.splitlines()
    verdicts = {row.split()[0]: " ".join(row.split()[1:]) for row in rows}
    assert verdicts["search"] == "yes"
    assert verdicts["reduced-graph"] == "no follower 'cable' is not a shortest-path trip"


def test_generate_and_convert_give_the_same_game(command, tmp_path):
    assert "voronoi:" in command("generate").stdout
    command("generate", "grid", "--option", "rows=2", "--format", "netpricing", "--output", "a")
    (tmp_path / "b").write_text(command("convert", "a").stdout)
    assert '"stackelberg-game"' in (tmp_path / "b").read_text()
    assert stackelberg.read(tmp_path / "a") == stackelberg.read(tmp_path / "b")


def test_evaluate_warns_of_missing_prices_and_escapes_labels(command, tmp_path):
    stackelberg.write(Game([BundleChoice({"\x1b[2J[b]x": 3, "y": 1})]), tmp_path / "game.json")
    (tmp_path / "prices.json").write_text('{"\\u001b[2J[b]x": 2}')
    done = command("evaluate", "game.json", "--prices", "prices.json")
    assert "no price for 1 item, such as 'y'" in done.stderr
    assert "\\x1b[2J[b]x" in done.stdout


def test_listing_plugins_loads_no_numerical_library():
    code = (
        "import sys, stackelberg_cli._app, stackelberg.plugins as p; p.installed(); "
        "print(sorted({'numpy', 'numba', 'scipy', 'networkx', 'highspy'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
