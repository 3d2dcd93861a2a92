"""Keep the trips of a table that have a route, and refuse or report the others."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from stackelberg import InputError, Network, ShortestPath
from stackelberg.plugins import figure
from stackelberg_stacksp._formats.roads.trip_ends import TripEnds
from stackelberg_stacksp._formats.roads.trip_kinds import or_else


def routable_trips(
    ends: TripEnds,
    networks_and_factors: Iterable[tuple[Network, float]],
    ids: Sequence[str] | None = None,
    *,
    keeps_stays: bool,
    factor_zero_means: str,
) -> Iterator[tuple[int, ShortestPath]]:
    """Yield the row and the follower of each trip, except those that cannot matter.

    Args:
        ends: The trips of one table, with their ends on the map.
        networks_and_factors: Each trip's network, and a factor that multiplies its demand and
            divides its budget. A trip with a factor of zero is left out.
        ids: Each trip's id, if they have any.
        keeps_stays: Whether to keep a trip from a node to itself.
        factor_zero_means: What a note says of those left out for that, such as "pay no toll".

    Raises:
        InputError: A trip with demand has no route.
    """
    trips = ends.trips
    stranded_rows = []
    left_out = Counter[str]()
    starts = ends.starts
    stops = ends.stops
    known_as = ends.known_as
    rows = zip(
        trips.origins,
        trips.destinations,
        trips.demands,
        or_else(ids, None),
        or_else(trips.budgets, None),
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
            left_out[factor_zero_means] += 1
            continue
        if factor != 1:
            demand *= factor
            if budget is not None:
                budget /= factor
        try:
            follower = ShortestPath(network, start, stop, demand, budget=budget, id=name)
        except InputError:
            if not demand:
                left_out["have no route and no demand"] += 1
            elif ends.may_drop(origin, destination):
                stranded_rows.append(row)
            else:
                cause = ends.why_no_route(origin, destination)
                raise InputError(f"{trips.place(row)}: {cause}") from None
        else:
            yield row, follower

    if stranded_rows:
        lost = figure(sum(trips.demands[row] for row in stranded_rows))
        count = len(stranded_rows)
        message = f"trips with no route are left out: {count:,}, with a demand of {lost}"
        trips.account.warn(message, trips.place(stranded_rows[0]))
    for reason, count in left_out.items():
        trips.account.note(f"trips that {reason} are left out: {count:,}")
