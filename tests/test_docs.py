"""The examples in docstrings and in the manual are run, and the API reference is complete."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import stackelberg
import stackelberg_cli
from stackelberg import plugins

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]

SET_UP = ("python3 -m venv ", "source ", "pip ", "pytest", "sphinx-build ", "uv ", ".floors/")
"""The beginnings of commands that install, test or build the project. They are not run here."""


def pages_with(text):
    """Parametrise a test by the pages that contain `text`."""
    pages = [page for page in PAGES if text in page.read_text("utf-8")]
    assert pages
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8"))


def shell_commands(page):
    """Yield a page's commands, except those of a block that says what else it needs."""
    for block in blocks(page, "sh"):
        if block.startswith("# Needs "):
            continue
        for line in block.replace("\\\n", "").replace(" && ", "\n").splitlines():
            yield line.removeprefix(".venv/bin/")


def all_modules():
    """Import and yield every module of the core and of the bundled plugins."""
    bundled = [x.name for x in plugins.installed()[1:] if x.distribution == "stackelberg-pricing"]
    for name in ["stackelberg", *(f"stackelberg_{plugin}" for plugin in bundled)]:
        package = importlib.import_module(name)
        yield package
        for found in pkgutil.walk_packages(package.__path__, f"{name}."):
            yield importlib.import_module(found.name)


def test_docstrings():
    attempted = 0
    for module in all_modules():
        outcome = doctest.testmod(module)
        assert outcome.failed == 0
        attempted += outcome.attempted
    assert attempted > 0


@pages_with("```pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(
        text, {"__name__": "__main__"}, page.name, None, 0
    )
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pages_with("```sh")
def test_shell_commands(page, command, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for line in shell_commands(page):
        if line.startswith(SET_UP):
            continue
        program, *arguments = shlex.split(line)
        assert program == "stackelberg", f"begin the block of {line!r} with '# Needs ...'"
        command(*arguments)


@pages_with("```csv")
def test_each_table_is_from_an_example(page):
    files = [path.read_text("utf-8").splitlines() for path in ROOT.glob("examples/**/*.csv")]
    for block in blocks(page, "csv"):
        header, *rows = block.splitlines()
        assert any(lines[0] == header and set(rows) <= set(lines) for lines in files), block


@pytest.mark.parametrize(
    "name",
    [
        "circle-line",
        "crossings.csv",
        "crossings-split",
        "festival",
        "freight",
        "phone-plans-matrix.csv",
    ],
)
def test_the_examples_that_no_command_names_are_games(name):
    assert stackelberg.read(ROOT / "examples" / name).followers


def test_the_example_workbook_holds_the_same_game_as_its_tables():
    """A change to the workbook does not show in a diff, but one to the tables does."""
    examples = ROOT / "examples"
    workbook = stackelberg.read(examples / "software-plans.xlsx")
    assert workbook == stackelberg.read(examples / "software-plans")


def test_links_from_outside_the_site():
    """Sphinx checks the links in docs/, but does not read these two pages."""
    for page in ROOT / "README.md", ROOT / "examples" / "README.md":
        for path in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / path).exists(), f"{page} links to {path}"


def test_each_public_name_has_one_entry_in_the_api_reference():
    site = SimpleNamespace(**runpy.run_path(str(DOCS / "conf.py")))
    documented = site.minor_names()
    for page in DOCS.glob("reference/api/*.md"):
        for section in site.sections(page.read_text("utf-8")):
            module = site.module_of(section)
            if module:
                documented += site.main_names(module)

    public = []
    for module in [*all_modules(), stackelberg_cli]:
        if "._" not in module.__name__:
            public += [f"{module.__name__}.{name}" for name in getattr(module, "__all__", ())]
    assert sorted(documented) == sorted(public)
