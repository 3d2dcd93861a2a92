"""Read the delay curves from the edges of a networkx graph.

A graph that has been through GraphML may hold its numbers as text, and one that was built from a
data frame has NaN where a cell was empty.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from stackelberg import InputError
from stackelberg.plugins import located

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T")

_MOST_NAMED = 20
"""A message names this many of a graph's attributes."""


def edge_numbers(
    graph: "nx.Graph[Any]",
    argument: str,
    given: str | float | None,
    check: Callable[[Any, str], T],
    usual: float | None = None,
) -> list[T]:
    """Return a number for each edge, in the order of `graph.edges`.

    Args:
        graph: The graph.
        argument: The argument that gave `given`. It is also the attribute's default name.
        given: The attribute with the numbers, or else one value for all edges.
        check: Takes a value and its name, and returns it in its proper type or raises an error.
        usual: The number of an edge that lacks the attribute. Without one, that is an error.
    """
    if not isinstance(given, str):
        return [check(given, argument)] * graph.number_of_edges()
    defaults = graph.graph.get("edge_default") or {}
    edges = [(tail, head, defaults | data) for tail, head, data in graph.edges(data=True)]
    present = {name: None for _, _, data in edges for name in data}
    if edges and given not in present and (usual is None or given != argument):
        message = f"no edge has the attribute {given!r}"
        if present:
            names = ", ".join(map(repr, list(present)[:_MOST_NAMED]))
            message += f"; `{argument}` may name one that edges have: {names}"
        raise InputError(message)
    numbers = []
    for tail, head, data in edges:
        with located(f"edge ({tail!r}, {head!r})"):
            value = _number(data.get(given))
            if value is None and usual is None:
                raise InputError(f"it has no attribute {given!r}")
            numbers.append(check(usual if value is None else value, given))
    return numbers


def _number(value: object) -> object:
    """Return the number that a text holds, None for a missing value, or else the value itself."""
    if isinstance(value, str):
        try:
            value = float(value.strip() or "nan")
        except ValueError:
            return value
    if (isinstance(value, float) and math.isnan(value)) or type(value).__name__ == "NAType":
        return None
    return value
