"""Check a result against its game, trusting nothing in it but the prices and the winners."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from stackelberg._base.errors import InputError
from stackelberg._evaluation.evaluator import evaluate, evaluate_responses
from stackelberg._evaluation.payment_bounds import Unsolvable
from stackelberg._evaluation.translation import translated
from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME, direction, meets, relative_gap
from stackelberg._model.outcome import Evaluation, Purchase, QuantityPurchase, winners_of
from stackelberg._model.quantities import EQUILIBRIUM_ERROR
from stackelberg._model.result import Result
from stackelberg.tolerances import DEFAULT_GAP, PRECISION, TIE

_SWITCHES = ("serve_all", "envy_free", "offer_all")
"""The rules that have no values, so that a result's naming them says all."""


class _Tolerance(NamedTuple):
    """The shares by which a result's figures may differ from those that are recomputed."""

    money: float
    units: float
    """Of one item, as a share of all that the follower buys."""


_EXACT = _Tolerance(money=TIE, units=TIE)

_IN_EQUILIBRIUM = _Tolerance(money=EQUILIBRIUM_ERROR, units=1e-3)
"""Another machine may stop at other flows. The travel time differs far less: by `PRECISION`."""


def verify(game: Game, result: Result) -> list[str]:
    """Check a result against its game.

    The revenue, the profit, the travel time and every purchase are recomputed, and the bound, gap
    and status must agree with them. The bound itself is not proven again, for that would take
    another solve. Nor is a forecast made again: it must only agree with itself.

    Args:
        game: The game. The rules `serve_all`, `envy_free` and `offer_all` are checked if the result
            names them, even if the game does not. So is the result's objective.
        result: A result from `solve` or `read_result`.

    Returns:
        A sentence for each fault. An empty list means that the result passes.

    Raises:
        FollowerError: A follower crashed, or does not take its cheapest option.
        UnprovenResponseError: A follower gave up, as when traffic does not settle. The result is
            then not checked.

    Examples:
        >>> import attrs
        >>> from stackelberg import BundleChoice, solve
        >>> game = Game([BundleChoice({"tea": 3})])
        >>> result = solve(game)
        >>> verify(game, result)
        []
        >>> verify(game, attrs.evolve(result, revenue=4.0))
        ['the revenue is given as 4.0, but the prices earn 3.0']
    """
    switches = {rule: True for rule in result.rules if rule in _SWITCHES}
    game = game.with_rules(**switches)
    for rule in result.rules:
        if rule not in game.rules.names:
            return [f"the result has the rule {rule}, and the game does not"]
    if game.rules.unit_cost and "unit_cost" not in result.rules:
        return ["the game has unit costs, and the result was found without them"]
    if result.revenue is not None and (result.travel_time is None) == bool(game._traffic_positions):
        congested, plain = ("result", "game") if result.travel_time else ("game", "result")
        return [f"the {congested} has congested roads, and the {plain} does not"]
    if game.objective != result.objective:
        try:
            game = game.with_rules(objective=result.objective)
        except InputError as error:
            return [f"the result does not fit the game: {error}"]
    translation = translated(game)
    if result.status == "unknown":
        return ["the result has no prices to check"]
    if isinstance(translation, Unsolvable):
        if result.status == translation.status:
            return []
        return [f"the status is {result.status}, but the game is {translation.status}"]
    if result.status in ("infeasible", "unbounded"):
        return [f"the status is {result.status}, but the game is bounded"]
    try:
        evaluation = evaluate(game, result.prices, winners_of(result.followers))
    except InputError as error:
        return [f"the result does not fit the game: {error}"]
    if evaluation.violation:
        return [f"the result breaks a rule: {evaluation.violation}"]
    translation.bounds.response_check.check(translation.restated(evaluation), everyone=True)
    tolerance = _IN_EQUILIBRIUM if game._traffic_positions else _EXACT
    return [
        *_money_faults(result, evaluation, tolerance),
        *_travel_time_faults(game, result, evaluation),
        *_bound_faults(result, evaluation.objective_value, tolerance),
        *_faults_about_today(game, result, tolerance),
        *_forecast_faults(result),
        *_purchase_faults(game, result, evaluation, tolerance),
    ]


def _same(one: float, other: float, share: float = TIE) -> bool:
    return math.isclose(one, other, rel_tol=share)


def _differs(given: float | None, actual: float | None, share: float) -> bool:
    if given is None or actual is None:
        return given is not actual
    return not _same(given, actual, share)


def _money_faults(result: Result, evaluation: Evaluation, tolerance: _Tolerance) -> Iterator[str]:
    """Compare the revenue and the profit with what the prices really earn."""
    if _differs(result.revenue, evaluation.revenue, tolerance.money):
        yield f"the revenue is given as {result.revenue}, but the prices earn {evaluation.revenue}"
    if _differs(result.profit, evaluation.profit, tolerance.money):
        yield f"the profit is given as {result.profit}, but the prices make {evaluation.profit}"
    if result.unit_costs != evaluation.unit_costs:
        yield "the result has other unit costs than the game"


def _travel_time_faults(game: Game, result: Result, evaluation: Evaluation) -> Iterator[str]:
    """Compare the travel times with and without the prices to the real ones."""
    if _differs(result.travel_time, evaluation.travel_time, PRECISION):
        yield f"the travel time is given as {result.travel_time}, but is {evaluation.travel_time}"
    if (given := result.untolled_travel_time) is not None:
        untolled = evaluate(game, dict.fromkeys(game.items, 0.0)).travel_time
        if _differs(given, untolled, PRECISION):
            yield f"the travel time without tolls is given as {given}, but is {untolled}"


