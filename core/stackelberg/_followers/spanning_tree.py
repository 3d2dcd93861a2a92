"""The follower who connects every node of a network."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, final

import attrs

from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import as_demand
from stackelberg._model.data_errors import DataErrors
from stackelberg._model.follower import Option
from stackelberg._model.network import Network, check_network
from stackelberg._model.surcharges import Surcharges

if TYPE_CHECKING:
    from stackelberg._followers.kruskal import Kruskal


@final
@attrs.frozen
class SpanningTree:
    """A buyer of a minimum spanning tree.

    Attributes:
        network: The links to choose from. Their direction is ignored.
        demand: How many identical buyers it stands for.
        id: Its name in results. The default is its position in the game, counted from 1.
        kind: Its name in game files.

    Raises:
        InputError: The network is not connected, or the demand is not valid.

    Examples:
        >>> from stackelberg import Link
        >>> cables = Network([Link("a", "b", priced=True), Link("a", "b", 5), Link("b", "c", 2)])
        >>> SpanningTree(cables).respond({"a-b": 4.0})
        Option(cost=2.0, items=('a-b',))
    """

    kind: ClassVar[str] = "spanning-tree"

    network: Network = attrs.field(validator=check_network)
    demand: float = attrs.field(default=1.0, converter=as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not self.network.nodes:
            return
        from stackelberg._followers.kruskal import components_of  # It loads scipy, which is slow.

        first_nodes = self.network._shape()._derived(components_of)
        if len(first_nodes) > 1:
            one, other = (shown(self.network.nodes[node]) for node in first_nodes[:2])
            raise InputError(f"the network is not connected: no links join {one} to {other}")

    @property
    def items(self) -> tuple[str, ...]:
        """The ids of the network's priced links."""
        return self.network.items

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        """Return the cheapest tree at `prices`, or None if no tree is on offer."""
        if not self.network._shape().links:
            return Option(0.0)
        return self._kruskal().cheapest_tree(prices)

    def with_surcharges(self, surcharges: Surcharges) -> "SpanningTree":
        """Return the same buyer on a network that has `surcharges` in its links' costs."""
        return attrs.evolve(self, network=surcharges.network(self.network))

    def with_errors(self, errors: DataErrors) -> "SpanningTree":
        """Return the same buyer on a network that has `errors` in its links' costs."""
        return SpanningTree(errors.network(self.network), self.demand, id=self.id)

    def why_captive(self) -> str:
        """Name a priced link that this buyer cannot do without, if it is captive."""
        # At a price above every cost, a priced link is bought only where nothing else will do.
        high = 2 * float(self.network.arrays.cost.max()) + 1
        tree = self.respond(dict.fromkeys(self.items, high))
        assert tree is not None
        return f"no unpriced links can take the place of {shown(tree.items[0])} in the tree"

    def _kruskal(self) -> "Kruskal":
        from stackelberg._followers.kruskal import kruskal_of  # It loads scipy, which is slow.

        return self.network._derived(kruskal_of)
