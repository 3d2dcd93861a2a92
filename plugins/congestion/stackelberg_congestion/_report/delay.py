"""The part of a report on the delay that tolls remove, out of all that could be removed.

The *avoidable delay* of an equilibrium is its total travel time less that of the system optimum of
the same trips. With budgets, each equilibrium has its own trips, and so its own system optimum.
Otherwise keeping people at home would count as good routing.
"""

from typing import NamedTuple

import attrs
import numpy as np

from stackelberg.plots import Page
from stackelberg_congestion._bounds.potential import least_potential
from stackelberg_congestion._bounds.travel_time import system_optimum
from stackelberg_congestion._model.equilibrium import UserEquilibrium
from stackelberg_congestion._report.scenarios import Comparison, Scenario, without_noise

_OPTIMUM_GAP = 1e-9
"""The system optimum is refined to this relative gap, which is well below what the page shows."""

_MEANING = (
    "The system optimum is the least total travel time that any routing of the same trips gives. "
    "Time above it is avoidable delay. Tolls on only some links, or within limits, can seldom "
    "remove all of that."
)

_WITH_BUDGETS = (
    " Tolls also change which trips are made, so each row has the system optimum of its own "
    "trips. Less travel time is no gain to those who stay home."
)


class _Delay(NamedTuple):
    """The figures of one scenario. `optimum` is None if the system optimum was not reached."""

    scenario: Scenario
    trips: float
    travel_time: float
    optimum: float | None

    @property
    def avoidable(self) -> float | None:
        if self.optimum is None:
            return None
        return without_noise(self.travel_time - self.optimum, self.travel_time)


def write_delay(comparison: Comparison, page: Page) -> None:
    """Add the travel time and the avoidable delay of each scenario to the page."""
    delays = _delays(comparison)
    page.part("Delay")
    page.text(_verdict(delays[0], delays[-1], page) + _change_in_trips(delays[0], delays[-1], page))
    columns = {
        "Traffic": [delay.scenario.when.capitalize() for delay in delays],
        "Trips made": [page.number(delay.trips) for delay in delays],
        "Total travel time": [page.number(delay.travel_time) for delay in delays],
        "System optimum": [_cell(delay.optimum, page) for delay in delays],
        "Avoidable delay": [_cell(delay.avoidable, page) for delay in delays],
        "Relative gap": [_gap(delay.scenario) for delay in delays],
    }
    page.table(list(columns), list(zip(*columns.values(), strict=True)))
    page.text(_MEANING + (_WITH_BUDGETS if comparison.has_budgets else ""))


def _delays(comparison: Comparison) -> list[_Delay]:
    """Return the figures with no tolls, with any of today, and with the proposal."""
    scenarios = [comparison.untolled, comparison.after]
    if comparison.has_today:
        scenarios.insert(1, comparison.before)
    delays: list[_Delay] = []
    for scenario in scenarios:
        if delays and not comparison.has_budgets:
            optimum = delays[0].optimum
        else:
            optimum = _least_travel_time(comparison.follower, scenario)
        trips = sum(float(going.sum()) for going in scenario.assignment.travellers)
        delays.append(_Delay(scenario, trips, scenario.assignment.travel_time, optimum))
    return delays


def _least_travel_time(follower: UserEquilibrium, scenario: Scenario) -> float | None:
    """Return the least travel time of the trips that are made, or None if it is not reached."""
    made = [
        attrs.evolve(trips, demands=going.tolist(), budgets=None)
        for trips, going in zip(follower.trips, scenario.assignment.travellers, strict=True)
    ]
    solver = system_optimum(attrs.evolve(follower, trips=made)._solver()).solver
    least = least_potential(solver, np.zeros(len(follower.items)), gap=_OPTIMUM_GAP)
    return None if without_noise(least.high - least.low, least.low) else solver.travel_time()


def _verdict(untolled: _Delay, proposed: _Delay, page: Page) -> str:
    """Say how much of the avoidable delay with no tolls the proposal removes, or what it adds."""
    if untolled.avoidable is None or proposed.avoidable is None:
        return "The search for the system optimum did not converge, so avoidable delay is unknown."
    removed = without_noise(untolled.avoidable - proposed.avoidable, untolled.travel_time)
    opening = "With no tolls, there is no avoidable delay."
    if untolled.avoidable:
        opening = f"With no tolls, the avoidable delay is {page.number(untolled.avoidable)}."
    if removed < 0:
        return f"{opening} The proposal adds {page.number(-removed)}."
    if not untolled.avoidable:
        return f"{opening} The proposal adds none."
    if not removed:
        return f"{opening} The proposal removes none of it."
    if not proposed.avoidable:
        return f"{opening} The proposal removes all of it."
    share = f"{removed / untolled.avoidable:.1%}".replace("100.0%", "over 99.9%")
    return f"{opening} The proposal removes {page.number(removed)} of it, or {share}."


def _change_in_trips(untolled: _Delay, proposed: _Delay, page: Page) -> str:
    """Say how the trips and their total time change, if the proposal changes how many are made."""
    fewer = without_noise(untolled.trips - proposed.trips, untolled.trips)
    if not fewer:
        return ""
    return (
        f" Also, {page.number(abs(fewer))} {'fewer' if fewer > 0 else 'more'} trips are made, and "
        f"total travel time goes from {page.number(untolled.travel_time)} to "
        f"{page.number(proposed.travel_time)}."
    )


def _cell(amount: float | None, page: Page) -> str:
    return "unknown" if amount is None else page.number(amount)


def _gap(scenario: Scenario) -> str:
    gap = scenario.assignment.relative_gap
    return f"{gap:.1e}" if gap > 0 else "0"
