"""Read a road network from GraphML, as OSMnx or networkx saves it, with networkx.

The edges become a table with a column for each attribute, and are then read like any other table of
links. networkx is imported late, to save start-up time.
"""

import io
import math
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any, ClassVar

import attrs

from stackelberg import Game, InputError
from stackelberg.plugins import Source, located
from stackelberg_stacksp._formats.roads.link_table_format import LinkTableFormat, parts_beside
from stackelberg_stacksp._formats.roads.names import as_links
from stackelberg_stacksp._formats.roads.parts import sort_into_parts

_ROOT_ELEMENT = re.compile(r"<(\w+:)?graphml[\s>]")
_OPENING_CHARACTERS = 5_000

_ENDS = ("from", "to")


@attrs.frozen(kw_only=True)
class GraphMl(LinkTableFormat):
    """The format of a GraphML file of the roads, with trips in any form.

    An edge's cost is its `travel_time`, or else comes from its `length` and any `speed_kph`. It is
    tolled if its attribute `priced` or `toll` says so, or if a table `from,to` lists it.
    """

    name: ClassVar[str] = "road-graph"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return False. A graph may be a mere map, or another plugin's, so `picks` decides."""
        return False

    def picks(self, sources: Sequence[Source]) -> list[Source]:
        """Return one GraphML file and what goes with it, unless the rest has its own network."""
        graphs = list(filter(is_graphml, sources))
        others = [source for source in sources if source not in graphs]
        if len(graphs) != 1 or any(map(_belongs_to_other_game, others)):
            return []
        parts = sort_into_parts(others, "needed")
        return [source for source in sources if source not in parts.foreign]

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: The files, in any order.

        Returns:
            A game with one `ShortestPath` for each trip, or under congestion one follower for all.

        Raises:
            InputError: The file is damaged, an attribute is missing or faulty, or a trip has no
                route. A message counts the edges as rows, from 2.
        """
        [source] = filter(is_graphml, sources)
        graph = _graph_in(source)
        table = as_links(source.use_as_table(_edge_rows(graph)))
        table.account.holds = "links (GraphML)"
        others = [other for other in sources if other is not source]
        made_by = str(graph.graph.get("created_with")).lower()
        is_osmnx = "osmid" in table.columns or "osmnx" in made_by
        parts = parts_beside(table, others, is_osmnx)
        road_map = self._road_map(table, parts, is_osmnx, is_undirected=not graph.is_directed())
        road_map.coordinates = _coordinates(graph) | road_map.coordinates
        return self._game(road_map, parts, self.use)


def is_graphml(source: Source) -> bool:
    """Return whether a source opens as a GraphML file does."""
    with suppress(InputError):
        return bool(_ROOT_ELEMENT.search(source.text()[:_OPENING_CHARACTERS]))
    return False


def _belongs_to_other_game(source: Source) -> bool:
    """Return whether a source lists links of its own, or customers with budgets."""
    with suppress(InputError):
        table = as_links(source.table())
        return table.has("from", "to", "cost", "priced") or table.has("customer", "budget")
    return False


def _graph_in(source: Source) -> Any:
    import networkx as nx

    # The text is decoded already, so any encoding that it declares no longer holds.
    text = re.sub(r"^\s*<\?xml[^>]*>", "", source.text())
    with located(source.name or "the file"):
        try:
            return nx.read_graphml(io.BytesIO(text.encode()), force_multigraph=True)
        except (SyntaxError, LookupError, ValueError, TypeError, nx.NetworkXError) as error:
            raise InputError(f"this GraphML is damaged: {error}") from None


def _edge_rows(graph: Any) -> list[list[str]]:
    """Return a header, and a row of text for each edge."""
    defaults = graph.graph.get("edge_default", {})
    # networkx takes an edge's id for its key. Whole numbers only tell parallel edges apart.
    keys = [key for _, _, key in graph.edges(keys=True)]
    has_ids = len(set(keys)) == len(keys) and not all(isinstance(key, int) for key in keys)
    edges = []
    for tail, head, key, data in graph.edges(keys=True, data=True):
        own_id = {"id": key} if has_ids else {}
        attributes = own_id | defaults | data
        if graph.number_of_edges(tail, head) > 1 and not has_ids:
            attributes["key"] = key
        if str(attributes.get("toll")).startswith("["):  # OSMnx has joined several stretches.
            attributes["toll"] = "'yes'" in attributes["toll"]
        edges.append((tail, head, attributes))
    # The graph itself says which way an edge runs. OSMnx's `oneway` describes the street.
    names = {name: None for _, _, data in edges for name in data if name not in (*_ENDS, "oneway")}
    rows = [[*_ENDS, *names]]
    for tail, head, data in edges:
        rows.append([tail, head, *(str(data.get(name, "")) for name in names)])
    return rows


def _coordinates(graph: Any) -> dict[Hashable, tuple[float, float]]:
    points: dict[Hashable, tuple[float, float]] = {}
    for node, data in graph.nodes(data=True):
        with suppress(KeyError, ValueError):
            x = float(data["x"])
            y = float(data["y"])
            if math.isfinite(x + y):
                points[node] = x, y
    return points
