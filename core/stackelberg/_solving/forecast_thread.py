"""Solve for new data: the leader's prices first, then prices that hold up, and their forecast.

The last two steps ask followers directly, so they run in a thread of their own, as a leader does.
The caller's thread watches the clock, and builds the result from whatever has been kept.
"""

import logging
import threading
from collections.abc import Callable

import attrs

from stackelberg._base import clock
from stackelberg._base.errors import UnprovenResponseError
from stackelberg._evaluation.evaluator import checked_prices
from stackelberg._forecasting import sample as sampling
from stackelberg._forecasting import uncertainty as errors
from stackelberg._forecasting.draws import check_uncertainty
from stackelberg._forecasting.estimates import check_sample, warn_of_uneven_weights
from stackelberg._forecasting.job import Job
from stackelberg._forecasting.sample.choosing import choose_for_population
from stackelberg._forecasting.simulation import forecast_until
from stackelberg._forecasting.uncertainty.choosing import choose_for_expectation
from stackelberg._model.forecast import Forecast
from stackelberg._model.game import Game
from stackelberg._model.objectives import relative_gap
from stackelberg._model.outcome import Prices
from stackelberg._model.result import Result, Stop
from stackelberg._registry import lookup
from stackelberg._registry.options import configure
from stackelberg._solving.late_threads import WatchedThread
from stackelberg._solving.leader_thread import (
    GRACE_SECONDS,
    POLL_SECONDS,
    Interrupted,
    Progress,
    Request,
    solve_as_given,
)

_SIMULATION_SHARE = 0.15
"""The share of the time limit that is kept for the forecast on fresh draws."""

_MARGIN_SHARE = 0.03
"""The work aims to end this share of the time limit early, as its last step cannot be cut short."""


def solve_for_new_data(
    request: Request,
    sample: bool,
    uncertainty: float | None,
    progress: Callable[[Progress], None] | None,
    cancel: threading.Event,
) -> Result:
    """Choose and forecast prices for a sample, for errors, or for both. `solve` has the details."""
    if uncertainty is not None:
        uncertainty = check_uncertainty(request.game, uncertainty)
    if sample:
        check_sample(request.game)
        warn_of_uneven_weights(request.game)
    share = sampling.EXACT_SHARE if sample else errors.EXACT_SHARE
    try:
        exact = _exact_result(request, share, progress, cancel)
    except Interrupted as interruption:
        raise Interrupted(_reported(request, interruption.result, "interrupted")) from None
    if exact.revenue is None:
        return exact
    if cancel.is_set():
        return _reported(request, exact, "interrupted")

    thread = _ForecastThread(request, exact, sample, uncertainty)
    try:
        thread.start()
        return thread.finish(thread.watch(progress, cancel))
    except KeyboardInterrupt:
        raise Interrupted(thread.finish("interrupted")) from None
    finally:
        thread.abandon()


def _exact_result(
    request: Request,
    share: float,
    progress: Callable[[Progress], None] | None,
    cancel: threading.Event,
) -> Result:
    """Solve the data as given in a share of the time, or in all of it if that finds no prices."""
    exact = solve_as_given(request._replace(deadline=_moment(request, share)), progress, cancel)
    if exact.status == "unknown" and exact.stopped == "time-limit":
        return solve_as_given(request, progress, cancel)
    return exact


def _moment(request: Request, share: float) -> float:
    """Return the time on the clock at which this share of the time limit has passed."""
    return request.began + share * (request.deadline - request.began)


def _reported(
    request: Request,
    result: Result,
    stopped: Stop,
    forecast: Forecast | None = None,
    why_none: str | None = None,
) -> Result:
    """Return a result as one for new data: not optimal, and with a forecast or why it has none."""
    if result.revenue is None:
        return result
    failures = result.failures
    if forecast is None:
        reason = "the solve was interrupted" if stopped == "interrupted" else "time ran out"
        failure = f"there is no forecast, as {why_none or reason}"
        logging.getLogger("stackelberg").warning("%s; the figures are for the given data", failure)
        failures = (*failures, failure)
    return attrs.evolve(
        result,
        seconds=clock.now() - request.began,
        status="feasible",
        stopped=stopped,
        history=(),  # It is that of other prices.
        failures=failures,
        forecast=forecast,
    )


