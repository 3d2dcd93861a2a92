"""What must hold of every leader's result on a game, judged by the exact solver."""

import math
import random
from contextlib import contextmanager, nullcontext
from fractions import Fraction

import pytest

from soundness import exact
from soundness.allowed import LOOSE, TIGHT, broken_rule
from stackelberg import Game, InputError, evaluate, plugins, revenue_on_ties, shave, solve, verify
from stackelberg._evaluation.rewriting import rewritten
from switches import searches_off

PRECISION = 1e-6
ROUNDING = Fraction(1, 2**48)
BACKENDS = ("highs", "highs", "scip", "gurobi")

# A proof of these games takes milliseconds. The long limit is for a busy machine. The others are
# for games that may stay open, on which `auto` searches until its time is up.
_LONG_LIMIT = 30.0
_SHORT_LIMIT = 2.0
_AUTO_LIMIT = 0.2
_SEARCH_ITERATIONS = 20

_FEW_CLIMBS = 4
"""An iteration of `gradient` is a whole climb, so it gets the full budget on only a few games."""


def check(case, seed):
    """Run the evaluator and every leader that takes the game."""
    game = case.game
    rng = random.Random(f"checks {seed}")
    _check_evaluator(game, case.scale, rng)
    optimum = exact.optimum(game)
    if plugins.objection(plugins.leader("auto"), game):
        assert game.rules.capacities, "only capacities need a special kind of follower"
        plain = Game(game.followers, [*game.items, *game.rules.rival_price])
        plain = plain.with_rules(capacities=game.rules.capacities, envy_free=game.rules.envy_free)
        assert plugins.objection(plugins.leader("auto"), plain), "auto declines a rule on prices"
    for leader in plugins.leaders().values():
        if plugins.objection(leader, game) or _sits_out(leader, game, seed):
            continue
        is_prover = getattr(leader, "role", None) == "proof"
        for warm in [True, False] if is_prover else [True]:
            settings = _settings(case, leader, seed, rng)
            with noted(f"{leader.name}, {settings}, warm-up {warm}, {optimum}"):
                with nullcontext() if warm else searches_off():
                    result = _solved(game, leader, settings)
                if result:
                    _check_result(case, leader, result, optimum)


def _sits_out(leader, game, seed):
    """To save time, `value-function` takes only a few of the games that it is not made for."""
    return leader.name == "value-function" and not leader.suits(rewritten(game)) and seed % 8 != 0


def must_be_proven(case):
    """Whether a leader that calls itself exact has to close the gap.

    docs/how-it-works/bounds.md names the exceptions: followers that all matter, but whose money or
    demand is many orders of magnitude apart; costs that dwarf the prices; and values that nearly
    tie.
    """
    game = case.game
    if case.twist in ("rare", "distant") or case.style == "near":
        return False
    if case.twist == "heavier" and game.rules.serve_all:
        return case.factor < 1e5  # The others may hold what the heavy one pays down to nothing.
    if case.twist == "richer" and case.family in ("trips", "trees", "mixed"):
        return case.factor < 1e5 or not (game.rules.tick or game.rules.min_price)
    return True


def _settings(case, leader, seed, rng):
    settings = {"jobs": rng.choice([1, 1, 2, 3]), "seed": rng.randrange(100)}
    # The poor may be left unproven where they add less than the usual gap to a rich follower's.
    settings["gap"] = rng.choice([0.0, 1e-4]) if case.twist == "none" else 1e-4
    if must_be_proven(case):
        settings["time_limit"] = _LONG_LIMIT
    else:
        settings["time_limit"] = _AUTO_LIMIT if leader.name == "auto" else _SHORT_LIMIT
    names = [option.name for option in plugins.options_of(leader)]
    if getattr(leader, "role", None) == "search" and "iterations" in names:
        is_brief = leader.name == "gradient" and seed % 8 != 4
        settings["options"] = {"iterations": _FEW_CLIMBS if is_brief else _SEARCH_ITERATIONS}
    if hasattr(leader, "formulate"):
        settings["backend"] = rng.choice(BACKENDS)
    if "longest_list" in names and rng.random() < 0.3:
        settings["options"] = {"longest_list": 0}  # Trips then enter as flows on their graphs.
    return settings


@contextmanager
def noted(note):
    try:
        yield
    except Exception as error:
        error.add_note(note)
        raise


def _solved(game, leader, settings):
    """The result, or None for the one kind of game that the manual says is refused."""
    try:
        return solve(game, leader, **settings)
    except InputError as error:
        if game.rules.envy_free and "need these prices to be envy-free" in str(error):
            return None
        raise


