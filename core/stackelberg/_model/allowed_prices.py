"""The price lists that a game's rules allow: each item's range, the grid, and the relations."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple, Protocol

from stackelberg._base.errors import InputError
from stackelberg._base.numbers import without_dust
from stackelberg._model.clashes import FEW_PRICES_REMEDY, Limit, clash_among, reconciled
from stackelberg._model.grid import DIGITS_ERROR, Grid
from stackelberg._model.propagation import Propagation, StalledError
from stackelberg._model.relations import Relation, inequalities, is_kept, related_items
from stackelberg.tolerances import ROUNDING, SOLVER

_SLACK = 10 * DIGITS_ERROR
"""A price may pass a limit by this share, so that a fitted price always keeps it."""

_TICK_UNDER_ENDINGS = 1.0
"""The tick where prices have an ending, and no tick is given."""

_MOST_ITEMS_COMPARED = 20
"""Of the items that their own limits leave no price, the clashes of this many are compared."""


class _PriceFields(Protocol):
    """The fields of `Rules` that bind prices."""

    @property
    def min_price(self) -> Mapping[str, float]: ...
    @property
    def max_price(self) -> Mapping[str, float]: ...
    @property
    def tick(self) -> float | None: ...
    @property
    def ending(self) -> Mapping[str, float]: ...
    @property
    def unit_cost(self) -> Mapping[str, float]: ...
    @property
    def current_price(self) -> Mapping[str, float]: ...
    @property
    def max_change(self) -> float | None: ...
    @property
    def offer_all(self) -> bool: ...
    @property
    def relations(self) -> tuple[Relation, ...]: ...


class _Band(NamedTuple):
    """The prices within a share of today's, and the words for them."""

    lowest: float
    highest: float
    text: str


