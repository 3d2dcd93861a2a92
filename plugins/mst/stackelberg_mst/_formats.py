"""Read a spanning-tree game from one table of links."""

from collections.abc import Sequence

from stackelberg import Game, SpanningTree
from stackelberg.plugins import Shortfall, Source, check_dead_ends, is_links, read_links


class LinksTable:
    """The format `mst`: a table `[id],from,to,cost,priced` of the edges of an undirected graph.

    The same table could be half of a toll network, so it is read this way only if the problem `mst`
    is named.
    """

    name = "mst"
    only_for = "mst"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether the input is a single table with the columns of links."""
        return len(sources) == 1 and is_links(sources[0].table())

    def read(self, sources: Sequence[Source]) -> Game:
        """Return the game of one follower who spans the links.

        Raises:
            InputError: A row is invalid, or the graph is not connected.
        """
        table = sources[0].table()
        table.account.holds = "edges"
        network = read_links(table, directed=False)
        ends = [(link.tail, link.head) for link in network.links]
        check_dead_ends(table, ends + [(head, tail) for tail, head in ends])
        return Game([SpanningTree(network)])

    def shortfall(self, sources: Sequence[Source]) -> Shortfall | None:
        """Return the columns of links that a single table lacks."""
        if len(sources) != 1:
            return None
        return sources[0].table().shortfall("from", "to", "cost", "priced")
