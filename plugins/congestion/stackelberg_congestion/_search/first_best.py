"""First-best tolls: those within the rules at which the system optimum is an equilibrium.

They are the *toll set* of Hearn and Ramana, "Solving Congestion Toll Pricing Models", 1998. There
are three ways to them here. Where the set is empty, each still gives a start for a search.

1. A linear program minimises the excess of the optimum's flows at their own times, and then the
   tolls paid. It has a row for each tree and arc, so it is for small networks. It is exact for
   several values of time too: if excess is counted in units of toll, the part that depends on the
   tolls needs only the total flows. Only exempt classes are held to the routes they were given.
2. The potential of the optimum's flows less the least potential is convex in the tolls, and zero on
   the set. Its gradient is the optimum's flows less the equilibrium's, so a quasi-Newton step costs
   one equilibrium. This takes all travellers to weigh tolls alike, and knows only equalities among
   the relations.
3. Marginal-cost tolls are first-best if every link that slows may have its own toll, and all
   travellers weigh tolls alike. They cost nothing to find, but charge far more than is needed.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from scipy import optimize

from stackelberg import Game, Run, milp
from stackelberg.arrays import Floats, Ints
from stackelberg.plugins import PriceRegion, price_rules
from stackelberg_congestion._assignment.solver import Solver
from stackelberg_congestion._bounds.travel_time import system_optimum
from stackelberg_congestion._search.landscape import UnsettledError

_THRIFT = 1e-5
"""The weight of the tolls paid beside the excess. It is so small that it only breaks ties."""

# The most rows of a program, which then takes up to about one second and twenty seconds. The second
# limit holds where only the program is exact.
_FEW_ROWS = 6_000
_MOST_ROWS = 40_000

_MOST_EQUILIBRIA = 60
"""The descent on the potential is within a point or two of its end after 20 to 40 of these."""

_DESCENT_GAP = 1e-6
"""The relative gap of those equilibria. The descent ends once its steps gain far less than that."""

_TIME_SHARE = 0.2
"""The program and the descent are each given up after this share of the time that is left."""


def first_best_levels(run: Run, traffic: Solver, region: PriceRegion) -> Iterator[Floats]:
    """Yield up to three sets of levels that keep all rules but the tick, and may be first-best.

    Those that charge less come first, since a run stops at the first optimal tolls.

    Args:
        run: A run for the least travel time.
        traffic: Any solver of its traffic, with the items of its game. Its routes change.
        region: The allowed prices of the game.
    """
    if not (region.size and traffic.demand.class_weight.any()):
        return
    optimum = system_optimum(traffic, run.stopped)
    if not 0 < optimum.travel_time < math.inf:
        return
    toll_set = _TollSet(optimum.solver, traffic.roads.fixed_toll, run.game, region)
    weights = traffic.demand.class_weight
    needs_program = len(region.limits) or len(np.unique(weights[weights > 0])) > 1
    if traffic.round_size() <= (_MOST_ROWS if needs_program else _FEW_ROWS):
        levels = toll_set.by_program(_for_a_share(run))
        if levels is not None:
            yield levels
    descended = toll_set.by_descent(traffic, _for_a_share(run))
    candidates = sorted([descended, toll_set.by_marginal_costs()], key=toll_set.charged)
    del optimum, toll_set  # Their routes would take memory while the caller tries the levels.
    yield from candidates


def _for_a_share(run: Run) -> Callable[[], bool]:
    """Return a test of whether the run has stopped, or a share of its time from now is over."""
    end = time.monotonic() + _TIME_SHARE * run.remaining()
    return lambda: run.stopped() or time.monotonic() > end


class _TollSet:
    """The system optimum, as tolls should bring it about.

    Args:
        optimum: A solver that holds its flows.
        fixed_toll: The money by arc that is not the leader's.
        game: The game, with the items of the traffic.
        region: Its allowed prices.
    """

    def __init__(
        self, optimum: Solver, fixed_toll: Floats, game: Game, region: PriceRegion
    ) -> None:
        self._optimum = optimum
        self._region = region
        self._roads = optimum.roads
        self._demand = demand = optimum.demand
        self._times = optimum.own_curves.times(optimum.flow)
        self._pays = demand.weight > 0
        self._paying_flow = optimum.flows_of(self._pays.astype(np.float64))
        self._usual_weight = float(np.average(demand.weight, weights=demand.volume * self._pays))

        # Solvers count in average trips, their average time, and the toll that is worth that.
        self._volume_unit = float(demand.volume.mean())
        self._time_unit = optimum.travel_time() / float(demand.volume.sum())
        self._toll_unit = self._time_unit / self._usual_weight

        # The toll of an arc is `least_toll + rate * level`, with the level of its group.
        rules = price_rules(game)
        self._least_toll = fixed_toll + self._by_arc(rules.lowest)
        self._rate = self._by_arc(rules.rate)
        self._group = rules.group[self._roads.item]  # Any will do for an arc with no rate.

    def charged(self, levels: Floats) -> float:
        """Return what the optimum's flows would pay at some levels, above the lowest tolls."""
        return float(self._by_group(self._paying_flow) @ levels)

    def by_marginal_costs(self) -> Floats:
        """Return the levels that come nearest to charging each traveller the delay it causes."""
        delays_caused = self._optimum.time - self._times
        wanted = delays_caused / self._usual_weight - self._least_toll
        # Least squares over the arcs of each group, weighted by their flows.
        fits = self._by_group(self._paying_flow * wanted)
        norms = self._by_group(self._paying_flow * self._rate)
        levels = np.divide(fits, norms, out=np.zeros(len(fits)), where=norms > 0)
        return self._region.project(levels, np.ones(len(levels)))

    def by_descent(self, solver: Solver, stopped: Callable[[], bool]) -> Floats:
        """Return levels at which the optimum's potential is little above the least."""
        region = self._region
        weights = np.where(self._demand.class_weight > 0, self._usual_weight, 0.0)
        wanted = self._optimum.quantities(weights)
        # L-BFGS-B takes a first step of length 1, so levels are counted in the unit of toll.
        unit = self._toll_unit
        scale = self._time_unit * self._volume_unit
        best = np.zeros(region.size)

        def distance(scaled_levels: Floats) -> tuple[float, Floats]:
            tolls = region.prices(scaled_levels * unit)
            if not solver.settle(tolls, _DESCENT_GAP, stopped, weights=weights):
                raise UnsettledError
            slopes = region.per_level(wanted - solver.quantities(weights))
            return (float(tolls @ wanted) - solver.potential()) / scale, slopes * unit / scale

        def note(scaled_levels: Floats) -> None:
            best[:] = scaled_levels * unit

        with suppress(UnsettledError):
            optimize.minimize(
                distance,
                np.zeros(region.size),
                jac=True,
                method="L-BFGS-B",
                bounds=optimize.Bounds(0.0, region.highest / unit),
                callback=note,
                options={"maxfun": _MOST_EQUILIBRIA, "ftol": _DESCENT_GAP / 100, "gtol": 0.0},
            )
        return region.project(best, np.ones(region.size))

    def by_program(self, stopped: Callable[[], bool]) -> Floats | None:
        """Return the levels with the least excess that charge least, or None if it is stopped."""
        region = self._region
        demand = self._demand
        toll_unit = self._toll_unit
        model = milp.Model()
        paid = self._by_group(self._paying_flow) / self._volume_unit
        levels = model.add_columns(region.highest / toll_unit, gain=-(1 + _THRIFT) * paid)
        relations = region.rows.tocoo()
        terms = [(relations.row, levels[relations.col], relations.data)]
        model.add_rows(len(region.limits), terms, upper=region.limits / toll_unit)
        try:
            for first, end in zip(demand.tree_start[:-1], demand.tree_start[1:], strict=True):
                if self._pays[first]:
                    self._add_tree(model, levels, slice(first, end))
        except RuntimeError:  # HiGHS refuses numbers that lie too far apart.
            return None
        values = model.maximise(monitor=milp.Until(stopped)).values
        if values is None or model.status != "optimal":
            return None
        return region.fit(values[levels] * toll_unit)

    def _add_tree(self, model: milp.Model, levels: Ints, trips: slice) -> None:
        """Add the distances from the origin of some trips, which are in units of toll."""
        roads = self._roads
        demand = self._demand
        routing = demand.routing[trips.start]
        farthest = np.full(roads.node_count, math.inf)
        farthest[demand.origin[trips.start]] = 0.0
        arrivals = np.bincount(demand.destination[trips], demand.volume[trips], roads.node_count)
        distances = model.add_columns(farthest, gain=arrivals / self._volume_unit)

        closed = demand.closed[demand.closed_start[routing] : demand.closed_start[routing + 1]]
        arcs = np.delete(np.arange(len(self._times)), closed)
        rows = np.arange(len(arcs))
        terms: list[milp.Term] = [
            (rows, distances[roads.head[arcs]], 1.0),
            (rows, distances[roads.tail[arcs]], -1.0),
            (rows, levels[self._group[arcs]], -self._rate[arcs]),
        ]
        costs = self._times / demand.class_weight[routing] + self._least_toll
        model.add_rows(len(arcs), terms, upper=costs[arcs] / self._toll_unit)

    def _by_arc(self, by_item: Floats) -> Floats:
        """Give each arc the value of its item, or 0 if it is not priced."""
        return np.append(by_item, 0.0)[self._roads.item]

    def _by_group(self, by_arc: Floats) -> Floats:
        """Return the sum over each group's arcs of a value times the arc's rate."""
        sums = np.zeros(self._region.size)
        np.add.at(sums, self._group, self._rate * by_arc)
        return sums
