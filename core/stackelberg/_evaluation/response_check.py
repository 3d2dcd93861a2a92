"""Check best responses by revealed preference.

A follower's options do not depend on the prices. So whatever it has once answered or listed is
open to it at any prices that offer those items, and no later answer may be dearer. Every bound
rests on that, and a follower that breaks it is reported by name. Followers that buy quantities are
left to `basket_check`.
"""

import math
from collections.abc import Iterable

from stackelberg._base.errors import FollowerError, blamed, shown
from stackelberg._evaluation.basket_check import BasketCheck
from stackelberg._evaluation.evaluator import checked_option
from stackelberg._followers.bundle_choice import BundleChoice
from stackelberg._followers.shortest_path import ShortestPath
from stackelberg._followers.spanning_tree import SpanningTree
from stackelberg._model.follower import Option, listed_options
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation, Prices, Purchase
from stackelberg._model.quantities import buys_quantities
from stackelberg.tolerances import PRECISION, TIE

_TRUSTED = frozenset({BundleChoice, ShortestPath, SpanningTree})
"""The core's tests hold these to brute force, so a solve checks only their subclasses."""

# These limits keep the check cheap beside the evaluation itself.
_MOST_SAMPLED = 2_000
"""The followers that are checked at every price list."""
_MOST_REMEMBERED = 200_000
"""The answers that are kept, for all of those followers together."""
_SPOT_CHECK_OPTIONS = 8
"""A spot check looks at this many of the first answers, the last answers and the listed options."""


class _KnownOptions:
    """The options that one follower has listed, and those that it has answered, each once."""

    def __init__(self, listed: list[Option]) -> None:
        self.listed = listed
        self.answered: list[Option] = []  # Unlike a set, it can be read while a thread adds to it.
        self._distinct: set[Option] = set()

    def add(self, answer: Option) -> None:
        if answer not in self._distinct:
            self._distinct.add(answer)
            self.answered.append(answer)


class ResponseCheck:
    """Remembers the options that followers have shown. Any thread may use it.

    Each method raises `FollowerError` if an answer is not the follower's cheapest. Of very many
    followers, only an even sample is checked unless `everyone` is asked for.

    Args:
        game: The game.
        highest: The responses with every item at its highest price, or not offered.
        free: The responses with every price at zero.
        trusting: Whether to leave out the core's own followers.
    """

    def __init__(
        self, game: Game, highest: Evaluation, free: Evaluation, trusting: bool = True
    ) -> None:
        self._game = game
        self._highest = highest
        self._free = free
        self._untrusted = [
            position
            for position, follower in enumerate(game.followers)
            if not (trusting and type(follower) in _TRUSTED) and not buys_quantities(follower)
        ]
        self._baskets = BasketCheck(game, highest, free)
        stride = 1 + len(self._untrusted) // _MOST_SAMPLED
        self._sampled = set(self._untrusted[::stride])
        self._most_answers = _MOST_REMEMBERED // max(1, len(self._sampled))
        self._known: dict[int, _KnownOptions] = {}

    def check(self, evaluation: Evaluation, everyone: bool = False) -> None:
        """Check an evaluation. One under capacities passes, as its winners are not free choices."""
        if not self._game.rules.capacities:
            self.compare(evaluation, everyone)

    def compare(self, responses: Evaluation, everyone: bool = False) -> None:
        """Compare each follower's free choice with every option that it is known to have."""
        positions = self._untrusted if everyone else sorted(self._sampled)
        for position in positions:
            self._compare(position, responses.followers[position], responses.prices, None)
        if buying := self._baskets.positions if everyone else self._baskets.sampled:
            self._baskets.compare(responses.prices, [(x, responses.followers[x]) for x in buying])

    def compare_extremes(self) -> None:
        """Check the responses that the simple bound rests on."""
        self.compare(self._highest)
        self.compare(self._free)
        self._baskets.probe()

    def spot_check(self, prices: Prices, answers: Iterable[tuple[int, Purchase]]) -> None:
        """Compare answers, by position, with a few options, as a leader may ask for very many."""
        for position, answer in answers:
            if position in self._sampled:
                self._compare(position, answer, prices, _SPOT_CHECK_OPTIONS)

    def _compare(self, position: int, answer: Purchase, prices: Prices, most: int | None) -> None:
        """Compare one answer with all known options, or with `most` of each kind, and keep it."""
        known = self._known_options(position)
        taken = option_in(answer)
        if most is None:
            rivals = known.answered + known.listed
        else:
            rivals = known.answered[:most] + known.answered[-most:] + known.listed[:most]
        for rival in rivals:
            if _is_cheaper(rival, taken, prices):
                raise FollowerError(
                    f"follower {answer.id!r} does not take its cheapest option: it answered "
                    f"{_described(taken, prices)}, but has {_described(rival, prices)}"
                )
        if taken is None:
            return
        # Only a full comparison has seen the whole list, in which the answer must have its match.
        must_be_listed = known.listed and most is None
        if must_be_listed and all(_is_cheaper(taken, option, prices) for option in known.listed):
            raise FollowerError(
                f"follower {answer.id!r} answered {_described(taken, prices)}, "
                "but its options() list nothing as cheap"
            )
        if len(known.answered) < self._most_answers:
            known.add(taken)

    def _known_options(self, position: int) -> _KnownOptions:
        """Return what is known of a follower: at first its `options()` and two extreme answers."""
        if position not in self._known:
            name = self._game.ids[position]
            with blamed(f"follower {name!r}", FollowerError):
                listed = listed_options(self._game.followers[position])
            known = _KnownOptions(
                [checked_option(name, option, self._free.prices, "lists") for option in listed]
            )
            for evaluation in self._highest, self._free:
                if answer := option_in(evaluation.followers[position]):
                    known.add(answer)
            self._known.setdefault(position, known)  # Another thread may have been quicker.
        return self._known[position]


def option_in(purchase: Purchase) -> Option | None:
    """Return the option that a follower took, or None if it had none."""
    return None if purchase.cost is None else Option(purchase.cost, purchase.items)


def _price_of(option: Option, prices: Prices) -> float:
    """Return the sum of an option's prices, which is infinite if an item is not offered."""
    total = 0.0
    for item in option.items:
        price = prices[item]
        if price is None:
            return math.inf
        total += price
    return total


def _is_cheaper(option: Option, other: Option | None, prices: Prices) -> bool:
    """Say whether `option` is clearly cheaper than `other`. Any open option beats None."""
    price = _price_of(option, prices)
    if price == math.inf:
        return False
    if other is None:
        return True
    other_price = _price_of(other, prices)
    if other_price == math.inf:
        return True
    # A follower that solves a program of its own is no more exact than its solver.
    slack = PRECISION * (price + other_price) + TIE * (abs(option.cost) + abs(other.cost))
    return (other.cost - option.cost) + (other_price - price) > slack


def _described(option: Option | None, prices: Prices) -> str:
    if option is None:
        return "None"
    items = shown(list(option.items)) if option.items else "no items"
    return f"{items} at a cost of {option.cost:.9g} and a price of {_price_of(option, prices):.9g}"
