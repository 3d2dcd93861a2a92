"""Make games of traffic, for the leaders that take quantities or minimise travel time.

The traffic chooses among parallel roads whose delays are linear, so its equilibrium has a closed
form. A leader can see only its baskets and its bounds.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs

from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.quantities import Basket, Equilibrium
from stackelberg._model.relations import Relation
from stackelberg._model.surcharges import Surcharges

_TRAVELLERS = 10.0


class _Road(NamedTuple):
    """A road that takes `free_time` plus `slope` for each traveller on it."""

    item: str | None
    free_time: float
    slope: float
    fixed_toll: float = 0.0


def traffic_games() -> dict[str, Game]:
    """Return tiny games of traffic, for revenue, profit and travel time, and under rules."""
    first, second = "item 0", "item 1"
    roads = _Road(None, 9, 0.25), _Road(first, 2, 1), _Road(second, 5, 0.75)
    traffic = Game([_ParallelRoads(roads)])
    delay = traffic.with_rules(objective=TRAVEL_TIME)
    return {
        "traffic": traffic.with_rules(max_price=8),
        "traffic with costs": traffic.with_rules(max_price=8, unit_cost={first: 1.25}),
        "travel time": delay,
        "travel time with limits": delay.with_rules(min_price={second: 3}, max_price={first: 2}),
        "travel time with ticks": delay.with_rules(tick=0.75, max_price=6),
        "travel time with relations": delay.with_rules(
            relations=[Relation(first, "equal", second)], max_price=6
        ),
    }


@attrs.frozen
class _ParallelRoads:
    """Travellers to whom a unit of time is worth a unit of money. The first road has no item."""

    roads: tuple[_Road, ...]

    @property
    def items(self) -> tuple[str, ...]:
        return tuple(road.item for road in self.roads if road.item)

    def buy(self, prices: Mapping[str, float]) -> Basket:
        costs = []
        for road in self.roads:
            toll = prices[road.item] if road.item else 0.0
            costs.append(road.free_time + road.fixed_toll + toll)
        flows = _levelled(costs, [road.slope for road in self.roads])
        quantities = {x.item: flow for x, flow in zip(self.roads, flows, strict=True) if x.item}
        travel_time = self._travel_time(flows)
        return Basket(travel_time, quantities, Equilibrium(travel_time, relative_gap=0.0))

    def most_paid(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Nobody pays more than the free road would take with everybody on it."""
        free = self.roads[0]
        return _TRAVELLERS * (free.free_time + free.slope * _TRAVELLERS)

    def least_travel_time(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Return the system optimum, at which the marginal times of the roads are level."""
        free_times = [road.free_time for road in self.roads]
        return self._travel_time(_levelled(free_times, [2 * road.slope for road in self.roads]))

    def with_surcharges(self, surcharges: Surcharges) -> "_ParallelRoads":
        roads = []
        for road in self.roads:
            if road.item:
                fixed_toll = road.fixed_toll + surcharges.total([road.item])
                item = None if road.item in surcharges.rivals else road.item
                road = road._replace(item=item, fixed_toll=fixed_toll)
            roads.append(road)
        return _ParallelRoads(tuple(roads))

    def _travel_time(self, flows: Sequence[float]) -> float:
        pairs = zip(self.roads, flows, strict=True)
        return sum(flow * (road.free_time + road.slope * flow) for road, flow in pairs)


def _levelled(costs: Sequence[float], slopes: Sequence[float]) -> list[float]:
    """Return the flows at which all roads in use cost the same, and no other road costs less."""
    level = math.inf
    flow_per_level = 0.0
    flow_to_share = _TRAVELLERS
    for cost, slope in sorted(zip(costs, slopes, strict=True)):
        if cost < level:
            flow_per_level += 1 / slope
            flow_to_share += cost / slope
            level = flow_to_share / flow_per_level
    return [max(0.0, (level - cost) / slope) for cost, slope in zip(costs, slopes, strict=True)]
