"""Note when a game in which roads never slow would fill its roads far beyond their capacities.

The trips are loaded on their free-flow routes, with no tolls. The test is the delay that the curves
then give, and not the flow over the capacity: some published networks have a capacity of 1
everywhere, with b scaled to suit.

The loading is imported late, so that only a network that may be overloaded waits for scipy.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence

import attrs

from stackelberg.plugins import figure
from stackelberg_stacksp._formats.roads.delay_curves import NEVER_SLOWS, Curve
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.trip_ends import TripEnds
from stackelberg_stacksp._formats.roads.trip_kinds import TripKinds

_NOTED_DELAY = 0.25
"""The note is given once delay adds this share to the time of all trips. With the usual curve, that
takes a flow of 1.14 times the capacity on every link, or of twice on a tenth of them."""

_ARCS_SCANNED = 2_000_000
_ARCS_SCANNED_FOR_A_TRIP = 10
"""The loading stops after this many arcs times origins, and this many more for each trip. That is
about a quarter of a second, and a fifth of the time that it takes to read the trips."""

_Way = tuple[int, bool]
"""The position of a link, and whether it is travelled backwards."""


@attrs.define
class _Demand:
    """The trips that travel by one use, in columns, with nodes by their numbers."""

    origins: list[int] = attrs.Factory(list)
    destinations: list[int] = attrs.Factory(list)
    demands: list[float] = attrs.Factory(list)


def note_overload(road_map: RoadMap, all_ends: Sequence[TripEnds], kinds: TripKinds) -> None:
    """Note the worst link, if the map has curves and the trips would be much slowed by them.

    Args:
        road_map: The map.
        all_ends: The trips of each table, matrix or file, with their ends on the map.
        kinds: The kinds of trip on that map.
    """
    if road_map.curves is None:
        return
    curves = road_map.curves.of_link
    everybody = sum(sum(ends.trips.demands) for ends in all_ends)
    if all(_delay(curve, everybody) < _NOTED_DELAY for curve in set(curves.values())):
        return

    flows = _flows(road_map, all_ends, kinds)
    times = {way: flow * road_map.links[way[0]].cost for way, flow in flows.items()}
    delays = {
        way: _delay(curves.get(way[0], NEVER_SLOWS), flows[way]) for way in times if times[way]
    }
    lost = sum(times[way] * delay for way, delay in delays.items())
    if not delays or lost < _NOTED_DELAY * sum(times.values()):
        return
    worst = max(delays, key=delays.__getitem__)
    position, is_backwards = worst
    capacity = curves[position].capacity
    link = road_map.with_zones_whole().links[position]
    tail, head = (link.head, link.tail) if is_backwards else (link.tail, link.head)
    road_map.account.note(
        f"on their quickest routes the trips overload the roads: the link from {tail} to {head} "
        f"has a flow of {_rounded(flows[worst])} and a capacity of {figure(capacity)}, and would "
        f"take {_rounded(1 + delays[worst], 2)} times as long. The figures assume that roads never "
        "slow; to model the delay, pass `congestion=True`"
    )


def _delay(curve: Curve, flow: float) -> float:
    """Return the share by which a flow lengthens a link's time."""
    if curve.b == 0 or curve.power == 0:
        return 0.0
    try:
        return curve.b * math.pow(flow / curve.capacity, curve.power)
    except OverflowError:
        return math.inf


def _rounded(number: float, digits: int = 3) -> str:
    return figure(float(f"{number:.{digits}g}"))


def _flows(road_map: RoadMap, all_ends: Sequence[TripEnds], kinds: TripKinds) -> dict[_Way, float]:
    """Return the flow on each way of each link, or on a large map that of the busiest origins."""
    from stackelberg_stacksp._formats.roads.free_flow_loading import free_flow_loads

    all_arcs = road_map.arcs()
    all_ways = [(position, False) for position in range(len(road_map.links))]
    all_ways += [(position, True) for position in sorted(road_map.two_way)]
    nodes = dict.fromkeys(node for arc in all_arcs for node in arc)
    number_of = {node: number for number, node in enumerate(nodes)}
    demand_by_use = _demand_by_use(all_ends, kinds, number_of)

    flows: dict[_Way, float] = defaultdict(float)
    for use, demand in demand_by_use.items():
        closed = road_map.closed_to(use)
        arcs = {
            way: (number_of[tail], number_of[head], road_map.links[way[0]].cost)
            for way, (tail, head) in zip(all_ways, all_arcs, strict=True)
            if way[0] not in closed
        }
        if not arcs:
            continue
        scans = _ARCS_SCANNED // len(demand_by_use) + _ARCS_SCANNED_FOR_A_TRIP * len(demand.demands)
        loads = free_flow_loads(
            list(arcs.values()),
            demand.origins,
            demand.destinations,
            demand.demands,
            node_count=len(nodes),
            most_origins=max(1, scans // len(arcs)),
        )
        for way, load in zip(arcs, loads, strict=True):
            flows[way] += load
    return flows


def _demand_by_use(
    all_ends: Sequence[TripEnds], kinds: TripKinds, number_of: dict[Hashable, int]
) -> dict[str, _Demand]:
    """Return the trips that join the traffic, by what they travel by."""
    by_use: dict[str, _Demand] = defaultdict(_Demand)
    for ends in all_ends:
        trips = ends.trips
        starts = {label: number_of.get(node) for label, node in ends.starts.items()}
        stops = {label: number_of.get(node) for label, node in ends.stops.items()}
        uses = kinds.for_each(trips, kinds.use_in_traffic)
        rows = zip(trips.origins, trips.destinations, trips.demands, uses, strict=False)
        for origin, destination, travellers, use in rows:
            start = starts[origin]
            stop = stops[destination]
            if use is not None and start is not None and stop is not None and origin != destination:
                demand = by_use[use]
                demand.origins.append(start)
                demand.destinations.append(stop)
                demand.demands.append(travellers)
    return by_use
