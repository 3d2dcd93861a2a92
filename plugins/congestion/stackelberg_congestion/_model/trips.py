"""One class of travellers, and the trips that they make."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, final

import attrs

from stackelberg import InputError
from stackelberg.plugins import amount, counted, located
from stackelberg_congestion._model.columns import (
    as_column,
    as_limit,
    checked_column,
    link_positions,
)


class StrandedError(InputError):
    """The prices leave a trip with no route, and it cannot stay home."""


@final
@attrs.frozen(init=False, repr=False)
class Trips:
    """The trips of one class of travellers, such as cars or lorries, in columns.

    A traveller bears `value_of_time` times its route's time, plus `toll_factor` times its tolls. It
    adds `pce` to the flow of each link it takes, and `toll_factor` to the quantity of each item.

    Attributes:
        origins: The node at which each trip begins.
        destinations: The node at which each trip ends.
        demands: How many travellers want to make each trip.
        budgets: For each trip, the most that a traveller will bear, in money, or None if it always
            travels. Where the cheapest route costs just that, part of the demand stays home. One
            amount may be given for all trips. It is None if no trip has a budget.
        value_of_time: The money that one unit of time is worth. It is above zero.
        toll_factor: The multiple of each toll that the class pays. At 0 it is exempt. A link that
            is not offered is closed to it all the same.
        pce: The passenger cars that one of its vehicles counts as, in flows and in the total travel
            time. It is above zero.
        closed: The positions of the links that the class may not use, in either direction.
        name: What reports and errors call the class.

    Raises:
        InputError: The columns differ in length, or a number is not valid.

    Examples:
        >>> Trips(["a", "a"], ["b", "c"], [900, 300], toll_factor=2.5, name="lorries")
        <Trips 'lorries': 2 trips, demand 1200>
    """

    # The hash leaves out the columns, which may have a million rows.
    origins: tuple[Hashable, ...] = attrs.field(hash=False)
    destinations: tuple[Hashable, ...] = attrs.field(hash=False)
    demands: tuple[float, ...] = attrs.field(hash=False)
    budgets: tuple[float | None, ...] | None = attrs.field(default=None, kw_only=True, hash=False)
    value_of_time: float = attrs.field(default=1.0, kw_only=True)
    toll_factor: float = attrs.field(default=1.0, kw_only=True)
    pce: float = attrs.field(default=1.0, kw_only=True)
    closed: tuple[int, ...] = attrs.field(default=(), kw_only=True)
    name: str | None = attrs.field(default=None, kw_only=True)

    def __init__(
        self,
        origins: Iterable[Hashable],
        destinations: Iterable[Hashable],
        demands: Iterable[float],
        *,
        budgets: float | Iterable[float | None] | None = None,
        value_of_time: float = 1.0,
        toll_factor: float = 1.0,
        pce: float = 1.0,
        closed: Iterable[int] = (),
        name: str | None = None,
    ) -> None:
        starts = as_column(origins, "origins")
        ends = as_column(destinations, "destinations")
        count = len(starts)
        if len(ends) != count:
            raise InputError(
                f"there are {counted(count, 'origin')} but {counted(len(ends), 'destination')}"
            )
        limits = checked_column(budgets, "budgets", count, "trip", as_limit)
        for field, value in ("value_of_time", value_of_time), ("pce", pce):
            if amount(value, field) == 0:
                raise InputError(f"{field} must be above zero")
        self.__attrs_init__(
            starts,
            ends,
            checked_column(demands, "demands", count, "trip", amount),
            budgets=limits if limits.count(None) < count else None,
            value_of_time=float(value_of_time),
            toll_factor=amount(toll_factor, "toll_factor"),
            pce=float(pce),
            closed=link_positions(closed, "closed"),
            name=None if name is None else str(name),
        )

    def __repr__(self) -> str:
        title = "Trips" if self.name is None else f"Trips {self.name!r}"
        return f"<{title}: {counted(len(self.demands), 'trip')}, demand {sum(self.demands):.7g}>"


def as_classes(given: Trips | Iterable[Trips | Mapping[str, Any]]) -> tuple[Trips, ...]:
    """Return classes of trips, each of which may be given as a mapping of its fields."""
    if isinstance(given, Trips):
        return (given,)
    classes = []
    for position, entry in enumerate(as_column(given, "trips")):
        with located(f"trips[{position}]"):
            classes.append(entry if isinstance(entry, Trips) else _from_fields(entry))
    return tuple(classes)


def _from_fields(fields: object) -> Trips:
    if not isinstance(fields, Mapping):
        raise InputError(f"expected Trips or a mapping of its fields, not {type(fields).__name__}")
    known = attrs.fields_dict(Trips)
    for key in fields:
        if key not in known:
            raise InputError(f"unknown field {key!r}; choose from {', '.join(known)}")
    for key, field in known.items():
        if field.default is attrs.NOTHING and key not in fields:
            raise InputError(f"the field {key!r} is missing")
    return Trips(**fields)


def name_of_trip(classes: Sequence[Trips], row: int) -> str:
    """Return what a message calls the trip at a position among those of all the classes."""
    position = 0
    while row >= len(classes[position].demands):
        row -= len(classes[position].demands)
        position += 1
    trips = classes[position]
    name = f"the trip from {trips.origins[row]!r} to {trips.destinations[row]!r}"
    if trips.name is not None:
        return f"{name} of class {trips.name!r}"
    if len(classes) > 1:
        return f"{name} in trips[{position}]"
    return name
