"""The reduced-graph MILP as a leader of its own."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_stacksp._problem import why_not_trips


@attrs.frozen
class ReducedGraph:
    """The arc-flow, strong-duality MILP, with each trip on its own reduced graph.

    The `milp` leader uses this model only for trips with many routes, which is usually faster.
    From the paper comes the idea of keeping only what undominated routes use. The graph itself is
    built in our own way, by joining tolled arcs directly with their toll-free distances.
    """

    name: ClassVar[str] = "reduced-graph"
    summary: ClassVar[str] = "Exact MILP with every trip as a flow on its undominated routes"
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick")
    citation: ClassVar[str] = (
        'Bui, Gendron and Carvalho, "A Catalog of Formulations for the Network Pricing Problem"'
    )

    def decline(self, game: Game) -> str | None:
        return why_not_trips(game)

    def guarantee(self, game: Game) -> float:
        return 1.0

    def price(self, run: Run) -> None:
        run.delegate(plugins.configure(plugins.leader("milp"), {"longest_list": 0}))