class _ForecastThread(WatchedThread):
    """The thread that chooses and forecasts. `watch` and `finish` are for the caller's thread."""

    def __init__(
        self, request: Request, exact: Result, sample: bool, uncertainty: float | None
    ) -> None:
        super().__init__("stackelberg-forecast")
        self._request = request
        self._sample = sample
        self._job = Job(
            request.game,
            exact,
            uncertainty=uncertainty,
            seed=request.seed,
            jobs=request.jobs,
            deadline=_moment(request, 1 - (_MARGIN_SHARE if sample else _SIMULATION_SHARE)),
            halt=self.halt,
            solver=self._solve_other,
            start=request.start,
        )
        # The thread sets these as far as it gets.
        self._failures = dict.fromkeys(exact.failures)
        self._was_hurried = False
        self._forecast: Forecast | None = None

    def work(self) -> None:
        self._forecast = self._choose_and_forecast()

    def _choose_and_forecast(self) -> Forecast | None:
        job = self._job
        forecast = None
        if self._sample:
            prices, forecast = choose_for_population(job)
        else:
            prices = choose_for_expectation(job)
        self._was_hurried = job.stopped()
        job.keep(prices)
        if job.kept is None or job.kept.prices != checked_prices(job.game, prices):
            raise AssertionError("the prices that were chosen for new data break a rule")
        if self._sample:
            return forecast
        end = _moment(self._request, 1 - _MARGIN_SHARE)
        return forecast_until(
            job.game,
            prices,
            sample=False,
            uncertainty=job.uncertainty,
            seed=job.seed,
            stopped=lambda: self.halt.is_set() or clock.now() >= end,
        )

    def _solve_other(
        self, game: Game, deadline: float, start: Prices | None, seed: int, iterations: int | None
    ) -> Result:
        """Solve a game of the method's own making, such as a smoothed one, for `Job.solve`."""
        options = {} if iterations is None else {"iterations": iterations}
        request = self._request._replace(
            game=game,
            reading="",
            leader=configure(lookup.leader(lookup.DEFAULT_LEADER), options),
            start=None if start is None else checked_prices(game, start),
            seed=seed,
            began=clock.now(),
            deadline=deadline,
        )
        result = solve_as_given(request, None, self.halt)
        self._failures |= dict.fromkeys(result.failures)
        return result

    def watch(self, progress: Callable[[Progress], None] | None, cancel: threading.Event) -> Stop:
        """Report what the kept prices earn on the data until there is a reason to stop."""
        request = self._request
        job = self._job
        while not self.done.wait(POLL_SECONDS):
            if progress:
                value = (job.kept or job.exact).objective_value or 0.0
                bound = max(value, job.exact.bound or 0.0)
                seconds = clock.now() - request.began
                progress(Progress(seconds, value, bound, relative_gap(value, bound)))
            if cancel.is_set():
                return "interrupted"
            if clock.now() >= request.deadline:
                return "time-limit"
        return "time-limit" if self._was_hurried else "finished"

    def finish(self, stopped: Stop) -> Result:
        """Stop the work, and report what stands, even if a follower is slow to respond."""
        self.halt.set()
        is_done = self.done.wait(GRACE_SECONDS)
        # Only once the thread is done are the kept prices sure to be those of the forecast.
        forecast = self._forecast if is_done else None
        why_none = None
        if isinstance(self.error, UnprovenResponseError):
            why_none = str(self.error)
        elif self.error:
            raise self.error
        elif forecast is None and stopped == "finished":
            stopped = "time-limit"
        result = attrs.evolve(self._job.exact, failures=tuple(self._failures.copy()))
        if kept := self._job.kept:
            result = result._with_prices(kept, result.bound or 0.0)
        return _reported(self._request, result, stopped, forecast, why_none)
