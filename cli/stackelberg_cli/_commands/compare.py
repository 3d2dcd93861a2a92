"""Run several leaders on one game, and show them side by side: the command `compare`.

It also solves the game without each of its rules in turn, to show what the rule costs.
"""

import json
from collections.abc import Callable
from typing import Annotated, NamedTuple

import typer

import stackelberg
from stackelberg import Game, InputError, Leader, LeaderError, Result, plugins
from stackelberg.plugins import figure
from stackelberg.tolerances import DEFAULT_GAP
from stackelberg_cli import _exit_status
from stackelberg_cli._arguments import AsJson, Gap, Inputs, Jobs, Quiet, Seed
from stackelberg_cli._commands.rule_costs import (
    RuleCost,
    is_refused,
    relaxations,
    rule_cost,
    rule_costs_table,
)
from stackelberg_cli._console import messages, signals
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.summary import result_summary
from stackelberg_cli._console.text import printable, table
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._flags import result_with_flags, with_flags
from stackelberg_cli._memory import OutOfMemoryError, memory_for
from stackelberg_cli._objectives import best_of, in_words, is_minimised, share_of_best

_DIGITS_OF_A_SHARE = 6
"""Leaders whose shares agree to this many digits keep the order in which they ran."""


class _Row(NamedTuple):
    """What one leader achieved. The fields are the keys of --json.

    Attributes:
        status: That of its result, or "failed".
        share: What it earns for the objective, over the best of all rows. For a travel time, it is
            the best over its own.
        guarantee: The optimum is at most this times what it earns, if that holds for this run.
    """

    leader: str
    status: str
    revenue: float | None = None
    share: float | None = None
    bound: float | None = None
    guarantee: float | None = None
    seconds: float | None = None
    message: str | None = None
    profit: float | None = None
    travel_time: float | None = None

    def figure_for(self, objective: str) -> float | None:
        """Return its revenue, its profit or its travel time, whichever is named."""
        figures = {"revenue": self.revenue, "profit": self.profit, "travel-time": self.travel_time}
        return figures[objective]


@reads_a_game
def compare(
    reading: Reading,
    inputs: Inputs,
    leader: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Compare only these. May be repeated."),
    ] = None,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for each leader.")] = 10.0,
    gap: Gap = DEFAULT_GAP,
    seed: Seed = 0,
    jobs: Jobs = None,
    as_json: AsJson = False,
    quiet: Quiet = False,
) -> None:
    """Run every leader that applies, one after another, and show them side by side.

    Then show what each rule costs, by solving the game without it.
    """
    if quiet:
        messages.hide_notices()
    strategies = [plugins.leader(name) for name in leader or ()]
    game = reading.read_game(inputs)
    if not strategies:
        installed = plugins.leaders().values()
        strategies = [strategy for strategy in installed if not plugins.objection(strategy, game)]
    cancel = signals.cancel_on_signal()

    priced: list[Result] = []

    def solve(
        game: Game, strategy: Leader, remark: str = "", start: Result | None = None
    ) -> Result:
        if not quiet:
            messages.tell(f"Running {strategy.name}{remark}")
        with memory_for(*inputs):
            result = stackelberg.solve(
                game,
                strategy,
                time_limit=time_limit,
                gap=gap,
                seed=seed,
                jobs=jobs,
                start=start.prices if start else None,
                cancel=cancel,
            )
        return result_with_flags(result)

    def solve_and_keep(game: Game, strategy: Leader) -> Result:
        result = solve(game, strategy)
        if result.revenue is not None:
            priced.append(result)
        return result

    rows = []
    for strategy in strategies:
        if cancel.is_set():
            break
        rows.append(_run_leader(game, strategy, solve_and_keep, as_json))

    costs = []
    try:
        if priced:
            best, bound = _best_and_tightest_bound(priced)
            for rule, relaxed in relaxations(game):
                if cancel.is_set():
                    break
                value = best.objective_value or 0.0
                if is_refused(relaxed):
                    costs.append(RuleCost(rule, "refused", value))
                    continue
                without = solve(relaxed, plugins.leader("auto"), f" without {rule}", start=best)
                costs.append(rule_cost(rule, value, bound, without))
    finally:
        layout = _as_json if as_json else _as_text
        show(layout(_ranked(rows, game.objective), costs, game.objective))
    if cancel.is_set():
        raise typer.Exit(_exit_status.INTERRUPTED)
    if not priced:
        raise typer.Exit(_exit_status.NO_VALID_RESULT)


