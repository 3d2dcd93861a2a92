"""Amounts that followers bear for items on top of the leader's prices.

Unit costs and rivals' prices are both such amounts in the game that leaders solve.
"""

from collections.abc import Iterable, Mapping

import attrs

from stackelberg._base.numbers import sum_without_dust
from stackelberg._model.follower import Option
from stackelberg._model.network import Link, Network

_MOST_REMEMBERED = 100_000
"""The sets of items whose sums are kept. A follower that solves a program has no end of them."""


class Surcharges:
    """What a follower's method `with_surcharges` is to add to its costs.

    Args:
        amounts: What a follower bears for using each of these items, besides any price.
        rivals: The items that the leader no longer prices.

    Attributes:
        amounts: As given.
        rivals: As given, in a set.

    Examples:
        >>> surcharges = Surcharges({"tea": 1.0, "cola": 2.0}, rivals=["cola"])
        >>> surcharges.option(Option(-7.0, ("tea", "cola")))
        Option(cost=-4.0, items=('tea',))
    """

    def __init__(self, amounts: Mapping[str, float], rivals: Iterable[str] = ()) -> None:
        self.amounts = amounts
        self.rivals = frozenset(rivals)
        # Followers share tuples of items and networks, and go on sharing the changed ones.
        self._item_sets: dict[tuple[str, ...], tuple[float, tuple[str, ...]]] = {}
        self._networks: dict[int, tuple[Network, Network]] = {}
        self._equal_networks: dict[Network, Network] = {}

    def total(self, items: Iterable[str]) -> float:
        """Return the sum of the amounts of these `items`."""
        return sum((self.amounts.get(item, 0.0) for item in items), 0.0)

    def option(self, option: Option) -> Option:
        """Return an `option` with its items' amounts in its cost, and without rivals' items."""
        items = tuple(option.items)
        known = self._item_sets.get(items)
        if known is None:
            known = self.total(items), tuple(item for item in items if item not in self.rivals)
            if len(self._item_sets) < _MOST_REMEMBERED:
                self._item_sets[items] = known
        total, own = known
        return Option(sum_without_dust(option.cost, total), own)

    def network(self, network: Network) -> Network:
        """Return a `network` with the amounts in its links' costs, and rivals' links unpriced."""
        if id(network) not in self._networks:  # Hashing a network takes as long as reading it.
            if network not in self._equal_networks:
                changed = attrs.evolve(network, links=map(self._link, network.links))
                self._equal_networks[network] = changed
            # Holding the network keeps its `id` its own.
            self._networks[id(network)] = network, self._equal_networks[network]
        return self._networks[id(network)][1]

    def _link(self, link: Link) -> Link:
        if not link.priced:
            return link
        cost = sum_without_dust(link.cost, self.amounts.get(str(link.id), 0.0))
        if link.id in self.rivals:
            return Link(link.tail, link.head, cost)
        return attrs.evolve(link, cost=cost)
