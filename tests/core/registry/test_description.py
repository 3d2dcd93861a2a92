"""One line says what a game is."""

from pathlib import Path

import pytest

from stackelberg import BundleChoice, Game, Option, describe, read

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.parametrize(
    ("name", "problem", "kind"),
    [
        ("harbour.json", None, "toll network"),
        ("harbour.json", "river", "product line"),
        ("coast-line", None, "highway"),
        ("festival", None, "bundles"),
        ("fibre.csv", "mst", "spanning tree"),
    ],
)
def test_each_family_names_its_games(name, problem, kind):
    assert describe(read(EXAMPLES / name, problem=problem)).startswith(f"{kind}; ")


def test_a_game_of_no_family_goes_by_its_followers():
    class Shopper:
        items = ("tea",)

        def respond(self, prices):
            return Option(0.0)

    assert describe(Game([Shopper(), BundleChoice({"tea": 3}, demand=1.5)])) == (
        "game of Shopper and bundle-choice followers; 1 priced item (tea); 2 followers; "
        "total demand 2.5; no rules"
    )


def test_many_items_and_rules_stay_on_one_line():
    game = Game([BundleChoice({f"plan\n{number}": 1 for number in range(1200)})])
    ruled = game.with_rules(serve_all=True, max_price=5, min_price={"plan\n0": 1})
    assert describe(ruled) == (
        "product line; 1,200 priced items (plan 0, plan 1, plan 2, plan 3, ...); 1 follower; "
        "total demand 1; rules: serve_all, min_price for 1 item, max_price 5"
    )
