"""Let the trips of several tables stand in one game: none twice, and each under its own id."""

import math
from collections.abc import Iterable, Sequence

from stackelberg import InputError
from stackelberg_stacksp._formats.roads.road_map import plain_number
from stackelberg_stacksp._formats.roads.trips import Trips


def refuse_copies(all_trips: Sequence[Trips]) -> None:
    """Raise `InputError` if a table has the trips of another, or the total of all others."""
    for later, trips in enumerate(all_trips):
        for earlier in all_trips[:later]:
            are_confirmed = earlier.is_confirmed and trips.is_confirmed
            if (
                earlier.account is not trips.account
                and not are_confirmed
                and _are_same(earlier, trips)
            ):
                raise InputError(
                    f"{earlier.account.name} and {trips.account.name} hold the same trips, "
                    "which would count twice; give only one, or name both after a class, such as am"
                )
    totals = [math.fsum(trips.demands) for trips in all_trips]
    for trips, total in zip(all_trips, totals, strict=True):
        if (
            len(all_trips) > 2
            and "total" in trips.name.lower()
            and math.isclose(2 * total, sum(totals))
        ):
            raise InputError(
                f"{trips.account.name}: {trips.name!r} is the sum of the other trips, which would "
                "count twice; name the files or the columns to use"
            )


def _are_same(one: Trips, other: Trips) -> bool:
    if not math.isclose(math.fsum(one.demands), math.fsum(other.demands)):
        return False
    return _contents(one) == _contents(other)


def _contents(trips: Trips) -> set[str]:
    """Return the trips that have demand, as text, in which NaN equals itself."""
    traits = trips.budgets, trips.values_of_time, trips.toll_factors, trips.uses
    columns = [column for column in traits if column is not None]
    ends = map(plain_number, trips.origins), map(plain_number, trips.destinations)
    rows = zip(trips.demands, *ends, *columns, strict=True)
    return {repr(row) for row in rows if row[0]}


def distinct_ids(all_trips: Sequence[Trips]) -> list[Sequence[str] | None]:
    """Return the ids of each table's trips. Where they would clash, they begin with its name.

    A list that stands alone and has no ids gets None, so that the game numbers its trips.
    """
    if len(all_trips) == 1 and all_trips[0].is_list:
        return [all_trips[0].ids]
    own_ids = [trips.ids for trips in all_trips if trips.ids is not None]
    if len(own_ids) == len(all_trips) and len(set().union(*own_ids)) == sum(map(len, own_ids)):
        return list(own_ids)

    names = [trips.name for trips in all_trips]
    if len(set(names)) < len(names):
        names = [f"{name}{number}" for number, name in enumerate(names, start=1)]
    all_ids: list[Sequence[str] | None] = []
    for name, trips in zip(names, all_trips, strict=True):
        labels: Iterable[object] = range(1, len(trips.demands) + 1)
        # Ids that are made of the ends can clash even in one matrix: a-b to c, and a to b-c.
        if trips.ids is not None and len(set(trips.ids)) == len(trips.ids):
            labels = trips.ids
        all_ids.append([f"{name}:{label}" for label in labels])
    return all_ids
