"""What a report says of a forecast, and of figures that have none."""

import re
import threading

import attrs
import pytest

from stackelberg import BundleChoice, Estimate, Forecast, Game, forecast, plots, solve
from stackelberg.plots._report import fragility

TODAY = {"tea": 2.0}
GAME = Game([BundleChoice({"tea": 3}, 1000)]).with_rules(current_price=TODAY)
SURVEY = Forecast(2500, 2100, 2900, respondents=60, current=Estimate(2050, 1800, 2300))


def solved_with(prediction, **fields):
    return {
        "forecast": prediction,
        "status": "feasible",
        "stopped": "finished",
        "current_prices": TODAY,
    } | fields


def test_the_forecast_leads_and_the_figures_on_the_data_follow_apart(page_for):
    prediction = attrs.evolve(SURVEY, gain=Estimate(450, 100, 800))
    text = page_for(GAME, {"tea": 3}, fields=solved_with(prediction), currency="$")
    in_order = [
        "a revenue of $2,500, with a 90% range from $2,100 to $2,900. That is $450 more",
        "today's prices$2,05090% range: $1,800 to $2,300",
        "Forecast gain (+22.0%)+$45090% range: +$100 to +$800",
        "60 respondents, held out",
        "for the expected revenue, and not for one outcome",
        "On the data as given",
        "$3,000",
        "who leaves, on the data as given",
        "The evidence, on the data as given",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)
    assert not re.search("optimal|best|proven|checked|verified|Before you decide", text)


@pytest.mark.parametrize(
    ("gain", "verdict", "warning"),
    [
        (Estimate(450, -10, 900), "not distinguishable from none", "does not show"),
        (Estimate(0, 0, 0), "not distinguishable from none", "does not show"),
        (Estimate(-450, -800, -100), "a clear loss of 450", "earn clearly more"),
    ],
)
def test_a_gain_that_is_not_clear_is_not_claimed(gain, verdict, warning, page_for):
    text = page_for(GAME, {"tea": 3}, fields=solved_with(attrs.evolve(SURVEY, gain=gain)))
    headline, _, rest = text.partition("Forecast revenue")
    assert verdict in headline
    assert warning in rest.partition("Before you decide")[2]


def test_a_forecast_from_draws_names_them(page_for):
    prediction = Forecast(2500, 2490, 2510, uncertainty=0.05, draws=1200)
    text = page_for(GAME, {"tea": 3}, fields=solved_with(prediction))
    assert "1,200 fresh draws of the data, with each cost and value off by about 5%" in text
    assert "respondent" not in text


def test_a_forecast_gain_is_not_shown_against_other_prices_of_today(page_for):
    prediction = attrs.evolve(SURVEY, gain=Estimate(450, 100, 800))
    game = GAME.with_rules(current_price={"tea": 1})
    text = page_for(game, {"tea": 3}, fields=solved_with(prediction))
    assert "There is no forecast of the gain" in text
    assert not re.search("450|2,050", text)


def test_a_forecast_that_time_did_not_allow_is_missed(page_for):
    text = page_for(GAME, {"tea": 3}, fields={"settings": {"uncertainty": 0.05}})
    assert "A forecast was asked for, but there is no forecast, as time ran out." in text


def test_the_solves_own_reason_for_no_forecast_is_given_once(without_drawing):
    cancel = threading.Event()
    cancel.set()
    page = plots.report(GAME, solve(GAME, uncertainty=0.05, start=TODAY, cancel=cancel))
    assert page.count("there is no forecast") == 1
    assert "asked for, but there is no forecast, as the solve was interrupted." in page


def test_without_a_forecast_the_page_says_what_errors_would_leave(page_for, monkeypatch):
    monkeypatch.setattr(fragility, "_SECONDS", 600)
    left = forecast(GAME, {"tea": 3}, uncertainty=0.05, draws=200).mean / 3000
    assert left == pytest.approx(0.5, abs=0.1)  # The price sits on the only value.
    text = page_for(GAME, {"tea": 3})
    assert "On the data as given, the proposed prices raise revenue by 1,000" in text
    assert f"off by 5%, about {left:.0%} of the revenue is left" in text
    assert "The gain over today's prices is then -" in text
    assert "solve again with uncertainty" in text
    assert "with sample" not in text  # One follower is no sample.


def test_without_time_for_the_draws_the_warning_has_no_figure(page_for, monkeypatch):
    monkeypatch.setattr(fragility, "_SECONDS", -1)
    text = page_for(Game([BundleChoice({"tea": 3})] * 40), {"tea": 3})
    assert "are no forecast.What to do: If the data is a survey, solve again with sample." in text


def test_a_remedy_that_the_rules_forbid_is_not_named(page_for):
    text = page_for(GAME.with_rules(serve_all=True), {"tea": 3})
    assert "rest exactly on the data" in text
    assert not re.search("uncertainty|sample", text)
