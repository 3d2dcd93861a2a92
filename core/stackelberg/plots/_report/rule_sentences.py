"""Put a game's rules into plain sentences."""

from collections.abc import Callable, Iterator, Mapping

from stackelberg._base.numbers import counted, figure
from stackelberg._model.game import Game
from stackelberg._model.relations import Relation
from stackelberg.plots._wording import Units, listed

_MOST_VALUES = 8
_MOST_RELATIONS = 12


def rule_sentences(game: Game, units: Units) -> Iterator[str]:
    """Yield a sentence for each rule that is in force. Long lists are cut short."""
    rules = game.rules

    def by_item(values: Mapping[str, float], write: Callable[[float], str] = units.price) -> str:
        if len(values) == len(game.items) > 1 and len(set(values.values())) == 1:
            return f"{write(values[game.items[0]])} for every item"
        pairs = [f"{write(value)} for {item}" for item, value in values.items()]
        return listed(pairs, _MOST_VALUES)

    if rules.unit_cost:
        yield f"No item is sold below its cost. A unit costs {by_item(rules.unit_cost)}."
    if rules.min_price:
        yield f"The lowest price is {by_item(rules.min_price)}."
    if rules.max_price:
        yield f"The highest price is {by_item(rules.max_price)}. An item with one stays on offer."
    if rules.max_change is not None:
        yield (
            f"No price moves more than {figure(100 * rules.max_change)}% from today's, and what is "
            "on offer today stays on offer."
        )
    if rules.offer_all:
        yield "No item is withdrawn."
    if rules.ending:
        step = units.price(rules.tick or 1.0)
        yield f"A price is a multiple of {step}, plus an ending of {by_item(rules.ending)}."
    elif rules.tick:
        yield f"Every price is a multiple of {units.price(rules.tick)}."
    for relation in rules.relations[:_MOST_RELATIONS]:
        yield _relation_sentence(relation, units)
    if len(rules.relations) > _MOST_RELATIONS:
        yield f"The prices keep {counted(len(rules.relations) - _MOST_RELATIONS, 'more relation')}."
    if rules.serve_all:
        yield "Everyone buys from us."
    if rules.capacities:
        yield f"The capacity is {by_item(rules.capacities, figure)}."
        if rules.envy_free:
            yield "Whoever can afford to buy is served."
        else:
            yield "We choose whom to serve, among those who can afford to buy."
    if rules.rival_price:
        offers = [f"{units.price(price)} for {item}" for item, price in rules.rival_price.items()]
        yield f"Rivals go on charging {listed(offers, _MOST_VALUES)}."


def _relation_sentence(relation: Relation, units: Units) -> str:
    comparison = "equal to" if relation.relation == "equal" else relation.relation
    limit = f"that of {relation.other}"
    if relation.times != 1:
        limit = f"{figure(relation.times)} times {limit}"
    if relation.plus:
        limit += f", {'plus' if relation.plus > 0 else 'less'} {units.price(abs(relation.plus))}"
    return f"The price of {relation.item} is {comparison} {limit}."
