"""The follower who buys a set cover."""

import math
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, final

import attrs

from stackelberg import InputError
from stackelberg_combinatorial._model.formulation import Formulation
from stackelberg_combinatorial._model.selection import (
    Name,
    Selection,
    Solver,
    amounts_by_name,
    as_demand,
    as_names,
    as_priced,
    by_name,
    check_known,
)

if TYPE_CHECKING:
    from stackelberg.plugins import DataErrors, Surcharges
    from stackelberg_combinatorial._responses.tree_search import TreeSolver


def _as_sets(sets: Mapping[Any, Iterable[Name]]) -> dict[str, tuple[str, ...]]:
    named = by_name(sets, "sets")
    return {name: as_names(elements, f"the set {name!r}") for name, elements in named.items()}


def _as_costs(costs: Mapping[Any, float]) -> dict[str, float]:
    return amounts_by_name(costs, "cost")


def _as_elements(elements: Iterable[Name] | None) -> tuple[str, ...] | None:
    return None if elements is None else as_names(elements, "elements")


@final
@attrs.frozen(repr=False, slots=False)
class SetCover(Selection):
    """A customer who buys the cheapest sets that together hold every element that it needs.

    Names are text, or whole numbers that are turned into text.

    Attributes:
        sets: The elements of each set, by the set's name.
        costs: What each set costs the customer besides the leader's price, by name.
        priced: The names of the sets that the leader prices. They are the follower's items.
        demand: How many identical customers it stands for.
        id: Its name in results. The default is its position in the game, counted from 1.
        elements: The elements that it needs. The default is all that are in some set.
        kind: Its name in game files.

    Raises:
        InputError: A number is negative or not finite, a name is unknown, or an element is in no
            set.

    Examples:
        >>> viewer = SetCover(
        ...     sets={"all": ["news", "sport"], "news": ["news"], "sport": ["sport"]},
        ...     costs={"all": 0, "news": 6, "sport": 9},
        ...     priced=["all"],
        ... )
        >>> viewer.respond({"all": 12.0}), viewer.respond({"all": 18.0})
        (Option(cost=0.0, items=('all',)), Option(cost=15.0, items=()))
    """

    kind: ClassVar[str] = "set-cover"

    sets: dict[str, tuple[str, ...]] = attrs.field(converter=_as_sets, hash=False)
    costs: dict[str, float] = attrs.field(converter=_as_costs, hash=False)
    priced: tuple[str, ...] = attrs.field(converter=as_priced)
    demand: float = attrs.field(default=1.0, converter=as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)
    elements: tuple[str, ...] | None = attrs.field(
        default=None, kw_only=True, converter=_as_elements
    )

    def __attrs_post_init__(self) -> None:
        check_known(self.sets, "sets", self.costs, "costs")
        check_known(self.costs, "costs", self.sets, "sets")
        check_known(self.priced, "priced", self.sets, "sets")
        for element, holders in self._holders().items():
            if not holders:
                raise InputError(f"the element {element!r} is in no set, so there is no cover")

    def with_surcharges(self, surcharges: "Surcharges") -> "SetCover":
        """Return the same customer, with the `surcharges` added to its costs."""
        costs = self._costs_after(surcharges)
        return attrs.evolve(self, costs=costs, priced=self._priced_after(surcharges))

    def with_errors(self, errors: "DataErrors") -> "SetCover":
        """Return the same customer, with `errors` in the cost of each set."""
        return self._with_errors_in("costs", errors)

    def why_captive(self) -> str:
        """Name an element that only priced sets hold."""
        priced = set(self.priced)
        element = next(x for x, holders in self._holders().items() if priced.issuperset(holders))
        return f"only priced sets hold its element {element!r}"

    def _holders(self) -> dict[str, list[str]]:
        """Return the sets that hold each needed element."""
        needed = chain.from_iterable(self.sets.values()) if self.elements is None else self.elements
        holders: dict[str, list[str]] = {element: [] for element in needed}
        for name, elements in self.sets.items():
            for element in elements:
                if element in holders:
                    holders[element].append(name)
        return holders

    def _numbered_holders(self) -> list[list[int]]:
        number = self._members.number
        return [[number[name] for name in holders] for holders in self._holders().values()]

    def _base_costs(self) -> dict[str, float]:
        return self.costs

    def _new_solver(self) -> Solver:
        from stackelberg_combinatorial._responses.portfolio import Portfolio

        return Portfolio(len(self.sets), self._tree_solver, lambda: self._formulation().program)

    def _tree_solver(self) -> "TreeSolver":
        from stackelberg_combinatorial._responses.set_cover import SetCoverSolver

        return SetCoverSolver(len(self.sets), self._numbered_holders())

    def _formulation(self) -> Formulation:
        # From this price on, the cheapest unpriced set for each of its elements does as well.
        priced = set(self.priced)
        limits = {item: 0.0 - self.costs[item] for item in self.priced}
        for holders in self._holders().values():
            rival = min((self.costs[x] for x in holders if x not in priced), default=math.inf)
            for item in priced.intersection(holders):
                limits[item] += rival
        limits = {item: max(0.0, limit) for item, limit in limits.items() if limit < math.inf}
        return self._binary_program(self._numbered_holders(), (1.0, math.inf), limits)
