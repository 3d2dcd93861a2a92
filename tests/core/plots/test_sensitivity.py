"""The objective by one price, and where it keeps the rules, agree with the evaluator."""

import pytest

import tiny
from stackelberg import BundleChoice, Game, Relation, evaluate, plots

NOW = {"a": 2.5, "b": 1, "c": 4}


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(3))
def test_the_curve_of_a_price_is_the_evaluators(kind, seed, ax):
    game = tiny.game(kind, seed)
    now = evaluate(game, NOW)
    for item in "ad":
        ax.clear()
        for price, revenue in plots.sensitivity(game, now, item, ax).lines[0].get_xydata():
            assert revenue == pytest.approx(evaluate(game, now.prices | {item: price}).revenue)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(2))
def test_the_curve_shows_profit_beside_a_rival(kind, seed, ax):
    game = tiny.game(kind, seed).with_rules(unit_cost={"a": 1.5, "c": 1}, rival_price={"d": 2})
    now = evaluate(game, NOW)
    for price, profit in plots.sensitivity(game, now, "a", ax).lines[0].get_xydata():
        assert profit == pytest.approx(evaluate(game, now.prices | {"a": price}).profit)
    assert ax.get_ylabel() == "Profit"


@pytest.mark.parametrize(
    ("rules", "lowest", "highest"),
    [
        ({"unit_cost": {"a": 2}, "max_price": {"a": 7}}, 2, 7),
        ({"current_price": {"a": 4}, "max_change": 0.5}, 2, 6),
        ({"relations": [Relation("a", "at least", "b", 0.5, 1)]}, 3, 10),
        ({"relations": [Relation("b", "at least", "a", 0.5, 1)]}, 0, 6),
        ({"relations": [Relation("a", "equal", "b", plus=1)]}, 5, 5),
        ({"serve_all": True}, 0, 8),
        ({"capacities": {"a": 5, "b": 3}, "envy_free": True}, 3, 7),
    ],
)
def test_the_curve_is_solid_just_where_it_keeps_the_rules(rules, lowest, highest, ax):
    values = [({"a": 8}, 1), ({"a": 9, "b": 6}, 2), ({"a": 5, "b": 6}, 3)]
    game = Game([BundleChoice(*valued) for valued in values]).with_rules(**rules)
    plots.sensitivity(game, evaluate(game, {"a": 5, "b": 4}), "a", ax)
    dashed, solid = (line.get_xdata() for line in ax.lines[:2])
    assert (solid[0], solid[-1]) == pytest.approx((lowest, highest))
    for price in dashed:
        if min(abs(price - lowest), abs(price - highest)) > 1e-7:
            keeps_rules = evaluate(game, {"a": price, "b": 4}).violation is None
            assert keeps_rules == (price in solid)


def test_dots_mark_the_prices_with_an_ending(ax):
    game = Game([BundleChoice({"a": 3})]).with_rules(ending=0.99, min_price=1)
    plots.sensitivity(game, evaluate(game, {"a": 1.99}), "a", ax)
    assert list(ax.lines[2].get_xdata()) == pytest.approx([1.99, 2.99])