def _best_and_tightest_bound(results: list[Result]) -> tuple[Result, float]:
    """Return the best of several results with prices for one game, and the best of their bounds."""
    bounds = [result.bound or 0.0 for result in results]
    if is_minimised(results[0].objective):
        return min(results, key=lambda result: result.objective_value or 0.0), max(bounds)
    return max(results, key=lambda result: result.objective_value or 0.0), min(bounds)


def _run_leader(
    game: Game, leader: Leader, solve: Callable[[Game, Leader], Result], as_json: bool
) -> _Row:
    """Run a leader and return its row. A failure becomes its row, and does not lose the others.

    If the game has no optimum there is nothing to compare, so show why and end the command.
    """
    reason = plugins.objection(leader, game)
    if reason:
        raise InputError(f"leader {leader.name!r} declines this game: {reason}")
    try:
        result = solve(game, leader)
    except (LeaderError, OutOfMemoryError) as error:
        return _Row(leader.name, "failed", message=with_flags(str(error)))
    if result.status in ("infeasible", "unbounded"):
        show(result.to_json() if as_json else result_summary(result))
        raise typer.Exit(_exit_status.NO_VALID_RESULT)

    factor = plugins.guarantee(leader, game)
    # A guarantee is for a run to the end. An exact leader that ends with no proof has given up.
    ran_to_its_end = result.stopped == "finished" and not result.failures
    factor_holds = result.status == "optimal" or (ran_to_its_end and factor != 1)
    return _Row(
        leader.name,
        result.status,
        revenue=result.revenue,
        bound=result.bound,
        guarantee=factor if factor_holds else None,
        seconds=result.seconds,
        message=result.message or "; ".join(result.failures) or None,
        profit=result.profit,
        travel_time=result.travel_time,
    )


def _ranked(rows: list[_Row], objective: str) -> list[_Row]:
    """Return the rows with their shares of the objective's best value, the best first."""
    values = [row.figure_for(objective) for row in rows]
    best = best_of((value for value in values if value is not None), objective)
    ranked = []
    for row, value in zip(rows, values, strict=True):
        if value is not None:
            row = row._replace(share=share_of_best(value, best, objective))
        ranked.append(row)
    return sorted(ranked, key=lambda row: -round(row.share or 0.0, _DIGITS_OF_A_SHARE))


def _as_json(rows: list[_Row], costs: list[RuleCost], objective: str) -> str:
    document: dict[str, object] = {
        "objective": objective,
        "leaders": [row._asdict() for row in rows],
        "rules": [cost._asdict() for cost in costs],
        "serve_all": None,
    }
    for cost in costs:
        if cost.rule == "serve_all" and cost.value_without is not None:
            # Scripts find this rule under a key of its own, too.
            document["serve_all"] = {
                "revenue_without": cost.value_without,
                "cost": cost.cost,
                "least": cost.least,
                "most": cost.most,
            }
    return json.dumps(document, indent=1)


def _as_text(rows: list[_Row], costs: list[RuleCost], objective: str) -> str:
    shown = [
        name
        for name in ("travel-time", "profit", "revenue")
        if name == "revenue" or any(row.figure_for(name) is not None for row in rows)
    ]
    titles = [in_words(name).capitalize() for name in shown]
    heading = ("Leader", "Status", *titles, "Of best", "Guarantee", "Seconds")
    cells = [_cells(row, shown) for row in rows]
    lines = [table([heading, *cells], "<<" + ">" * (len(heading) - 2))]
    lines += [printable(row.message).rstrip() for row in rows if row.message]
    if costs:
        lines += ["", rule_costs_table(costs, objective)]
    return "\n".join(lines)


def _cells(row: _Row, shown: list[str]) -> tuple[str, ...]:
    amounts = map(row.figure_for, shown)
    guarantee = ""
    if row.guarantee == 1:
        guarantee = "exact"
    elif row.guarantee is not None:
        guarantee = f"factor {row.guarantee:.4g}"
    return (
        row.leader,
        row.status,
        *("" if amount is None else figure(amount) for amount in amounts),
        "" if row.share is None else f"{row.share:.2%}",
        guarantee,
        "" if row.seconds is None else f"{row.seconds:.2f}",
    )
