"""Prove the best tolls with the arc-flow, strong-duality MILP, on a reduced graph for each trip.

The model is that of Labbé, Marcotte and Savard, "A Bilevel Model of Taxation and Its Application to
Optimal Highway Pricing", 1998. Each trip is a unit flow x from its origin to its destination, and
has a potential p at each node. With costs c and tolls t, it maximises the tolls paid subject to

    p[head] - p[tail] <= c[a] + t[a]   for each arc a           (dual feasibility)
    sum of (c[a] + t[a]) x[a] = p[destination] - p[origin]      (strong duality)

so that the flow is a shortest path. Big-M rows make each product t[a] x[a] linear.

A route is *undominated* if no toll-free path is as cheap as a tolled part of it that the path
skips. The idea of keeping only what such routes use is from Bui, Gendron and Carvalho, "A Catalog
of Formulations for the Network Pricing Problem", 2022. The graphs and their big-Ms are our own, and
are built in `_menus.reduced_graph`. The rows are written by the general prover: the leader that
proves games of any follower.
"""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins
from stackelberg_stacksp._model.problem import PRICE_RULES, why_not_toll_network


@attrs.frozen
class ReducedGraph:
    """Solve a toll network exactly, with every trip as a flow on its own reduced graph.

    A trip's reduced graph has the tolled arcs of its undominated routes, and one arc for each
    toll-free stretch between them. Left to itself, the general prover models only trips with many
    routes in this way, which is usually faster.
    """

    name: ClassVar[str] = "reduced-graph"
    summary: ClassVar[str] = "Exact MILP with every trip as a flow on its undominated routes"
    honours: ClassVar[tuple[str, ...]] = (*PRICE_RULES, "ending", "relations")
    citation: ClassVar[str] = (
        'Bui, Gendron and Carvalho, "A Catalog of Formulations for the Network Pricing Problem"'
    )

    def decline(self, game: Game) -> str | None:
        """Return the reason why the game is no toll network, or None if it is one."""
        return why_not_toll_network(game)

    def guarantee(self, game: Game) -> float:
        """Return 1, since a run that reaches its end is optimal."""
        return 1.0

    def price(self, run: Run) -> None:
        """Delegate to the general prover, and let it model no trip as a list of routes."""
        run.delegate(plugins.general_leader("proof", longest_list=0))
