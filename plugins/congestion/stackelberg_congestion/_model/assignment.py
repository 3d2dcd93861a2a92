"""What the traffic does at some prices: its flows and times, and who pays."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, final

import attrs

from stackelberg_congestion._model.trips import Trips

if TYPE_CHECKING:
    from stackelberg.arrays import Floats, Ints
    from stackelberg_congestion._assignment.solver import Solver


@final
@attrs.frozen(eq=False, repr=False, kw_only=True)
class Assignment:
    """A user equilibrium, as `UserEquilibrium.assign` returns it. Its arrays are read-only.

    `links`, `flows` and `times` have an entry for each direction of travel: first every link from
    its tail to its head, and then each two-way link from its head to its tail.

    `travellers`, `tolls_paid`, `time_spent` and `least_costs` have an array for each class in
    `UserEquilibrium.trips`, with an entry for each of its trips. A trip that has no demand, or that
    ends where it begins, costs nothing. Where routes tie, the equilibrium does not settle which
    trips take which, so `tolls_paid` and `time_spent` are one of several possible divisions.

    Attributes:
        links: The position of each direction's link.
        flows: The traffic in each direction, in passenger cars.
        times: The time that each direction takes.
        travel_time: The time that all travellers spend together, each counted as its `pce`.
        potential: Beckmann's potential, which the equilibrium minimises. It is in units of time,
            and includes all tolls and the budgets of those who stay home.
        relative_gap: What all travellers could save by each changing its route alone, in units of
            time, as a share of `travel_time`.
        quantities: The flow on each item's link, with each traveller counted by its toll factor.
        travellers: How many travel. The rest of the demand stays home.
        tolls_paid: What those travellers together pay the leader.
        time_spent: The time that they spend together.
        least_costs: What one traveller bears in money: the cost of the cheapest route, or the
            budget if that is less.
    """

    links: "Ints"
    flows: "Floats"
    times: "Floats"
    travel_time: float
    potential: float
    relative_gap: float
    quantities: Mapping[str, float]
    travellers: tuple["Floats", ...]
    tolls_paid: tuple["Floats", ...]
    time_spent: tuple["Floats", ...]
    least_costs: tuple["Floats", ...]

    def __repr__(self) -> str:
        return (
            f"<Assignment: travel time {self.travel_time:.7g}, "
            f"relative gap {self.relative_gap:.1e}>"
        )


def assignment_of(
    solver: "Solver", classes: Sequence[Trips], items: Sequence[str], tolls: "Floats"
) -> Assignment:
    """Return the state of a solver that has settled at these tolls by item."""
    import numpy as np

    demand = solver.demand
    ends = np.cumsum([len(trips.demands) for trips in classes], dtype=np.int64)
    demands = np.concatenate([np.empty(0), *(trips.demands for trips in classes)])

    sizes = [len(trips.demands) for trips in classes]
    pce = np.repeat([trips.pce for trips in classes], sizes)[demand.row]

    def by_class(by_trip: "Floats", elsewhere: "Floats | float" = 0.0) -> tuple["Floats", ...]:
        given_order = np.full(len(demands), elsewhere)
        given_order[demand.row] = by_trip
        given_order.flags.writeable = False
        return tuple(np.split(given_order, ends)[:-1])

    charged = np.append(np.where(np.isfinite(tolls), tolls, 0.0), 0.0)[solver.roads.item]
    links = solver.roads.link.copy()
    flows = solver.flow.copy()
    times = solver.time.copy()
    for array in links, flows, times:
        array.flags.writeable = False
    return Assignment(
        links=links,
        flows=flows,
        times=times,
        travel_time=solver.travel_time(),
        potential=solver.potential(),
        relative_gap=solver.relative_gap,
        quantities=MappingProxyType(dict(zip(items, solver.quantities().tolist(), strict=True))),
        travellers=by_class(np.maximum(demand.volume - solver.at_home(), 0.0) / pce, demands),
        tolls_paid=by_class(demand.toll_factor * solver.sums_along(charged)),
        time_spent=by_class(solver.sums_along(times) / pce),
        least_costs=by_class(demand.value_of_time * solver.least_cost * pce),
    )
