"""The result of a solve, and its JSON format."""

import json
import os
from typing import Any, Literal, NamedTuple

import attrs

from stackelberg._base.atomic_files import replace_file
from stackelberg._base.notebooks import figures_html
from stackelberg._base.numbers import figure, without_dust
from stackelberg._model.forecast import Forecast
from stackelberg._model.objectives import TRAVEL_TIME, better_of, meets, relative_gap
from stackelberg._model.outcome import Evaluation, Purchase, WithFrames, prices_html
from stackelberg.tolerances import DEFAULT_GAP

FORMAT = "stackelberg-result"
VERSION = 1

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
Stop = Literal["proof", "finished", "time-limit", "interrupted"]


class Step(NamedTuple):
    """The objective's value, here called `revenue`, and the bound from some moment on."""

    seconds: float
    revenue: float
    bound: float


@attrs.frozen
class Result(WithFrames):
    """What a solve found, and why it ended.

    `revenue`, `bound` and `gap` are None unless the status is "optimal" or "feasible".

    Attributes:
        leader: The name of the leader that was asked to solve.
        seed: The seed of its random choices.
        seconds: How long the solve took, without the compiling of kernels.
        status: "optimal" if the objective meets the bound within `gap_limit`, and else "feasible".
            Without prices it is "infeasible", "unbounded" or "unknown".
        stopped: Why the solve ended: "proof", "finished" if the leader had no more to try,
            "time-limit" or "interrupted".
        revenue: What followers pay the leader at the prices, by the evaluator.
        bound: No prices that keep the rules give the objective a better value. For travel time it
            is a lower bound.
        gap: The distance between the objective's value and the bound, as a share of the larger.
        gap_limit: The largest gap that this solve was to call optimal.
        rules: The names of the game's rules that were in force.
        message: Why there are no prices, if there are none.
        start_revenue: What the prices earn that the solve began from, if there were any.
        revenue_on_ties: What the objective loses if every tie falls against the leader, where that
            has been worked out.
        settings: What the program that called `solve` notes of how it read the game.
        history: The seconds, the objective's value and the bound at some moments of the solve.
        prices: The price of every item. None means that it is not offered.
        followers: The purchase of each follower, in the game's order.
        failures: The error of each leader that crashed while the solve went on. The revenue and
            the bound are still true, but may be worse than they could have been.
        reading: What `describe` says of the game that was solved. An older result has None.
        objective: What `bound`, `gap` and `status` refer to: "revenue", "profit" or "travel-time".
        profit: The revenue less the unit costs of what is sold, or None if the game has none.
        start_profit: The same for the prices that the solve began from.
        unit_costs: The game's unit costs. No price is below its item's.
        current_prices: Today's prices, if the game has them.
        current_revenue: What those earn, even if they break the rules.
        current_profit: The same, less unit costs.
        current_violation: How today's prices break the rules, if they do.
        forecast: The objective to expect on new data, if the solve allowed for a sample or for
            errors. The status is then never "optimal", and every other figure is for the data as
            given.
        travel_time: The time that all traffic spends on the way, or None if there is no traffic.
        equilibrium_gap: The relative gap of the equilibrium behind the figures, if there is one.
        start_travel_time: The travel time at the prices that the solve began from.
        current_travel_time: The travel time at today's prices.
        untolled_travel_time: The travel time with every price at zero, if travel time is the
            objective. The delay that prices can remove is at most this less the bound.
    """

    leader: str
    seed: int
    seconds: float
    status: Status
    stopped: Stop
    revenue: float | None = None
    bound: float | None = None
    gap: float | None = None
    gap_limit: float = DEFAULT_GAP
    rules: tuple[str, ...] = ()
    message: str | None = None
    start_revenue: float | None = None
    revenue_on_ties: float | None = None
    settings: dict[str, Any] = attrs.field(factory=dict, repr=False)
    history: tuple[Step, ...] = attrs.field(default=(), repr=False, eq=False)
    prices: dict[str, float | None] = attrs.field(factory=dict, repr=False)
    followers: tuple[Purchase, ...] = attrs.field(default=(), repr=False)
    failures: tuple[str, ...] = attrs.field(default=(), repr=False)
    reading: str | None = attrs.field(default=None, repr=False)
    objective: str = "revenue"
    profit: float | None = None
    start_profit: float | None = attrs.field(default=None, repr=False)
    unit_costs: dict[str, float] = attrs.field(factory=dict, repr=False)
    current_prices: dict[str, float] = attrs.field(factory=dict, repr=False)
    current_revenue: float | None = attrs.field(default=None, repr=False)
    current_profit: float | None = attrs.field(default=None, repr=False)
    current_violation: str | None = attrs.field(default=None, repr=False)
    forecast: Forecast | None = attrs.field(default=None, repr=False)
    travel_time: float | None = attrs.field(default=None, repr=False)
    equilibrium_gap: float | None = attrs.field(default=None, repr=False)
    start_travel_time: float | None = attrs.field(default=None, repr=False)
    current_travel_time: float | None = attrs.field(default=None, repr=False)
    untolled_travel_time: float | None = attrs.field(default=None, repr=False)

    @property
    def objective_value(self) -> float | None:
        """The revenue, the profit or the travel time: whichever is the objective."""
        if self.objective == TRAVEL_TIME:
            return self.travel_time
        return self.profit if self.objective == "profit" else self.revenue

    def to_json(self) -> str:
        """Return the text of a result file, which `read_result` reads back."""
        fields = attrs.asdict(self, recurse=False)
        fields["followers"] = [purchase._asdict() for purchase in self.followers]
        fields["history"] = [step._asdict() for step in self.history]
        fields["forecast"] = self.forecast and attrs.asdict(self.forecast)
        document = {"format": FORMAT, "version": VERSION, **fields}
        return json.dumps(document, indent=1, allow_nan=False) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result as JSON.

        Args:
            path: The file. An existing one is replaced atomically.

        Raises:
            InputError: The file cannot be written.
        """
        replace_file(path, self.to_json())

    def _repr_html_(self) -> str:
        figures = [("Game", self.reading), ("Status", self.status), ("Reason", self.message)]
        if self.forecast:
            figures += self.forecast._figures()
            figures.append(("Below", "figures for the data as given, which are no forecast"))
        if self.revenue is not None and self.bound is not None and self.gap is not None:
            if self.profit is not None:
                figures.append(("Profit", figure(self.profit)))
            figures.append(("Revenue", figure(self.revenue)))
            if self.travel_time is not None:
                figures.append(("Travel time", figure(self.travel_time)))
            is_plain = not self.unit_costs and self.travel_time is None
            figures += [
                ("Bound" if is_plain else f"Bound on {self.objective}", figure(self.bound)),
                ("Gap", f"{self.gap:.2%}"),
            ]
        figures += [("Failed", failure) for failure in self.failures]
        title = f"Result of {self.leader} after {self.seconds:.1f} s"
        known = [(name, value) for name, value in figures if value]
        return figures_html(title, known) + prices_html(self)

    def _with_prices(self, evaluation: Evaluation, bound: float) -> "Result":
        """Return the result with evaluated prices, and the gap and status that they earn."""
        value = evaluation.objective_value
        bound = better_of(without_dust(bound), value, self.objective)
        is_optimal = meets(value, bound, self.gap_limit, self.objective)
        return attrs.evolve(
            self,
            status="optimal" if is_optimal else "feasible",
            revenue=evaluation.revenue,
            profit=evaluation.profit,
            bound=bound,
            gap=relative_gap(value, bound, self.objective),
            travel_time=evaluation.travel_time,
            equilibrium_gap=evaluation.equilibrium_gap,
            prices=evaluation.prices,
            followers=evaluation.followers,
        )
