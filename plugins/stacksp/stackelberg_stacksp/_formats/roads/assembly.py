"""Put trips on a road map, to make the game.

A trip with the value of time v and the toll factor f bears v * cost + f * toll. It chooses as one
that bears (v / f) * cost + toll, and it pays as f such trips do. So it becomes a plain trip on a
copy of the network whose costs are scaled by v / f, with its budget divided by f and its demand
multiplied by f. No leader needs to know of classes.
"""

import math
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import TypeVar

import attrs

from stackelberg import Game, InputError, Network, ShortestPath
from stackelberg.plugins import check_dead_ends, counted, figure
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.several_tables import distinct_ids, refuse_copies
from stackelberg_stacksp._formats.roads.trip_ends import TripEnds
from stackelberg_stacksp._formats.roads.trips import Trips

T = TypeVar("T")


def game_on(road_map: RoadMap, all_trips: Sequence[Trips], value_of_time: float, use: str) -> Game:
    """Return the game of some trips on a map.

    Args:
        road_map: The map.
        all_trips: The trips of each table, matrix or file.
        value_of_time: The money for one unit of cost, for trips that state none.
        use: What trips travel by that state nothing.

    Raises:
        InputError: A trip with demand has no route, two tables have the same trips, or a
            misspelt node has cut a road.
    """
    refuse_copies(all_trips)
    all_ends = [TripEnds(trips, road_map) for trips in all_trips]
    _check_for_cut_roads(road_map, all_ends)
    networks = _Networks(road_map, use)
    followers: list[ShortestPath] = []
    for trips, ends, ids in zip(all_trips, all_ends, distinct_ids(all_trips), strict=True):
        _explain_traits(trips, value_of_time)
        followers += _followers(trips, ends, ids, networks.for_each(trips, value_of_time))
    return Game(followers, networks.open_items())


def _check_for_cut_roads(road_map: RoadMap, all_ends: Sequence[TripEnds]) -> None:
    if road_map.table is None:
        return
    origins = {node for ends in all_ends for node in ends.starts.values()}
    destinations = {node for ends in all_ends for node in ends.stops.values()}
    check_dead_ends(road_map.table, road_map.arcs(), origins, destinations)


def _explain_traits(trips: Trips, value_of_time: float) -> None:
    """Say what becomes of empty values of time, of the one for all, and of toll factors."""
    if trips.values_of_time:
        is_empty = list(map(math.isnan, trips.values_of_time))
        if any(is_empty):
            message = f"the value of time is empty, and counts as {figure(value_of_time)}"
            trips.account.warn(message, trips.place(is_empty.index(True)))
        elif value_of_time != 1:
            trips.account.warn("every trip has its own value of time, so the one for all is unused")
    if any(factor > 0 and factor != 1 for factor in set(trips.toll_factors or ())):
        trips.account.note(
            f"each of its {figure(sum(trips.demands))} travellers counts as its toll factor in the "
            "demand, so that the revenue is the toll times the demand"
        )


