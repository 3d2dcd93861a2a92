"""Put trips on a road map, to make the game in which traffic slows the roads.

All trips make one follower, a user equilibrium. Its class is another plugin's, and is found by the
kind that it is registered with. Each kind of trip becomes one class of its travellers.
"""

import math
from collections.abc import Hashable, Sequence
from itertools import islice
from typing import Any

import attrs

from stackelberg import Game, InputError, Network
from stackelberg.plugins import follower_class
from stackelberg_stacksp._formats.roads.delay_curves import NEVER_SLOWS
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.routable_trips import routable_trips
from stackelberg_stacksp._formats.roads.trip_ends import TripEnds
from stackelberg_stacksp._formats.roads.trip_kinds import TripKind, TripKinds

_KIND_OF_FOLLOWER = "user-equilibrium"
_ID = "traffic"


@attrs.define
class _Travellers:
    """The trips of one kind, in columns, with their ends as the map has them."""

    origins: list[Hashable] = attrs.Factory(list)
    destinations: list[Hashable] = attrs.Factory(list)
    demands: list[float] = attrs.Factory(list)
    budgets: list[float | None] = attrs.Factory(list)


def congested_game(road_map: RoadMap, all_ends: Sequence[TripEnds], kinds: TripKinds) -> Game:
    """Return the game whose one follower is the traffic of all trips.

    Args:
        road_map: The map, with its delay curves.
        all_ends: The trips of each table, matrix or file, with their ends on the map.
        kinds: The kinds of trip on that map.

    Raises:
        InputError: A trip with demand has no route, no trip is left, or a link that the traffic may
            use has no valid curve.
    """
    by_kind: dict[TripKind, _Travellers] = {}
    for ends in all_ends:
        kinds.explain_values_of_time(ends.trips)
        _add_travellers(ends, kinds, by_kind)
    by_kind = {kind: each for kind, each in by_kind.items() if any(each.demands)}
    if not by_kind:
        raise InputError("no trip uses the roads, so there is no traffic to slow them")
    items = kinds.open_items()

    roads = road_map.with_zones_whole()
    use_of = {kind: str(kinds.use_in_traffic(kind)) for kind in by_kind}
    closed_to = {use: road_map.closed_to(use) for use in dict.fromkeys(use_of.values())}
    closed_to_all = set.intersection(*closed_to.values())
    assert road_map.curves is not None
    for position, fault in road_map.curves.faults.items():
        if position not in closed_to_all:
            raise InputError(fault)
    # A tolled footbridge stays, so that the items are those of the game without congestion.
    is_item = set(items)
    kept = [
        position
        for position, link in enumerate(roads.links)
        if position not in closed_to_all or (link.priced and link.id in is_item)
    ]

    network = Network([roads.links[position] for position in kept])
    points = road_map.coordinates
    coordinates = {node: points[node] for node in network.nodes if node in points}
    closed_among_kept = {use: _renumbered(closed, kept) for use, closed in closed_to.items()}
    classes = [
        _class_of(kind, travellers, closed_among_kept[use_of[kind]], roads.zone_of_arrival)
        for kind, travellers in by_kind.items()
    ]
    curves = [road_map.curves.of_link.get(position, NEVER_SLOWS) for position in kept]
    nodes = set(network.nodes)
    user_equilibrium: Any = follower_class(_KIND_OF_FOLLOWER)
    traffic = user_equilibrium(
        attrs.evolve(network, coordinates=coordinates),
        classes,
        capacity=[curve.capacity if curve.capacity < math.inf else None for curve in curves],
        b=[curve.b for curve in curves],
        power=[curve.power for curve in curves],
        zones=[zone for zone in roads.zone_of_arrival.values() if zone in nodes],
        two_way=_renumbered(road_map.two_way, kept),
        id=_ID,
    )
    return Game([traffic], items)


def _add_travellers(ends: TripEnds, kinds: TripKinds, by_kind: dict[TripKind, _Travellers]) -> None:
    """Add the trips of one table that join the traffic to the travellers of their kind."""

    def network_and_factor(kind: TripKind) -> tuple[Network, float]:
        is_left_out = kinds.use_in_traffic(kind) is None
        return kinds.network(kind.use), 0.0 if is_left_out else 1.0

    def travellers_of(kind: TripKind) -> _Travellers:
        return by_kind.setdefault(kind, _Travellers())

    trips = ends.trips
    networks = kinds.for_each(trips, network_and_factor)
    travellers_in_row = list(islice(kinds.for_each(trips, travellers_of), len(trips.demands)))
    for row, trip in routable_trips(
        ends, networks, keeps_stays=False, factor_zero_means="are not made by road"
    ):
        travellers = travellers_in_row[row]
        travellers.origins.append(trip.origin)
        travellers.destinations.append(trip.destination)
        travellers.demands.append(trip.demand)
        travellers.budgets.append(trip.budget)
    if any(pce > 0 and pce != 1 for pce in set(trips.pces or ())):
        trips.account.note("a vehicle counts as its pce in the flows and in the total travel time")


def _class_of(
    kind: TripKind,
    travellers: _Travellers,
    closed: Sequence[int],
    zone_of_arrival: dict[Hashable, Hashable],
) -> dict[str, object]:
    """Return the fields of one class of the user equilibrium."""
    has_budgets = any(budget is not None for budget in travellers.budgets)
    return {
        "origins": travellers.origins,
        "destinations": [zone_of_arrival.get(node, node) for node in travellers.destinations],
        "demands": travellers.demands,
        "budgets": travellers.budgets if has_budgets else None,
        "value_of_time": kind.value_of_time,
        "toll_factor": kind.toll_factor,
        "pce": kind.pce,
        "closed": closed,
        "name": kind.name or None,
    }


def _renumbered(positions: set[int], kept: Sequence[int]) -> list[int]:
    """Return where some of the map's links are among the kept ones."""
    return [new for new, old in enumerate(kept) if old in positions]
