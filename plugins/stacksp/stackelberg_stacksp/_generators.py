"""The options of the random toll networks."""

from typing import Any, ClassVar

import attrs
from attrs.validators import ge, le

from stackelberg import Game


def _count(default: int, least: int, most: int, help: str) -> Any:
    return attrs.field(default=default, validator=[ge(least), le(most)], metadata={"help": help})


@attrs.frozen(kw_only=True)
class _TollNetwork:
    trips: int = _count(30, 1, 1_000_000, "origin-destination pairs")
    tolled: float = attrs.field(
        default=0.2, validator=[ge(0), le(1)], metadata={"help": "share of the roads with a toll"}
    )


@attrs.frozen(kw_only=True)
class Grid(_TollNetwork):
    name: ClassVar[str] = "grid"
    summary: ClassVar[str] = "Toll network on a rectangular grid"

    rows: int = _count(5, 1, 1_000, "rows of nodes")
    columns: int = _count(12, 2, 1_000, "columns of nodes")

    def generate(self, seed: int) -> Game:
        from stackelberg_stacksp._random_networks import grid, toll_game

        return toll_game(lambda _: grid(self.rows, self.columns), self.trips, self.tolled, seed)


@attrs.frozen(kw_only=True)
class Delaunay(_TollNetwork):
    name: ClassVar[str] = "delaunay"
    summary: ClassVar[str] = "Toll network on the Delaunay triangulation of random points"

    nodes: int = _count(144, 3, 1_000_000, "nodes")

    def generate(self, seed: int) -> Game:
        from stackelberg_stacksp._random_networks import delaunay, toll_game

        return toll_game(lambda rng: delaunay(self.nodes, rng), self.trips, self.tolled, seed)


@attrs.frozen(kw_only=True)
class Voronoi(_TollNetwork):
    name: ClassVar[str] = "voronoi"
    summary: ClassVar[str] = "Toll network on the Voronoi diagram of random points"

    nodes: int = _count(144, 3, 1_000_000, "nodes")

    def generate(self, seed: int) -> Game:
        from stackelberg_stacksp._random_networks import toll_game, voronoi

        return toll_game(lambda rng: voronoi(self.nodes, rng), self.trips, self.tolled, seed)
