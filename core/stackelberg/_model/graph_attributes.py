"""Read the attributes of a networkx graph, for `Network.from_networkx`.

A graph that has been through GraphML or OSMnx holds its numbers and truth values as text, and one
that was built from a data frame has NaN where a cell was empty.
"""

import logging
import math
from collections.abc import Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from stackelberg._base import truth_words
from stackelberg._base.errors import InputError, shown
from stackelberg._model.rules import AMOUNTS_BY_ITEM

if TYPE_CHECKING:
    import networkx as nx

_MOST_NAMED = 20
"""A message names this many of a graph's attributes."""


class EdgeAttributes:
    """The edges of a graph, and the attributes that hold each one's cost, pricing and id.

    A name of None stands for no attribute.

    Raises:
        InputError: No edge has an attribute whose name was given. A default name may be absent.
    """

    def __init__(
        self, graph: "nx.Graph[Any]", cost: str | None, priced: str | None, id: str | None
    ) -> None:
        self._graph = graph
        self._cost = cost
        self._priced = priced
        self._id = id
        self._ids_taken: set[str] = set()
        self._present = {name: None for _, _, data in self.edges() for name in data}
        for argument, name in ("cost", cost), ("priced", priced), ("id", id):
            if name != argument and self._is_absent(name):
                raise InputError(f"no edge has the attribute {name!r}; {self._remedy(argument)}")

    def edges(self) -> Iterator[tuple[Hashable, Hashable, Mapping[Any, Any]]]:
        """Yield each edge's ends and attributes, with the defaults that a GraphML file declares."""
        defaults = self._graph.graph.get("edge_default")
        for tail, head, data in self._graph.edges(data=True):
            yield tail, head, defaults | data if defaults else data

    def fields(self, data: Mapping[Any, Any]) -> tuple[Any, Any, Any]:
        """Return an edge's cost, whether it is priced, and its id. `Link` checks them further."""
        is_priced = _truth(data.get(self._priced), self._priced)
        cost = _number(data.get(self._cost))
        if cost is None and not is_priced:
            message = f"it has no {self._cost!r} attribute, which a link that is not priced needs"
            if self._is_absent(self._cost):
                message += f"; {self._remedy('cost')}"
            elif self._is_absent(self._priced):
                message += f"; {self._remedy('priced')}"
            raise InputError(message)
        return 0.0 if cost is None else cost, is_priced, self._id_in(data, is_priced)

    def _id_in(self, data: Mapping[Any, Any], is_priced: object) -> object:
        name = data.get(self._id)
        if _is_missing(name):
            return None
        if is_priced:
            # GraphML numbers parallel edges by an attribute "id", so OSMnx's edges mostly have "0".
            if str(name) in self._ids_taken:
                raise InputError(
                    f"it and an earlier edge share the id {shown(name)}; "
                    "pass `id=None` to name the links by their ends"
                )
            self._ids_taken.add(str(name))
        return name

    def warn_if_nothing_says_priced(self) -> None:
        """Warn of a graph without the attribute for pricing, though it makes a valid network."""
        if self._is_absent(self._priced):
            logging.getLogger("stackelberg").warning(
                "no edge has the attribute %r, so no link is priced; %s",
                self._priced,
                self._remedy("priced"),
            )

    def warn_of_rules(self) -> None:
        """Warn of attributes such as `unit_cost`, which belong to a game and not to a network."""
        for name in (*AMOUNTS_BY_ITEM, "rival_price"):
            if name in self._present and name != self._cost:
                logging.getLogger("stackelberg").warning(
                    "the edges' attribute %r is not read; give it to Game.with_rules, by item", name
                )

    def _is_absent(self, name: str | None) -> bool:
        return name is not None and name not in self._present and not _is_edgeless(self._graph)

    def _remedy(self, argument: str) -> str:
        if not self._present:
            return "the edges have no attributes at all"
        names = [shown(name) for name in list(self._present)[:_MOST_NAMED]]
        if len(self._present) > _MOST_NAMED:
            names.append("...")
        return f"`{argument}` may name one that edges have: {', '.join(names)}"


def coordinates_of(graph: "nx.Graph[Any]") -> dict[Hashable, Any]:
    """Return the nodes' attribute `pos`, or if no node has that, their numbers `x` and `y`."""
    coordinates = {}
    for node, place in graph.nodes(data="pos"):
        if hasattr(place, "__len__") and len(place) == 2:
            coordinates[node] = place
    if coordinates:
        return coordinates
    for node, data in graph.nodes(data=True):
        try:
            place = (float(data["x"]), float(data["y"]))
        except (KeyError, TypeError, ValueError, OverflowError):
            continue  # These names may mean something else, and only pictures need coordinates.
        if math.isfinite(sum(place)):
            coordinates[node] = place
    return coordinates


def _is_edgeless(graph: "nx.Graph[Any]") -> bool:
    return next(iter(graph.edges), None) is None


def _is_missing(value: object) -> bool:
    """Say whether a value is None, NaN or pandas's NA."""
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ == "NAType"


def _number(value: object) -> object:
    """Return the number that a text holds, None for a missing value, or else the value itself."""
    if isinstance(value, str):
        try:
            value = float(value.strip() or "nan")
        except ValueError:
            return value
    return None if _is_missing(value) else value


def _truth(value: object, name: str | None) -> object:
    """Return the truth that a text holds, False for a missing value, or else the value itself."""
    if _is_missing(value):
        return False
    if not isinstance(value, str):
        return value
    word = value.strip().lower()
    if word in truth_words.YES:
        return True
    if word in truth_words.NO or word in ("nan", "none"):  # OSMnx saves missing values as text too.
        return False
    raise InputError(f"its attribute {name!r} must be yes or no, not {shown(value)}")