class _Networks:
    """The network for each kind of trip. Each is made once, and only if a trip needs it."""

    def __init__(self, road_map: RoadMap, default_use: str) -> None:
        self._road_map = road_map
        self._default_use = default_use
        self._by_use: dict[str, Network] = {}
        self._by_use_and_scale: dict[tuple[str, float], Network] = {}

    def for_each(self, trips: Trips, value_of_time: float) -> Iterable[tuple[Network, float]]:
        """Return the network and the toll factor of each trip, given the default value of time."""
        if trips.values_of_time is None and trips.toll_factors is None and trips.uses is None:
            return repeat((self._network("", value_of_time), 1.0))

        def traits() -> Iterator[tuple[float, float, str]]:
            values = _or_else(trips.values_of_time, math.nan)
            factors = _or_else(trips.toll_factors, math.nan)
            return zip(values, factors, _or_else(trips.uses, ""), strict=False)

        by_traits = {}
        for own_traits in dict.fromkeys(traits()):  # Every NaN is one object, and so one key.
            value, factor, use = own_traits
            if math.isnan(value):
                value = value_of_time
            if math.isnan(factor):
                factor = 1.0
            by_traits[own_traits] = self._network(use, value / (factor or 1.0)), factor
        return map(by_traits.__getitem__, traits())

    def _network(self, use: str, scale: float) -> Network:
        """Return the network of the links that are open to a use, with its costs times `scale`."""
        if not use:
            use = self._default_use
            if self._road_map.uses and use not in self._by_use:
                self._road_map.uses.require_links_for(use)
        if (use, scale) not in self._by_use_and_scale:
            if use not in self._by_use:
                self._by_use[use] = self._road_map.network_for(use)
            self._by_use_and_scale[use, scale] = self._by_use[use].scaled(scale)
        return self._by_use_and_scale[use, scale]

    def open_items(self) -> list[str]:
        """Return the priced links that some trip may use, and warn of the others."""
        networks = list(self._by_use.values()) or [self._network("", 1.0)]
        is_open = {item for network in networks for item in network.items}
        priced = [str(link.id) for link in self._road_map.links if link.priced]
        if closed := [item for item in priced if item not in is_open]:
            self._road_map.account.warn(
                f"{counted(len(closed), 'tolled link')}, such as {closed[0]!r}, "
                "cannot be used by any trip, and so will have no price"
            )
        return [item for item in priced if item in is_open]


def _followers(
    trips: Trips,
    ends: TripEnds,
    ids: Sequence[str] | None,
    networks_and_factors: Iterable[tuple[Network, float]],
) -> list[ShortestPath]:
    """Return a follower for each trip, except those that cannot matter."""
    followers = []
    kept_rows = array("q")
    stranded_rows = []
    left_out = Counter[str]()
    # A list of trips between nodes keeps those that stay in place, so that results match its rows.
    keeps_stays = trips.is_list and not ends.are_zones
    starts = ends.starts
    stops = ends.stops
    known_as = ends.known_as
    rows = zip(
        trips.origins,
        trips.destinations,
        trips.demands,
        _or_else(ids, None),
        _or_else(trips.budgets, None),
        networks_and_factors,
        strict=False,
    )
    for row, (origin, destination, demand, name, budget, (network, factor)) in enumerate(rows):
        start = starts[origin]
        stop = stops[destination]
        stays = known_as[origin] == known_as[destination] and start is not None
        if stays and not (keeps_stays and start == stop):
            left_out["stay in one place"] += 1
            continue
        if factor == 0:
            left_out["pay no toll"] += 1
            continue
        if factor != 1:
            demand *= factor
            if budget is not None:
                budget /= factor
        try:
            followers.append(ShortestPath(network, start, stop, demand, budget=budget, id=name))
            kept_rows.append(row)
        except InputError:
            if not demand:
                left_out["have no route and no demand"] += 1
            elif ends.may_drop(origin, destination):
                stranded_rows.append(row)
            else:
                cause = ends.why_no_route(origin, destination)
                raise InputError(f"{trips.place(row)}: {cause}") from None

    if stranded_rows:
        lost = figure(sum(trips.demands[row] for row in stranded_rows))
        count = len(stranded_rows)
        message = f"trips with no route are left out: {count:,}, with a demand of {lost}"
        trips.account.warn(message, trips.place(stranded_rows[0]))
    for reason, count in left_out.items():
        trips.account.note(f"trips that {reason} are left out: {count:,}")
    if ids is None and len(followers) < len(trips.demands):
        # The others keep the numbers of their rows.
        numbered = zip(followers, kept_rows, strict=True)
        return [attrs.evolve(trip, id=str(row + 1)) for trip, row in numbered]
    return followers


def _or_else(column: Sequence[T] | None, default: T) -> Iterable[T]:
    return repeat(default) if column is None else column
