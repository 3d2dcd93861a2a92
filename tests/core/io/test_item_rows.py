"""A row finds its item even if a cell cannot keep the item's exact spelling."""

import pytest

from stackelberg import (
    BundleChoice,
    Game,
    Link,
    Network,
    ShortestPath,
    read_limits,
    read_prices,
    solve,
    write_tables,
)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_price_list_reads_back_labels_that_a_cell_does_not_keep(tmp_path, suffix):
    items = ["Old\xa0Town", "Zoe\u0308", " padded ", "=a\xa0b"]
    game = Game([BundleChoice({item: value}) for value, item in enumerate(items, 1)], items)
    write_tables(result := solve(game), path := tmp_path / f"prices{suffix}")
    assert read_prices(path, game) == result.prices == dict(zip(items, [1, 2, 3, 4], strict=True))


@pytest.mark.parametrize("node", ["Old\xa0Town", "Zoe\u0308", " padded "])
def test_a_link_is_found_by_ends_that_a_cell_does_not_keep(tmp_path, node):
    network = Network([Link(node, "b", 0, True, "line"), Link(node, "b", 5)])
    game = Game([ShortestPath(network, node, "b")], network.items)
    (tmp_path / "limits.csv").write_text(f"from,to,max_price\n{node},b,2\n", "utf-8")
    limited = read_limits(tmp_path / "limits.csv", game)
    assert limited.rules.max_price == {"line": 2}


@pytest.mark.parametrize(
    ("ends", "item"), [("a,b", "span"), ("b,a", "span"), ("b,c", "loop"), ("c,b", "lane")]
)
def test_a_two_way_link_is_found_by_its_ends_in_either_order(tmp_path, ends, item):
    priced = [Link("a", "b", 0, True, "span"), Link("b", "c", 0, True, "loop")]
    network = Network([*priced, Link("c", "b", 0, True, "lane")]).with_two_way([0, 1])
    game = Game([ShortestPath(network.scaled(2), "a", "b", budget=5)])
    (tmp_path / "limits.csv").write_text(f"from,to,max_price\n{ends},2\n", "utf-8")
    assert read_limits(tmp_path / "limits.csv", game).rules.max_price == {item: 2}
