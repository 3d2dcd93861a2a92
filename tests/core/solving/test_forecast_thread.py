"""A solve for new data keeps its time limit and its prices, and claims no more than it knows."""

import threading

import attrs
import openpyxl
import pytest

from background import PATIENCE
from stackelberg import (
    BundleChoice,
    Estimate,
    Game,
    InputError,
    Interrupted,
    Link,
    Network,
    ShortestPath,
    UnprovenResponseError,
    read_result,
    shave,
    solve,
    verify,
    write_tables,
)

MARKET = Game([BundleChoice({"tea": 5 + number % 7}) for number in range(14)])


@attrs.frozen
class Troubled:
    """Pays 10 for tea. Once its data has been drawn, it calls `trouble` before it responds."""

    trouble: object
    is_drawn: bool = False
    items = ("tea",)

    def respond(self, prices):
        if self.is_drawn:
            self.trouble()
        return BundleChoice({"tea": 10}).respond(prices)

    def with_errors(self, errors):
        errors.number(10.0)
        return attrs.evolve(self, is_drawn=True)


def at_ten(run):
    return {"tea": 10.0}


@pytest.fixture(scope="module")
def forecast_game():
    return MARKET.with_rules(current_price={"tea": 4})


@pytest.fixture(scope="module")
def forecast_result(forecast_game):
    return solve(forecast_game, uncertainty=0.05)


def test_a_result_with_a_forecast_reads_back_and_passes(forecast_game, forecast_result, tmp_path):
    assert (forecast_result.status, forecast_result.stopped) == ("feasible", "finished")
    assert forecast_result.forecast.gain_is_clear
    forecast_result.save(tmp_path / "result.json")
    assert read_result(tmp_path / "result.json") == forecast_result
    assert verify(forecast_game, forecast_result) == []


def test_verify_finds_a_forecast_at_odds_with_itself(forecast_game, forecast_result):
    def faults(**changes):
        forecast = attrs.evolve(forecast_result.forecast, **changes)
        return " ".join(verify(forecast_game, attrs.evolve(forecast_result, forecast=forecast)))

    assert "outside its own range" in faults(mean=1000.0)
    assert "the forecast gain is given as 500" in faults(gain=Estimate(500, 400, 600))
    optimal = attrs.evolve(forecast_result, status="optimal", gap_limit=0.9)
    assert "a result with a forecast never is" in verify(forecast_game, optimal)[0]


def test_forecast_prices_are_not_shaved(forecast_game, forecast_result):
    with pytest.raises(InputError, match="would not hold for shaved prices"):
        shave(forecast_game, forecast_result)


def test_the_workbook_leads_with_the_forecast(forecast_result, tmp_path):
    write_tables(forecast_result, tmp_path / "prices.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "prices.xlsx")["Summary"].values)
    assert rows[1] == ("forecast", pytest.approx(forecast_result.forecast.mean))
    assert dict(rows)["forecast_gain_low"] == pytest.approx(forecast_result.forecast.gain.low)


def test_a_follower_that_hangs_does_not_hold_up_a_cancelled_solve():
    cancel = threading.Event()
    release = threading.Event()

    def hang():
        cancel.set()
        release.wait(PATIENCE)

    result = solve(Game([Troubled(hang)]), at_ten, uncertainty=0.05, cancel=cancel)
    release.set()
    assert (result.status, result.stopped, result.forecast) == ("feasible", "interrupted", None)
    assert result.failures == ("there is no forecast, as the solve was interrupted",)
    assert result.revenue > 0


def test_ctrl_c_keeps_the_prices():
    is_drawing = threading.Event()
    release = threading.Event()

    def hang():
        is_drawing.set()
        release.wait(PATIENCE)

    def press(_):
        if is_drawing.is_set():
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve(Game([Troubled(hang)]), at_ten, uncertainty=0.05, progress=press)
    release.set()
    assert (caught.value.result.status, caught.value.result.forecast) == ("feasible", None)
    assert caught.value.result.revenue > 0


def test_a_follower_that_gives_up_costs_only_the_forecast():
    def give_up():
        raise UnprovenResponseError("out of nodes")

    result = solve(Game([Troubled(give_up)]), at_ten, uncertainty=0.05)
    assert (result.status, result.forecast) == ("feasible", None)
    assert result.revenue > 0
    assert "there is no forecast, as follower '1' gave up: out of nodes" in result.failures


def test_a_game_without_an_optimum_says_so():
    trip = ShortestPath(Network([Link("a", "b", 1, priced=True)]), "a", "b")
    result = solve(Game([trip]), uncertainty=0.05)
    assert (result.status, result.stopped, result.failures) == ("unbounded", "finished", ())
