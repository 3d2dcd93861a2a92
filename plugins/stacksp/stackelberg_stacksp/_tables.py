"""A toll network as a table of links and a table of trips."""

import math
from collections.abc import Sequence

from stackelberg import Game, ShortestPath
from stackelberg.plugins import Source, Table, is_links, read_links


class TollTables:
    name = "stacksp"

    def recognises(self, sources: Sequence[Source]) -> bool:
        tables = [source.table() for source in sources] if len(sources) == 2 else []
        return any(map(is_links, tables)) and any(map(_is_trips, tables))

    def read(self, sources: Sequence[Source]) -> Game:
        trips, links = sorted((source.table() for source in sources), key=is_links)
        network = read_links(links, directed=True)
        trips.require_rows()
        named = [name for name in ("id", "client") if trips.has(name)]
        ids = list(trips.index(named[0])) if named else [None] * len(trips)
        ends = trips.labels("origin"), trips.labels("destination")
        terms = trips.numbers("demand", default=1.0), trips.numbers("budget", default=math.inf)
        followers = []
        for row, (origin, destination, demand, budget) in enumerate(
            zip(*ends, *terms, strict=True)
        ):
            with trips.at(row):
                trip = ShortestPath(
                    network, origin, destination, demand, budget=budget, id=ids[row]
                )
            followers.append(trip)
        return Game(followers, network.items)


def _is_trips(table: Table) -> bool:
    return table.has("origin", "destination") and not is_links(table)
