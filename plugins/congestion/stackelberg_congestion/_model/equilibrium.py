"""The follower that is a whole network's traffic, in its user equilibrium."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, ClassVar, final

import attrs

from stackelberg import Basket, InputError, Network
from stackelberg.plugins import amount
from stackelberg_congestion._model.columns import (
    as_capacity,
    as_column,
    as_power,
    checked_column,
    link_positions,
)
from stackelberg_congestion._model.trips import Trips, as_classes


@final
@attrs.frozen(init=False, repr=False, slots=False)
class UserEquilibrium:
    """Traffic in which no traveller can lower its own cost by taking another route."""

    kind: ClassVar[str] = "user-equilibrium"

    network: Network
    trips: tuple[Trips, ...]
    capacity: tuple[float | None, ...] = attrs.field(kw_only=True, hash=False)
    b: tuple[float, ...] = attrs.field(kw_only=True, hash=False)
    power: tuple[float, ...] = attrs.field(kw_only=True, hash=False)
    zones: tuple[Hashable, ...] = attrs.field(default=(), kw_only=True, hash=False)
    two_way: tuple[int, ...] = attrs.field(default=(), kw_only=True, hash=False)
    fixed_tolls: tuple[float, ...] = attrs.field(default=(), kw_only=True, hash=False)
    gap: float = attrs.field(default=1e-10, kw_only=True)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __init__(
        self,
        network: Network,
        trips: Trips | Iterable[Trips | Mapping[str, Any]],
        *,
        capacity: float | Iterable[float | None] | None,
        b: float | Iterable[float] = 0.15,
        power: float | Iterable[float] = 4.0,
        zones: Iterable[Hashable] = (),
        two_way: Iterable[int] = (),
        fixed_tolls: Iterable[float] = (),
        gap: float = 1e-10,
        id: str | None = None,
    ) -> None:
        if not isinstance(network, Network):
            raise InputError("network must be a Network; `from_networkx` takes a graph")
        count = len(network.links)
        both_ways = link_positions(two_way, "two_way")
        fixed = as_column(fixed_tolls, "fixed_tolls")
        if fixed:
            fixed = checked_column(fixed, "fixed_tolls", count, "link", amount)
        self.__attrs_init__(
            network,
            as_classes(trips),
            capacity=checked_column(capacity, "capacity", count, "link", as_capacity),
            b=checked_column(b, "b", count, "link", amount),
            power=checked_column(power, "power", count, "link", as_power),
            zones=as_column(zones, "zones"),
            two_way=both_ways if network.directed else tuple(range(count)),
            fixed_tolls=fixed if any(fixed) else (),
            gap=amount(gap, "gap"),
            id=id,
        )

    @property
    def items(self) -> tuple[str, ...]:
        """The ids of the network's priced links."""
        return self.network.items

    def buy(self, prices: Mapping[str, float]) -> Basket | None:
        """Return what the traffic buys at `prices`."""
        raise NotImplementedError
