"""The follower who picks one bundle of items from a list."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, ClassVar, final

import attrs

from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import LARGEST, as_cost, as_demand, as_value
from stackelberg._model.data_errors import DataErrors
from stackelberg._model.follower import Option
from stackelberg._model.surcharges import Surcharges


def _as_items(items: str | Iterable[str]) -> tuple[str, ...]:
    """Check one item's id, or several, and return them as a tuple."""
    if type(items) is tuple and len(items) == 1 and type(items[0]) is str:
        return items  # Large markets have millions of these.
    several = isinstance(items, Iterable) and not isinstance(items, str)
    given = tuple(items) if several else (items,)
    for item in given:
        if not isinstance(item, str):
            raise InputError(f"an item's id must be text, not {shown(item)}")
    if len(set(given)) < len(given):
        raise InputError(f"the bundle {shown(given)} names an item twice")
    names = map(str, given)  # A subclass of str, such as numpy's, becomes a plain one.
    if isinstance(items, set | frozenset):
        # A set's order changes from one process to the next, and a seeded run must not.
        return tuple(sorted(names))
    return tuple(names)


@attrs.frozen
class Bundle:
    """Items that a customer values together.

    Attributes:
        items: The id of an item, or several. With no items, the bundle is a rival's offer.
        value: The most that the customer would pay for them if it had no other choice.

    Raises:
        InputError: An item is not text or is named twice, or the value is negative or no number.
    """

    items: tuple[str, ...] = attrs.field(converter=_as_items)
    value: float = attrs.field(converter=as_value)

    def _worth(self, value: float) -> "Bundle":
        """Return the same items at another value. Checking them again would slow every draw."""
        bundle = object.__new__(Bundle)
        object.__setattr__(bundle, "items", self.items)
        object.__setattr__(bundle, "value", value)
        return bundle


def _as_bundles(bundles: Iterable[Bundle] | Mapping[Any, float]) -> tuple[Bundle, ...]:
    # The test for a list comes first, since it is the common case and much the faster test.
    if not isinstance(bundles, list) and isinstance(bundles, Mapping):
        return tuple(Bundle(items, value) for items, value in bundles.items())
    listed = tuple(bundles)
    for bundle in listed:
        if not isinstance(bundle, Bundle):
            raise InputError(f"expected a Bundle, not {shown(bundle)}")
    return listed


def _as_negative_values(given: Mapping[str, float] | None) -> dict[str, float] | None:
    if not given:
        return None
    for item, value in given.items():
        if not (isinstance(item, str) and isinstance(value, Real) and -LARGEST <= value < 0):
            raise InputError(
                f"negative_values must give items numbers below zero, not {shown(value)} for "
                f"{shown(item)}"
            )
    return {item: float(value) for item, value in given.items()}


@final
@attrs.frozen
class BundleChoice:
    """A customer who buys the bundle whose value most exceeds its price, or nothing.

    The cost of an option is its value, negated.

    Attributes:
        bundles: The bundles to choose from. They may be given as a mapping from an item, or a
            tuple of items, to its value.
        demand: How many identical customers it stands for.
        id: Its name in results. The default is its position in the game, counted from 1.
        outside_cost: If each value is a saving on another way, what that way costs. Errors in the
            data then fall on this cost and on each bundle's, and not on their difference.
        negative_values: The values of single items that it would not take even for free. Only
            `with_logit` and errors in those costs give them a chance. Neither this nor
            `outside_cost` changes a response, or counts in comparing two followers.
        kind: Its name in game files.

    Raises:
        InputError: A bundle or the demand is not valid.

    Examples:
        >>> BundleChoice({"tea": 3, ("tea", "cake"): 7}).respond({"tea": 2.0, "cake": 3.0})
        Option(cost=-7.0, items=('tea', 'cake'))
    """

    kind: ClassVar[str] = "bundle-choice"

    bundles: tuple[Bundle, ...] = attrs.field(converter=_as_bundles)
    demand: float = attrs.field(default=1.0, converter=as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)
    outside_cost: float = attrs.field(
        default=0.0, converter=as_cost, kw_only=True, eq=False, repr=False
    )
    negative_values: dict[str, float] | None = attrs.field(
        default=None, converter=_as_negative_values, kw_only=True, eq=False, repr=False
    )

    @property
    def items(self) -> tuple[str, ...]:
        """Every item that is in some bundle."""
        return tuple({item: None for bundle in self.bundles for item in bundle.items})

    def options(self) -> list[Option]:
        """Return the option of buying nothing, and then one for each bundle."""
        return [Option(0.0), *(Option(-bundle.value, bundle.items) for bundle in self.bundles)]

    def with_surcharges(self, surcharges: Surcharges) -> "BundleChoice":
        """Return the customer with `surcharges` taken off its values.

        A bundle that is worth less than they come to is left out, as it is never bought.
        """
        options = [surcharges.option(Option(-x.value, x.items)) for x in self.bundles]
        bundles = [Bundle(items, -cost) for cost, items in options if cost <= 0]
        return BundleChoice(bundles, self.demand, id=self.id)

    def with_errors(self, errors: DataErrors) -> "BundleChoice":
        """Return the customer with `errors` in its values, or in the costs behind those."""
        if self.outside_cost:
            outside = errors.number(self.outside_cost)
            values = [outside - errors.number(self.outside_cost - x.value) for x in self.bundles]
            pairs = zip(self.bundles, values, strict=True)
            bundles = [bundle._worth(value) for bundle, value in pairs if value >= 0]
            for item, saving in (self.negative_values or {}).items():
                if (value := outside - errors.number(self.outside_cost - saving)) >= 0:
                    bundles.append(Bundle((item,), value))
        else:
            bundles = [bundle._worth(errors.number(bundle.value)) for bundle in self.bundles]
        return BundleChoice(bundles, self.demand, id=self.id)

    def respond(self, prices: Mapping[str, float]) -> Option:
        """Return the option with the most surplus at `prices`. On a tie the higher price wins."""
        best_value = 0.0
        best_price = 0.0
        best_items: tuple[str, ...] = ()
        for bundle in self.bundles:
            items = bundle.items
            # Most bundles have one item, and need no sum.
            price = prices[items[0]] if len(items) == 1 else sum(map(prices.__getitem__, items))
            # The differences come first, so that a small price is not lost beside a large value.
            gain = (bundle.value - best_value) - (price - best_price)
            # On a tie, a bundle beats a cheaper one, and also buying nothing from the leader.
            if gain > 0 or (gain == 0 and (price > best_price or not best_items)):
                best_value = bundle.value
                best_price = price
                best_items = items
        return Option(0.0 - best_value, best_items)
