"""Fixtures for the tests of surveys."""

import ast
import re

import pytest

import stackelberg
from stackelberg import InputError


@pytest.fixture
def notes(tmp_path):
    """Read a text, and return its notes and warnings as one string."""

    def notes_on(text, **keywords):
        path = tmp_path / "survey.csv"
        path.write_text(text)
        [account] = stackelberg.inspect(path, **keywords).parts
        return "\n".join(account.notes + account.warnings)

    return notes_on


@pytest.fixture
def asked(read):
    """Check that a text is refused over a column, and return the game under each offered role."""

    def games_by_role(text, column):
        with pytest.raises(InputError) as refusal:
            read(text)
        remedies = map(ast.literal_eval, re.findall(r"`columns=(.*?)`", str(refusal.value)))
        games = {remedy[column]: read(text, columns=remedy) for remedy in remedies}
        assert games, refusal.value
        return games

    return games_by_role
