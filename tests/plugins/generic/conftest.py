from types import SimpleNamespace

import pytest

from stackelberg import solve
from stackelberg_generic._auto import Auto
from stackelberg_generic._milp.leaders import Milp


@pytest.fixture
def unaided(no_search, monkeypatch):
    """Leave a prover with neither a search nor the MILP to help it."""
    monkeypatch.setattr(Milp, "price", lambda self, run: None)


@pytest.fixture
def within_a_run():
    """Return a function that gives the result of `action(run)`, called as a leader of a game."""

    def call(game, action):
        results = []
        leader = SimpleNamespace(
            name="probe", honours=Auto.honours, price=lambda run: results.append(action(run))
        )
        solve(game, leader, gap=0)
        (result,) = results
        return result

    return call
