"""A program written against a release keeps working."""

import json
import runpy
import types

import pytest
import typer

from surface import record
from surface.compare import breaks

RELEASES = sorted(record.RELEASES.glob("*.json"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda file: file.stem)
def test_nothing_that_a_release_offered_is_broken(release):
    broken = breaks(json.loads(release.read_text("utf-8")), record.installed_surface())
    assert not broken, "\n".join([f"Programs written against {release.stem} would break:", *broken])


def test_the_first_release_is_on_record():
    assert "5504be4" in [release.stem for release in RELEASES]


IMPORTS = """
from typing import *
import attrs, typer
app = typer.Typer(add_completion=False)
"""

LIBRARY = """
__all__ = ["LIMIT", "Fault", "Pair", "Pricer", "Shop", "solve"]
LIMIT = 1

def solve(game, /, leader="auto", gap=0.1, *, seed=0, **options): ...

class Fault(ValueError): ...

class Pair(NamedTuple):
    cost: float
    item: str

class Pricer(Protocol):
    def price(self, run, /): ...

class Shop:
    def __init__(self, *goods):
        self.stock = goods

    @staticmethod
    def opened(path): ...

    def sell(self, item): ...

@attrs.frozen
class Flat:
    honours = ("tick",)
    steps: int = 10
    order: Literal["up", "down"] | None = None

@app.command()
def run(files: list[str], jobs: int = 1, quiet: bool = False): ...

@app.command()
def show(): ...
"""


@pytest.fixture
def changed(tmp_path):
    """Return what breaks when one piece of a made-up library's source is replaced."""

    def surface_of(source, file, module_name):
        file.write_text(IMPORTS + source)
        module = types.ModuleType("shop")
        vars(module).update(runpy.run_path(str(file), run_name=module_name), __name__="shop")
        return {
            **dict(record.describe_module(module)),
            **dict(record.describe_registered("leader flat", module.Flat())),
            **dict(record.describe_command("command", typer.main.get_command(module.app))),
        }

    def compare(old, new):
        assert LIBRARY.count(old) == 1
        before = surface_of(LIBRARY, tmp_path / "before.py", "stackelberg_shop._here")
        after = surface_of(LIBRARY.replace(old, new), tmp_path / "after.py", "stackelberg._moved")
        return breaks(before, after)

    return compare


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"LIMIT", ', "", "shop.LIMIT: is gone"),
        ('"Shop", ', "", "shop.Shop: is gone"),
        ("seed=0", "start=0", "shop.solve: parameter seed is gone"),
        ("seed=0", "seed", "shop.solve: parameter seed lost its default"),
        ("seed=0", "seed=0, jobs", "shop.solve: now requires the parameter jobs"),
        ("gap=0.1", "gap=0.2", "shop.solve: parameter gap changed its default from 0.1 to 0.2"),
        ("gap=0.1", "jobs=1, gap=0.1", "shop.solve: parameter gap moved from position 3 to 4"),
        ("gap=0.1, *", "*, gap=0.1", "parameter gap can no longer be given by position"),
        ('/, leader="auto"', 'leader="auto", /', "leader can no longer be given by name"),
        (", **options", "", "shop.solve: no longer takes **kwargs"),
        ("(self, *goods)", "(self, name='', *goods)", "name takes a value from *args"),
        ("Fault(ValueError)", "Fault(Exception)", "no longer offers the base ValueError"),
        ("item: str", "item: str\n    size: int = 1", "shop.Pair: its fields changed"),
        ("run, /): ...", "run, /): ...\n    name: str", "shop.Pricer: now requires name"),
        ("run, /)", "run, /, hint=None)", "lack the new parameter hint"),
        ("self.stock", "self._stock", "shop.Shop.stock: is gone"),
        ("def sell", "@property\n    def sell", "its kind changed from method to attribute"),
        ("@staticmethod\n    def opened(", "def opened(self, ", "offers calls on the class"),
        ("steps: int", "count: int", "leader flat steps: is gone"),
        ("= 10", "= 20", "leader flat steps: its default changed from 10 to 20"),
        ('"up", ', "", "leader flat order: no longer offers the choice up"),
        ('("tick",)', "()", "leader flat: no longer offers the rule tick"),
        ("def show", "def display", "command show: is gone"),
        ("show()", "show(file: str)", "command show: now requires argument 1"),
        ("jobs: int", "cores: int", "command run --jobs: is gone"),
        ("jobs: int = 1", "jobs: int = 2", "command run --jobs: its default changed from 1 to 2"),
        ("list[str]", "str", "command run argument 1: no longer offers several values"),
    ],
)
def test_an_incompatible_change_is_named(changed, old, new, message):
    [line] = changed(old, new)
    assert message in line


def test_swapped_fields_of_a_named_tuple_are_named(changed):
    lines = changed("cost: float\n    item: str", "item: str\n    cost: float")
    assert lines[0] == "shop.Pair: its fields changed from ['cost', 'item'] to ['item', 'cost']"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"solve"]', '"solve", "Flat"]'),
        ("game, /", "market, /"),
        ("gap=0.1, *, seed=0", "gap=0.1, seed=0, jobs=1, *, quiet=False"),
        ("sell(self, item)", "sell(self, item=None)"),
        ("def sell", "def buy(self): ...\n    def sell"),
        ("self.stock = goods", "pass\n    @property\n    def stock(self): ..."),
        ("Fault(ValueError)", "Fault(ValueError, KeyError)"),
        ("steps: int", "rounds: int = 1\n    steps: int"),
        ('"up", ', '"up", "random", '),
        ("files: list[str]", "inputs: list[str], seed: int = 0"),
        ("def show(): ...", "def show(): ...\n@app.command()\ndef plot(file: str): ..."),
    ],
)
def test_a_compatible_change_passes(changed, old, new):
    assert changed(old, new) == []
