"""Warn that a result without a forecast rests on exact data, and say what errors would leave.

The modules that draw errors load numpy and scipy, and are imported late to save start-up time.
"""

import time

from stackelberg._base.errors import InputError, StackelbergError
from stackelberg._base.numbers import figure
from stackelberg._model.forecast import Forecast
from stackelberg._model.game import Game
from stackelberg.plots._report.html import Caution
from stackelberg.plots._report.proposal import Proposal

_UNCERTAINTY = 0.05

_DRAWS = (20, 200)
"""The numbers of draws to try in turn. The second suits games that a few customers decide."""

_SECONDS = 4.0
"""Draws that are not all done by then are dropped, so a seed repeats any figure that is shown."""

_MOST_FOLLOWERS = 20_000
"""A game with more would not finish the first draws in time, so they are not begun."""


def about_exact_data(proposal: Proposal) -> Caution:
    """Return the warning, with those remedies that the game allows."""
    game = proposal.game
    matter = "These figures rest exactly on the data, and are no forecast."
    remedies = []
    if _can_be_a_sample(game):
        remedies.append("If the data is a survey, solve again with `sample`.")
    if _can_have_errors(game):
        remedies.append("If costs or values may be off, solve again with `uncertainty`.")
        if proposal.value > 0 and (forecast := _quick_forecast(proposal)):
            matter += f" {_what_is_left(proposal, forecast)}"
    if not remedies:
        remedies.append("Try the prices on other data before you count on them.")
    return Caution(matter, " ".join(remedies))


def _can_be_a_sample(game: Game) -> bool:
    from stackelberg._forecasting.estimates import check_sample

    try:
        check_sample(game)
    except InputError:
        return False
    return True


def _can_have_errors(game: Game) -> bool:
    from stackelberg._forecasting.draws import check_uncertainty

    try:
        check_uncertainty(game, _UNCERTAINTY)
    except StackelbergError:
        return False
    return True


def _quick_forecast(proposal: Proposal) -> Forecast | None:
    """Return the forecast from the largest number of draws that there is time for, if any."""
    from stackelberg._forecasting.simulation import forecast_until

    game, result, _, _ = proposal
    if len(game.followers) > _MOST_FOLLOWERS:
        return None
    deadline = time.monotonic() + _SECONDS
    finished = None
    seconds_per_draw = 0.0
    for draws in _DRAWS:
        began = time.monotonic()
        if began + draws * seconds_per_draw > deadline:
            break
        try:
            forecast = forecast_until(
                game,
                result.prices,
                sample=False,
                uncertainty=_UNCERTAINTY,
                seed=result.seed,
                stopped=lambda: time.monotonic() > deadline,
                draws=draws,
            )
        except StackelbergError:  # A follower failed on a draw. The page holds without the figure.
            break
        if forecast is None or forecast.draws != draws:
            break
        finished = forecast
        seconds_per_draw = (time.monotonic() - began) / draws
    return finished


def _what_is_left(proposal: Proposal, forecast: Forecast) -> str:
    """Say how much of the objective is left, and what becomes of the gain over today's prices."""
    text = (
        f"If each cost and value is off by {figure(100 * _UNCERTAINTY)}%, about "
        f"{forecast.mean / proposal.value:.0%} of the {proposal.objective} is left, on average "
        f"over {forecast.draws} draws."
    )
    if forecast.gain is None:
        return text
    # No verdict is given, as a range that holds zero may only show that the draws were few.
    mean, low, high = map(proposal.units.change, forecast.gain._rounded())
    return f"{text} The gain over today's prices is then {mean} (90% range: {low} to {high})."
