"""The map and the report's parts, on two parallel roads whose equilibria are worked out by hand.

The free road always takes 20. The toll road takes 10 + flow / 100. With no toll, 1,000 of 2,000
travellers take it, and all spend 40,000. The system optimum puts 500 there, and takes 37,500.
"""

import html
import re

import pytest
from matplotlib.figure import Figure

from stackelberg import Game, Link, Network, evaluate, plots, solve
from stackelberg.plots._report import html as markup
from stackelberg_congestion import Trips, UserEquilibrium
from stackelberg_congestion._bounds.potential import Bracket
from stackelberg_congestion._report import delay

ROADS = [Link("a", "b", 10, priced=True, id="road"), Link("a", "b", 20)]
EVERYONE = Trips(["a"], ["b"], [2000])


def two_roads(trips=EVERYONE, capacity=1000, b=1.0, links=ROADS, **keywords):
    capacities = [capacity, *[None] * (len(links) - 1)]
    traffic = UserEquilibrium(Network(links), trips, capacity=capacities, b=b, power=1, **keywords)
    return Game([traffic])


class OnlyToll:
    """A leader for a game whose rules allow one toll."""

    name = "only toll"
    honours = ("min_price", "max_price")
    takes_quantities = True
    takes_travel_time = True

    def price(self, run):
        run.offer(run.game.rules.max_price)


@pytest.fixture
def page_at(monkeypatch):
    """Give the text of the report on a toll, with a bar between the cells of a table."""
    monkeypatch.setattr(markup, "image", lambda *_: "")

    def text(game, toll, **rules):
        game = game.with_rules(min_price={"road": toll}, max_price={"road": toll}, **rules)
        page = plots.report(game, solve(game, OnlyToll()), currency="$").replace("<tr", "\n<tr")
        cells = re.sub("<t[dh]\\b[^>]*>", "|", page.partition("</style>")[2])
        return html.unescape(re.sub("<[^>]*>", "", cells)).replace("\N{MINUS SIGN}", "-")

    return text


def test_the_delay_removed_the_flows_and_who_pays(page_at):
    page = page_at(two_roads(), 2, objective="travel-time")
    assert "avoidable delay is 2,500. The proposal removes 1,600 of it, or 64.0%." in page
    assert "|With no tolls|2,000|40,000|37,500|2,500|" in page
    assert "|With the proposal|2,000|38,400|37,500|900|" in page
    assert "|road (a to b)|1,000|1,000|800|100%|80%" in page
    assert "|a|2,000|$1,600|1,600|$0|$0" in page
    assert "time of day" in page


def test_the_best_toll_removes_all_avoidable_delay(page_at):
    assert "The proposal removes all of it." in page_at(two_roads(), 5)


def test_tolls_for_revenue_may_add_delay(page_at):
    # All 400 take the toll road if it is free, which is the system optimum.
    page = page_at(two_roads(Trips(["a"], ["b"], [400])), 8)
    assert "With no tolls, there is no avoidable delay. The proposal adds 800." in page
    assert "Travellers' net loss$2,400or $6 each" in page


def test_classes_and_origins_are_compared_with_today(page_at):
    links = [*ROADS, Link("c", "a", 1)]
    classes = [
        Trips(["a", "b"], ["b", "a"], [1700, 0], name="cars"),
        Trips(["c"], ["b"], [300], value_of_time=10, toll_factor=2, name="lorries"),
    ]
    # Lorries take the toll road in 18 today, and in 15 with the proposal. Cars fill it up.
    page = page_at(two_roads(classes, links=links), 5, current_price={"road": 2})
    assert "|Today|2,000|38,700|37,800|900|" in page
    for name in "lorries", "c":
        assert f"|{name}|300|$1,200|$3,000|900|+$7,200|+$24\n" in page
    assert "|cars|1,700|$1,000|$1,000|0|$0|$0\n" in page
    assert "|Total|2,000|$2,200|$4,000|900|+$7,200|+$3.60" in page
    assert "Better off300of 2,000" in page


def test_trips_priced_off_bear_their_budget_and_are_no_delay_removed(page_at):
    # The cost rises from 14 to the budget of 16, at which 100 of the 400 still go.
    page = page_at(two_roads(Trips(["a"], ["b"], [400], budgets=16)), 5)
    assert "|With the proposal|100|1,100|1,100|0|" in page
    assert "there is no avoidable delay. The proposal adds none." in page
    assert "300 fewer trips are made, and total travel time goes from 5,600 to 1,100." in page
    assert "|a|400|$500|300|-$800|-$2|300" in page


def test_a_rivals_toll_stays_when_ours_are_lifted(page_at):
    links = [ROADS[0], Link("a", "b", 17, priced=True, id="theirs")]
    page = page_at(two_roads(links=links), 2, rival_price={"theirs": 3})
    assert "|With no tolls|2,000|37,000|" in page
    assert "|a|2,000|$5,200|" in page
    assert "Tolls paid include those to rivals." in page
    ours, theirs = page.partition("Links that can be tolled")[2].split("Links with a rival's toll")
    assert ("|road" in ours, "|theirs" in ours, "|theirs" in theirs) == (True, False, True)


def test_a_lone_toll_is_not_compared_with_a_single_price(monkeypatch):
    monkeypatch.setattr(markup, "image", lambda *_: "")
    monkeypatch.setattr(markup, "wide_image", lambda *_: "")
    best, worse = (solve(two_roads().with_rules(max_price=toll), OnlyToll()) for toll in (5, 4))
    assert "single price" not in plots.report(two_roads(), best, single_price=worse)


@pytest.mark.parametrize(("capacity", "b"), [(1, 0.001), (2, 0.002), (1e6, 1000)])
def test_capacities_that_only_scale_the_curves_are_not_shown(capacity, b, page_at):
    page = page_at(two_roads(capacity=capacity, b=b), 5)
    assert "|road (a to b)|1,000|500|50%|33%" in page
    assert "Flow over capacity" not in page


def test_a_system_optimum_that_is_not_reached_is_not_shown(page_at, monkeypatch):
    monkeypatch.setattr(delay, "least_potential", lambda *_, gap: Bracket(37_000, 38_000))
    page = page_at(two_roads(), 2)
    assert "|With no tolls|2,000|40,000|unknown|unknown|" in page
    assert "removes" not in page


@pytest.mark.parametrize(
    ("toll", "marks", "texts"),
    [(3, "Can be tolled", {"a", "b", "road\ntoll 3"}), (None, "Not offered", {"a", "b"})],
)
def test_the_map_marks_the_toll_road(toll, marks, texts):
    game = two_roads(two_way=[0, 1])
    ax = plots.picture(game, evaluate(game, {"road": toll}), Figure().subplots())
    ax.figure.draw_without_rendering()
    legend = ax.get_legend()
    assert legend.get_title().get_text() == "Flow over capacity"
    assert [text.get_text() for text in legend.get_texts()][-2:] == ["Never slows", marks]
    assert {text.get_text() for text in ax.texts} - {""} == texts
