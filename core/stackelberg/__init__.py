"""Revenue-maximising prices against followers who take their cheapest option.

>>> game = Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)])
>>> evaluate(game, {"tea": 5}).revenue
20.0
>>> round(solve(game).revenue)
42
"""

from stackelberg import _version
from stackelberg._composition import BestOf, Chain
from stackelberg._errors import FollowerError, InputError, LeaderError, StackelbergError
from stackelberg._evaluate import Evaluation, Purchase, evaluate
from stackelberg._files.atomic import check_writable
from stackelberg._files.games import dumps, read, write
from stackelberg._files.price_list import Outcome, Sales, sales, table_files, write_tables
from stackelberg._files.prices import read_limits, read_prices
from stackelberg._follower import Follower, Option
from stackelberg._followers.bundle_choice import Bundle, BundleChoice
from stackelberg._followers.shortest_path import ShortestPath
from stackelberg._followers.spanning_tree import SpanningTree
from stackelberg._game import Game
from stackelberg._leader import Leader
from stackelberg._margins import drop_captive
from stackelberg._network import Link, Network
from stackelberg._result import Result, read_result
from stackelberg._rules import Rules
from stackelberg._run import Run
from stackelberg._solve import Interrupted, Progress, solve
from stackelberg._ties import revenue_on_ties, shave
from stackelberg._verify import verify
from stackelberg._winners import Winners

__all__ = [
    "BestOf",
    "Bundle",
    "BundleChoice",
    "Chain",
    "Evaluation",
    "Follower",
    "FollowerError",
    "Game",
    "InputError",
    "Interrupted",
    "Leader",
    "LeaderError",
    "Link",
    "Network",
    "Option",
    "Outcome",
    "Progress",
    "Purchase",
    "Result",
    "Rules",
    "Run",
    "Sales",
    "ShortestPath",
    "SpanningTree",
    "StackelbergError",
    "Winners",
    "check_writable",
    "drop_captive",
    "dumps",
    "evaluate",
    "read",
    "read_limits",
    "read_prices",
    "read_result",
    "revenue_on_ties",
    "sales",
    "shave",
    "solve",
    "table_files",
    "verify",
    "write",
    "write_tables",
]

_INSTALLED_AT = _version.installed_at()
"""Lets a worker of a cluster notice that the package was upgraded after it was loaded."""
