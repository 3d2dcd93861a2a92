"""Time one user equilibrium, and AequilibraE's where version 2 of that is installed.

    python benchmarks/equilibrium.py FOLDER [--gap 1e-5 1e-8] [--rival-gap 1e-5]

FOLDER holds a road network in TNTP files with its tolls.csv, such as Chicago Sketch. Every toll is
zero. Both solvers start from empty roads, and reading and compiling are not timed. AequilibraE runs
biconjugate Frank-Wolfe on all cores, and ours runs on one.

Both stop at the same relative gap: the travel time above that of the cheapest routes, as a share of
the travel time. The column "checked" is that gap again, from the flows alone and by scipy.
The rows "rechecked" include the check by which `evaluate` confirms an equilibrium.
"""

import argparse
import importlib
import importlib.util
import math
import os
import time
from collections.abc import Callable

import attrs
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import stackelberg
from stackelberg.arrays import Floats
from stackelberg_congestion import UserEquilibrium

_LEAST_TIME = 1e-9
"""AequilibraE refuses a free-flow time of zero, and gets this in its place."""

_MOST_ITERATIONS = 100_000


def ours(traffic: UserEquilibrium, gap: float, afresh: bool = False) -> Callable[[], Floats]:
    """Return a function that settles the traffic from empty roads, and gives the flows."""
    forgetful = attrs.evolve(traffic)  # A follower remembers its answers, and a copy does not.
    free = dict.fromkeys(traffic.items, 0.0)
    return lambda: forgetful.assign(free, gap=gap, afresh=afresh).flows


def aequilibrae(traffic: UserEquilibrium, gap: float) -> Callable[[], Floats]:
    """Return a function that has AequilibraE settle the traffic, and gives the flows."""
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"  # Drawing its progress would slow it.
    pandas, matrices, routing, assigning, curves = map(
        importlib.import_module,
        ["pandas", *(f"aequilibrae.{x}" for x in ("matrix", "routing", "traffic", "traffic.vdf"))],
    )
    links = traffic.network.arrays
    table = pandas.DataFrame(
        {
            "link_id": np.arange(len(links.tail)) + 1,
            "a_node": links.tail + 1,
            "b_node": links.head + 1,
            "direction": 1,
            "modes": "c",
            "time": np.maximum(links.cost, _LEAST_TIME),
            "capacity": traffic.capacity,
            "b": traffic.b,
            "power": np.maximum(traffic.power, 1.0),
        }
    )
    centroids, demand = _demand_matrix(traffic)
    matrix = matrices.AequilibraeMatrix(np.array(centroids) + 1)
    matrix["cars"] = demand
    cars = assigning.TrafficClass(
        name="cars",
        mode="c",
        cost="time",
        demand=matrix,
        graph_options={"block_centroid_flows": bool(traffic.zones)},
    )
    assignment = assigning.TrafficAssignment(
        network=routing.Network(table, centroids=matrix.index),
        classes=[cars],
        time_field="time",
        capacity_field="capacity",
        vdf=curves.bpr,
        name_mapping={"alpha": "b", "beta": "power"},
        algorithm="bfw",
    )

    def settle() -> Floats:
        results = assignment.execute(max_iterations=_MOST_ITERATIONS, rgap=gap)
        return np.array(results["PCE_tot"].loc[table["link_id"]], np.float64)

    return settle


def checked_gap(traffic: UserEquilibrium, flows: Floats) -> float:
    """Return the relative gap of some flows by link."""
    links = traffic.network.arrays
    capacity = np.array([each or math.inf for each in traffic.capacity])
    times = links.cost * (1 + np.array(traffic.b) * (flows / capacity) ** np.array(traffic.power))
    nodes = len(traffic.network.nodes)
    arrival = np.arange(nodes)  # Routes reach a zone at a second node, which no link leaves.
    arrival[[traffic.network.nodes.index(zone) for zone in traffic.zones]] += nodes
    ends = np.array([links.tail, arrival[links.head]], np.int32)
    by_time = np.argsort(times)
    quickest = by_time[np.unique(ends[:, by_time], axis=1, return_index=True)[1]]
    graph = csr_array((times[quickest], tuple(ends[:, quickest])), shape=(2 * nodes, 2 * nodes))
    centroids, demand = _demand_matrix(traffic)
    least = dijkstra(graph, indices=centroids)[:, arrival[centroids]]
    return float(1 - least[demand > 0] @ demand[demand > 0] / (flows @ times))


def _demand_matrix(traffic: UserEquilibrium) -> tuple[list[int], Floats]:
    """Return the positions of the zones and the trips' ends, and the demand between those."""
    (trips,) = traffic.trips
    ends = {*trips.origins, *trips.destinations, *traffic.zones}
    centroids = [at for at, node in enumerate(traffic.network.nodes) if node in ends]
    row = {traffic.network.nodes[at]: row for row, at in enumerate(centroids)}
    demand = np.zeros((len(centroids), len(centroids)))
    cells = [row[node] for node in trips.origins], [row[node] for node in trips.destinations]
    np.add.at(demand, cells, trips.demands)
    np.fill_diagonal(demand, 0.0)
    return centroids, demand


def _timed(name: str, gap: float, traffic: UserEquilibrium, settle: Callable[[], Floats]) -> float:
    """Print one line about a solver, and return its seconds by the clock."""
    began = time.perf_counter()
    cpu_began = time.process_time()
    flows = settle()
    seconds = time.perf_counter() - began
    cpu = time.process_time() - cpu_began
    print(f"{name:12} {gap:7.0e} {checked_gap(traffic, flows):8.1e} {seconds:8.3f} {cpu:8.3f}")
    return seconds


def main() -> None:
    """Time the solvers on the folder that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder")
    parser.add_argument("--gap", type=float, nargs="+", default=[1e-5, 1e-8, 1e-10])
    parser.add_argument("--rival-gap", type=float, default=1e-5)
    arguments = parser.parse_args()
    traffic: object = stackelberg.read(arguments.folder, options={"congestion": True}).followers[0]
    assert isinstance(traffic, UserEquilibrium)
    ours(traffic, min(arguments.gap), afresh=True)()  # This compiles the kernels, or loads them.

    print(f"{'solver':12} {'gap':>7} {'checked':>8} {'seconds':>8} {'CPU':>8}")
    seconds = {}
    for gap in sorted({*arguments.gap, arguments.rival_gap}, reverse=True):
        seconds[gap] = _timed("stackelberg", gap, traffic, ours(traffic, gap))
        _timed("  rechecked", gap, traffic, ours(traffic, gap, afresh=True))
    if importlib.util.find_spec("aequilibrae") is None:
        print("AequilibraE is not installed: pip install 'aequilibrae>=2'")
        return
    gap = arguments.rival_gap
    rival = _timed("AequilibraE", gap, traffic, aequilibrae(traffic, gap))
    print(f"To a gap of {gap:.0e}, stackelberg is {rival / seconds[gap]:.0f} times as fast.")


if __name__ == "__main__":
    main()
