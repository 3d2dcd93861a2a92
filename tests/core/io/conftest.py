"""A fixture that saves tables, written on one line each, in a folder."""

import pytest


@pytest.fixture
def folder(tmp_path):
    """Save each keyword as NAME.csv, with a new row at each slash, and return the folder."""

    def save(**tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text.replace("/", "\n") + "\n", "utf-8")
        return tmp_path

    return save
