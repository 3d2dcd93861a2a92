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


def position_at(questions: Questions, wanted: Mapping[str, float | None]) -> Position:
    """Bring prices within the rules, and ask every follower. Ties go to the leader."""
    fitted = questions.game.fit(wanted)
    prices = {item: math.inf if price is None else price for item, price in fitted.items()}
    seen = {item: price * (1 - TIE) for item, price in prices.items()}
    answers = questions.respond_all(range(len(questions.demands)), seen)
    choices = [answer for answer in answers if answer is not None]
    if len(choices) < len(answers):
        raise FollowerError("a follower has no option at prices below some at which it had one")
    return position_of(questions, prices, choices)


def with_unsold_closed(questions: Questions, position: Position) -> Position:
    """Raise the price of each item that nobody takes as far as allowed. No choice changes."""
    sold = {item: position.prices[item] for choice in position.choices for item in choice.items}
    return position._replace(prices=questions.highest | sold)
