"""Work out what each rule costs, for `compare`: how much better the objective is without it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from stackelberg import Game, Result
from stackelberg.plugins import counted, figure
from stackelberg.tolerances import DEFAULT_GAP
from stackelberg_cli._console.text import table
from stackelberg_cli._objectives import best_of, in_words, is_minimised

_MOST_RELATIONS = 10
"""Each relation takes a solve of its own. More than this many are dropped together."""

_WITHOUT: dict[str, dict[str, Any]] = {
    "serve_all": {"serve_all": False},
    "envy_free": {"envy_free": False},
    "min_price": {"min_price": None},
    "max_price": {"max_price": None},
    "tick": {"tick": None},
    # Whole ticks without the ending would be other prices, and not more of them.
    "ending": {"ending": None, "tick": None},
    "offer_all": {"offer_all": False},
    "max_change": {"max_change": None},
}
"""How to drop each rule that is the leader's choice. Costs, rivals and capacities are facts."""


class RuleCost(NamedTuple):
    """What one rule gives up of the objective. The fields are the keys of --json.

    Attributes:
        rule: Its name, the text of a relation, or "all rules".
        status: That of the game without the rule, or "refused". Unless that game has prices, the
            figures are None.
        value_with: The best value found with every rule.
        value_without: The best value found without this rule.
        cost: The difference.
        least: A lower bound on the difference between the two optima.
        most: An upper bound on it. The bounds meet where both optima are proven.
    """

    rule: str
    status: str
    value_with: float
    value_without: float | None = None
    cost: float | None = None
    least: float | None = None
    most: float | None = None


def relaxations(game: Game) -> Iterator[tuple[str, Game]]:
    """Yield each rule with the game that lacks it, and if there are several, the same for all."""
    rules = game.rules
    changes = {name: _WITHOUT[name] for name in rules.names if name in _WITHOUT}
    if rules.ending:
        changes.pop("tick", None)
    if len(rules.relations) > _MOST_RELATIONS:
        changes[counted(len(rules.relations), "relation")] = {"relations": ()}
    else:
        for relation in rules.relations:
            others = [other for other in rules.relations if other != relation]
            changes[str(relation)] = {"relations": others}
    if len(changes) > 1:
        together = {field: value for one in changes.values() for field, value in one.items()}
        changes["all rules"] = together | {"relations": ()}
    for name, change in changes.items():
        yield name, game.with_rules(**change)


def is_refused(game: Game) -> bool:
    """Return whether a follower objects to solving the game, as traffic does with no cap."""
    return any(
        follower.why_unsolvable(game)
        for follower in game.followers
        if hasattr(follower, "why_unsolvable")
    )


def rule_cost(rule: str, value_with: float, bound_with: float, without: Result) -> RuleCost:
    """Return what a rule costs, given the best value and bound with it, and the result without."""
    if without.objective_value is None or without.bound is None:
        return RuleCost(rule, without.status, value_with)
    # Prices that keep the rule are allowed without it too.
    value_without = best_of([without.objective_value, value_with], without.objective)
    sign = -1 if is_minimised(without.objective) else 1
    return RuleCost(
        rule,
        without.status,
        value_with,
        value_without,
        cost=abs(value_without - value_with),
        least=max(0.0, sign * (value_without - bound_with)),
        most=max(0.0, sign * (without.bound - value_with)),
    )


def rule_costs_table(costs: Sequence[RuleCost], objective: str) -> str:
    """Lay out the rules' costs for people to read."""
    with_it = f"{in_words(objective).capitalize()} with it"
    heading = ("Rule", with_it, "Without", "It costs", "Share", "")
    return table([heading, *map(_cells, costs)], "<>>>><")


def _cells(row: RuleCost) -> tuple[str, ...]:
    rule, status, value_with, value_without, cost, least, most = row
    if value_without is None or cost is None or least is None or most is None:
        remark = "the best prices would mean nothing" if status == "refused" else ""
        return rule, figure(value_with), status, "", "", remark
    share = cost / value_without if value_without else 0.0
    remark = ""
    # Each of the two optima counts as proven within the default gap.
    if most - least > 2 * DEFAULT_GAP * value_without:
        remark = f"not proven: from {figure(least)} to {figure(most)}"
    return rule, figure(value_with), figure(value_without), figure(cost), f"{share:.2%}", remark
