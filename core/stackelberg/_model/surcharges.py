"""Amounts that followers bear for items on top of the leader's prices.

Unit costs and rivals' prices are both such amounts in the game that leaders solve.
"""

from collections.abc import Iterable, Mapping

import attrs

from stackelberg._base.numbers import sum_without_dust
from stackelberg._model.follower import Option
from stackelberg._model.network import Link, Network
from stackelberg._model.quantities import Basket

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
        self._originals: dict[Network, tuple[Network, tuple[float, ...]]] = {}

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

    def basket(self, basket: Basket) -> Basket:
        """Return a `basket` with its units' amounts in its cost, and without rivals' items."""
        bought = basket.quantities.items()
        total = sum((self.amounts.get(item, 0.0) * units for item, units in bought), 0.0)
        own = {item: units for item, units in bought if item not in self.rivals}
        return Basket(basket.cost + total, own, basket.equilibrium)

    def network(self, network: Network) -> Network:
        """Return a `network` with the amounts in its links' costs, and rivals' links unpriced."""
        if id(network) not in self._networks:  # Hashing a network takes as long as reading it.
            # Holding the network keeps its `id` its own.
            self._networks[id(network)] = network, self._changed(network)
        return self._networks[id(network)][1]

    def _changed(self, network: Network) -> Network:
        """Change a network, or take the change of an equal one. A scaled copy stays a light one."""
        original, factor, earlier = network._unscaled()
        if original is network or earlier:
            if network not in self._equal_networks:
                links = [
                    attrs.evolve(link, cost=sum_without_dust(link.cost, amount)) if amount else link
                    for link, amount in zip(*self._by_link(network), strict=True)
                ]
                self._equal_networks[network] = attrs.evolve(network, links=links)
            return self._equal_networks[network]
        if original not in self._originals:
            links, amounts = self._by_link(original)
            self._originals[original] = attrs.evolve(original, links=links), amounts
        without_rivals, amounts = self._originals[original]
        return without_rivals._copy(factor, amounts)

    def _by_link(self, network: Network) -> tuple[list[Link], tuple[float, ...]]:
        """Return a network's links with those of rivals unpriced, and the amount on each."""
        links = []
        amounts = []
        for link in network.links:
            amounts.append(self.amounts.get(str(link.id), 0.0) if link.priced else 0.0)
            is_rivals = link.priced and link.id in self.rivals
            links.append(Link(link.tail, link.head, link.cost) if is_rivals else link)
        return links, tuple(amounts)
