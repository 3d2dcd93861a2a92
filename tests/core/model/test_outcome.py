"""Results and evaluations as data frames, and in a notebook."""

import sys

import attrs
import pandas as pd
import polars as pl
import pytest

from stackelberg import (
    BundleChoice,
    Evaluation,
    Game,
    InputError,
    Purchase,
    evaluate,
    solve,
    write_tables,
)

SHOP = Game(
    [BundleChoice({("tea", "jam"): 4}, 3, id="007"), BundleChoice({"cake": 1}, id="bob")],
)
PRICES = {"tea": 0.1, "jam": 2, "cake": None}


@pytest.fixture(params=["evaluation", "result"])
def outcome(request):
    if request.param == "evaluation":
        return evaluate(SHOP, PRICES)
    return solve(SHOP, lambda run: PRICES)


def test_the_tables_as_polars_frames(outcome):
    assert outcome.to_polars().to_dict(as_series=False) == {
        "item": ["tea", "jam", "cake"],
        "price": [0.1, 2, None],
        "demand": [3, 3, 0],
        "revenue": [0.3, 6, 0],
    }
    assert outcome.to_polars("buyers").to_dict(as_series=False) == {
        "follower": ["007", "bob"],
        "items": ["tea; jam", ""],
        "served": [3, 0],
        "paid": [6.3, 0],
    }


def test_pandas_frames_are_the_tables_that_are_written(outcome, tmp_path):
    write_tables(outcome, tmp_path / "shop.csv")
    pd.testing.assert_frame_equal(outcome.to_pandas(), pd.read_csv(tmp_path / "shop.csv"))
    buyers = pd.read_csv(tmp_path / "shop-buyers.csv", keep_default_na=False)
    pd.testing.assert_frame_equal(outcome.to_pandas(table="buyers"), buyers)


@pytest.mark.parametrize("game", [SHOP, Game([])])
def test_prices_are_numbers_even_if_there_are_none(game):
    assert evaluate(game, {}).to_pandas()["price"].dtype == float
    assert evaluate(game, {}).to_polars()["price"].dtype == pl.Float64


def test_an_unknown_table_is_refused(outcome):
    with pytest.raises(InputError, match="unknown table 'sales'; choose from prices, buyers"):
        outcome.to_pandas("sales")


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_missing_library_is_named(outcome, library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=f"pip install {library}"):
        getattr(outcome, f"to_{library}")()


def test_a_notebook_shows_the_revenue_and_the_best_items_first(outcome):
    html = outcome._repr_html_()
    assert "<th>Revenue</th><td>6.3</td>" in html
    assert "<td>jam</td><td>2</td><td>3</td><td>6</td></tr><tr><td>tea</td>" in html
    assert "<td>cake</td><td>not offered</td>" in html


def test_a_notebook_shows_a_game():
    html = SHOP.with_rules(tick=1)._repr_html_()
    for text in "3 (tea, jam, cake)", "2 (007, bob)", "4", "tick":
        assert f"<td>{text}</td>" in html


def test_a_notebook_shows_why_there_are_no_prices():
    game = Game([BundleChoice({"tea": 1})]).with_rules(serve_all=True, min_price=2)
    html = solve(game)._repr_html_()
    assert "infeasible" in html
    assert "must be served" in html


def test_labels_are_escaped():
    label = "<script>$1 to $2</script>"
    game = Game([BundleChoice({label: 3}, id=label)])
    result = attrs.evolve(solve(game, lambda run: {label: 3}), leader=label, failures=(label,))
    for shown in game, result, evaluate(game.with_rules(max_price=1), {label: 3}):
        assert "&lt;script&gt;" in shown._repr_html_()
        assert "<script>" not in shown._repr_html_()
        assert "$1 to $" not in shown._repr_html_()


@pytest.mark.parametrize("followers", [1, 200_000])
def test_a_large_outcome_is_shown_in_part(followers):
    prices = {f"item {number}": 1.0 for number in range(1010)}
    html = Evaluation(0, prices, (Purchase("ann", 0, (), 0),) * followers)._repr_html_()
    assert html.count("<td>item") == 10
    assert "and 1,000 more items" in html
