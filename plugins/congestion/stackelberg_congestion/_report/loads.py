"""Measure how heavily each link is loaded.

The usual measure is the flow over the capacity. But a delay curve depends only on
b / capacity^power, and some files set every capacity to 1 and scale b to suit. Their ratios mean
nothing, so the load there is the share of a link's time that is delay.
"""

from itertools import pairwise

import numpy as np

from stackelberg import Link
from stackelberg.arrays import Floats, Ints
from stackelberg_congestion._model.assignment import Assignment
from stackelberg_congestion._model.equilibrium import UserEquilibrium

# A link at its capacity takes 1 + b times its free-flow time. The usual b is 0.15, and a curve with
# one outside this wide range does not begin to rise anywhere near the capacity.
_LEAST_PLAUSIBLE_B = 0.01
_MOST_PLAUSIBLE_B = 20.0

# Where one band of loads ends and the next begins. The third edge parts cool colours from warm.
_EDGES_OF_RATIOS = (0.5, 0.8, 1.0, 1.5, 2.0)
_EDGES_OF_DELAYS = (0.05, 0.1, 0.25, 0.5, 0.75)


class Loads:
    """The measure of load that suits a network. Arrays have an entry for each direction of a link.

    Args:
        follower: The network and its delay curves.
        assignment: Any of its equilibria, for the order of the directions.

    Attributes:
        follower: As given.
        directions: Each direction as a link, from its own tail to its own head.
        slows: Whether it slows with its traffic. One that does not has no load.
        capacity: Its capacity, or infinity.
        by_capacity: Whether loads are flows over capacities, and not shares of delay.
    """

    def __init__(self, follower: UserEquilibrium, assignment: Assignment) -> None:
        self.follower = follower
        links = follower.network.links
        positions = assignment.links
        turned = [links[position] for position in positions[len(links) :]]
        self.directions = [*links, *(Link(x.head, x.tail, x.cost, x.priced, x.id) for x in turned)]
        self.capacity = np.array([x or np.inf for x in follower.capacity])[positions]
        self._free_flow = follower.network.arrays.cost[positions]
        b = np.array(follower.b)[positions]
        power = np.array(follower.power)[positions]
        self.slows = np.isfinite(self.capacity) & (b > 0) & (power > 0) & (self._free_flow > 0)
        is_plausible = (b >= _LEAST_PLAUSIBLE_B) & (b <= _MOST_PLAUSIBLE_B)
        are_placeholders = self.slows.any() and (self.capacity[self.slows] == 1).all()
        self.by_capacity = bool(is_plausible[self.slows].all() and not are_placeholders)
        self._edges = _EDGES_OF_RATIOS if self.by_capacity else _EDGES_OF_DELAYS

    @property
    def name(self) -> str:
        """What the loads are, as a heading."""
        return "Flow over capacity" if self.by_capacity else "Delay as a share of time"

    @property
    def band_names(self) -> list[str]:
        """The range of loads in each band, from the lightest."""
        edges = [f"{edge:.0%}" for edge in self._edges]
        between = [f"{low} to {high}" for low, high in pairwise(edges)]
        return [f"Up to {edges[0]}", *between, f"Over {edges[-1]}"]

    def of(self, assignment: Assignment) -> Floats:
        """Return the load of each direction, which is 0 if it never slows."""
        loads = np.zeros(len(self.directions))
        slows = self.slows
        if self.by_capacity:
            loads[slows] = assignment.flows[slows] / self.capacity[slows]
        else:
            loads[slows] = 1 - self._free_flow[slows] / assignment.times[slows]
        return loads

    def bands(self, assignment: Assignment) -> Ints:
        """Return the position in `band_names` of each direction's load."""
        return np.searchsorted(self._edges, self.of(assignment)).astype(np.int64)