def _check_evaluator(game, scale, rng):
    asked = {item: rng.choice([None, 0, 1, 1, 2, 3, 0.5]) for item in game.items}
    if game.rules.offer_all:
        asked = {item: 20 if price is None else price for item, price in asked.items()}
    prices = game.fit({item: price and price * scale for item, price in asked.items()})
    evaluation = evaluate(game, prices)
    if any(purchase.cost is None for purchase in evaluation.followers):
        return  # Some follower has no option at all.
    with noted(f"the evaluator at {prices}"):
        assert not broken_rule(game.rules, prices, LOOSE), "fit breaks a rule"
        if not game.rules.capacities:
            check_purchases(game, evaluation)
        if game.rules.capacities or game.rules.serve_all:
            expected = exact.optimum(game, prices)
            assert bool(evaluation.violation) == (expected.status == "infeasible")
            if not evaluation.violation:
                best = expected.objective_value
                dust = _rounding_of_costs(game)
                assert evaluation.objective_value == pytest.approx(best, rel=PRECISION, abs=dust)
        else:
            assert not evaluation.violation
        if not evaluation.violation:
            _check_ties(game, evaluation)


def _check_result(case, leader, result, optimum):
    game = case.game
    if result.status == "unknown" and result.stopped == "time-limit":
        assert not must_be_proven(case)
        return
    assert not result.failures
    assert verify(game, result) == []
    if optimum.status != "bounded":
        assert result.status == optimum.status
        return
    assert not broken_rule(game.rules, result.prices, LOOSE)
    best = optimum.objective_value
    earned = result.objective_value
    slack = PRECISION * abs(best) + _rounding(game) + _rounding_of_costs(game)
    assert result.bound >= best - slack, "the bound is false"
    if not game.rules.relations or not broken_rule(game.rules, result.prices, TIGHT):
        assert earned <= best + slack, "it earns more than the optimum"
    if result.status == "optimal":
        assert earned >= best * (1 - result.gap_limit) - 2 * slack, "a false optimum"
    check_purchases(game, result)
    if game.rules.current_price:
        _check_today(game, result, slack)
    if must_be_proven(case) and not _rests_on_a_near_tie(game, best):
        factor = plugins.guarantee(leader, game)
        # A guarantee is for a run to the end, which a dynamic program over huge budgets may miss.
        if factor and result.stopped != "time-limit":
            promised = best * (1 - result.gap_limit) - 2 * slack
            assert earned * factor >= promised, "the guarantee is broken"
        proves = leader.name == "auto" or getattr(leader, "role", None) in ("exact", "proof")
        if proves and result.status != "optimal":
            unexplained = result.bound - earned - _stake_of_the_poor(game)
            assert unexplained < result.gap_limit * result.bound, "the gap stays open"
    _check_ties(game, result)
    _check_shaving(game, result)


def _check_today(game, result, slack):
    """Today's prices are evaluated whatever rules they break, and if they keep all, are beaten."""
    today = evaluate(game, game.rules.current_price)
    assert (result.current_revenue, result.current_profit) == (today.revenue, today.profit)
    if broken_rule(game.rules, today.prices, LOOSE):
        assert result.current_violation
    if not result.current_violation:
        assert result.objective_value >= today.objective_value - slack, "today's prices earn more"


def _rests_on_a_near_tie(game, best):
    """Whether relations leave a loser of an envy-free game priced out by no more than a tie."""
    if not (game.rules.envy_free and game.rules.relations):
        return False
    clear = exact.optimum(game, excess=Fraction(PRECISION)).objective_value or 0.0
    return clear < best * (1 - 100 * PRECISION)


def _stake_of_the_poor(game):
    """The most that those followers pay who are too poor, beside the richest, for a MILP."""
    menus = [exact.menu_of(game, follower) for follower in game.followers]
    margins = [float(max(menu.values()) - min(menu.values())) for menu in menus]
    stakes = zip(margins, game.demands, strict=True)
    return sum(margin * demand for margin, demand in stakes if margin < 1e-5 * max(margins))


def _rounding(game):
    """The revenue that hides in the last digits of sums of costs, as on a network."""
    return sum(
        demand * float(_noise(exact.menu_of(game, follower)))
        for follower, demand in zip(game.followers, game.demands, strict=True)
        if not hasattr(follower, "options")
    )


