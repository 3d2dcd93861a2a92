"""Write the figures of a report, each with its currency or its unit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from stackelberg._base.numbers import figure

MINUS = "\N{MINUS SIGN}"
_SPACE = "\N{NO-BREAK SPACE}"

_LEAST_WITHOUT_CENTS = 1_000
"""A sum or a demand from this size on is rounded to a whole number."""

_LEAST_IN_CENTS = 0.1
"""From this size on it has two decimals. A smaller one keeps two digits."""

_MOST_NAMED = 5
"""A sentence names this many things, and counts the others."""


class Units(NamedTuple):
    """What money and demand are counted in.

    Attributes:
        currency: A sign, which goes before a number, or a word or a code, which goes after it. If
            it is empty, money is written as a bare number.
        unit: What a demand counts, in the plural.

    Examples:
        >>> Units("$").price(19.9), Units("$").money(-1234.56), Units().demand(9700)
        ('$19.90', '\N{MINUS SIGN}$1,235', '9,700 customers')
    """

    currency: str = ""
    unit: str = "customers"

    def price(self, price: float | None) -> str:
        """Write a price with all the digits that it takes to charge it."""
        if price is None:
            return "not offered"
        return self._with_currency(figure(price, price=True))

    def money(self, amount: float) -> str:
        """Write a sum of money, rounded for reading."""
        sign = MINUS if amount < 0 else ""
        return sign + self._with_currency(rounded(abs(amount)))

    def change(self, amount: float) -> str:
        """Write a change in a sum of money, with its sign."""
        return ("+" if amount > 0 else "") + self.money(amount)

    def demand(self, demand: float) -> str:
        """Write a demand with its unit."""
        if demand == 1 and self.unit == Units().unit:
            return "1 customer"
        return f"{rounded(demand)} {self.unit}"

    def _with_currency(self, number: str) -> str:
        if not self.currency:
            return number
        if number[-2:-1] == ".":
            number += "0"
        if self.currency[-1].isalpha() or self.currency.endswith("."):
            return f"{number}{_SPACE}{self.currency}"
        return self.currency + number


def objective_in_words(objective: str) -> str:
    """Return an objective's name as it stands in a sentence, such as "travel time"."""
    return objective.replace("-", " ")


def rounded(amount: float) -> str:
    """Write a number that is not negative, with the fewer decimals, the larger it is."""
    if amount >= _LEAST_WITHOUT_CENTS:
        return figure(round(amount))
    if amount >= _LEAST_IN_CENTS:
        return figure(round(amount, 2))
    return figure(float(f"{amount:.2g}"))


def distance(one: float, other: float) -> float:
    """Return how far apart two sums are, so that it adds up for a reader who sees them rounded.

    >>> distance(62_151.7, 65_631.3), distance(1.5, 4)
    (3479.0, 2.5)
    """
    if min(abs(one), abs(other), abs(one - other)) >= _LEAST_WITHOUT_CENTS:
        return float(abs(round(one) - round(other)))
    return abs(one - other)


def share(part: float, whole: float) -> str:
    """Write a part as a percentage. It reads 0% or 100% only if it is none or all."""
    if not part or not whole:
        return "0%"
    if math.isclose(part, whole):
        return "100%"
    text = f"{part / whole:.1%}"
    return {"0.0%": "under 0.1%", "100.0%": "over 99.9%"}.get(text, text)


def growth(before: float | None, after: float | None) -> str:
    """Write a change as a percentage with its sign. It is empty without a positive base."""
    if before is None or after is None or before <= 0:
        return ""
    if math.isclose(before, after):
        return "0%"
    return f"{after / before - 1:+,.1%}".replace("-", MINUS)


def listed(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    """Join names as in a sentence, and count those beyond the first `most`.

    >>> listed(["a", "b", "c"]), listed(["a", "b", "c", "d"], most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    shown = list(names)
    if len(names) > most + 1:  # "1 more" is no shorter than a name.
        shown[most:] = [f"{len(names) - most:,} more"]
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"
