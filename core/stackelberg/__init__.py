"""Revenue-maximising prices against followers who take their cheapest option.

This is bilevel, or Stackelberg, pricing. A `Game` has priced items and followers. `evaluate` says
what given prices earn, and `solve` finds the best ones, with a bound that says how good they are.

>>> game = Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)])
>>> evaluate(game, {"tea": 5}).revenue
20.0
>>> round(solve(game).revenue)
42
"""

from stackelberg import _version
from stackelberg._base.errors import (
    FollowerError,
    InputError,
    LeaderError,
    StackelbergError,
    UnprovenResponseError,
)
from stackelberg._evaluation.evaluator import evaluate
from stackelberg._evaluation.payment_bounds import drop_captive
from stackelberg._evaluation.ties import revenue_on_ties, shave
from stackelberg._evaluation.verification import verify
from stackelberg._followers.bundle_choice import Bundle, BundleChoice
from stackelberg._followers.logit.choice import LogitChoice
from stackelberg._followers.logit.conversion import with_logit
from stackelberg._followers.logit.panel import LogitPanel
from stackelberg._followers.shortest_path import ShortestPath
from stackelberg._followers.spanning_tree import SpanningTree
from stackelberg._forecasting.given_prices import forecast
from stackelberg._io.limits import read_limits
from stackelberg._io.outcome_tables import check_writable, table_files, write_tables
from stackelberg._io.prices import read_prices
from stackelberg._io.reading import Inspection, inspect, read
from stackelberg._io.results import read_result
from stackelberg._io.writing import dumps, write
from stackelberg._model.follower import Follower, Option
from stackelberg._model.forecast import Estimate, Forecast
from stackelberg._model.game import Game
from stackelberg._model.leader import Leader, Run
from stackelberg._model.network import Link, Network
from stackelberg._model.outcome import Evaluation, Outcome, Purchase, Sales, Winners, sales
from stackelberg._model.quantities import Basket, Equilibrium, QuantityFollower
from stackelberg._model.relations import Relation
from stackelberg._model.result import Result
from stackelberg._model.rules import Rules
from stackelberg._registry.description import describe
from stackelberg._solving.composition import BestOf, Chain
from stackelberg._solving.leader_thread import Interrupted, Progress
from stackelberg._solving.solve import solve

__all__ = [
    "Basket",
    "BestOf",
    "Bundle",
    "BundleChoice",
    "Chain",
    "Equilibrium",
    "Estimate",
    "Evaluation",
    "Follower",
    "FollowerError",
    "Forecast",
    "Game",
    "InputError",
    "Inspection",
    "Interrupted",
    "Leader",
    "LeaderError",
    "Link",
    "LogitChoice",
    "LogitPanel",
    "Network",
    "Option",
    "Outcome",
    "Progress",
    "Purchase",
    "QuantityFollower",
    "Relation",
    "Result",
    "Rules",
    "Run",
    "Sales",
    "ShortestPath",
    "SpanningTree",
    "StackelbergError",
    "UnprovenResponseError",
    "Winners",
    "check_writable",
    "describe",
    "drop_captive",
    "dumps",
    "evaluate",
    "forecast",
    "inspect",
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
    "with_logit",
    "write",
    "write_tables",
]

_INSTALLED_AT = _version.installed_at()
"""Lets a worker of a cluster notice that the package was upgraded after it was loaded."""
