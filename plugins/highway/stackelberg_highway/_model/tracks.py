"""Rewrite a line with seats and a price for each direction as a network with twice the segments.

A *track* is one direction of a segment. In the rewritten network each track is a segment of its
own, between the same two stations, and a customer's route lists the tracks that it travels along.
So the game needs no rule or follower of its own.

The items run out along the line and then back. On a path every route is then a run of neighbouring
items, and `layout` hands the game to the algorithms for paths.
"""

from collections.abc import Hashable, Mapping, Sequence

from stackelberg import InputError, Link, Network
from stackelberg_highway._model.customer import Customer
from stackelberg_highway._model.requests import Request
from stackelberg_highway._model.roads import Roads, Route, did_you_mean, roads_of, way_round


def reverses_among(links: Sequence[Link]) -> dict[int, int]:
    """Return, for each link that a later one reverses, the positions of the two."""
    unpaired: dict[tuple[Hashable, Hashable], list[int]] = {}
    reverse_of = {}
    for position, link in enumerate(links):
        earlier = unpaired.get((link.head, link.tail))
        if earlier and link.tail != link.head:
            reverse_of[earlier.pop(0)] = position
        else:
            unpaired.setdefault((link.tail, link.head), []).append(position)
    return reverse_of


class Tracks:
    """The two tracks of each segment.

    A track is named `FROM-TO` if its link has no id. It takes the id as it is if it has that to
    itself, and is named `ID:FROM-TO` if both directions share it.

    Args:
        links: The segments, each listed once or once for each direction.

    Attributes:
        network: The tracks. Each link's tail and head are in the direction of travel.
        link_of: For each track, the position in `links` of the link that describes it.
        order: The tracks one way along the line, and then those of the way back.
        names: What the `items` of a request may name: tracks, and the ids that two tracks share.
    """

    def __init__(self, links: Sequence[Link]) -> None:
        reverse_of = reverses_among(links)
        later = set(reverse_of.values())
        firsts = [position for position in range(len(links)) if position not in later]

        tracks = list(links)
        described_by = list(range(len(links)))
        shared_ids = {}
        for first in firsts:
            link = links[first]
            if first not in reverse_of:
                reverse_of[first] = len(tracks)
                tracks.append(Link(link.head, link.tail, priced=True, id=link.id))
                described_by.append(first)
            if link.id is not None and link.id == tracks[reverse_of[first]].id:
                shared_ids[link.id] = first
                for position in first, reverse_of[first]:
                    tracks[position] = _named_by_direction(tracks[position])
        self.network = Network(tracks, directed=False)
        items = self.network.items
        self.link_of = dict(zip(items, described_by, strict=True))

        # Routes are found on the single line, whose segments go by the name of their first track.
        self._line = Roads(Network([self.network.links[at] for at in firsts], directed=False))
        self._both_tracks = {items[at]: (items[at], items[reverse_of[at]]) for at in firsts}
        self._segment_of = {name: items[first] for name, first in shared_ids.items()}
        for segment, both in self._both_tracks.items():
            self._segment_of.update(dict.fromkeys(both, segment))
        self.names = self._segment_of.keys()
        # Where a segment is listed once with no id, `A-B` may mean it and not only that track.
        listed_once = (at for at in firsts if reverse_of[at] >= len(links))
        self._also_segments = {items[at] for at in listed_once if links[at].id is None}
        self.order = self._out_and_back()
        self._routes: dict[tuple[Hashable, ...], tuple[Route, ...]] = {}

    def _out_and_back(self) -> Route:
        if self._line.order:
            out = self._travelled(self._line.order, next(iter(self._line.stops)))
        else:
            out = tuple(self._both_tracks)
        back = []
        for track in reversed(out):
            forwards, backwards = self._both_tracks[self._segment_of[track]]
            back.append(backwards if track == forwards else forwards)
        return (*out, *back)

    def capacities(self, by_link: Mapping[int, float]) -> dict[str, float]:
        """Return the capacities of the tracks, given those of the links by their positions."""
        limited = (track for track in self.order if self.link_of[track] in by_link)
        return {track: by_link[self.link_of[track]] for track in limited}

    def customer_of(self, request: Request) -> Customer:
        """Find the tracks that a request travels along, and return the follower who wants them."""
        direction = request.direction if self.is_ring else ""
        key = (request.entry, request.exit, direction, *request.items)
        if key not in self._routes:
            if request.items:
                routes = [self._listed_route(request)]
            else:
                ways = self._line.between(request.entry, request.exit, direction)
                routes = [self._travelled(way, request.entry) for way in ways]
            self._routes[key] = tuple(map(roads_of(self.network).as_path, routes))
        routes_of_request = self._routes[key]
        return Customer(
            self.network, routes_of_request, request.budget, request.demand, id=request.id
        )

    @property
    def is_ring(self) -> bool:
        """Whether the line is a cycle, so that a request's direction counts."""
        return self._line.shape == "cycle"

    def _travelled(self, route: Route, start: Hashable) -> Route:
        """Return the tracks along some segments, from one of their two termini."""
        steps = self._line.steps(route, start)
        return tuple(self._both_tracks[segment][backwards] for segment, backwards in steps)

    def _listed_route(self, request: Request) -> Route:
        """Return the tracks of a request that lists its items, if it tells their direction."""
        names = tuple(request.items)
        for name in names:
            if name not in self.names:
                raise InputError(f"unknown segment {name!r}{did_you_mean(name, self.names)}")
        listed = tuple(self._segment_of[name] for name in names)
        route = self._line.as_path(listed)
        start, end = self._line.termini(route)
        ways = {
            (start, end): self._travelled(route, start),
            (end, start): self._travelled(route, end),
        }

        if request.entry is not None or request.exit is not None:
            ways = {ends: ways[ends] for ends in ways if ends == (request.entry, request.exit)}
        elif self.is_ring and way_round(request.direction) != "either":
            ways = {ends: ways[ends] for ends in ways if self._goes(ends, request, route)}
        tracks = {name for name in names if name in self.link_of} - self._also_segments
        possible = [way for way in ways.values() if tracks.issubset(way)]
        if not possible and request.entry is None and request.exit is None:
            raise InputError("its items do not all run in one direction")
        if not possible:
            raise InputError(f"its items do not lead from {request.entry!r} to {request.exit!r}")

        if len(possible) > 1:
            # What is left to go by are names such as A-B, and the order of the list.
            possible = [
                way for way in possible if {*way} == {*names} or self._is_in_order(way, listed)
            ]
        if len(possible) != 1:
            way, _ = ways.values()
            raise InputError(
                "its items do not tell the direction of travel; give an entry and an exit, "
                f"or list them by direction and in order, as in {' '.join(way)[:80]!r}"
            )
        return possible[0]

    def _goes(self, ends: tuple[Hashable, Hashable], request: Request, route: Route) -> bool:
        """Return whether the request's way round the ring between two ends is this route."""
        [arc] = self._line.between(*ends, request.direction)
        return set(arc) == set(route)

    def _is_in_order(self, way: Route, order: Route) -> bool:
        """Return whether some tracks pass several segments, and in this order."""
        return len(way) > 1 and tuple(map(self._segment_of.__getitem__, way)) == order


def _named_by_direction(link: Link) -> Link:
    return Link(link.tail, link.head, priced=True, id=f"{link.id}:{link.tail}-{link.head}")
