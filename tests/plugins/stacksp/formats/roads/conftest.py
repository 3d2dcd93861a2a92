"""Fixtures that save a folder of road files, and say what its best tolls earn."""

import itertools

import pytest

from stackelberg import read, solve


@pytest.fixture
def files(tmp_path):
    """Save texts in a new folder. A keyword is a file's name, with .csv unless it has a suffix."""
    numbers = itertools.count()

    def save(named=None, **tables):
        folder = tmp_path / f"roads{next(numbers)}"
        folder.mkdir()
        texts = {f"{name}.csv": text for name, text in tables.items()} | (named or {})
        for name, text in texts.items():
            (folder / name).write_text(text, "utf-8")
        return folder

    return save


@pytest.fixture
def revenue():
    def best(folder, **arguments):
        result = solve(read(folder, **arguments))
        assert result.status == "optimal"
        return pytest.approx(result.revenue)

    return best
