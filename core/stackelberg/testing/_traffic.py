"""Check what holds for traffic alone: that it settles, and that its least travel time is true."""

from stackelberg._base.errors import shown
from stackelberg._evaluation.evaluator import evaluate_responses
from stackelberg._evaluation.quantity_bounds import least_travel_time
from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg.testing._baskets import alone
from stackelberg.testing._check import is_refused, require
from stackelberg.testing._price_lists import best_found
from stackelberg.testing._probes import probes, with_limits
from stackelberg.tolerances import PRECISION

_WIDEST_GAP = 0.01
"""Traffic with a wider relative gap has not settled. Planners usually ask for 1e-4 or less."""

_GRID_POINTS = 16
"""The search between each pair of limits begins from a grid of so many price lists."""


def check_equilibria(game: Game) -> None:
    """Require that all traffic has settled at each probe. The evaluator checks the form."""
    for position in game._traffic_positions:
        single = alone(game, position)
        for prices in probes(single):
            gap = evaluate_responses(single, prices).equilibrium_gap or 0.0
            require(
                gap <= _WIDEST_GAP,
                f"follower {game.ids[position]!r} answered {shown(prices)} with a relative gap of "
                f"{gap:.3g}; raise UnprovenResponseError if the traffic does not settle",
            )


def check_least_travel_time(game: Game) -> None:
    """Require that no traffic travels for less time than it states, at the best prices found."""
    for position in game._traffic_positions:
        for limited in with_limits(alone(game, position).with_rules(objective=TRAVEL_TIME)):
            if is_refused(limited):
                continue
            stated = least_travel_time(limited)
            best = best_found(limited, _GRID_POINTS)
            lowest = {item: limited.rules.lowest(item) for item in game.items}
            highest = {item: limited.rules.highest(item) for item in game.items}
            require(
                stated * (1 - PRECISION) <= best.objective_value,
                f"follower {game.ids[position]!r} gave {stated:.9g} as least_travel_time between "
                f"{shown(lowest)} and {shown(highest)}, but travels for "
                f"{best.objective_value:.9g} at {shown(best.prices)}",
            )
