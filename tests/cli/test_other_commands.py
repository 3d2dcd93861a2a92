import subprocess
import sys

import stackelberg
from stackelberg import BundleChoice, Game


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


def test_importing_the_core_loads_no_plugin():
    code = "import sys, stackelberg, stackelberg.testing; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not [x for x in loaded if x.startswith(("stackelberg_", "numba", "numpy", "pytest"))]
