"""The follower who picks a stable set of a graph."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, ClassVar, final

import attrs

from stackelberg import InputError
from stackelberg_combinatorial._model.formulation import Formulation
from stackelberg_combinatorial._model.selection import (
    Name,
    Selection,
    Solver,
    as_demand,
    as_name,
    as_priced,
    as_values,
    check_known,
)

if TYPE_CHECKING:
    from stackelberg.plugins import DataErrors, Surcharges
    from stackelberg_combinatorial._responses.tree_search import TreeSolver


def _as_edges(edges: Iterable[Sequence[Name]]) -> tuple[tuple[str, str], ...]:
    pairs = []
    for position, edge in enumerate(edges):
        is_list = isinstance(edge, Iterable) and not isinstance(edge, str)
        ends = [as_name(end) for end in edge] if is_list else []
        if len(ends) != 2:
            raise InputError(f"edges[{position}] must be a pair of names, not {edge!r}")
        if ends[0] == ends[1]:
            raise InputError(f"edges[{position}] joins {ends[0]!r} to itself")
        pairs.append((ends[0], ends[1]))
    return tuple(pairs)


@final
@attrs.frozen(repr=False, slots=False)
class StableSet(Selection):
    """A customer who picks the things of most value, less their prices, of which no two clash.

    The things are the vertices of a graph, and an edge joins two that clash. Names are text, or
    whole numbers that are turned into text. The cost of an option is its value, negated.

    Attributes:
        values: What each vertex is worth to the customer, by name.
        edges: Pairs of names. The customer takes at most one of each pair.
        priced: The names of the vertices that the leader prices. They are the follower's items.
        demand: How many identical customers it stands for.
        id: Its name in results. The default is its position in the game, counted from 1.
        kind: Its name in game files.

    Raises:
        InputError: A number is negative or not finite, a name is unknown, or an edge is no pair of
            two vertices.

    Examples:
        >>> visitor = StableSet(
        ...     values={"opera": 80, "match": 30, "dinner": 20},
        ...     edges=[("opera", "match"), ("opera", "dinner")],
        ...     priced=["opera"],
        ... )
        >>> visitor.respond({"opera": 25.0}), visitor.respond({"opera": 35.0})
        (Option(cost=-80.0, items=('opera',)), Option(cost=-50.0, items=()))
    """

    kind: ClassVar[str] = "stable-set"

    values: dict[str, float] = attrs.field(converter=as_values, hash=False)
    edges: tuple[tuple[str, str], ...] = attrs.field(converter=_as_edges)
    priced: tuple[str, ...] = attrs.field(converter=as_priced)
    demand: float = attrs.field(default=1.0, converter=as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_known(chain.from_iterable(self.edges), "edges", self.values, "values")
        check_known(self.priced, "priced", self.values, "values")

    def with_surcharges(self, surcharges: "Surcharges") -> "StableSet":
        """Return the same customer, with the `surcharges` taken off its values."""
        values = self._values_after(surcharges)
        edges = [(one, other) for one, other in self.edges if one in values and other in values]
        priced = [name for name in self._priced_after(surcharges) if name in values]
        return attrs.evolve(self, values=values, edges=edges, priced=priced)

    def with_errors(self, errors: "DataErrors") -> "StableSet":
        """Return the same customer, with `errors` in the value of each vertex."""
        return self._with_errors_in("values", errors)

    def _base_costs(self) -> dict[str, float]:
        return {name: 0.0 - value for name, value in self.values.items()}

    def _numbered_edges(self) -> list[tuple[int, int]]:
        number = self._members.number
        return [(number[one], number[other]) for one, other in self.edges]

    def _new_solver(self) -> Solver:
        from stackelberg_combinatorial._responses.portfolio import Portfolio

        return Portfolio(len(self.values), self._tree_solver, lambda: self._formulation().program)

    def _tree_solver(self) -> "TreeSolver":
        from stackelberg_combinatorial._responses.stable_set import StableSetSolver

        return StableSetSolver(self._numbered_edges())

    def _formulation(self) -> Formulation:
        limits = {item: self.values[item] for item in self.priced}
        return self._binary_program(self._numbered_edges(), (-math.inf, 1.0), limits)
