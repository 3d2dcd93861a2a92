"""Check that followers answer prices as `Follower` or `QuantityFollower` promises."""

import math
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from typing import Any

from stackelberg._base.errors import FollowerError, blamed
from stackelberg._evaluation.evaluator import checked_option, evaluate_responses
from stackelberg._evaluation.objective import charged_prices
from stackelberg._evaluation.response_check import ResponseCheck, option_in
from stackelberg._io.game_format import GameFormat
from stackelberg._model.follower import Follower, Option, defines
from stackelberg._model.game import Game
from stackelberg._model.outcome import Evaluation
from stackelberg._model.quantities import QuantityFollower, is_traffic
from stackelberg.testing._baskets import check_buy_all
from stackelberg.testing._best_baskets import check_best_baskets
from stackelberg.testing._check import Check, require
from stackelberg.testing._data_errors import check_errors
from stackelberg.testing._formats import format_checks
from stackelberg.testing._pools import check_most_paid, check_pools
from stackelberg.testing._probes import probes, total
from stackelberg.testing._surcharges import check_surcharges
from stackelberg.testing._traffic import check_equilibria, check_least_travel_time
from stackelberg.tolerances import PRECISION

_THREADS = 4

_CLEAR_MARGIN = 100 * PRECISION
"""`undercut` is asked this far from a tie, as a share of the best option's cost and prices."""


def follower_checks(followers: Game | Iterable[Follower | QuantityFollower]) -> list[Check]:
    """Return the conformance checks of some followers, which question them at many seeded prices.

    - "answers": each answer is an `Option` or a `Basket` of its own items that are offered.
    - "cheapest": no answer is dearer than another one, and they agree with its `options()`. A
      basket fails this if its cost is wrong, or if no cost can explain the demand. The cost of
      traffic is not checked.
    - "repeat": it answers alike when it is asked again, from several threads.
    - "batch": `respond_all` agrees with `respond`, and `buy_all` with `buy`.
    - "respond_from", if some follower has that method: it agrees with `respond`, from any start.
    - "undercut", likewise: it finds an option below a cost exactly where there is one.
    - "with_surcharges", if some follower's class defines that method: the follower that it returns
      has the same id and demand, and chooses as the original would with the surcharges to pay.
    - "with_errors", likewise: the follower that it returns has the same id, demand and items, and
      is as good as the original if the errors are tiny. The original stays as it was.
    - "pool", likewise: the pool buys what its members buy together.
    - "most_paid", if it defines that method or `pool`: a search between limits on prices finds none
      at which the follower or its pool pays more than it states. Traffic must state a finite bound.
    - "equilibrium", for traffic: every basket reports a relative gap, of at most 1%.
    - "least_travel_time", for traffic: a search between limits on prices finds none at which it
      travels for less time than it states.
    - "saving", if every follower has a `kind`: they survive a game file. This needs the plugin
      that registers them to be installed.

    Args:
        followers: Several followers of your class, or a game of them.

    Returns:
        The checks, none of which has run yet.

    Raises:
        AssertionError: There are no followers.
        InputError: The followers make no valid game.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> for check in follower_checks([BundleChoice({"tea": 3, "cake": 5})]):
        ...     check()
        ...     print(check)
        BundleChoice:answers
        BundleChoice:cheapest
        BundleChoice:repeat
        BundleChoice:batch
        BundleChoice:with_surcharges
        BundleChoice:with_errors
        BundleChoice:saving
    """
    game = followers if isinstance(followers, Game) else Game(followers)
    require(game.followers, "there are no followers to check")
    subject = ", ".join(dict.fromkeys(type(follower).__name__ for follower in game.followers))
    # To a follower, a rival's item is like any other, and the leader's costs are nothing.
    plain = game.with_rules(rival_price=None, unit_cost=None, objective=None)
    suite = _FollowerSuite(plain)
    bodies = {
        "answers": suite.answers,
        "cheapest": suite.cheapest,
        "repeat": suite.repeat,
        "batch": suite.batch,
    }
    for method, body in ("respond_from", suite.respond_from), ("undercut", suite.undercut):
        if any(hasattr(follower, method) for follower in game.followers):
            bodies[method] = body
    for method, check in ("with_surcharges", check_surcharges), ("with_errors", check_errors):
        if any(defines(follower, method) for follower in game.followers):
            bodies[method] = partial(check, plain)
    buyers = [game.followers[position] for position in game._quantity_positions]
    if any(defines(buyer, "pool") for buyer in buyers):
        bodies["pool"] = partial(check_pools, plain)
    if any(defines(x, "pool") or defines(x, "most_paid") or is_traffic(x) for x in buyers):
        bodies["most_paid"] = partial(check_most_paid, plain)
    if game._traffic_positions:
        bodies["equilibrium"] = partial(check_equilibria, plain)
        bodies["least_travel_time"] = partial(check_least_travel_time, plain)
    if all(hasattr(follower, "kind") for follower in game.followers):
        of_format = {check.name: check for check in format_checks(GameFormat(), [game])}
        bodies["saving"] = of_format["round trip"]
    return [Check(name, subject, body) for name, body in bodies.items()]


