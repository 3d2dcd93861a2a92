"""What must hold of results on games with quantities, and of results that carry a forecast."""

import math
import random

import attrs
import numpy as np
import pytest

from soundness import exact
from soundness.allowed import LOOSE, AllowedPrices, broken_rule
from soundness.checks import PRECISION, check_purchases, noted
from soundness.price_grid import best_on_grid, units_of
from stackelberg import Game, evaluate, plugins, read, read_result, sales, solve, verify, write

# Most of these games stay open, and `auto` searches a mixed one until its time is up.
_AUTO_LIMIT = 0.3
_LONG_LIMIT = 30.0
_FORECAST_LIMIT = 1.0


def check(case, seed, folder):
    """Run the evaluator and every leader that takes the game.

    Returns:
        What each leader earns, and under "grid" the best on a grid. Nothing if there is no bound.
    """
    game = case.game
    rng = random.Random(f"quantity checks {seed}")
    assert not plugins.objection(plugins.leader("auto"), game)
    if _is_unbounded(case):
        assert solve(game, time_limit=_LONG_LIMIT).status == "unbounded"
        return {}
    for _ in range(3):
        prices = game.fit({item: rng.choice([None, 0, 1, 2, 5]) for item in game.items})
        prices = game.fit({item: x and x * case.scale for item, x in prices.items()})
        with noted(f"the evaluator at {prices}"):
            _check_figures(case, evaluate(game, prices))
    best, best_prices = best_on_grid(case)
    earnings = {"grid": best}
    for leader in plugins.leaders().values():
        if plugins.objection(leader, game):
            continue
        assert leader.takes_quantities
        settings = {"jobs": rng.choice([1, 1, 2]), "seed": rng.randrange(100)}
        settings["time_limit"] = _AUTO_LIMIT if leader.name == "auto" else _LONG_LIMIT
        if "iterations" in [option.name for option in plugins.options_of(leader)]:
            settings["options"] = {"iterations": 20}
        with noted(f"{leader.name}, {settings}; the grid earns {best} at {best_prices}"):
            result = solve(game, leader, **settings)
            if result.status == "unknown" and result.stopped == "time-limit":
                continue
            assert not result.failures
            _check_result(case, result, best, folder)
            _check_tampering(case, result)
            if (factor := plugins.guarantee(leader, game)) and result.stopped != "time-limit":
                promised = best * (1 - result.gap_limit) - _slack(case, best)
                assert result.objective_value * factor >= promised, "the guarantee is broken"
        earnings[leader.name] = result.objective_value
    return earnings


def check_forecast(case, seed, folder):
    """Solve for a population, for errors in the data, or for both."""
    game = case.game
    rng = random.Random(f"forecast checks {seed}")
    sample, uncertainty = rng.choice([(True, None), (False, 0.05), (False, 0.3), (True, 0.05)])
    with noted(f"sample={sample}, uncertainty={uncertainty}"):
        result = solve(
            game, sample=sample, uncertainty=uncertainty, seed=seed, time_limit=_FORECAST_LIMIT
        )
        if result.status == "unknown" and result.stopped == "time-limit":
            return None
        if _is_unbounded(case):
            assert result.status == "unbounded"
            return None
        assert result.status == "feasible"
        _check_result(case, result, best_on_grid(case)[0], folder)
        forecast = result.forecast
        if forecast is None:  # A busy machine may leave no time for it.
            assert result.failures
            return None
        assert not result.failures
        assert forecast.uncertainty == uncertainty
        assert forecast.respondents == (sum(map(bool, game.demands)) if sample else None)
        estimates = [forecast]
        if game.rules.current_price:
            estimates += [forecast.current, forecast.gain]
            difference = forecast.mean - forecast.current.mean
            assert forecast.gain.mean == pytest.approx(difference, abs=_slack(case, forecast.mean))
        for estimate in estimates:
            assert -math.inf < estimate.low <= estimate.mean <= estimate.high < math.inf
    return result


