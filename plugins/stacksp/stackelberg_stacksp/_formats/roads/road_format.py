"""Do what every format of roads does once it has a map: read the trips, and make the game."""

import attrs

from stackelberg import Game
from stackelberg.plugins import Source, ranged
from stackelberg_stacksp._formats.roads.assembly import free_flow_game
from stackelberg_stacksp._formats.roads.classes import (
    apply_classes,
    class_names,
    refuse_unread_pces,
)
from stackelberg_stacksp._formats.roads.congested_assembly import congested_game
from stackelberg_stacksp._formats.roads.file_kinds import Kind
from stackelberg_stacksp._formats.roads.names import as_classes, as_trips, name_of
from stackelberg_stacksp._formats.roads.omx import OmxChoice, trips_in_omx
from stackelberg_stacksp._formats.roads.overload import note_overload
from stackelberg_stacksp._formats.roads.parts import Parts
from stackelberg_stacksp._formats.roads.periods import check_periods
from stackelberg_stacksp._formats.roads.road_map import RoadMap
from stackelberg_stacksp._formats.roads.several_tables import refuse_copies
from stackelberg_stacksp._formats.roads.tntp_trips import trips_in_tntp
from stackelberg_stacksp._formats.roads.trip_choice import (
    MATRICES,
    is_meant,
    is_named_as_skim,
    is_named_as_trips,
)
from stackelberg_stacksp._formats.roads.trip_ends import ends_on
from stackelberg_stacksp._formats.roads.trip_kinds import TripKinds
from stackelberg_stacksp._formats.roads.trip_list import trips_in_list
from stackelberg_stacksp._formats.roads.trip_matrix import corner_of, trips_in_matrix
from stackelberg_stacksp._formats.roads.trips import Trips
from stackelberg_stacksp._formats.roads.uses import DEFAULT_USE


@attrs.frozen(kw_only=True)
class RoadFormat:
    """The options that all formats of roads share.

    Attributes:
        value_of_time: The money for one unit of a link's cost, for trips that state none. Tolls
            come out in this money.
        congestion: Whether traffic slows each link, by its capacity. The game then has one
            follower, the user equilibrium of all trips.
        drop_unreachable: Whether to leave out the trips that have no route.
        matrices: The matrices of an OMX file that hold trips, separated by commas.
        lookup: The lookup of an OMX file that has the zones.
    """

    value_of_time: float = ranged(1.0, 1e-12, 1e12, "money for one unit of a link's cost")
    congestion: bool = attrs.field(
        default=False, metadata={"help": "let traffic slow each link, by its capacity"}
    )
    drop_unreachable: bool = attrs.field(
        default=False, metadata={"help": "leave out the trips that have no route"}
    )
    matrices: str | None = attrs.field(
        default=None, metadata={"help": "the OMX matrices that hold trips, separated by commas"}
    )
    lookup: str | None = attrs.field(
        default=None, metadata={"help": "the OMX lookup that has the zones"}
    )

    def _game(self, road_map: RoadMap, parts: Parts, use: str = DEFAULT_USE) -> Game:
        """Return the game of the parts' trips on a map, and enter what is left out."""
        classes = parts.table("classes")
        if classes is not None:
            classes = as_classes(classes)
        names = class_names(classes)
        all_trips = []
        for kind, source in parts.trips:
            is_confirmed = is_meant(source, kind, names)
            own_trips = self._trips_in(kind, source, road_map, names)
            for trips in own_trips:
                trips.is_confirmed = is_confirmed
            if len(parts.trips) > 1 and not is_confirmed and not is_named_as_trips(source):
                _question_addition(kind, source, own_trips[0], road_map)
            all_trips += own_trips
        if classes is not None:
            apply_classes(classes, all_trips, road_map)
        if len(parts.trips) > 1:
            files = " and ".join(source.name for _, source in parts.trips)
            all_trips[0].account.warn(f"the trips of {files} are added up")
        for source in parts.foreign:
            source.account.left_out = "the network has no use for it"
        for source, reason in parts.left_out.items():
            source.account.left_out = reason
            source.account.warn(f"it is left out, as {reason}")
        if self.congestion:
            refuse_unread_pces(parts.left_out)
        road_map.drops_stranded |= self.drop_unreachable
        return self._assembled(road_map, all_trips, use)

    def _assembled(self, road_map: RoadMap, all_trips: list[Trips], use: str) -> Game:
        refuse_copies(all_trips)
        all_ends = ends_on(road_map, all_trips)
        kinds = TripKinds(road_map, self.value_of_time, use)
        if self.congestion:
            assert road_map.curves is not None
            check_periods(road_map.curves.capacity_header, all_trips)
            return congested_game(road_map, all_ends, kinds)
        game = free_flow_game(all_ends, kinds)
        note_overload(road_map, all_ends, kinds)
        return game

    def _trips_in(
        self, kind: Kind, source: Source, road_map: RoadMap, classes: set[str]
    ) -> list[Trips]:
        if kind in MATRICES and is_named_as_skim(source):
            source.account.warn("it is read as trips, though its name suggests costs")
        if kind == "omx":
            return trips_in_omx(source, OmxChoice(self.matrices, self.lookup), classes)
        if kind == "tntp trips":
            return [trips_in_tntp(source, road_map)]
        if kind in ("matrix", "oblong"):
            return [trips_in_matrix(source.table(), road_map)]
        return trips_in_list(as_trips(source.table()), road_map, classes)


def _question_addition(kind: Kind, source: Source, trips: Trips, road_map: RoadMap) -> None:
    """Ask about one of several files if its content is like that of traffic counts or of times."""
    pairs = list(zip(trips.origins, trips.destinations, strict=True))
    if kind == "pairs":
        table = as_trips(source.table())
        links = set(road_map.arcs())
        nodes = road_map.nodes
        ends = [(nodes.departure.get(start), nodes.arrival.get(end)) for start, end in pairs]
        is_about_links = 2 * sum(pair in links for pair in ends) >= len(ends)
        if is_about_links and name_of(table, "demand") in ("volume", "flow", "count", "vehicles"):
            reason = "may be the traffic on links, and then its file must go, or else be more trips"
            raise table.doubt("demand", reason, "demand")
    elif kind == "matrix":
        table = source.table()
        demand_of = dict(zip(pairs, trips.demands, strict=True))
        if pairs and all(demand_of.get(pair[::-1]) == demand_of[pair] for pair in pairs):
            reason = (
                "heads a symmetric matrix, which may hold times, and then its file must go, "
                "or else be more trips"
            )
            raise table.doubt(corner_of(table), reason, "origin")
