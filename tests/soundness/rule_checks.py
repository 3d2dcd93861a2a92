"""What must hold of the rules themselves: which are refused, what fits them, what breaks them."""

import math
import random
from itertools import combinations

import pytest

from soundness.allowed import LOOSE, TIGHT, AllowedPrices, broken_rule
from soundness.terms import verdict
from stackelberg import InputError, evaluate

_PRICE_LISTS = 3

# Each field that limits single prices, and the rule under which a message names it.
_LIMITS = {
    "min_price": "min_price",
    "max_price": "max_price",
    "unit_cost": "unit_cost",
    "current_price": "max_change",
}


def check(game, terms, scale, seed):
    """Add terms to a game, which must be refused exactly if no prices keep them."""
    expected = verdict(game.items, terms)
    if expected == "clash":
        with pytest.raises(InputError, match="no price") as refusal:
            game.with_rules(**terms._asdict())
        _check_clash(game.items, terms, str(refusal.value))
    if expected != "allowed":
        return
    game = game.with_rules(**terms._asdict())
    allowed = AllowedPrices(game.items, terms, spread=math.ceil(10 * scale))
    limits = _check_limits(game, allowed, scale)
    rng = random.Random(f"rule checks {seed}")
    for _ in range(_PRICE_LISTS):
        # Random reals never lie within a tolerance of a tick, where `fit` may round either way.
        asked = {item: rng.uniform(0, 6) * scale for item in game.items}
        fitted = _check_fit(game, allowed, limits, asked, scale)
        _check_violation(game, terms, asked)
        _check_violation(game, terms, fitted)
        item = rng.choice(game.items)
        step = rng.choice([1, -1]) * rng.choice([terms.tick or scale, 1e-7 * fitted[item]])
        _check_violation(game, terms, fitted | {item: abs(fitted[item] + step)})
        _check_violation(game, terms, fitted | {item: None})


def _check_clash(items, terms, message):
    """The rules that the message lists clash, and no fewer do."""
    _, _, listed = message.partition("together: ")
    if not listed:
        return  # One item's limits leave it no price.
    statements = listed.split(". ")[0].split("; ")
    conditions = [("relations", relation) for relation in terms.relations]
    conditions += [(rule, item) for rule in _LIMITS for item in getattr(terms, rule)]
    conditions.append(("tick", None))
    named = {x for x in conditions if any(_states(statement, *x) for statement in statements)}
    assert len(named) == len(statements), message
    assert verdict(items, _only(terms, named)) != "allowed", message
    for fewer in combinations(conditions, len(named) - 1):
        assert verdict(items, _only(terms, fewer)) != "clash", (message, fewer)


def _states(statement, rule, subject):
    if rule == "relations":
        return statement == str(subject)
    if rule == "tick":
        return statement.endswith(("(tick)", "(ending)"))
    return statement.startswith(f"{subject} ") and statement.endswith(f"({_LIMITS[rule]})")


def _only(terms, conditions):
    """The terms with no rules on prices but these. The tick brings the endings with it."""
    if ("tick", None) not in conditions:
        terms = terms._replace(tick=None, ending={})
    limits = {rule: {} for rule in _LIMITS}
    for rule, item in conditions:
        if rule in limits:
            limits[rule][item] = getattr(terms, rule)[item]
    relations = tuple(subject for rule, subject in conditions if rule == "relations")
    return terms._replace(relations=relations, **limits)


def _same(prices, scale):
    floats = {item: float(price) for item, price in prices.items()}
    return pytest.approx(floats, rel=1e-7, abs=1e-9 * scale)


def _check_limits(game, allowed, scale):
    """Compare each item's lowest and highest price, and return the exact lists of both."""
    lowest = allowed.lowest()
    highest = allowed.highest() | dict.fromkeys(allowed.uncapped(), math.inf)
    assert {item: game.rules.lowest(item) for item in game.items} == _same(lowest, scale)
    assert {item: game.rules.highest(item) for item in game.items} == _same(highest, scale)
    return lowest, highest


def _check_fit(game, allowed, limits, asked, scale):
    """Compare the nearest allowed lists below and above some prices. Return the one below."""
    lowest, highest = limits
    below = allowed.highest({item: max(price, lowest[item]) for item, price in asked.items()})
    above = allowed.lowest({item: min(price, highest[item]) for item, price in asked.items()})
    assert game.fit(asked) == _same(below, scale), asked
    assert game.fit(asked, upward=True) == _same(above, scale), asked
    return game.fit(asked)


def _check_violation(game, terms, prices):
    """The evaluator objects to prices that clearly break a rule, and to none that keep them all."""
    violation = evaluate(game.with_rules(serve_all=False, capacities={}), prices).violation
    if broken := broken_rule(terms, prices, LOOSE):
        assert violation, (prices, broken)
    elif not broken_rule(terms, prices, TIGHT):
        assert not violation, prices
