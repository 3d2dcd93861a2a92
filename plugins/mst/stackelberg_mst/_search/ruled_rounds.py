"""Search in rounds under rules on prices that are no red costs, such as relations.

The rounds follow the `Schedule` of the plain search. Each anneals from the best forest so far.

No single move changes a price that many edges share, since each edge that is sold holds it down. So
some rounds *pin* a related edge at another price, and the forest settles around that.
"""

import attrs
import numpy as np

from stackelberg import Run
from stackelberg.plugins import Pace, search_in_rounds
from stackelberg.tolerances import NOISE
from stackelberg_mst._model.graph import Instance, shared_instance
from stackelberg_mst._model.incumbent import forest_of, sold_items
from stackelberg_mst._model.reductions import on_red_path
from stackelberg_mst._search.descent import Limits, limits_of, with_caps
from stackelberg_mst._search.exchanges import Walk, anneal, new_walk
from stackelberg_mst._search.rounds import LEAST_TEMPERATURES, WORK_PER_CALL, Round, Schedule

_PINNED_SHARE = 0.5
"""The share of rounds that pin a price, if there are relations. It was set by trial."""


def search_under_rules(run: Run, sweeps: int | None) -> None:
    """Improve the run's best prices for this many sweeps, or with None until the run stops."""
    instance = run.shared(
        "mst.every_blue_edge", lambda: on_red_path(shared_instance(run), keep_all=True)
    )
    if run.stopped() or instance.graph.node_count < 2:
        return
    limits = limits_of(run.game, instance)

    def new_search(pace: Pace, rng: np.random.Generator) -> _RuledSearch:
        return _RuledSearch(run, instance, limits, Schedule(pace, rng), pace, rng)

    search_in_rounds(run, new_search, sweeps)


@attrs.frozen
class _RuledSearch:
    """The search of one core, as a `plugins.RoundSearch`."""

    run: Run
    instance: Instance
    limits: Limits
    schedule: Schedule
    pace: Pace
    rng: np.random.Generator

    def plan(self) -> Round:
        """Return the length and the starting temperature of the next round."""
        return self.schedule.next_round()

    def work(self, plan: Round) -> Walk:
        """Cool geometrically from the run's best forest, and return the walk."""
        graph = self.instance.graph
        limits = self.limits
        if len(limits.item) and self.rng.random() < _PINNED_SHARE:
            limits = self._with_a_price_pinned()
            graph = with_caps(graph, limits)
        best = self.run.best
        sold = sold_items(best)
        walk = new_walk(graph, limits, forest_of(self.instance, sold))
        mean_price = best.revenue / sum(self.run.game.demands) / max(1, len(sold))
        if mean_price == 0:
            mean_price = float(self.instance.graph.cost[graph.blue_count])  # The cheapest red one.

        moves = plan.iterations * graph.blue_count
        per_call = max(1, min(moves // LEAST_TEMPERATURES, WORK_PER_CALL // len(graph.cost)))
        for share_done in self.pace.progress(moves, per_call):
            temperature = mean_price * plan.temperature(share_done)
            anneal(graph, limits, walk, per_call, temperature, int(self.rng.integers(2**32)))
        return walk

    def _with_a_price_pinned(self) -> Limits:
        """Return the limits under which a random related edge costs about as much as a red one."""
        game = self.run.game
        graph, items = self.instance
        edge = self.rng.choice(np.append(self.limits.item, self.limits.other))
        total = self.rng.choice(np.unique(graph.cost[graph.blue_count :]))
        highest = game.fit({items[edge]: max(0.0, float(total - graph.cost[edge]))})
        pinned = {items[edge]: highest[items[edge]]}
        lowest = game.fit(dict.fromkeys(game.items, 0.0) | pinned, upward=True)
        return self.limits._replace(
            lowest=np.array([lowest[item] for item in items]),
            highest=np.array([np.inf if highest[x] is None else highest[x] for x in items]),
        )

    def collect(self, plan: Round, walk: Walk) -> None:
        """Offer the best prices of a round, if they beat the incumbent."""
        game = self.run.game
        revenue = float(walk.best_revenue[0]) * sum(game.demands)
        if revenue > self.run.best.revenue * (1 + NOISE):
            prices = dict(zip(self.instance.items, walk.best_prices.tolist(), strict=True))
            self.run.offer(game.fit(prices), revenue)
