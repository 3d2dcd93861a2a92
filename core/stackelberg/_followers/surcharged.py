"""Make any follower bear surcharges: through its class's own method, or else through a wrapper."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

from stackelberg._base.errors import FollowerError, blamed
from stackelberg._model.follower import Follower, Option, defines
from stackelberg._model.quantities import Basket, buys_quantities, is_traffic
from stackelberg._model.surcharges import Surcharges


def with_surcharges(follower: Any, name: str, surcharges: Surcharges) -> Follower:
    """Return a follower that bears the surcharges: of the same class, if that has a way."""
    if defines(follower, "with_surcharges"):
        with blamed(f"follower {name!r}", FollowerError):
            changed: Follower | None = follower.with_surcharges(surcharges)
        if changed is not None:
            return changed
    if is_traffic(follower):  # A wrapper could not state its bounds.
        raise FollowerError(
            f"follower {name!r} is traffic, so unit costs and rivals need its method "
            "with_surcharges"
        )
    if buys_quantities(follower):
        return cast(Follower, SurchargedQuantities(follower, surcharges))
    return Surcharged(follower, surcharges)


class _Wrapper:
    """Shows a follower the prices with surcharges on top, and moves those into its costs.

    It has each optional part of the protocol only if the wrapped follower has it. A property that
    meets an `AttributeError` counts as missing.
    """

    def __init__(self, follower: Any, surcharges: Surcharges) -> None:
        self._follower = follower
        self._surcharges = surcharges

    @property
    def id(self) -> object:
        return self._follower.id

    @property
    def demand(self) -> object:
        return self._follower.demand

    @property
    def why_captive(self) -> object:
        return self._follower.why_captive

    @property
    def items(self) -> tuple[str, ...]:
        return tuple(item for item in self._follower.items if item not in self._surcharges.rivals)

    def _full_prices(self, prices: Mapping[str, float]) -> dict[str, float]:
        full = dict(prices)
        for item, amount in self._surcharges.amounts.items():
            full[item] = full.get(item, 0.0) + amount
        return full


class SurchargedQuantities(_Wrapper):
    """The wrapper of a follower that buys quantities."""

    def buy(self, prices: Mapping[str, float]) -> Basket | None:
        answer: Basket | None = self._follower.buy(self._full_prices(prices))
        if isinstance(answer, Basket) and hasattr(answer.quantities, "items"):
            return self._surcharges.basket(answer)
        return answer  # One that is not valid is left for the evaluator.


class Surcharged(_Wrapper):
    """The wrapper of a follower that picks an option."""

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        return self._changed(self._follower.respond(self._full_prices(prices)))

    @staticmethod
    def respond_all(
        wrappers: Sequence["Surcharged"], prices: Mapping[str, float]
    ) -> list[Option | None]:
        """Answer for many, and ask a class that has `respond_all` only once."""
        batches = defaultdict[tuple[type, Surcharges], list[int]](list)
        for index, wrapper in enumerate(wrappers):
            batches[type(wrapper._follower), wrapper._surcharges].append(index)
        responses: list[Option | None] = [None] * len(wrappers)
        for (cls, _), indices in batches.items():
            first = wrappers[indices[0]]
            full_prices = first._full_prices(prices)
            followers = [wrappers[index]._follower for index in indices]
            if respond_all := getattr(cls, "respond_all", None):
                answers = respond_all(followers, full_prices)
            else:
                answers = [follower.respond(full_prices) for follower in followers]
            for index, answer in zip(indices, answers, strict=True):
                responses[index] = first._changed(answer)
        return responses

    @property
    def options(self) -> Callable[[], list[Option]]:
        options = self._follower.options
        return lambda: [self._surcharges.option(option) for option in options()]

    @property
    def undercut(self) -> Callable[[Mapping[str, float], float], Option | None]:
        undercut = self._follower.undercut
        return lambda prices, cost: self._changed(undercut(self._full_prices(prices), cost))

    @property
    def respond_from(self) -> Callable[[Mapping[str, float], Option], Option | None]:
        respond_from = self._follower.respond_from
        if self._surcharges.rivals:
            raise AttributeError("an answer no longer says which of the rivals' items it has")

        def respond(prices: Mapping[str, float], known: Option) -> Option | None:
            own = Option(known.cost - self._surcharges.total(known.items), known.items)
            return self._changed(respond_from(self._full_prices(prices), own))

        return respond

    def _changed(self, answer: Option | None) -> Option | None:
        """Move the surcharges into an answer. One that is not valid is left for the evaluator."""
        if isinstance(answer, Option) and not isinstance(answer.items, str):
            return self._surcharges.option(answer)
        return answer