class _FollowerSuite:
    """The checks of a game's followers, which share one round of answers to the probes."""

    def __init__(self, game: Game) -> None:
        self._game = game

    @cached_property
    def _evaluations(self) -> list[Evaluation]:
        """The answers to each probe. The evaluator already refuses any that is malformed."""
        return [evaluate_responses(self._game, prices) for prices in probes(self._game)]

    def answers(self) -> None:
        """Require that each follower buys only what `items` lists, and only traffic settles."""
        for position, follower in enumerate(self._game.followers):
            own = set(getattr(follower, "items", self._game.items))
            for evaluation in self._evaluations:
                answer = evaluation.followers[position]
                for item in answer.items:
                    fault = f"follower {answer.id!r} chose {item!r}, not in its `items`"
                    require(item in own, fault)
                require(
                    is_traffic(follower) or not getattr(answer, "equilibrium", None),
                    f"follower {answer.id!r} gives an equilibrium, but counts as traffic only with "
                    "a method least_travel_time",
                )

    def cheapest(self) -> None:
        """Require that no answer is beaten by one that the follower shows elsewhere."""
        check_best_baskets(self._game)
        withdrawn, free = self._evaluations[:2]
        response_check = ResponseCheck(self._game, withdrawn, free, trusting=False)
        # In the second pass, each answer meets the options that came after it.
        for evaluation in [*self._evaluations, *self._evaluations]:
            response_check.compare(evaluation, everyone=True)

    def repeat(self) -> None:
        """Require the same answers when the probes come in reverse, from several threads."""
        before = self._evaluations[::-1]
        with ThreadPoolExecutor(_THREADS) as threads:
            again = threads.map(lambda first: evaluate_responses(self._game, first.prices), before)
        for first, second in zip(before, again, strict=True):
            for one, other in zip(first.followers, second.followers, strict=True):
                require(
                    one == other,
                    f"follower {one.id!r} gave different answers to the same prices, when asked "
                    "again from several threads",
                )

    def batch(self) -> None:
        """Require that each follower answers alone as it does to the evaluator, with its class."""
        check_buy_all(self._game)
        for evaluation in self._evaluations:
            prices = charged_prices(evaluation.prices)
            for follower, batched in zip(self._game.followers, evaluation.followers, strict=True):
                if hasattr(follower, "respond_all"):
                    with blamed(f"follower {batched.id!r}", FollowerError):
                        alone = follower.respond(prices)
                    if alone:
                        alone = checked_option(batched.id, alone, evaluation.prices, "chose")
                    together = option_in(batched)
                    require(
                        _equally_cheap(alone, together, prices),
                        f"for follower {batched.id!r}, respond gave {alone}, and respond_all "
                        f"{together}",
                    )

    def respond_from(self) -> None:
        """Require a best response from `respond_from`, whether it starts well or badly."""
        for question in self._questions_for("respond_from"):
            for known in question.dearest_and_best():
                answer = question.ask("respond_from", known)
                require(
                    _equally_cheap(answer, question.best, question.prices),
                    f"for follower {question.name!r}, respond gave {question.best}, and "
                    f"respond_from {answer}, starting from {known}",
                )

    def undercut(self) -> None:
        """Require None from `undercut` just below the best total, and an option at higher costs."""
        for question in self._questions_for("undercut"):
            prices = question.prices
            best = question.best
            least = total(best, prices)
            margin = _CLEAR_MARGIN * ((abs(best.cost) + least - best.cost) or 1.0)
            answer = question.ask("undercut", least - margin)
            opening = f"for follower {question.name!r}, undercut gave"
            require(
                answer is None,
                f"{opening} {answer} below {least - margin:.9g}, though its best is {least:.9g}",
            )
            for known in question.dearest_and_best():
                cost = total(known, prices) + margin
                answer = question.ask("undercut", cost)
                require(
                    least - margin <= total(answer, prices) < cost,
                    f"{opening} {answer} below {cost:.9g}, where its best is {best} at {least:.9g}",
                )

    def _questions_for(self, method: str) -> Iterator["_Question"]:
        """Yield each follower with this method, at each probe at which it has an option."""
        for position, follower in enumerate(self._game.followers):
            if not hasattr(follower, method):
                continue
            answers = [option_in(seen.followers[position]) for seen in self._evaluations]
            known = [answer for answer in answers if answer]
            for evaluation, best in zip(self._evaluations, answers, strict=True):
                if best:
                    yield _Question(self._game.ids[position], follower, evaluation, best, known)


class _Question:
    """One follower at one probe, for which its `best` response and other answers are known."""

    def __init__(
        self, name: str, follower: Any, probe: Evaluation, best: Option, known: list[Option]
    ) -> None:
        self.name = name
        self.best = best
        self.prices = charged_prices(probe.prices)
        self._follower = follower
        self._probe = probe
        self._known = known

    def dearest_and_best(self) -> tuple[Option, Option]:
        """Return the dearest of the known answers that are open at these prices, and the best."""
        still_open = [option for option in self._known if total(option, self.prices) < math.inf]
        return max(still_open, key=lambda option: total(option, self.prices)), self.best

    def ask(self, method: str, argument: object) -> Option | None:
        """Call a method with the prices and one more argument, and check its answer's form."""
        with blamed(f"follower {self.name!r}", FollowerError):
            answer = getattr(self._follower, method)(self.prices, argument)
        if answer is None:
            return None
        return checked_option(self.name, answer, self._probe.prices, f"gave, from {method},")


def _equally_cheap(one: Option | None, other: Option | None, prices: Mapping[str, float]) -> bool:
    """Compare two answers by their totals only, since ties may be broken in any way."""
    # A total may be near zero when a negative cost and a price cancel.
    slack = PRECISION * abs(other.cost) if other else 0.0
    return math.isclose(total(one, prices), total(other, prices), rel_tol=PRECISION, abs_tol=slack)
