"""The examples in docstrings and in the manual are run."""

import doctest
import importlib
import pkgutil
from pathlib import Path

import pytest

from stackelberg import plugins

ROOT = Path(__file__).parent.parent
PAGES = [page for page in sorted(ROOT.glob("docs/*.md")) if ">>>" in page.read_text("utf-8")]


def test_docstrings():
    bundled = [x.name for x in plugins.installed()[1:] if x.distribution == "stackelberg-pricing"]
    attempted = 0
    for name in ["stackelberg", *(f"stackelberg_{plugin}" for plugin in bundled)]:
        package = importlib.import_module(name)
        inner = pkgutil.walk_packages(package.__path__, f"{name}.")
        for module in [package, *(importlib.import_module(found.name) for found in inner)]:
            outcome = doctest.testmod(module)
            assert outcome.failed == 0
            attempted += outcome.attempted
    assert attempted > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(
        text, {"__name__": "__main__"}, page.name, None, 0
    )
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0
