"""Read the delay curves from the edges of a networkx graph.

A graph that has been through GraphML may hold its numbers as text, and one that was built from a
data frame has NaN where a cell was empty.
"""

import math
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from stackelberg import InputError
from stackelberg.plugins import located

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T")

_MOST_NAMED = 20
"""A message names this many of a graph's attributes."""

_OTHER_NAMES = {
    "b": re.compile(r"((vdf|bpr)[ _]?)?(alpha1?|b)", re.IGNORECASE),
    "power": re.compile(r"((vdf|bpr)[ _]?)?(beta1?|power|exponent)", re.IGNORECASE),
}
"""The names that the numbers with a usual value also go by."""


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
        usual: The number of an edge that lacks the attribute. Without one, that is an error. So
            it is if the edge has another attribute that may be meant.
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
            fault = f"it has no attribute {given!r}"
            if argument == "capacity" and (value is None or value == 0):
                fault = fault if value is None else f"{given} must be above zero"
                raise InputError(f"{fault}; an edge that never slows has `math.inf`")
            if value is None and usual is None:
                raise InputError(fault)
            if value is None and (other := _lookalike(argument, data)):
                raise InputError(
                    f"{fault}, but has {other!r}; pass `{argument}={other!r}` if that is the "
                    f"{argument} of its delay curve, or else a number such as {usual:g}"
                )
            numbers.append(check(usual if value is None else value, given))
    return numbers


def _lookalike(argument: str, data: Mapping[Any, object]) -> str | None:
    """Return an attribute of an edge that may hold its b, or its power."""
    filled = [str(name) for name, value in data.items() if _number(value) is not None]
    if argument == "power" and "b" in filled and not {"a", "alpha"}.isdisjoint(filled):
        return "b"
    return next(filter(_OTHER_NAMES[argument].fullmatch, filled), None)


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
