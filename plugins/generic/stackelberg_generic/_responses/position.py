"""A point of the search: allowed prices, and what each follower takes at them."""

import math
from collections.abc import Generator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from stackelberg import FollowerError, Option
from stackelberg.tolerances import TIE
from stackelberg_generic._responses.questions import Prices, Questions, payment

T = TypeVar("T")

Steps = Generator[None, None, T]
"""A method that yields after each step, and in the end returns something."""


class Position(NamedTuple):
    """Prices, a best option for each follower who can pay, and the revenue from those."""

    prices: Prices
    choices: list[Option]
    revenue: float


def position_of(questions: Questions, prices: Prices, choices: Sequence[Option]) -> Position:
    """Return the position of followers who are known to make these choices."""
    pairs = zip(questions.demands, choices, strict=True)
    revenue = math.fsum(demand * payment(choice, prices) for demand, choice in pairs)
    return Position(prices, list(choices), revenue)


def answers_at(questions: Questions, numbers: Sequence[int], prices: Prices) -> list[Option]:
    """Return some followers' best options at allowed prices. Ties go to the leader."""
    seen = {item: price * (1 - TIE) for item, price in prices.items()}
    answers = [answer for answer in questions.respond_all(numbers, seen) if answer is not None]
    if len(answers) < len(numbers):
        raise FollowerError("a follower has no option at prices below some at which it had one")
    return answers


def position_at(questions: Questions, wanted: Mapping[str, float | None]) -> Position:
    """Bring prices within the rules, and ask every follower."""
    prices = questions.fit(wanted)
    choices = answers_at(questions, range(len(questions.demands)), prices)
    return position_of(questions, prices, choices)


def with_unsold_closed(questions: Questions, position: Position) -> Position:
    """Raise the price of each item that nobody takes as far as allowed. No choice changes."""
    sold = {item: position.prices[item] for choice in position.choices for item in choice.items}
    highest = questions.fit(sold) if questions.relations else questions.highest
    return position._replace(prices=highest | sold)
