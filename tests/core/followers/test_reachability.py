import random

import networkx as nx
import pytest

from stackelberg import Link, Network
from stackelberg._followers import reachability


@pytest.mark.parametrize("bits", [0, 60, 10_000], ids=["no hubs", "some hubs", "all hubs"])
@pytest.mark.parametrize("seed", range(15))
def test_every_pair_agrees_with_networkx(seed, bits, monkeypatch):
    monkeypatch.setattr(reachability, "_MOST_BITS", bits)
    rng = random.Random(seed)
    links = [Link(*rng.choices(range(20), k=2)) for _ in range(rng.randint(0, 40))]
    network = Network(links, directed=seed > 2, isolated=range(20))
    found = reachability.Reachability(network)
    component = found.component_of
    graph = network.to_networkx()
    for origin in graph:
        reached = {node for node in graph if found.joins(component[origin], component[node])}
        assert reached == {origin, *nx.descendants(graph, origin)}
