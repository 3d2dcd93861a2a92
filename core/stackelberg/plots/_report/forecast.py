"""The opening of a report whose result has a forecast: what to expect, and how sure that is."""

from collections.abc import Callable, Iterator

import attrs

from stackelberg._base.numbers import counted, figure
from stackelberg._model.forecast import Estimate, Forecast
from stackelberg.plots._report import html
from stackelberg.plots._report.proposal import Proposal
from stackelberg.plots._wording import growth


def shown_forecast(proposal: Proposal) -> Forecast | None:
    """Return the result's forecast. It loses today's if the page compares with other prices."""
    forecast = proposal.result.forecast
    if forecast and proposal.game.rules.current_price != proposal.result.current_prices:
        return attrs.evolve(forecast, current=None, gain=None)
    return forecast


def forecast_opening(proposal: Proposal, forecast: Forecast) -> str:
    """Return the forecast as a headline and as cards, and where it comes from."""
    return (
        html.headline(_headline(proposal, forecast))
        + html.cards(_cards(proposal, forecast))
        + html.section("", _source(proposal, forecast), "")
    )


def _headline(proposal: Proposal, forecast: Forecast) -> str:
    money = proposal.units.money
    mean, low, high = map(money, forecast._rounded())
    text = (
        f"The forecast for the proposed prices is a {proposal.objective} of {mean}, with a 90% "
        f"range from {low} to {high}."
    )
    if forecast.gain is None:
        return text
    gain, _, _ = forecast.gain._rounded()
    if forecast.gain_is_clear:
        return f"{text} That is {money(gain)} more than for today's prices."
    if forecast.gain.high < 0:
        return f"{text} That is a clear loss of {money(-gain)} against today's prices."
    return f"{text} The gain over today's prices is not distinguishable from none."


def _cards(proposal: Proposal, forecast: Forecast) -> Iterator[str]:
    """Yield the forecasts for the proposal and for today's prices, and their paired difference."""
    units = proposal.units

    def card(name: str, estimate: Estimate, write: Callable[[float], str] = units.money) -> str:
        mean, low, high = map(write, estimate._rounded())
        return html.card(name, mean, f"90% range: {low} to {high}")

    yield card(f"Forecast {proposal.objective}, proposed prices", forecast)
    if forecast.outcomes:
        _, low, high = map(units.money, forecast.outcomes._rounded())
        yield html.card("Any one outcome", f"{low} to {high}", "in nine draws out of ten")
    if forecast.current and (gain := forecast.gain):
        yield card(f"Forecast {proposal.objective}, today's prices", forecast.current)
        name = "Forecast gain"
        if share := growth(forecast.current.mean, forecast.current.mean + gain.mean):
            name += f" ({share})"
        yield card(name, gain, units.change)


def _source(proposal: Proposal, forecast: Forecast) -> str:
    """Say what the forecast was worked out from, and what its range does and does not cover."""
    sentences = []
    if forecast.respondents:
        sentences.append(
            f"The forecast comes from {counted(forecast.respondents, 'respondent')}, held out: "
            "each is counted at prices that were chosen without it."
        )
    if forecast.uncertainty:
        draws = counted(forecast.draws, "fresh draw") if forecast.draws else "fresh draws"
        sentences.append(
            f"The forecast is the average over {draws} of the data, with each cost and value off "
            f"by about {figure(100 * forecast.uncertainty)}%."
        )
    sentences.append(
        f"A range is for the expected {proposal.objective}, and not for one outcome, which can lie "
        "well outside it."
    )
    if forecast.gain:
        sentences.append(
            "The gain compares both price lists on the same data, and has its own range."
        )
    return " ".join(sentences)
