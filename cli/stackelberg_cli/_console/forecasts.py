"""Word a forecast, and the quick check of errors in the data, as rows of a summary."""

from stackelberg import Forecast
from stackelberg.plugins import counted, figure

Rows = list[tuple[str, str]]


def forecast_rows(forecast: Forecast, objective: str, held_out: bool) -> Rows:
    """Return the forecast, today's, the gain, and what they rest on.

    Args:
        objective: What is forecast.
        held_out: Whether each respondent was scored at prices that were chosen without it.
    """
    rows = [("Forecast", f"{objective} {forecast}")]
    if outcomes := forecast.outcomes:
        low, high = (figure(float(f"{end:.4g}")) for end in (outcomes.low, outcomes.high))
        rows.append(("Spread", f"that is an average; 9 outcomes in 10 lie from {low} to {high}"))
    elif forecast.uncertainty:
        rows.append(("", "That is an average, and one outcome may lie well outside its range."))
    current = forecast.current
    gain = forecast.gain
    # Where today's prices are the ones that were forecast, there is nothing to compare.
    if current and gain and (held_out or gain.low < gain.high):
        share = f", or {gain.mean / current.mean:+.1%}" if current.mean > 0 else ""
        rows += [("Today", f"{objective} {current}"), ("Gain", f"{gain}{share}")]
        if gain.high < 0:
            rows.append(("", "These prices are clearly worse than today's."))
        elif not forecast.gain_is_clear:
            rows.append(("", "The gain is not distinguishable from none."))
    rows.append(("Basis", _basis(forecast, held_out)))
    if forecast.respondents and not held_out:
        rows.append(("", "If these respondents chose the prices, the forecast is too high."))
    return rows


def _basis(forecast: Forecast, held_out: bool) -> str:
    parts = []
    if forecast.respondents:
        respondents = counted(forecast.respondents, "respondent")
        parts.append(f"{respondents}, held out from the choice" if held_out else respondents)
    if forecast.uncertainty:
        draws = counted(forecast.draws, "fresh draw") if forecast.draws else "fresh draws"
        parts.append(f"{draws} with each cost and value off by {_percent(forecast.uncertainty)}")
    return "; ".join(parts)


def fragility_row(check: Forecast, objective: str, value: float) -> tuple[str, str]:
    """Say how much of the objective's `value` is left under the errors of a quick `check`."""
    assert check.uncertainty is not None
    errors = f"each cost and value is off by {_percent(check.uncertainty)}"
    left = f"expect about {check.mean / value:.0%} of this {objective}"
    return "What if", f"{errors}: {left}; see --uncertainty"


def _percent(share: float) -> str:
    return f"{figure(100 * share)}%"