def _rounding_of_costs(game):
    """The profit that hides in the last digits of prices, where these barely cover the costs."""
    total = 0.0
    for follower, demand in zip(game.followers, game.demands, strict=True):
        if game.rules.unit_cost:
            menu = exact.menu_of(game, follower)
            outside = menu.get(frozenset(), math.inf)
            outlays = {items: exact.outlay(game, items) for items in menu}
            within_reach = [x for items, x in outlays.items() if x <= 2 * (outside - menu[items])]
            total += demand * float(LOOSE.limits * max(within_reach, default=0))
    return total


def _noise(menu):
    """The rounding error in the costs of those options that can be the cheapest."""
    return ROUNDING * abs(menu.get(frozenset(), max(menu.values())))


def _price(items, prices):
    listed = [prices[item] for item in items]
    return math.inf if None in listed else sum(map(Fraction, listed), Fraction(0))


def _earning(game, items, prices):
    """What one sale of these items adds to the objective."""
    return _price(items, prices) - exact.outlay(game, items)


def _cheapest(game, menu, prices, share):
    """The options that may be the cheapest, up to rounding, with earnings taken at this share."""
    totals = {
        items: cost + exact.outlay(game, items) + _earning(game, items, prices) * share
        for items, cost in menu.items()
    }
    cheapest = min(totals, key=totals.get)
    least = totals[cheapest]
    noise = _noise(menu) + ROUNDING * (abs(menu[cheapest]) + exact.outlay(game, cheapest))
    return [x for x, total in totals.items() if total <= least + noise + ROUNDING * abs(menu[x])]


def check_purchases(game, outcome):
    """Each follower takes its cheapest option; or, under capacities, one that it can afford."""
    total = 0
    costs = 0
    for follower, purchase in zip(game.followers, outcome.followers, strict=True):
        if purchase.cost is None:
            assert follower.demand == 0
            continue
        menu = exact.menu_of(game, follower)
        items = frozenset(purchase.items)
        if game.rules.capacities:
            menu = {x: menu[x] for x in (items, frozenset())}
        assert items in _cheapest(game, menu, outcome.prices, 1 - exact.TIE), purchase
        total += Fraction(purchase.served) * _price(items, outcome.prices)
        unit_costs = [Fraction(game.rules.unit_cost.get(item, 0)) for item in items]
        costs += Fraction(purchase.served) * sum(unit_costs)
        if game.rules.rival_price and not game.rules.capacities:
            size = float(max(map(abs, menu.values()))) + sum(game.rules.rival_price.values())
            assert purchase.cost == pytest.approx(float(menu[items]), rel=0, abs=1e-9 * size)
    assert outcome.revenue == pytest.approx(float(total), rel=1e-12, abs=0)
    if any(game.rules.unit_cost.values()):
        profit = float(total - costs)
        assert outcome.profit == pytest.approx(profit, rel=0, abs=1e-12 * float(total + costs))
    assert outcome.objective_value == getattr(outcome, game.objective)
    for item, capacity in game.rules.capacities.items():
        assert sum(x.served for x in outcome.followers if item in x.items) <= capacity


def _check_ties(game, outcome):
    """With every earning a hair higher, each winner pays for what it then takes."""
    least = most = 0.0
    for follower, purchase in zip(game.followers, outcome.followers, strict=True):
        menu = exact.menu_of(game, follower)
        if game.rules.capacities and not game.rules.envy_free:
            menu = {x: menu[x] for x in (frozenset(purchase.items), frozenset())}
        if purchase.paid:
            taken = _cheapest(game, menu, outcome.prices, 1 + exact.TIE)
            earned = _earning(game, purchase.items, outcome.prices)
            instead = [_earning(game, items, outcome.prices) for items in taken]
            least += purchase.served * float(max(0, earned - max(instead)))
            most += purchase.served * float(max(0, earned - min(instead)))
    slack = 1e-9 * outcome.revenue
    assert least - slack <= revenue_on_ties(game, outcome) <= most + slack, "the figure for ties"


def _check_shaving(game, result):
    shaved = shave(game, result)
    assert verify(game, shaved) == []
    assert not broken_rule(game.rules, shaved.prices, LOOSE)
    assert shaved.bound >= result.bound
    assert shaved.revenue_on_ties == revenue_on_ties(game, shaved)
    before = result.objective_value - revenue_on_ties(game, result)
    assert shaved.objective_value - shaved.revenue_on_ties >= before - 1e-9 * result.revenue
    check_purchases(game, shaved)
    _check_ties(game, shaved)
