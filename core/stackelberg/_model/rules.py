"""The rules that bind the leader: its costs, limits on prices, capacities, and whom it must serve.

A new rule begins as a field of `Rules`. Game files then store it, and every leader that does not
list it under `honours` declines the game. The rest is by hand:

- `Game._check_rules` refuses a rule that does not fit the items or the followers.
- The evaluator reports a violation. For a rule on prices it asks `AllowedPrices`, which must agree
  with `Rules.limits_prices`.
- If the rule is the same game in other words, `rewriting` takes it out, and no leader meets it.
- `payment_bounds` must still find a true bound, and some prices that keep the rules.
- `testing.optimum` must respect the rule, or it cannot check leaders that do.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import cast

import attrs

from stackelberg._base.errors import InputError, shown, unknown
from stackelberg._base.numbers import amount
from stackelberg._model.allowed_prices import AllowedPrices
from stackelberg._model.objectives import OBJECTIVES
from stackelberg._model.relations import Relation, related_items

AMOUNTS_BY_ITEM = ("min_price", "max_price", "ending", "unit_cost", "current_price")
"""The fields that give some of the leader's items an amount each."""


def check_truth(_: object, field: "attrs.Attribute[bool]", value: object) -> None:
    """Refuse anything but true or false as the value of an attrs field."""
    if value not in (True, False):
        raise InputError(f"{field.name} must be true or false, not {shown(value)}")


def _checked_capacities(given: Mapping[str, float]) -> dict[str, float]:
    capacities = {item: amount(most, f"the capacity of {item!r}") for item, most in given.items()}
    for item, most in capacities.items():
        if not most.is_integer():
            raise InputError(f"the capacity of {item!r} must be a whole number, not {most:g}")
    return capacities


def _checked_limits(given: Mapping[str, float], rule: str) -> dict[str, float]:
    """Check a price for each item. An infinite highest price binds nobody, and is left out."""
    if not isinstance(given, Mapping):
        raise InputError(
            f"{rule} must map items to prices; Game.with_rules also takes one number for all"
        )
    limits = {}
    for item, price in given.items():
        if rule == "max_price" and price == math.inf:
            continue
        limits[item] = amount(price, f"the {rule} of {item!r}")
    return limits


def _checked_min_price(given: Mapping[str, float]) -> dict[str, float]:
    """Check the lowest prices. One of zero binds nobody, and is left out."""
    return {item: price for item, price in _checked_limits(given, "min_price").items() if price}


def _checked_max_price(given: Mapping[str, float]) -> dict[str, float]:
    return _checked_limits(given, "max_price")


def _checked_tick(given: float | None) -> float | None:
    if given is None:
        return None
    tick = amount(given, "the tick")
    if tick == 0:
        raise InputError("the tick must be above zero")
    return tick


def _checked_ending(given: Mapping[str, float]) -> dict[str, float]:
    return _checked_limits(given, "ending")


def _checked_unit_cost(given: Mapping[str, float]) -> dict[str, float]:
    return _checked_limits(given, "unit_cost")


def _checked_rival_price(given: Mapping[str, float]) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise InputError("rival_price must map each rival's item to its price")
    return _checked_limits(given, "rival_price")


def _checked_current_price(given: Mapping[str, float | None]) -> dict[str, float]:
    """Check today's prices. None means that the item is not offered, and is left out."""
    if isinstance(given, Mapping):
        given = {item: price for item, price in given.items() if price is not None}
    return _checked_limits(cast("Mapping[str, float]", given), "current_price")


def _checked_max_change(given: float | None) -> float | None:
    if given is None:
        return None
    share = amount(given, "max_change")
    if share > 1:
        raise InputError(
            f"max_change is a share of today's price and at most 1, but is {share:g}; "
            f"for {share:g}% give {share / 100:g}"
        )
    return share


def _checked_relations(given: Iterable[Relation]) -> tuple[Relation, ...]:
    """Check the relations, and keep one of any that repeat."""
    if not isinstance(given, Iterable) or isinstance(given, str):
        raise InputError(f"relations must be a list of Relation, not {shown(given)}")
    relations = tuple(given)
    for relation in relations:
        if not isinstance(relation, Relation):
            raise InputError(f"expected a Relation, not {shown(relation)}")
    return tuple(dict.fromkeys(relations))


def _check_objective(_: object, __: object, value: str | None) -> None:
    if value is not None and value not in OBJECTIVES:
        raise unknown("objective", value, OBJECTIVES)


