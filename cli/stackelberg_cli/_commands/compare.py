"""Run several leaders on one game, and show them side by side: the command `compare`.

Under the all-service rule, `serve_all`, it also solves the game without that rule, to show what the
rule costs.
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
from stackelberg_cli._console import messages, signals
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.summary import result_summary
from stackelberg_cli._console.text import printable, table
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._flags import result_with_flags, with_flags
from stackelberg_cli._memory import OutOfMemoryError, memory_for

_DIGITS_OF_A_SHARE = 6
"""Leaders whose shares agree to this many digits keep the order in which they ran."""


class _Row(NamedTuple):
    """What one leader achieved. The fields are the keys of --json.

    Attributes:
        status: That of its result, or "failed".
        share: Its revenue over the best of all rows.
        guarantee: The optimum is at most this times its revenue, if that holds for this run.
    """

    leader: str
    status: str
    revenue: float | None = None
    share: float | None = None
    bound: float | None = None
    guarantee: float | None = None
    seconds: float | None = None
    message: str | None = None


class _RuleCost(NamedTuple):
    """The revenue that the all-service rule gives up. The fields are the keys of --json.

    Attributes:
        revenue_without: The best revenue found without the rule.
        cost: That, less the best revenue found with the rule.
        least: A lower bound on the difference between the two optima.
        most: An upper bound on it. The bounds meet where both optima are proven.
    """

    revenue_without: float
    cost: float
    least: float
    most: float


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
    """Run every leader that applies, one after another, and show them side by side."""
    if quiet:
        messages.hide_notices()
    strategies = [plugins.leader(name) for name in leader or ()]
    game = reading.read_game(inputs)
    if not strategies:
        installed = plugins.leaders().values()
        strategies = [strategy for strategy in installed if not plugins.objection(strategy, game)]
    cancel = signals.cancel_on_signal()

    def solve(game: Game, strategy: Leader, remark: str = "") -> Result:
        if not quiet:
            messages.tell(f"Running {strategy.name}{remark}")
        with memory_for(*inputs):
            result = stackelberg.solve(
                game, strategy, time_limit=time_limit, gap=gap, seed=seed, jobs=jobs, cancel=cancel
            )
        return result_with_flags(result)

    rows = []
    for strategy in strategies:
        if cancel.is_set():
            break
        rows.append(_run_leader(game, strategy, solve, as_json))
    rows = _ranked(rows)

    rule_cost = None
    try:
        if game.rules.serve_all and not cancel.is_set():
            free_game = game.with_rules(serve_all=False)
            without_rule = solve(free_game, plugins.leader("auto"), " without the rule")
            rule_cost = _rule_cost(rows, without_rule)
    finally:
        layout = _as_json if as_json else _as_text
        show(layout(rows, rule_cost))
    if cancel.is_set():
        raise typer.Exit(_exit_status.INTERRUPTED)
    if all(row.revenue is None for row in rows):
        raise typer.Exit(_exit_status.NO_VALID_RESULT)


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
    )


def _ranked(rows: list[_Row]) -> list[_Row]:
    """Return the rows with their shares of the best revenue, the best first."""
    best = max((row.revenue or 0.0 for row in rows), default=0.0)
    ranked = []
    for row in rows:
        if row.revenue is not None:
            row = row._replace(share=row.revenue / best if best else 1.0)
        ranked.append(row)
    return sorted(ranked, key=lambda row: -round(row.share or 0.0, _DIGITS_OF_A_SHARE))


def _rule_cost(rows: list[_Row], without_rule: Result) -> _RuleCost | None:
    """Return what the all-service rule costs, or None if either game has no prices."""
    revenues = [row.revenue for row in rows if row.revenue is not None]
    if not revenues or without_rule.revenue is None or without_rule.bound is None:
        return None
    revenue_with = max(revenues)
    bound_with = min(row.bound for row in rows if row.bound is not None)
    # Prices that keep the rule are allowed without it too.
    revenue_without = max(without_rule.revenue, revenue_with)
    return _RuleCost(
        revenue_without,
        cost=revenue_without - revenue_with,
        least=max(0.0, revenue_without - bound_with),
        most=max(0.0, without_rule.bound - revenue_with),
    )


def _as_json(rows: list[_Row], rule_cost: _RuleCost | None) -> str:
    document = {
        "leaders": [row._asdict() for row in rows],
        "serve_all": rule_cost._asdict() if rule_cost else None,
    }
    return json.dumps(document, indent=1)


def _as_text(rows: list[_Row], rule_cost: _RuleCost | None) -> str:
    heading = ("Leader", "Status", "Revenue", "Of best", "Guarantee", "Seconds")
    lines = [table([heading, *map(_cells, rows)], "<<>>>>")]
    lines += [printable(row.message).rstrip() for row in rows if row.message]
    if rule_cost:
        revenue_without, cost, least, most = rule_cost
        share = cost / revenue_without if revenue_without else 0.0
        lines.append(
            f"\nWithout the all-service rule the revenue is {figure(revenue_without)}, "
            f"so the rule costs {figure(cost)} ({share:.2%})."
        )
        # Each of the two optima counts as proven within the default gap.
        if most - least > 2 * DEFAULT_GAP * revenue_without:
            lines.append(
                f"The optima are not proven: it costs from {figure(least)} to {figure(most)}."
            )
    return "\n".join(lines)


def _cells(row: _Row) -> tuple[str, ...]:
    guarantee = ""
    if row.guarantee == 1:
        guarantee = "exact"
    elif row.guarantee is not None:
        guarantee = f"factor {row.guarantee:.4g}"
    return (
        row.leader,
        row.status,
        "" if row.revenue is None else figure(row.revenue),
        "" if row.share is None else f"{row.share:.2%}",
        guarantee,
        "" if row.seconds is None else f"{row.seconds:.2f}",
    )
