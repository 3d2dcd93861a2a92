"""The core's own followers and file format, registered like any plugin's."""

from stackelberg._followers.bundle_choice import BundleChoice
from stackelberg._followers.logit.choice import LogitChoice
from stackelberg._followers.logit.panel import LogitPanel
from stackelberg._followers.shortest_path import ShortestPath
from stackelberg._followers.spanning_tree import SpanningTree
from stackelberg._io.game_format import GameFormat
from stackelberg._model.follower import Follower
from stackelberg._model.quantities import QuantityFollower
from stackelberg._registry.hooks import Format, hookimpl


@hookimpl
def stackelberg_followers() -> list[type[Follower] | type[QuantityFollower]]:
    return [ShortestPath, SpanningTree, BundleChoice, LogitChoice, LogitPanel]


@hookimpl
def stackelberg_formats() -> list[Format]:
    return [GameFormat()]