@attrs.frozen(kw_only=True)
class Rules:
    """What the leader must respect. By default it may charge anything, and lose anyone.

    Attributes:
        serve_all: Every follower with any demand must buy from the leader, if only at a price of
            zero.
        capacities: The most units that each of these items can sell. The leader then picks the
            winners: for each follower, one option that it prefers to buying nothing, and how many
            units of its demand.
        envy_free: Despite capacities, whoever can afford to buy is served in full, with its
            cheapest option.
        min_price: The lowest price of each of these items. The leader may still not offer one.
        max_price: The highest price of each of these items, which must then be offered.
        tick: Every price is a whole multiple of this, plus any ending.
        ending: What the price of each of these items has on top of whole ticks, such as 0.99. With
            any ending, the default tick is 1.
        relations: Rules between two prices. Their items must be offered.
        offer_all: Every item must be offered.
        unit_cost: What each unit sold of these items costs the leader. No price is below that.
        rival_price: These items are rivals', and are on offer at these prices. They earn nothing,
            and are not among `Game.items`.
        current_price: Today's prices, which a solve evaluates for comparison even if they break
            the other rules. An item without one is not offered today.
        max_change: Each item with a `current_price` is offered within this share of that.
        objective: "revenue" or "profit" to maximise, or "travel-time" to minimise on congested
            roads. By default it is profit where there are unit costs, and else revenue.
            `Game.objective` has the one in force.

    Raises:
        InputError: A value is not valid, or rules contradict each other. The error then names a
            smallest set of rules that no prices keep.

    Examples:
        >>> rules = Rules(max_price={"tea": 4.2}, tick=0.5)
        >>> rules.names, rules.highest("tea"), rules.fit("tea", 2.75)
        (('max_price', 'tick'), 4.0, 2.5)
    """

    serve_all: bool = attrs.field(default=False, validator=check_truth)
    capacities: dict[str, float] = attrs.field(
        factory=dict, converter=_checked_capacities, hash=False
    )
    envy_free: bool = attrs.field(default=False, validator=check_truth)
    min_price: dict[str, float] = attrs.field(
        factory=dict, converter=_checked_min_price, hash=False
    )
    max_price: dict[str, float] = attrs.field(
        factory=dict, converter=_checked_max_price, hash=False
    )
    tick: float | None = attrs.field(default=None, converter=_checked_tick)
    ending: dict[str, float] = attrs.field(factory=dict, converter=_checked_ending, hash=False)
    relations: tuple[Relation, ...] = attrs.field(default=(), converter=_checked_relations)
    offer_all: bool = attrs.field(default=False, validator=check_truth)
    unit_cost: dict[str, float] = attrs.field(
        factory=dict, converter=_checked_unit_cost, hash=False
    )
    rival_price: dict[str, float] = attrs.field(
        factory=dict, converter=_checked_rival_price, hash=False
    )
    current_price: dict[str, float] = attrs.field(
        factory=dict, converter=_checked_current_price, hash=False
    )
    max_change: float | None = attrs.field(default=None, converter=_checked_max_change)
    objective: str | None = attrs.field(default=None, validator=_check_objective)

    def __attrs_post_init__(self) -> None:
        if self.serve_all and self.capacities:
            raise InputError("the rule serve_all cannot be combined with capacities")
        if self.max_change is not None and not self.current_price:
            raise InputError("max_change needs today's prices: give the items a current_price")
        if self.objective == "profit" and not self.unit_cost:
            raise InputError("the objective profit needs costs: give the items a unit_cost")
        for rule, items in self._items_by_rule().items():
            if self.rival_price and (rivals := self.rival_price.keys() & items):
                raise InputError(
                    f"item {min(rivals)!r} has a rival_price, so {rule} cannot apply to it"
                )
        _ = self._allowed  # Working this out finds any clash.

    @property
    def names(self) -> tuple[str, ...]:
        """The rules that are in force. Today's prices and the objective bind nobody."""
        given = []
        for name in ALL_RULES:
            if name == "max_change":
                in_force = self.max_change is not None
            elif name == "envy_free":  # Without capacities, every outcome is envy-free anyway.
                in_force = bool(self.envy_free and self.capacities)
            else:
                in_force = getattr(self, name) and name not in ("current_price", "objective")
            if in_force:
                given.append(name)
        return tuple(given)

    @property
    def limits_prices(self) -> bool:
        """Whether some price lists are not allowed, whatever the followers do."""
        on_single_prices = self.min_price or self.max_price or self.tick or self.ending
        on_lists = self.relations or self.offer_all
        return bool(on_single_prices or on_lists or self.unit_cost or self.max_change is not None)

    def lowest(self, item: str) -> float:
        """Return the lowest price of `item` in any allowed price list."""
        return self._allowed.lowest(item)

    def highest(self, item: str) -> float:
        """Return the highest price of `item` in any allowed price list. It may be infinite."""
        return self._allowed.highest(item)

    def fit(self, item: str, price: float | None) -> float | None:
        """Bring one price within the item's limits, and round it down to the tick and the ending.

        Only `Game.fit` also keeps the relations.

        Args:
            item: The item's id.
            price: The price that is wanted, or None not to offer the item.

        Returns:
            The highest allowed price that is not above `price`, or failing that the lowest allowed
            one. It is None only if `price` is None or infinite, and the item has no highest price.
        """
        return self._allowed.fit_one(item, price)

    @cached_property
    def _allowed(self) -> AllowedPrices:
        return AllowedPrices(self)

    def _items_by_rule(self) -> dict[str, Iterable[str]]:
        """Return the leader's items that each rule names."""
        named: dict[str, Iterable[str]] = {
            rule: getattr(self, rule) for rule in ("capacities", *AMOUNTS_BY_ITEM)
        }
        return named | {"relations": related_items(self.relations)}


ALL_RULES = tuple(attrs.fields_dict(Rules))
"""The name of every rule."""
