"""Say in a few words what a game of logit followers is."""

from collections.abc import Iterable

from stackelberg._base.numbers import figure
from stackelberg._followers.logit.choice import LogitChoice
from stackelberg._followers.logit.panel import LogitPanel


def describe_logit(followers: Iterable[object]) -> str | None:
    """Return what some followers buy and their scales, or None unless all choose by logit."""
    goods = "product line"
    scales: set[float] = set()
    for follower in followers:
        if not isinstance(follower, LogitChoice | LogitPanel):
            return None
        if isinstance(follower, LogitChoice) and any(len(x.items) > 1 for x in follower.values):
            goods = "bundles"
        if isinstance(follower.scale, float):
            scales.add(follower.scale)
        else:
            scales.update([follower.scale.min(), follower.scale.max()])
    least = figure(min(scales))
    most = figure(max(scales))
    if least == most:
        return f"{goods} with logit choice, scale {least}"
    return f"{goods} with logit choice, scales {least} to {most}"
