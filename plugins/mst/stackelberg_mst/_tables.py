"""A spanning-tree game as one table of links."""

from collections.abc import Sequence

from stackelberg import Game, SpanningTree
from stackelberg.plugins import Source, is_links, read_links


class LinksTable:
    """The same table could be half of a toll network, so the problem must be named."""

    name = "mst"
    only_for = "mst"

    def recognises(self, sources: Sequence[Source]) -> bool:
        return len(sources) == 1 and is_links(sources[0].table())

    def read(self, sources: Sequence[Source]) -> Game:
        return Game([SpanningTree(read_links(sources[0].table(), directed=False))])
