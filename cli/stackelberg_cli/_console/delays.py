"""Word the travel time under congestion, and the delay that tolls remove, as rows of a summary."""

from stackelberg import Result
from stackelberg.plugins import figure
from stackelberg_cli._console.forecasts import Rows

_INDISTINGUISHABLE = 1e-6
"""Travel times within this share of each other are the same in the seven digits that are shown."""


def delay_rows(result: Result) -> Rows:
    """Return the travel time with no tolls, and how much of the avoidable delay the tolls remove.

    No allowed tolls can remove more than the difference between that time and the lower bound.
    """
    untolled = result.untolled_travel_time
    if untolled is None or result.travel_time is None or result.bound is None:
        return []
    removed = untolled - result.travel_time
    avoidable = untolled - result.bound
    least_shown = _INDISTINGUISHABLE * untolled
    if removed < -least_shown:
        verdict = f"none; these tolls add {figure(-removed)}"
    elif avoidable <= least_shown:
        verdict = "none, and no allowed tolls can remove any"
    elif removed <= least_shown:
        verdict = f"none of at most {figure(avoidable)}"
    else:
        share = removed / avoidable
        verdict = f"{figure(removed)} of at most {figure(avoidable)} ({share:.1%})"
    return [("No tolls", f"travel time {figure(untolled)}"), ("Delay removed", verdict)]


def equilibrium_rows(relative_gap: float | None) -> Rows:
    """Return a row on how closely the traffic has settled, if the game has any."""
    if relative_gap is None:
        return []
    return [("Equilibrium", f"relative gap {relative_gap:.2g}")]
