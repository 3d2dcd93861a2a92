"""Who gains and who loses agrees with the followers' own lists of options."""

import random

import pytest

from stackelberg import BundleChoice, Game, evaluate
from stackelberg.plots._report.impact import Fate, Impact, impacts
from stackelberg.plots._rivals import units_sold_by_rivals


@pytest.mark.parametrize("seed", range(10))
def test_a_gain_is_the_rise_in_the_best_surplus(seed):
    rng = random.Random(seed)
    values = [{item: rng.randint(0, 9) for item in "abr"} for _ in range(8)]
    game = Game([BundleChoice(valued, rng.randint(1, 5)) for valued in values])
    game = game.with_rules(rival_price={"r": 5}, unit_cost=1)
    before, after = ({item: rng.randint(1, 9) for item in "ab"} for _ in range(2))

    def surplus(valued, prices):
        return max(0, *(valued[item] - price for item, price in (prices | {"r": 5}).items()))

    found = impacts(game, evaluate(game, before), evaluate(game, after))
    assert tuple(impact.demand for impact in found) == game.demands
    for impact, valued in zip(found, values, strict=True):
        assert impact.gain == surplus(valued, after) - surplus(valued, before)


def test_units_that_lose_their_seats_leave_and_fall_back_on_a_rival():
    game = Game([BundleChoice({"seat": 10, "bus": 3}, 5)])
    game = game.with_rules(capacities={"seat": 4}, rival_price={"bus": 2})
    before = evaluate(game, {"seat": 4})
    after = evaluate(game, {"seat": 6}, {"1": (1, ["seat"])})
    assert impacts(game, before, after) == [
        Impact(0, Fate.LOSES, 1, -2),
        Impact(0, Fate.LEAVES, 3, -5),
        Impact(0, Fate.AWAY, 1, 0),
    ]
    assert units_sold_by_rivals(game, after) == {"bus": 4}