def _faults_about_today(game: Game, result: Result, tolerance: _Tolerance) -> Iterator[str]:
    """Compare the figures for today's prices, where the result has any, with the real ones."""
    if result.current_revenue is None:
        return
    if result.current_prices != game.rules.current_price:
        yield "the result has other prices for today than the game"
        return
    today = evaluate(game, result.current_prices)
    if _differs(result.current_revenue, today.revenue, tolerance.money):
        yield f"today's revenue is given as {result.current_revenue}, but is {today.revenue}"
    if _differs(result.current_profit, today.profit, tolerance.money):
        yield f"today's profit is given as {result.current_profit}, but is {today.profit}"
    if _differs(given := result.current_travel_time, today.travel_time, PRECISION):
        yield f"today's travel time is given as {given}, but is {today.travel_time}"


def _forecast_faults(result: Result) -> Iterator[str]:
    """Check that a forecast agrees with itself and with the status."""
    forecast = result.forecast
    if forecast is None:
        return
    if result.status == "optimal":
        yield "the status is optimal, which a result with a forecast never is"
    for estimate in forecast, forecast.current, forecast.gain:
        if estimate and not estimate.low <= estimate.mean <= estimate.high:
            yield f"the forecast {estimate} lies outside its own range"
    if forecast.current and forecast.gain:
        difference = forecast.mean - forecast.current.mean
        size = max(abs(forecast.mean), abs(forecast.current.mean))
        if not math.isclose(forecast.gain.mean, difference, abs_tol=PRECISION * size):
            yield f"the forecast gain is given as {forecast.gain.mean}, but is {difference}"


def _bound_faults(result: Result, value: float, tolerance: _Tolerance) -> Iterator[str]:
    """Compare the bound, the gap and the status with the objective's real value."""
    bound = result.bound
    objective = result.objective
    share = min(PRECISION, tolerance.money) if objective == TRAVEL_TIME else tolerance.money
    if bound is None or not math.isfinite(bound):
        yield "the result has no finite bound"
    elif direction(objective) * (value - bound) > 0 and not _same(bound, value, share):
        if objective == TRAVEL_TIME:
            yield f"the bound {bound} is above the travel time {value} that the prices bring"
        else:
            yield f"the bound {bound} is below the {value} that the prices earn"
    else:
        gap = relative_gap(value, bound, objective)
        if result.gap is None or not math.isclose(result.gap, gap, abs_tol=DEFAULT_GAP):
            yield f"the gap is given as {result.gap}, but is {gap}"
        if result.status == "optimal" and not meets(value, bound, result.gap_limit, objective):
            yield f"the status is optimal, but the gap {gap:.4g} is above {result.gap_limit:g}"


def _purchase_faults(
    game: Game, result: Result, evaluation: Evaluation, tolerance: _Tolerance
) -> Iterator[str]:
    """Compare what each follower is said to buy with what it really buys."""
    claims: dict[str, Purchase] = {}
    for listed in result.followers:
        if listed.id in claims:
            yield f"follower {listed.id!r} is listed twice"
        claims[listed.id] = listed
    for position, actual in enumerate(evaluation.followers):
        claim = claims.pop(actual.id, None)
        if claim is None:
            yield f"follower {actual.id!r} is missing"
        elif not _same(claim.paid, actual.paid, tolerance.money):
            yield f"follower {actual.id!r} is said to pay {claim.paid}, but pays {actual.paid}"
        elif isinstance(actual, QuantityPurchase):
            yield from _quantity_faults(claim, actual, tolerance)
        elif game.rules.capacities:
            if set(claim.items) != set(actual.items):
                yield f"follower {actual.id!r} is not served, but has {list(claim.items)}"
        elif not _same(claim.served, game.demands[position] if claim.items else 0.0):
            yield f"follower {actual.id!r} has {claim.served} served, not {actual.served}"
        elif set(claim.items) != set(actual.items) and not _is_tie(
            game, position, claim, evaluation
        ):
            yield (
                f"follower {actual.id!r} is said to buy {list(claim.items)}, "
                f"but buys {list(actual.items)}"
            )
    for name in claims:
        yield f"follower {name!r} is not in the game"


def _quantity_faults(claim: Purchase, actual: Purchase, tolerance: _Tolerance) -> Iterator[str]:
    """Compare the units that a follower is said to buy with those in its basket."""
    claimed = dict(claim.quantities)
    bought = dict(actual.quantities)
    for item in claimed | bought:
        said = claimed.get(item, 0.0)
        units = bought.get(item, 0.0)
        if not math.isclose(said, units, abs_tol=tolerance.units * actual.served):
            yield f"follower {actual.id!r} is said to buy {said} of {item!r}, but buys {units}"
            return
    if not _same(claim.served, actual.served, tolerance.units):
        yield f"follower {actual.id!r} has {claim.served} served, not {actual.served}"
    elif set(claim.items) != claimed.keys():
        yield f"follower {actual.id!r} is said to buy {list(claim.items)}, but buys {list(bought)}"


def _is_tie(game: Game, position: int, claim: Purchase, evaluation: Evaluation) -> bool:
    """Say whether the claimed items are another choice that is as good for both sides."""
    actual = evaluation.followers[position]
    if not set(claim.items) <= evaluation.prices.keys():
        return False
    only_claimed = {item: evaluation.prices[item] for item in claim.items}
    other = evaluate_responses(game._with_only([position]), only_claimed).followers[0]
    return (
        set(other.items) == set(claim.items)
        and _same(other.paid, actual.paid)
        and other.cost is not None
        and actual.cost is not None
        and _same(other.cost, actual.cost)
    )
