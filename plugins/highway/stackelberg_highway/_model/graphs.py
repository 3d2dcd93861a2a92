"""Read the segments of a highway, and their capacities, from a networkx graph."""

import logging
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import attrs

from stackelberg import InputError, Link, Network, Rules

if TYPE_CHECKING:
    import networkx as nx


def segments_of(
    graph: "nx.Graph[Any]", capacity: str | None, id: str | None
) -> tuple[Network, dict[str, float]]:
    """Return the network of a graph's edges, and the capacity of each segment that has one."""
    defaults = graph.graph.get("edge_default") or {}  # A GraphML file may declare some.
    edges = [(tail, head, defaults | data) for tail, head, data in graph.edges(data=True)]
    attributes = [data for _, _, data in edges]
    _require(attributes, capacity, "capacity")
    _require(attributes, id, "id")
    for name in attrs.fields_dict(Rules):
        if name != capacity and any(name in data for data in attributes):
            logging.getLogger("stackelberg").warning(
                "the edges' attribute %r is not read; give it to Game.with_rules, by item", name
            )
    links = [Link(tail, head, priced=True, id=_filled(data.get(id))) for tail, head, data in edges]
    network = Network(links, directed=False, coordinates=_coordinates(graph))
    capacities = {}
    for segment, data in zip(network.items, attributes, strict=True):
        most = data.get(capacity)
        if isinstance(most, str):
            with suppress(ValueError):  # The rules refuse any other text, and name the segment.
                most = float(most.strip() or "nan")
        if _filled(most) not in (None, math.inf):
            capacities[segment] = most
    return network, capacities


def _require(attributes: Sequence[Mapping[Any, Any]], name: str | None, argument: str) -> None:
    """Refuse a name that no edge has, unless it is the default, which is the argument's own."""
    present = {key: None for data in attributes for key in data}
    if not attributes or name in (None, argument, *present):
        return
    remedy = "the edges have no attributes at all"
    if present:
        remedy = f"`{argument}` may name one that edges have: {', '.join(map(repr, present))}"
    raise InputError(f"no edge has the attribute {name!r}; {remedy}")


def _filled(value: Any) -> Any:
    """Return the value, or None in place of NaN or pandas's NA."""
    is_nan = isinstance(value, float) and math.isnan(value)
    return None if is_nan or type(value).__name__ == "NAType" else value


def _coordinates(graph: "nx.Graph[Any]") -> Any:
    """Return the coordinates of the segments' ends. Only pictures need them, so bad ones go."""
    import networkx as nx  # Late, to save start-up time.

    ends = nx.Graph()
    ends.add_nodes_from((node, data) for node, data in graph.nodes(data=True) if graph.degree[node])
    try:
        return Network.from_networkx(ends).coordinates
    except InputError:
        return ()
