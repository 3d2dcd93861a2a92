"""The flags --logit, --sample and --uncertainty, and the line that points to them."""

import json
import math

import pytest

from stackelberg import Estimate, Forecast
from stackelberg_cli._console.forecasts import forecast_rows


@pytest.fixture
def respondents(tmp_path):
    """The arguments for a survey of 20 with one item, which today sells at 14."""
    rows = [f"r{number},tea,{10 + number}" for number in range(20)]
    (tmp_path / "survey.csv").write_text("\n".join(["client,item,value", *rows]))
    (tmp_path / "items.csv").write_text("item,current_price\ntea,14\n")
    return "survey.csv", "items.csv"


def test_a_plain_summary_says_what_errors_would_leave(command, tmp_path):
    rows = [f"r{number},10" for number in range(50)]
    (tmp_path / "alike.csv").write_text("\n".join(["client,tea", *rows]))
    (line,) = [x for x in command("solve", "alike.csv").stdout.splitlines() if "What if" in x]
    share = int(line.split("about ")[1].split("%")[0])
    assert 45 <= share <= 53  # Just under half of the values end up above the price.
    assert line.endswith("of this revenue; see --uncertainty")


def test_a_sample_leads_with_its_forecast_and_is_not_optimal(command, respondents, tmp_path):
    done = command("solve", *respondents, "--sample", "--output=result.json")
    assert "every value is a multiple of 1" in done.stderr
    assert "add an --uncertainty of 0.015" in done.stderr
    summary = done.stdout
    forecast, on_the_data = summary.split("On the data as given")
    assert forecast.startswith("Forecast")
    assert "The gain is not distinguishable from none." in forecast
    assert "20 respondents, held out" in forecast
    assert "Bound" in on_the_data
    assert "optimal" not in summary
    saved = json.loads((tmp_path / "result.json").read_text())
    assert saved["forecast"]["low"] < saved["forecast"]["mean"] < saved["forecast"]["high"]
    assert "not made again" in command("verify", *respondents, "--result=result.json").stdout


def test_evaluate_forecasts_any_prices(command, respondents):
    shown = command("evaluate", *respondents, "--sample", "--uncertainty=5%", "--json").stdout
    forecast = json.loads(shown)["forecast"]
    assert (forecast["respondents"], forecast["uncertainty"]) == (20, 0.05)
    assert forecast["mean"] == pytest.approx(14 * 15.5, rel=0.02)


def test_logit_is_recorded_for_verify(command, tmp_path):
    (tmp_path / "one.csv").write_text("client,item,value\nann,tea,4\n")
    command("solve", "one.csv", "--logit=2", "--output=result.json")
    saved = json.loads((tmp_path / "result.json").read_text())
    # At a price of 4 half buy, and the best price is the scale over the share that does not.
    assert saved["status"] == "optimal"
    assert math.isclose(saved["revenue"], 2, rel_tol=1e-4)
    assert "Verified" in command("verify", "one.csv", "--result=result.json").stdout
    warning = command("evaluate", "one.csv", "--prices=result.json").stderr
    assert "was solved with --logit 2.0, and is evaluated without it" in warning


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--logit=0"], "scale"),
        (["--uncertainty=0"], "--uncertainty"),
        (["--sample"], "--sample needs at least 10 respondents"),
        (["--sample", "--shave"], "need no --shave"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(command, market, flags, complaint):
    assert complaint in command("solve", market, *flags, status=2).stderr


@pytest.mark.parametrize(
    ("gain", "verdicts"),
    [
        (Estimate(5, 1, 9), []),
        (Estimate(5, -1, 11), ["The gain is not distinguishable from none."]),
        (Estimate(-5, -9, -1), ["These prices are clearly worse than today's."]),
    ],
)
def test_the_verdict_on_a_gain_follows_its_range(gain, verdicts):
    forecast = Forecast(100, 90, 110, respondents=60, current=Estimate(95, 85, 105), gain=gain)
    rows = forecast_rows(forecast, "profit", held_out=True)
    assert [text for label, text in rows if not label] == verdicts
