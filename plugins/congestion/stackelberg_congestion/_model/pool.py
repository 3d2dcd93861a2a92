"""The twin of some user equilibria that searches ask, which re-solves from its last flows."""

import threading
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from stackelberg import Basket, Equilibrium

if TYPE_CHECKING:
    from stackelberg_congestion._assignment.solver import Solver


class Member(Protocol):
    """What a pool needs of a `UserEquilibrium`."""

    @property
    def items(self) -> tuple[str, ...]: ...

    def most_paid(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float: ...

    def least_travel_time(
        self, lowest: Mapping[str, float], highest: Mapping[str, float]
    ) -> float: ...

    def _solver(self) -> "Solver": ...

    def _buy_from(self, solver: "Solver", prices: Mapping[str, float]) -> Basket | None: ...


class Pool:
    """Buys what its members buy together. Each has its own roads, and slows none of the others.

    Every thread has its own last flows, so that one search does not change another's answers.
    """

    def __init__(self, members: Sequence[Member]) -> None:
        self._members = tuple(members)
        self._own = threading.local()
        self.items = tuple({item: None for member in members for item in member.items})

    def __reduce__(self) -> tuple[Any, ...]:
        return Pool, (self._members,)

    def buy(self, prices: Mapping[str, float]) -> Basket | None:
        """Return the sum of the members' baskets, with the largest of their gaps."""
        if not hasattr(self._own, "solvers"):
            self._own.solvers = [member._solver() for member in self._members]
        cost = 0.0
        travel_time = 0.0
        gap = 0.0
        quantities: dict[str, float] = {}
        for member, solver in zip(self._members, self._own.solvers, strict=True):
            basket = member._buy_from(solver, prices)
            if basket is None:
                return None
            assert basket.equilibrium is not None
            cost += basket.cost
            travel_time += basket.equilibrium.travel_time
            gap = max(gap, basket.equilibrium.relative_gap)
            for item, units in basket.quantities.items():
                quantities[item] = quantities.get(item, 0.0) + units
        return Basket(cost, quantities, Equilibrium(travel_time, gap))

    def most_paid(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Return the sum of the members' bounds on what they pay."""
        return sum(member.most_paid(lowest, highest) for member in self._members)

    def least_travel_time(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Return the sum of the members' bounds on their travel time."""
        return sum(member.least_travel_time(lowest, highest) for member in self._members)
