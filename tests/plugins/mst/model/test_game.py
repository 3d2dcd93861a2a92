"""Games from networkx."""

import networkx as nx
import pytest

from stackelberg import InputError, solve
from stackelberg_mst import from_networkx


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_a_multigraph(kind):
    graph = kind([((0, 0), "b", {"length": 3}), ("b", (0, 0), {"ours": True, "id": "fibre"})])
    assert solve(from_networkx(graph, cost="length", priced="ours")).prices == {"fibre": 3}


def test_attributes_may_be_text_but_not_misspelt():
    rival = ("a", "b", {"cost": "12.5", "ours": "False"})
    graph = nx.MultiGraph([rival, ("a", "b", {"ours": "True"})])
    assert solve(from_networkx(graph, priced="ours")).prices == {"a-b": 12.5}
    with pytest.raises(InputError, match=r"no edge has the attribute 'our';.*'cost', 'ours'"):
        from_networkx(graph, priced="our")
