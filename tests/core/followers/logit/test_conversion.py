import math

import networkx as nx
import pytest

import stackelberg
import stackelberg_highway as highway
from stackelberg import (
    Bundle,
    BundleChoice,
    Game,
    InputError,
    Link,
    LogitChoice,
    LogitPanel,
    Network,
    Option,
    ShortestPath,
    describe,
    evaluate,
    with_logit,
)

SHOP = Game([BundleChoice({"tea": 3, "cake": 4}, 10, id="ann"), BundleChoice({"tea": 5}, 0)])


class Commuter:
    items = ("bridge",)

    def __init__(self, *options):
        self.options = lambda: options

    def respond(self, prices):
        return min(self.options(), key=lambda x: x.cost + sum(prices[item] for item in x.items))


def test_ids_demands_items_and_rules_stay():
    game = Game(SHOP.followers, ["unsold", "cake", "tea"]).with_rules(rival_price={"cake": 2})
    logit = with_logit(game, 2)
    assert logit.followers == (
        LogitChoice({"tea": 3, "cake": 4}, 2, 10, id="ann"),
        LogitChoice({"tea": 5}, 2, 0),
    )
    for field in "ids", "demands", "items", "rules":
        assert getattr(logit, field) == getattr(game, field)


def test_every_option_keeps_a_share():
    bundles = [Bundle("tea", 0), Bundle((), 0), Bundle((), 0)]
    game = with_logit(Game([BundleChoice(bundles, demand=8)]), 1)
    assert evaluate(game, {"tea": 0}).followers[0].quantities == {"tea": 2}


def test_values_are_savings_on_the_outside_option():
    game = with_logit(Game([Commuter(Option(10, ("bridge",)), Option(25), Option(27))]), 2)
    assert game.followers == (LogitChoice({"bridge": 15, (): -2}, 2),)


def test_a_highway_customer_divides_between_both_ways_round():
    game = highway.from_networkx(nx.cycle_graph("ABC"), [highway.Request("A", "C", budget=4)])
    prices = {item: 4 if set(item) == set("A-C") else 2 for item in game.items}
    assert evaluate(with_logit(game, 1), prices).revenue == pytest.approx(4 * 2 / 3)


def test_a_tiny_scale_gives_back_the_sure_choices():
    prices = {"tea": 2.5, "cake": 3}
    assert evaluate(with_logit(SHOP, 1e-9), prices).revenue == evaluate(SHOP, prices).revenue


def test_in_a_table_zero_has_a_share_and_a_blank_has_none(tmp_path):
    (tmp_path / "survey.csv").write_text("client,basic,plus\nann,0,\nbob,3,4\ncy,3,4\n")
    game = with_logit(stackelberg.read(tmp_path / "survey.csv"), 1)
    assert game.ids == ("ann", "bob", "cy")
    assert evaluate(game, {"basic": 0, "plus": 0}).followers[0].quantities == {"basic": 0.5}


TRIP = ShortestPath(Network([Link("a", "b", 1, priced=True, id="bridge")]), "a", "b", budget=5)


@pytest.mark.parametrize(
    ("game", "scale", "message"),
    [
        (Game([]), 0, "scale must be above zero"),
        (Game([TRIP]), 1, "list their options.*follower '1' does not"),
        (Game([Commuter(Option(1, ("bridge",)))]), 1, "buying nothing, which follower '1' lacks"),
        (SHOP.with_rules(capacities={"tea": 3}), 1, "cannot be combined with capacities"),
        (SHOP.with_rules(serve_all=True), 1, "cannot be combined with serve_all"),
        (with_logit(SHOP, 1), 1, "follower 'ann' chooses by logit already"),
    ],
)
def test_a_game_without_a_logit_form_is_refused(game, scale, message):
    with pytest.raises(InputError, match=message):
        with_logit(game, scale)


@pytest.mark.parametrize(
    ("followers", "kind"),
    [
        (with_logit(SHOP, 2).followers, "product line with logit choice, scale 2"),
        ([LogitChoice({("a", "b"): 3}, 0.5)], "bundles with logit choice, scale 0.5"),
        ([LogitPanel([[1], [2]], ["a"], [3, 1])], "product line with logit choice, scales 1 to 3"),
        ([LogitChoice({"a": 3}, 1), TRIP], "game of logit-choice and shortest-path followers"),
    ],
)
def test_a_logit_game_is_described(followers, kind, caplog):
    assert describe(Game(followers)).startswith(f"{kind};")
    assert not caplog.records


@pytest.mark.parametrize(
    "table",
    [
        "client,item,value\nann,tea,-1\nann,cake,3\n",
        "client,tea,cake\nann,-1,3\n",
        "client,item,cost,outside\nann,tea,6,5\nann,cake,2,5\n",
    ],
)
def test_a_negative_value_in_a_table_gets_its_share(table, tmp_path):
    (tmp_path / "table.csv").write_text(table)
    game = stackelberg.read(tmp_path / "table.csv")
    stackelberg.write(game, tmp_path / "game.json")
    for read in game, stackelberg.read(tmp_path / "game.json"):
        assert stackelberg.evaluate(read, {"tea": 0}).followers[0].items == ()
        smooth = stackelberg.with_logit(read, 2)
        (bought,) = stackelberg.evaluate(smooth, {"tea": 1, "cake": 3}).followers
        assert bought.quantities["tea"] == pytest.approx(1 / (1 + 2 * math.e))


def test_a_negative_value_must_be_negative():
    with pytest.raises(InputError, match="below zero, not 2 for 'tea'"):
        BundleChoice({}, negative_values={"tea": 2})
