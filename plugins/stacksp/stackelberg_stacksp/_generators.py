"""The options of the random toll networks."""

from typing import ClassVar

import attrs

from stackelberg import Game
from stackelberg.plugins import ranged


@attrs.frozen(kw_only=True)
class _TollNetwork:
    trips: int = ranged(30, 1, 1_000_000, "origin-destination pairs")
    tolled: float = ranged(0.2, 0, 1, "share of the roads with a toll")


@attrs.frozen(kw_only=True)
class Grid(_TollNetwork):
    name: ClassVar[str] = "grid"
    summary: ClassVar[str] = "Toll network on a rectangular grid"

    rows: int = ranged(5, 1, 1_000, "rows of nodes")
    columns: int = ranged(12, 2, 1_000, "columns of nodes")

    def generate(self, seed: int) -> Game:
        from stackelberg_stacksp._random_networks import grid, toll_game

        return toll_game(lambda _: grid(self.rows, self.columns), self.trips, self.tolled, seed)


@attrs.frozen(kw_only=True)
class Delaunay(_TollNetwork):
    name: ClassVar[str] = "delaunay"
    summary: ClassVar[str] = "Toll network on the Delaunay triangulation of random points"

    nodes: int = ranged(144, 3, 1_000_000, "nodes")

    def generate(self, seed: int) -> Game:
        from stackelberg_stacksp._random_networks import delaunay, toll_game

        return toll_game(lambda rng: delaunay(self.nodes, rng), self.trips, self.tolled, seed)


@attrs.frozen(kw_only=True)
class Voronoi(_TollNetwork):
    name: ClassVar[str] = "voronoi"
    summary: ClassVar[str] = "Toll network on the Voronoi diagram of random points"

    nodes: int = ranged(144, 3, 1_000_000, "nodes")

    def generate(self, seed: int) -> Game:
        from stackelberg_stacksp._random_networks import toll_game, voronoi

        return toll_game(lambda rng: voronoi(self.nodes, rng), self.trips, self.tolled, seed)
