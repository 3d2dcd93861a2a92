"""Check quickly what is left of prices' earnings if the data is a little off."""

import threading
import time
from contextlib import suppress

import stackelberg
from stackelberg import Evaluation, Forecast, Game, Result
from stackelberg_cli._deadline import call_before

_UNCERTAINTY = 0.05

_DRAWS = 200
"""These put the share within a few points even where a few customers decide it."""

_USUAL_SECONDS = 0.5
"""After this long, the draws so far must do."""

_MOST_SECONDS = 3.0
"""Nobody asked for the check, so it is given up if its first few draws take longer than this."""


def fragility(
    game: Game, outcome: Result | Evaluation, seed: int, deadline: float, cancel: threading.Event
) -> Forecast | None:
    """Return a rough forecast, or None if time is short or the game's data cannot be drawn.

    Args:
        deadline: A time by `time.monotonic`, or infinity.
    """

    def check() -> Forecast | None:
        # The prices stand whatever happens here, so no failure may keep them from the user.
        with suppress(stackelberg.StackelbergError, MemoryError):
            return stackelberg.forecast(
                game,
                outcome.prices,
                uncertainty=_UNCERTAINTY,
                seed=seed,
                draws=_DRAWS,
                time_limit=min(_USUAL_SECONDS, seconds / 2),
            )
        return None

    seconds = min(_MOST_SECONDS, deadline - time.monotonic())
    if seconds <= 0 or cancel.is_set() or (outcome.objective_value or 0.0) <= 0:
        return None
    return call_before(time.monotonic() + seconds, cancel, check)
