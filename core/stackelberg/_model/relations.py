"""A relation between the prices of two items, and its form as inequalities."""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import attrs

from stackelberg._base.errors import InputError, shown, unknown
from stackelberg._base.numbers import amount
from stackelberg.tolerances import TIE

_KINDS = ("at least", "at most", "equal")


def _as_times(value: float) -> float:
    times = amount(value, "times")
    if times == 0:
        raise InputError("times must be above zero; min_price and max_price limit a single price")
    return times


def _as_plus(value: float) -> float:
    is_negative = isinstance(value, Real | Decimal) and float(value) < 0
    return -amount(-value, "plus") if is_negative else amount(value, "plus")


@attrs.frozen
class Relation:
    """A rule that holds one item's price to `times` the price of another, plus an amount.

    Both items must then be offered. The rule holds to one part in a billion.

    Attributes:
        item: The item whose price is held.
        relation: "at least", "at most" or "equal".
        other: The item that it is held to.
        times: The factor on the other's price. It is above zero.
        plus: The amount on top, which may be negative.

    Raises:
        InputError: A value is not valid, or the two items are the same.

    Examples:
        >>> print(Relation("Pro", "at least", "Basic", plus=5))
        Pro at least Basic + 5
        >>> print(Relation("Bundle", "at most", "Suite", times=0.9))
        Bundle at most 0.9 times Suite
    """

    item: str
    relation: str
    other: str
    times: float = attrs.field(default=1.0, converter=_as_times)
    plus: float = attrs.field(default=0.0, converter=_as_plus)

    def __attrs_post_init__(self) -> None:
        for item in self.item, self.other:
            if not isinstance(item, str):
                raise InputError(f"an item's id must be text, not {shown(item)}")
        if self.relation not in _KINDS:
            raise unknown("relation", self.relation, _KINDS)
        if self.item == self.other:
            raise InputError(f"item {self.item!r} is related to itself")

    def __str__(self) -> str:
        words = [self.item, "equal to" if self.relation == "equal" else self.relation]
        if self.times != 1:
            words.append(f"{self.times:.12g} times")
        words.append(self.other)
        if self.plus:
            words.append(f"{'+' if self.plus > 0 else '-'} {abs(self.plus):.12g}")
        return " ".join(words)


class Inequality(NamedTuple):
    """The value of `item` is at most `times` that of `other`, plus `plus`."""

    item: str
    other: str
    times: float
    plus: float


def inequalities(relations: Iterable[Relation]) -> list[Inequality]:
    """Return the relations as upper limits. An equality gives two."""
    rows = []
    for relation in relations:
        item, kind, other, times, plus = attrs.astuple(relation)
        if kind != "at least":
            rows.append(Inequality(item, other, times, plus))
        if kind != "at most":
            rows.append(Inequality(other, item, 1 / times, -plus / times))
    return rows


def related_items(relations: Iterable[Relation]) -> list[str]:
    """Return each item that is in some relation once, in order of appearance."""
    both = (item for relation in relations for item in (relation.item, relation.other))
    return list(dict.fromkeys(both))


def is_kept(relation: Relation, price: float, other_price: float) -> bool:
    """Say whether these prices of its two items keep a relation."""
    scaled = relation.times * other_price
    excess = price - scaled - relation.plus
    slack = TIE * (price + scaled + abs(relation.plus))
    too_high = excess > slack and relation.relation != "at least"
    too_low = excess < -slack and relation.relation != "at most"
    return not (too_high or too_low)