def _is_unbounded(case):
    """Whether some follower cannot do without an item whose price has no limit."""
    game = case.game
    uncapped = AllowedPrices(game.items, game.rules, spread=math.ceil(case.scale)).uncapped()
    prices = {item: np.array([math.inf if item in uncapped else 0.0]) for item in game.items}
    for buyer, demand in zip(case.buyers, game.demands, strict=True):
        if buyer.formula:
            is_captive = any(units_of(game, buyer, prices)[item] > 0 for item in uncapped)
        else:
            is_captive = all(items & uncapped for items in exact.menu_of(game, buyer.follower))
        if demand and is_captive:
            return True
    return False


def _slack(case, best):
    """The precision of bounds, and the rounding of costs that are on the game's scale."""
    return PRECISION * abs(best) + 1e-12 * case.scale * sum(case.game.demands)


def _check_result(case, result, best, folder):
    game = case.game
    assert not broken_rule(game.rules, result.prices, LOOSE)
    _check_figures(case, result)
    slack = _slack(case, best)
    assert result.bound >= best - slack, "the bound is false"
    if result.status == "optimal":
        assert result.objective_value >= best * (1 - result.gap_limit) - slack, "a false optimum"
    if game.rules.current_price:
        today = evaluate(game, game.rules.current_price)
        assert (result.current_revenue, result.current_profit) == (today.revenue, today.profit)
    if all(hasattr(follower, "kind") for follower in game.followers):
        write(game, folder / "game.json")
        game = read(folder / "game.json")
    result.save(folder / "result.json")
    reopened = read_result(folder / "result.json")
    assert reopened == result
    assert verify(game, reopened) == []


def _check_figures(case, outcome):
    """Compare every purchase and total with the formulas, or with the followers' menus."""
    game = case.game
    charged = {item: math.inf if x is None else x for item, x in outcome.prices.items()}
    prices = {item: np.array([price]) for item, price in charged.items()}
    sold = dict.fromkeys(game.items, 0.0)
    for buyer, purchase, demand in zip(case.buyers, outcome.followers, game.demands, strict=True):
        if not demand:
            assert purchase.paid == purchase.served == 0
            continue
        if buyer.formula:
            each = units_of(game, buyer, prices)
            units = {item: demand * float(each[item][0]) for item in game.items}
            assert purchase.served == _near(sum(units.values()))
            assert set(purchase.items) == {x for x, n in purchase.quantities.items() if n > 0}
        else:
            alone = Game([buyer.follower], [*game.items, *game.rules.rival_price], game.rules)
            evaluation = evaluate(alone, outcome.prices)
            check_purchases(alone, evaluation)
            assert purchase.paid == evaluation.revenue
            units = {item: demand * (item in purchase.items) for item in game.items}
        assert dict.fromkeys(game.items, 0.0) | dict(purchase.quantities) == _near(units)
        assert purchase.paid == _near(_worth(units, outcome.prices), case.scale)
        sold = {item: sold[item] + units[item] for item in sold}
    assert {sale.item: sale.demand for sale in sales(outcome)} == _near(sold)
    revenue = _worth(sold, outcome.prices)
    assert outcome.revenue == _near(revenue, case.scale)
    if game.rules.unit_cost:
        assert outcome.profit == _near(revenue - _worth(sold, game.rules.unit_cost), case.scale)
    assert outcome.objective_value == getattr(outcome, game.objective)


def _worth(units, amounts):
    return sum(count * (amounts.get(item) or 0.0) for item, count in units.items())


def _near(expected, scale=1.0):
    """Where linear demand ends, its formula is good to only half of the digits."""
    return pytest.approx(expected, rel=1e-7, abs=1e-7 * scale)


def _check_tampering(case, result):
    """`verify` notices a changed quantity, though every sum of money is as it was."""
    for position, (buyer, purchase) in enumerate(zip(case.buyers, result.followers, strict=True)):
        if buyer.formula and purchase.served > 1e-6:
            item = max(purchase.quantities, key=purchase.quantities.get)
            quantities = {**purchase.quantities, item: 1.01 * purchase.quantities[item]}
            followers = list(result.followers)
            followers[position] = purchase._replace(quantities=quantities)
            assert verify(case.game, attrs.evolve(result, followers=tuple(followers)))
