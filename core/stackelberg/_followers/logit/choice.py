"""The follower who divides its demand among bundles by logit."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, final

import attrs

from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import LARGEST, as_demand
from stackelberg._followers.bundle_choice import Bundle, _as_items
from stackelberg._followers.logit.checks import as_scale, as_signed_value
from stackelberg._model.data_errors import DataErrors
from stackelberg._model.follower import Option
from stackelberg._model.quantities import Basket, QuantityFollower
from stackelberg._model.surcharges import Surcharges


class Alternative(NamedTuple):
    """A bundle with a value that, unlike that of a `Bundle`, may be negative."""

    items: tuple[str, ...]
    value: float


class _Checked(list[Alternative]):
    """Values that come from another follower's. Checking them again would take most of the time."""


def _as_alternatives(
    values: Mapping[Any, float] | Iterable[Bundle | tuple[Any, float]],
) -> tuple[Alternative, ...]:
    if type(values) is _Checked:
        return tuple(values)
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"values must map items to numbers, and not be {shown(values)}")
    entries = values.items() if isinstance(values, Mapping) else values
    return tuple(map(_as_alternative, entries))


def _as_alternative(entry: Bundle | tuple[Any, float]) -> Alternative:
    if isinstance(entry, Bundle):
        return Alternative(entry.items, entry.value)
    if not isinstance(entry, tuple) or len(entry) != 2:
        raise InputError(f"expected a Bundle, or a pair of items and a value, not {shown(entry)}")
    items, value = entry
    if type(value) is not float or not -LARGEST <= value <= LARGEST:  # Most need no more checks.
        value = as_signed_value(value)
    if type(items) is str:
        return Alternative((items,), value)
    return Alternative(_as_items(items), value)


def _less_surcharges(alternative: Alternative, surcharges: Surcharges) -> Alternative:
    items, value = alternative
    if len(items) == 1 and items[0] not in surcharges.rivals:  # Most bundles need no sum.
        return Alternative(items, value - surcharges.amounts.get(items[0], 0.0))
    amount, own_items = surcharges.option(Option(0.0, items))
    return Alternative(own_items, value - amount)


@final
@attrs.frozen
class LogitChoice:
    """A segment of customers, or one respondent, who chooses a bundle by multinomial logit.

    The share of a bundle is proportional to exp((value - price) / scale). Buying nothing has a
    value and a price of 0. So a bundle that is worth less than its price still sells a little.

    Attributes:
        values: Pairs of `items` and `value`. They may be given as a mapping from an item, or a
            tuple of items, to its value, or as a list of pairs or of `Bundle`. A value may be
            negative. An empty tuple of items is a rival's offer, which takes its own share.
        scale: How far choices stray from the values, in money. Raising a price by this much divides
            the odds of its bundle by e. As it nears zero, the choice nears that of `BundleChoice`.
        demand: How many customers it stands for.
        id: Its name in results. The default is its position in the game, counted from 1.
        kind: Its name in game files.

    Raises:
        InputError: A bundle or the demand is not valid, or the scale is not positive and finite.

    Examples:
        >>> LogitChoice({"tea": 3, "cake": 4}, scale=0.5).buy({"tea": 3, "cake": 4}).quantities
        {'tea': 0.3333333333333333, 'cake': 0.3333333333333333}
    """

    kind: ClassVar[str] = "logit-choice"

    values: tuple[Alternative, ...] = attrs.field(converter=_as_alternatives)
    scale: float = attrs.field(converter=as_scale)
    demand: float = attrs.field(default=1.0, converter=as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)

    @property
    def items(self) -> tuple[str, ...]:
        """Every item that is in some bundle."""
        return tuple({item: None for items, _ in self.values for item in items})

    def buy(self, prices: Mapping[str, float]) -> Basket:
        """Return the expected quantities of one customer at `prices`, and their cost.

        The cost and the bill add up to the expected surplus, negated.
        """
        return self.buy_all([self], prices)[0]

    @staticmethod
    def buy_all(followers: Sequence["LogitChoice"], prices: Mapping[str, float]) -> list[Basket]:
        """Return what each of the `followers` buys at `prices`."""
        from stackelberg._followers.logit.table import baskets_of_rows

        rows = [follower.values for follower in followers]
        return baskets_of_rows(rows, [follower.scale for follower in followers], prices)

    @staticmethod
    def pool(followers: Sequence["LogitChoice"]) -> QuantityFollower:
        """Return one fast follower that buys what all the `followers` buy with their demands."""
        from stackelberg._followers.logit.table import table_of_rows

        return table_of_rows(
            [follower.values for follower in followers],
            [follower.scale for follower in followers],
            [follower.demand for follower in followers],
        )

    def most_paid(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Return a bound on what one customer pays at any prices from `lowest` to `highest`.

        It is the best revenue if each bundle had a price of its own. So it is reached if no two
        bundles share an item.
        """
        from stackelberg._followers.logit.table import table_of_rows

        return table_of_rows([self.values], [self.scale], [1.0]).most_paid(lowest, highest)

    def with_surcharges(self, surcharges: Surcharges) -> "LogitChoice":
        """Return the follower with `surcharges` taken off its values. Every bundle stays."""
        values = _Checked([_less_surcharges(each, surcharges) for each in self.values])
        return LogitChoice(values, self.scale, self.demand, id=self.id)

    def with_errors(self, errors: DataErrors) -> "LogitChoice":
        """Return the follower with `errors` in the value of each bundle. The scale stays."""
        values = _Checked([Alternative(items, errors.number(x)) for items, x in self.values])
        return LogitChoice(values, self.scale, self.demand, id=self.id)
