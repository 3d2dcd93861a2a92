"""Put trips on a road map, to make the game in which roads never slow.

A trip with the value of time v and the toll factor f bears v * cost + f * toll. It chooses as one
that bears (v / f) * cost + toll, and it pays as f such trips do. So it becomes a plain trip on a
copy of the network whose costs are scaled by v / f, with its budget divided by f and its demand
multiplied by f. No leader needs to know of classes.
"""

from array import array
from collections.abc import Sequence

import attrs

from stackelberg import Game, Network, ShortestPath
from stackelberg.plugins import figure
from stackelberg_stacksp._formats.roads.routable_trips import routable_trips
from stackelberg_stacksp._formats.roads.several_tables import distinct_ids
from stackelberg_stacksp._formats.roads.trip_ends import TripEnds
from stackelberg_stacksp._formats.roads.trip_kinds import TripKind, TripKinds
from stackelberg_stacksp._formats.roads.trips import Trips


def free_flow_game(all_ends: Sequence[TripEnds], kinds: TripKinds) -> Game:
    """Return the game with one `ShortestPath` for each trip.

    Args:
        all_ends: The trips of each table, matrix or file, with their ends on the map.
        kinds: The kinds of trip on that map.

    Raises:
        InputError: A trip with demand has no route.
    """
    followers: list[ShortestPath] = []
    all_ids = distinct_ids([ends.trips for ends in all_ends])
    for ends, ids in zip(all_ends, all_ids, strict=True):
        kinds.explain_values_of_time(ends.trips)
        _explain_toll_factors(ends.trips)
        followers += _followers(ends, ids, kinds)
    return Game(followers, kinds.open_items())


def _explain_toll_factors(trips: Trips) -> None:
    if any(factor > 0 and factor != 1 for factor in set(trips.toll_factors or ())):
        trips.account.note(
            f"each of its {figure(sum(trips.demands))} travellers counts as its toll factor in the "
            "demand, so that the revenue is the toll times the demand"
        )


def _followers(ends: TripEnds, ids: Sequence[str] | None, kinds: TripKinds) -> list[ShortestPath]:
    """Return a follower for each trip of one table, except those that cannot matter."""

    def network_and_factor(kind: TripKind) -> tuple[Network, float]:
        scale = kind.value_of_time / (kind.toll_factor or 1.0)
        return kinds.network(kind.use, scale), kind.toll_factor

    trips = ends.trips
    # A list of trips between nodes keeps those that stay in place, so that results match its rows.
    keeps_stays = trips.is_list and not ends.are_zones
    networks = kinds.for_each(trips, network_and_factor)
    followers = []
    kept_rows = array("q")
    for row, follower in routable_trips(
        ends, networks, ids, keeps_stays=keeps_stays, factor_zero_means="pay no toll"
    ):
        followers.append(follower)
        kept_rows.append(row)
    if ids is None and len(followers) < len(trips.demands):
        # The others keep the numbers of their rows.
        numbered = zip(followers, kept_rows, strict=True)
        return [attrs.evolve(trip, id=str(row + 1)) for trip, row in numbered]
    return followers
