"""The public `forecast`, which checks its arguments and leaves the work to `simulation`.

The modules that load numpy and scipy are imported late, to keep `import stackelberg` quick.
"""

from collections.abc import Mapping

from stackelberg._base import clock
from stackelberg._base.errors import InputError, shown
from stackelberg._base.numbers import seconds_allowed, whole
from stackelberg._model.forecast import Forecast
from stackelberg._model.game import Game


def forecast(
    game: Game,
    prices: Mapping[str, float | None],
    *,
    sample: bool = False,
    uncertainty: float | None = None,
    seed: int = 0,
    time_limit: float | None = 60.0,
    draws: int | None = None,
) -> Forecast:
    """Forecast what prices earn on new data: their profit, if that is the objective.

    Give `sample`, `uncertainty` or both. Prices that break the game's rules are forecast all the
    same. Prices that were chosen from this very sample earn less than their forecast, so choose
    those by `solve` with `sample=True`, whose forecast allows for that.

    Args:
        game: The game. Today's prices, if it has them, are forecast too, and so is the gain.
        prices: The price of each item. One that is None, infinite or missing is not offered.
        sample: Whether the followers are a random sample of a population. Each follower is one
            respondent, and its demand is its weight.
        uncertainty: How far off each fixed cost and value may be: the standard deviation as a
            share of it, such as 0.05. The errors are independent and lognormal.
        seed: Seeds the draws of errors. It repeats the forecast unless the time limit ends them.
        time_limit: Seconds, or None for no limit. Ten draws are made even if they take longer.
        draws: How many games with errors to draw. By default drawing goes on until the mean is
            known within 0.5%, or to 3,000 draws.

    Returns:
        The expected objective, on the scale of the game's demand, with a 90% range for it.

    Raises:
        InputError: An argument is not valid, or does not go with the game's followers or rules.
        FollowerError: A follower crashed, or chose something that it cannot have.
        UnprovenResponseError: A follower gave up before it had proven its best response.

    Examples:
        A price that sits exactly on a value loses about half of its sales.

        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 5}, demand=2)])
        >>> round(forecast(game, {"tea": 5}, uncertainty=0.05).mean)
        5
    """
    began = clock.now()
    if not isinstance(game, Game):
        raise InputError(f"game must be a Game, not {shown(game)}; `read` makes one from a file")
    if not isinstance(prices, Mapping):
        raise InputError(f"prices must map items to prices, not {shown(prices)}")
    seed = whole(seed, "the seed", 0)
    deadline = began + seconds_allowed(time_limit)
    if sample not in (True, False):
        raise InputError(f"sample must be true or false, not {shown(sample)}")
    if not sample and uncertainty is None:
        raise InputError("a forecast needs `sample=True`, an `uncertainty` or both")
    if draws is not None:
        if uncertainty is None:
            raise InputError("draws are of errors in the data, and so need an `uncertainty`")
        draws = whole(draws, "draws", 2)

    from stackelberg._forecasting.draws import check_uncertainty
    from stackelberg._forecasting.estimates import check_sample, warn_of_uneven_weights
    from stackelberg._forecasting.simulation import forecast_until

    if sample:
        check_sample(game)
        warn_of_uneven_weights(game)
    if uncertainty is not None:
        uncertainty = check_uncertainty(game, uncertainty)
    made = forecast_until(
        game,
        prices,
        sample=sample,
        uncertainty=uncertainty,
        seed=seed,
        stopped=lambda: clock.now() >= deadline,
        draws=draws,
        insist=True,
    )
    assert made is not None
    return made
