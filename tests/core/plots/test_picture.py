"""Each family of games has its picture, alone and in the report."""

import pytest

import rationing
import spanning
import tiny
from stackelberg import BundleChoice, Game, evaluate, plots, sales, solve
from stackelberg._registry import lookup
from stackelberg.plots._report import fragility
from tiny import generate


@pytest.mark.parametrize(
    ("game", "words"),
    [
        (tiny.game("trips", 1), "Tolled links"),
        (generate("grid", rows=16, columns=16, trips=9), "Tolled links"),
        (spanning.game(1), "The tree that is bought"),
        (generate("mst", nodes=2), "The tree that is bought"),
        (tiny.market(1), "Each step is an item"),
        (rationing.game("either", 1), "load against"),
        (rationing.game("bundles", 1), "load against"),
        (Game([BundleChoice({})], ["x"]), "Each step is an item"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_each_family_has_its_picture(game, words, ax, monkeypatch):
    monkeypatch.setattr(fragility, "_DRAWS", ())  # They take time, and have tests of their own.
    result = solve(game, time_limit=20, options={"iterations": 5})
    assert plots.picture(game, result, ax).has_data()
    assert words in plots.report(game, result)


@pytest.mark.parametrize(
    "game",
    [tiny.game("trips", 1), spanning.game(1), tiny.market(1), rationing.game("either", 1)],
    ids=["trips", "tree", "market", "highway"],
)
def test_a_picture_shows_a_rivals_item(game, ax):
    rival = game.items[0]
    capacities = {item: most for item, most in game.rules.capacities.items() if item != rival}
    game = game.with_rules(rival_price={rival: 0.5}, capacities=capacities, unit_cost=0.25)
    assert plots.picture(game, evaluate(game, dict.fromkeys(game.items, 1)), ax).has_data()


def test_a_strangers_picture_gets_a_price_for_every_item(monkeypatch, ax):
    class Stranger:
        name = caption = "stranger"

        def suits(self, game):
            return True

        def draw(self, game, outcome, ax):
            seen.append((game.items, [tuple(sold) for sold in sales(outcome)]))

    seen = []
    monkeypatch.setattr(lookup, "pictures", lambda: {"stranger": Stranger()})
    game = Game([BundleChoice({"r": 5, "a": 5}, 3), BundleChoice({"r": 9, "a": 5}, 2)])
    game = game.with_rules(rival_price={"r": 2})
    plots.picture(game, evaluate(game, {"a": 2}), ax)
    assert seen == [(("a", "r"), [("a", 2, 3, 6), ("r", 2, 2, 4)])]
