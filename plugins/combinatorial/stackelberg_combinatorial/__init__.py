"""Price items for followers who solve a knapsack, a set cover, a stable set or any integer program."""

from stackelberg import Follower
from stackelberg.plugins import hookimpl

__all__: list[str] = []


@hookimpl
def stackelberg_followers() -> list[type[Follower]]:
    return []
