"""An upper bound on the tolls that traffic pays, from the least value of its potential.

Let V(p) be the least potential at tolls p, in units of time. It rises with every toll. Let P[k] be
the time that class k's tolls are worth to it in the equilibrium, so that the revenue is the sum of
P[k] times the class's value of time. If each class were let off a share s[k] of its tolls, the same
flows would have a potential that is lower by the sum of s[k] * P[k]. So

    sum of s[k] * P[k]  <=  V(highest tolls) - V(lowest tolls, less the shares s).

With every share 1, this limits the sum of all P[k], which at worst comes from the classes that
value time most. With shares in proportion to the values of time, it limits the revenue itself.
Small shares then give the better bound if the lowest tolls are close to the highest.

It costs two equilibria, and a few more if some toll cannot be zero.
"""

import math

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.tolerances import TIE
from stackelberg_congestion._assignment.arrays import Demand
from stackelberg_congestion._assignment.solver import Solver
from stackelberg_congestion._bounds.potential import least_potential, most_excess

_SHARES = (1, 1 / 2, 1 / 4, 1 / 8, 1 / 32, 1 / 256, 1 / 4096, 1 / 65536)
"""The largest shares to try in turn. Only a very narrow range of tolls gains from the last ones."""


def most_paid(solver: Solver, lowest: Floats, highest: Floats, gap: float) -> float:
    """Return a bound on the tolls that are paid at any prices between two limits.

    Args:
        solver: A solver of the traffic, which is used up.
        lowest: The lowest toll of each item.
        highest: The highest toll of each item, which is infinite if it may be withdrawn.
        gap: The relative gap at which the traffic counts as settled.
    """
    demand = solver.demand
    pays = demand.class_weight > 0
    if not (pays.any() and highest.any()):
        return 0.0
    values_of_time = np.zeros(len(pays))
    values_of_time[pays] = demand.class_factor[pays] / demand.class_weight[pays]

    top = least_potential(solver, highest).high
    excess = most_excess(solver, gap, top)
    top += excess
    toll_free = least_potential(solver, np.zeros(len(lowest))).low
    most = _dearest_split(top - toll_free, _most_by_class(demand, highest, excess), values_of_time)
    if lowest.any():
        most = min(most, _by_discounts(solver, lowest * (1 - TIE), top, values_of_time))
    return most / (1 - TIE)  # Travellers choose as if the tolls were lower by this share.


def _most_by_class(demand: Demand, highest: Floats, excess: float) -> Floats:
    """Return the most time that its tolls can be worth to each routing class.

    A route passes each toll at most once, and costs no more than the budget plus its excess.
    """
    weights = demand.weight
    pays = weights > 0
    every_toll = weights[pays] * highest.sum()
    budgets = demand.budget[pays]
    classes = demand.routing[pays]
    most = np.zeros(len(demand.class_weight))
    np.add.at(most, classes, demand.volume[pays] * np.minimum(every_toll, budgets))
    most[np.unique(classes[budgets < every_toll])] += excess
    return most


def _dearest_split(total: float, limits: Floats, values_of_time: Floats) -> float:
    """Return the most money that a total time is worth, if each class bears up to its limit."""
    money = 0.0
    for position in np.argsort(-values_of_time):
        time = min(total, float(limits[position]))
        if time > 0:
            money += time * float(values_of_time[position])
        if time == total:
            break
        total -= time
    return money


def _by_discounts(solver: Solver, lowest: Floats, top: float, values_of_time: Floats) -> float:
    """Return the best bound from ever smaller shares, in proportion to the values of time."""
    dearest = float(values_of_time.max())
    best = math.inf
    for share in _SHARES:
        weights = solver.demand.class_weight * (1 - share * values_of_time / dearest)
        bound = (top - least_potential(solver, lowest, weights).low) * dearest / share
        if bound >= best:  # It is quasiconvex in the share, so it only rises from here.
            break
        best = bound
    return best