class AllowedPrices:
    """Answers every question about the rules on prices. `Rules` documents the public ones.

    Attributes:
        grid: The prices that the tick and the endings allow.
        related: The items that are in some relation.

    Raises:
        InputError: An ending is not below the tick, or no prices keep the rules.
    """

    def __init__(self, rules: _PriceFields) -> None:
        self._rules = rules
        self.grid = _checked_grid(rules)
        self.related = related_items(rules.relations)
        self._propagation = Propagation(inequalities(rules.relations), self.grid)

        # The limits from all rules on single prices, before any rounding to the grid.
        self._floors = dict(rules.min_price)
        self._ceilings = dict(rules.max_price)
        for item, cost in rules.unit_cost.items():
            self._floors[item] = max(cost, self._floors.get(item, 0.0))
        self._bands: dict[str, _Band] = {}
        """What `max_change` allows, for each item that it binds."""
        if rules.max_change is not None:
            for item, price in rules.current_price.items():
                band = self._bands[item] = _band(price, rules.max_change)
                self._floors[item] = max(band.lowest, self._floors.get(item, 0.0))
                self._ceilings[item] = min(band.highest, self._ceilings.get(item, math.inf))
        for item in self._floors.keys() & self._ceilings.keys():
            self._ceilings[item] = reconciled(self._floors[item], self._ceilings[item])
        if priceless := [x for x in self._ceilings if self.lowest(x) > self.highest(x)]:
            raise self._clash(priceless[:_MOST_ITEMS_COMPARED])
        if self.related:
            self._tighten_by_relations()

    def lowest(self, item: str) -> float:
        return self.grid.up(item, self._floors.get(item, 0.0))

    def highest(self, item: str) -> float:
        return self.grid.down(item, self._ceilings.get(item, math.inf))

    def fit_one(self, item: str, price: float | None, upward: bool = False) -> float | None:
        """Round one price to the grid, and bring it within its range. None is infinite."""
        if price is None:
            price = math.inf
        # A solver's price just beside the grid is meant to be on it.
        rounding = self.grid.up if upward else self.grid.down
        rounded = rounding(item, price, SOLVER * self.grid.tick)
        fitted = max(self.lowest(item), min(self.highest(item), rounded))
        return fitted if fitted < math.inf else None

    def fit_related(self, prices: Mapping[str, float | None], upward: bool) -> dict[str, float]:
        """Return prices of the related items that keep the relations, given some from `fit_one`.

        Raises:
            InputError: Some must rise, and the grid leaves no prices within reach.
        """
        lowest = self._related_lowest
        given = {item: prices[item] for item in self.related}
        fitted = {item: math.inf if price is None else price for item, price in given.items()}
        if not upward:
            try:
                fitted = self._propagation.lowered(fitted, lowest) or lowest
            except StalledError:
                fitted = lowest
            if math.inf not in fitted.values():
                return self._propagation.snapped(dict(fitted), lowest)
        # An item that nothing limits from above must still be offered.
        finite = {item: lowest[item] if x == math.inf else x for item, x in fitted.items()}
        with suppress(StalledError):
            if raised := self._propagation.raised(finite, self._related_highest):
                return raised
        if math.inf in self._related_highest.values():
            raise self._too_few_prices()
        return dict(self._related_highest)

    def violation(self, prices: Mapping[str, float | None]) -> str | None:
        """Say how a full price list breaks a rule on prices, or return None if it keeps all."""
        for item, price in prices.items():
            violation = self._withdrawal(item) if price is None else self._misfit(item, price)
            if violation:
                return violation
        for relation in self._rules.relations:
            price = prices[relation.item]
            other_price = prices[relation.other]
            if price is None or other_price is None:
                missing = relation.item if price is None else relation.other
                return f"item {missing!r} is in a relation, so it must be offered"
            if not is_kept(relation, price, other_price):
                limit = relation.times * other_price + relation.plus
                return (
                    f"the price of item {relation.item!r} is {price:.12g} and that of "
                    f"{relation.other!r} is {other_price:.12g}, but the rule is: {relation}"
                    f", which comes to {without_dust(limit):.12g}"
                )
        return None

    def _withdrawal(self, item: str) -> str | None:
        """Say why an item must be offered, leaving relations aside, or return None."""
        rules = self._rules
        if item in rules.max_price:
            return f"item {item!r} has a highest price, so it must be offered"
        if item in self._bands:
            return f"item {item!r} must stay near today's price, so it must be offered"
        if rules.offer_all:
            return f"item {item!r} is not offered, but every item must be"
        return None

    def _misfit(self, item: str, price: float) -> str | None:
        """Say how one price breaks a rule on single prices, or return None."""
        rules = self._rules
        if price < rules.min_price.get(item, 0.0) * (1 - _SLACK):
            fault = f"below its lowest, {rules.min_price[item]:.12g}"
        elif price > rules.max_price.get(item, math.inf) * (1 + _SLACK):
            fault = f"above its highest, {rules.max_price[item]:.12g}"
        elif price < rules.unit_cost.get(item, 0.0) * (1 - _SLACK):
            fault = f"below its unit cost, {rules.unit_cost[item]:.12g}"
        elif (band := self._bands.get(item)) and not (
            band.lowest * (1 - _SLACK) <= price <= band.highest * (1 + _SLACK)
        ):
            fault = f"not {band.text}"
        elif price > self.grid.down(item, price) * (1 + _SLACK):
            fault = f"not {self.grid.described(item)}"
        else:
            return None
        return f"the price of item {item!r} is {price:.12g}, which is {fault}"

    def _tighten_by_relations(self) -> None:
        """Narrow the related items' ranges to the lowest and the highest allowed list."""
        floors = {item: self.lowest(item) for item in self.related}
        ceilings = {item: self.highest(item) for item in self.related}
        lowest = None
        with suppress(StalledError):
            lowest = self._propagation.raised(floors, ceilings)
        if lowest is None:
            raise self._clash([])
        try:
            # Only rounding can leave no list here, and then the lowest is the only one.
            highest = self._propagation.lowered(ceilings, lowest) or lowest
        except StalledError:
            raise self._too_few_prices() from None
        self._related_lowest = lowest
        self._related_highest = highest
        self._floors |= lowest
        self._ceilings |= highest

    def _clash(self, priceless: list[str]) -> InputError:
        """Return the error for a clash among the relations, or the limits of priceless items.

        Of two clashes of one size the later is named, so the first such item goes last.
        """
        items = dict.fromkeys([*self.related, *reversed(priceless)])
        limits = [limit for item in items for limit in self._limits_of(item)]
        return clash_among([*self._rules.relations, *limits, self.grid])

    def _too_few_prices(self) -> InputError:
        scaled = [relation for relation in self._rules.relations if relation.times != 1]
        example = (scaled or self._rules.relations)[0]
        return InputError(
            f"with a tick of {self.grid.tick:g}, the prices that keep relations such as "
            f"'{example}' lie too far apart to be searched. {FEW_PRICES_REMEDY}"
        )

    def _limits_of(self, item: str) -> Iterator[Limit]:
        """Yield each rule that limits an item's price from below or above."""
        rules = self._rules
        for rule, floors in ("min_price", rules.min_price), ("unit_cost", rules.unit_cost):
            if floor := floors.get(item):
                yield Limit(item, floor, math.inf, rule, f"{item} at least {floor:.12g}")
        if item in rules.max_price:
            ceiling = rules.max_price[item]
            yield Limit(item, 0.0, ceiling, "max_price", f"{item} at most {ceiling:.12g}")
        if band := self._bands.get(item):
            yield Limit(item, band.lowest, band.highest, "max_change", f"{item} {band.text}")


def _band(price: float, share: float) -> _Band:
    """Return the prices within a share of `price`."""
    return _Band(
        without_dust(price * (1 - share), ROUNDING * price),
        without_dust(price * (1 + share)),
        f"within {100 * share:.10g}% of today's {price:.12g}",
    )


def _checked_grid(rules: _PriceFields) -> Grid:
    tick = rules.tick or (_TICK_UNDER_ENDINGS if rules.ending else 0.0)
    for ending in rules.ending.values():
        if ending >= tick:
            raise InputError(
                f"the ending {ending:g} must be below the tick, which is {tick:g}: prices such as "
                "4.99 have the ending 0.99, and prices such as 49 the ending 9 and the tick 10"
            )
    return Grid(tick, rules.ending)
