"""What every part of a report is about: the proposed prices, beside today's."""

from typing import NamedTuple

from stackelberg._base.errors import UnprovenResponseError
from stackelberg._evaluation.evaluator import evaluate
from stackelberg._model.game import Game
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.outcome import Evaluation
from stackelberg._model.result import Result
from stackelberg.plots._wording import Units, objective_in_words


class Proposal(NamedTuple):
    """A result with prices, and what it is compared with.

    Attributes:
        game: The game.
        result: Its result.
        today: The outcome of today's prices. It is None if the game has none, if a follower gave
            up on its response to them, or if they leave some of an equilibrium's trips no route.
        units: How to write figures.
    """

    game: Game
    result: Result
    today: Evaluation | None
    units: Units

    @property
    def objective(self) -> str:
        """The name of what the prices are chosen for, in words."""
        return objective_in_words(self.game.objective)

    @property
    def minimises(self) -> bool:
        """Whether the objective is travel time, so that less is better and the bound is below."""
        return self.game.objective == TRAVEL_TIME

    @property
    def in_equilibrium(self) -> bool:
        """Whether a follower stands for many travellers who settle in an equilibrium."""
        return self.result.equilibrium_gap is not None

    @property
    def has_quantities(self) -> bool:
        """Whether a follower buys quantities. Customers then cannot be counted, but only units."""
        return bool(self.game._quantity_positions)

    def heading(self, text: str) -> str:
        """Return a heading for figures on the data as given. Beside a forecast, it says so."""
        if self.result.forecast:
            return f"{text}, on the data as given"
        return text

    @property
    def outcomes(self) -> list[Result | Evaluation]:
        """Today's outcome if there is one, and then the result."""
        return [self.result] if self.today is None else [self.today, self.result]

    @property
    def value(self) -> float:
        """The objective at the proposed prices."""
        return self.result.objective_value or 0.0


def evaluate_today(game: Game, result: Result) -> Evaluation | None:
    """Return the outcome of today's prices, whether or not they keep the rules."""
    if not game.rules.current_price:
        return None
    try:
        today = evaluate(game, game.rules.current_price)
    except UnprovenResponseError:  # The report warns of it, and holds without the comparison.
        return None
    is_cut_off = result.travel_time is not None and today.travel_time is None
    return None if is_cut_off else today
