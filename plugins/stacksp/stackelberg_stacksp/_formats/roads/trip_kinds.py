"""Tell which trips are of one kind, and give each kind the network that is open to it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple, TypeVar

from stackelberg import Network
from stackelberg.plugins import counted, figure
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.trips import Trips
from stackelberg_stacksp._formats.roads.uses import MOTORLESS_USES

T = TypeVar("T")


class TripKind(NamedTuple):
    """What some trips have in common, with the defaults filled in.

    Attributes:
        name: The name of their class, or else of their table.
        value_of_time: Their money for one unit of the links' costs.
        toll_factor: How many times the toll they pay.
        pce: How many passenger cars each counts as in the traffic.
        use: What they travel by, or nothing for the default.
    """

    name: str
    value_of_time: float
    toll_factor: float
    pce: float
    use: str


class TripKinds:
    """The kinds of trip on one map. Each network is made once, and only if a trip needs it.

    Args:
        road_map: The map.
        value_of_time: The money for one unit of cost, for trips that state none.
        default_use: What trips travel by that state nothing.
    """

    def __init__(self, road_map: RoadMap, value_of_time: float, default_use: str) -> None:
        self._road_map = road_map
        self._value_of_time = value_of_time
        self._default_use = default_use
        self._by_use: dict[str, Network] = {}
        self._by_use_and_scale: dict[tuple[str, float], Network] = {}

    def for_each(self, trips: Trips, make: Callable[[TripKind], T]) -> Iterable[T]:
        """Return what `make` gives for each trip's kind. It is not called again for like rows."""
        columns = trips.classes, trips.values_of_time, trips.toll_factors, trips.pces, trips.uses
        if all(column is None for column in columns):
            return repeat(make(TripKind(trips.name, self._value_of_time, 1.0, 1.0, "")))

        def traits() -> Iterator[tuple[str, float, float, float, str]]:
            return zip(
                or_else(trips.classes, ""),
                or_else(trips.values_of_time, math.nan),
                or_else(trips.toll_factors, math.nan),
                or_else(trips.pces, math.nan),
                or_else(trips.uses, ""),
                strict=False,
            )

        by_traits = {}
        for own_traits in dict.fromkeys(traits()):  # Every NaN is one object, and so one key.
            name, value, factor, pce, use = own_traits
            value = _stated_or(value, self._value_of_time)
            kind = TripKind(name or trips.name, value, _stated_or(factor), _stated_or(pce), use)
            by_traits[own_traits] = make(kind)
        return map(by_traits.__getitem__, traits())

    def explain_values_of_time(self, trips: Trips) -> None:
        """Say what becomes of empty values of time, and of the one for all."""
        if not trips.values_of_time:
            return
        is_empty = list(map(math.isnan, trips.values_of_time))
        if any(is_empty):
            message = f"the value of time is empty, and counts as {figure(self._value_of_time)}"
            trips.account.warn(message, trips.place(is_empty.index(True)))
        elif self._value_of_time != 1:
            trips.account.warn("every trip has its own value of time, so the one for all is unused")

    def use_in_traffic(self, kind: TripKind) -> str | None:
        """Return the use by which a kind joins the traffic, or None if it walks or the like."""
        use = kind.use or self._default_use
        is_motorless = use.casefold() in MOTORLESS_USES
        if is_motorless and use.casefold() != self._default_use.casefold():
            return None
        return use

    def network(self, use: str, scale: float = 1.0) -> Network:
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
        networks = list(self._by_use.values()) or [self.network("")]
        is_open = {item for network in networks for item in network.items}
        priced = [str(link.id) for link in self._road_map.links if link.priced]
        if closed := [item for item in priced if item not in is_open]:
            self._road_map.account.warn(
                f"{counted(len(closed), 'tolled link')}, such as {closed[0]!r}, "
                "cannot be used by any trip, and so will have no price"
            )
        return [item for item in priced if item in is_open]


def or_else(column: Sequence[T] | None, default: T) -> Iterable[T]:
    """Return a column of trips, or the default for every row if it was not given."""
    return repeat(default) if column is None else column


def _stated_or(number: float, default: float = 1.0) -> float:
    return default if math.isnan(number) else number
