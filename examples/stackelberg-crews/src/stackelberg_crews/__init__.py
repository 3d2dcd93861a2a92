"""An example plugin: the leader rents out crews, and a builder buys a cheapest assignment."""

from stackelberg import Follower, Leader
from stackelberg.plugins import Format, hookimpl
from stackelberg_crews.builder import Builder, Quote
from stackelberg_crews.leader import Marginals
from stackelberg_crews.quotes import QuotesTable

__all__ = ["Builder", "Marginals", "Quote", "QuotesTable"]

STACKELBERG_INTERFACE = 1


@hookimpl
def stackelberg_followers() -> list[type[Follower]]:
    return [Builder]


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [QuotesTable()]


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [Marginals()]
