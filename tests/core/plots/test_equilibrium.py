"""Reports and plots for traffic that no plugin provides, and a stranger's parts of a report."""

import attrs
import pytest

from stackelberg import (
    Basket,
    BundleChoice,
    Equilibrium,
    Game,
    StackelbergError,
    UnprovenResponseError,
    evaluate,
    plots,
    solve,
)
from stackelberg._registry import lookup


@attrs.define(eq=False)
class TwoRoads:
    """Pigou's network: a free road of one hour, and a toll road that is as slow as its flow."""

    gives_up_at: float | None = None
    asked: set[float] = attrs.Factory(set)
    items = ("road",)
    demand = 1000

    def buy(self, prices):
        toll = round(prices["road"], 6)  # It is shown a little lower, for ties.
        self.asked.add(toll)
        if toll == self.gives_up_at:
            raise UnprovenResponseError("it did not settle")
        flow = max(0.0, 1 - toll)
        return Basket(
            flow**2 / 2 + 1 - flow, {"road": flow}, Equilibrium(flow**2 + 1 - flow, 3e-11)
        )

    def most_paid(self, lowest, highest):
        return 0.5

    def least_travel_time(self, lowest, highest):
        return 0.75


def for_less_delay(follower=None, **rules):
    return Game([follower or TwoRoads()]).with_rules(objective="travel-time", **rules)


def test_travel_time_is_no_money_and_its_bound_is_a_lower_one(page_for):
    fields = {"untolled_travel_time": 1000.0, "start_travel_time": 910.0}
    page = page_for(for_less_delay(), {"road": 0.2}, bound=750, fields=fields, currency="$")
    assert "cut total travel time by 160, from 1,000 with no tolls to 840." in page
    assert "Revenue$160at the proposed prices" in page
    assert "No allowed prices bring travel time below750a gap of 10.7%" in page
    assert "Others may cut travel time by up to 90 more." in page
    assert "Travel time at the starting prices910the proposal's is 70 lower" in page
    assert "Relative gap of the equilibrium3.0e-11" in page
    assert "earn" not in page


@pytest.mark.parametrize("objective", ["revenue", "travel-time"])
def test_nothing_is_said_of_customers_and_no_other_prices_are_tried(objective, page_for):
    traffic = TwoRoads()
    game = Game([traffic]).with_rules(objective=objective, current_price={"road": 0.1})
    page = page_for(game, {"road": 0.5})
    assert "Total travel time750-17.6% from 910 today" in page
    for words in "customer", " ties", "data", "group", "Units", "Today's prices keep":
        assert words not in page
    assert traffic.asked == {0.1, 0.5}


def test_less_travel_time_today_is_a_warning(page_for):
    page = page_for(for_less_delay(current_price={"road": 0.5}), {"road": 1.5}, bound=750)
    assert "raise total travel time by 250, from 750 today to 1,000." in page
    assert "Today's prices keep the rules, and give less travel time than the proposal." in page
    assert "Nobody pays the price of road." in page


def test_today_is_left_out_if_its_traffic_does_not_settle(page_for):
    game = for_less_delay(TwoRoads(gives_up_at=0.1), current_price={"road": 0.1})
    page = page_for(game, {"road": 0.5})
    assert "At the proposed prices, total travel time is 750." in page
    assert "There is no comparison with today" in page


def test_the_curve_of_a_toll_is_of_travel_time(ax):
    game = for_less_delay()
    plots.sensitivity(game, evaluate(game, {"road": 0.5}), "road", ax)
    tolls, times = ax.lines[0].get_data()
    assert ax.get_ylabel() == "Travel time"
    assert times == pytest.approx(1000 * (1 - tolls + tolls**2), abs=1)


def test_progress_shows_travel_time_above_its_bound(ax):
    class Halfway:
        name = "halfway"
        takes_quantities = True
        takes_travel_time = True

        def price(self, run):
            run.offer({"road": 0.2})

    plots.progress(solve(for_less_delay(), Halfway()), ax)
    ends = {line.get_label(): line.get_ydata()[-1] for line in ax.lines}
    assert ends == pytest.approx({"Lower bound": 750, "Travel time": 840})
    assert ax.get_ylim()[1] > 1000


@attrs.frozen
class Explainer:
    error: Exception | None = None
    name = "stranger"
    caption = "Never shown."

    def suits(self, game):
        return True

    def draw(self, game, outcome, ax):
        raise AssertionError("a picture that explains places its own drawings")

    def explain(self, game, outcome, page):
        page.part("Cups")
        page.text("<b>Tea</b> & cola", "Drinks")
        page.cards([("Change", page.money(outcome.prices["tea"] - page.today.prices["tea"]), "!")])
        page.table(["Item", "Price"], [["cola", page.number(-outcome.prices["cola"])]])
        if self.error:
            raise self.error


def explained(page_for, monkeypatch, error=None):
    monkeypatch.setattr(lookup, "pictures", lambda: {"stranger": Explainer(error)})
    game = Game([BundleChoice({"tea": 5, "cola": 3})])
    game = game.with_rules(rival_price={"cola": 2}, current_price={"tea": 1})
    return page_for(game, {"tea": 3}, currency="$")


def test_a_strangers_picture_adds_its_parts_after_the_decision(page_for, monkeypatch):
    page = explained(page_for, monkeypatch)
    parts = ["Price list", "Cups", "Drinks<b>Tea</b> & cola", "Change$2!", "|cola|-2", "Who gains"]
    assert sorted(parts, key=page.index) == parts
    assert "Never shown" not in page


def test_no_part_is_shown_of_a_picture_whose_follower_gives_up(page_for, monkeypatch):
    page = explained(page_for, monkeypatch, UnprovenResponseError("it did not settle"))
    assert "Some parts of this page are left out: it did not settle." in page
    assert "Cups" not in page


def test_a_crash_names_the_picture(page_for, monkeypatch):
    with pytest.raises(StackelbergError, match="picture 'stranger' failed: KeyError"):
        explained(page_for, monkeypatch, KeyError("x"))
