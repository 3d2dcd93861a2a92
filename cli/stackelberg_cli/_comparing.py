"""The `compare` command."""

import json
import threading
from collections.abc import Callable
from typing import Annotated, NamedTuple

import typer

import stackelberg
from stackelberg import Game, InputError, Leader, LeaderError, Result, plugins
from stackelberg.tolerances import DEFAULT_GAP
from stackelberg_cli import _signals, _terminal
from stackelberg_cli._arguments import (
    AsJson,
    Gap,
    Inputs,
    Jobs,
    Quiet,
    Seed,
)
from stackelberg_cli._memory import OutOfMemoryError, memory_for
from stackelberg_cli._reading import Reading, reads_a_game
from stackelberg_cli._streams import show
from stackelberg_cli._summary import result_summary
from stackelberg_cli._text import figure, percent, table


class _Row(NamedTuple):
    leader: str
    status: str
    revenue: float | None = None
    share: float | None = None
    bound: float | None = None
    guarantee: float | None = None
    seconds: float | None = None
    message: str | None = None


class _RuleCost(NamedTuple):
    """The cost lies between `least` and `most`, which meet where both optima are proven."""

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
        _terminal.show_only_warnings()
    named = [plugins.leader(name) for name in leader or ()]
    game = reading.game(inputs)
    chosen = named or [x for x in plugins.leaders().values() if not plugins.objection(x, game)]
    cancel = _signals.cancel_on_signal()

    def run(which: Game, strategy: Leader) -> Result:
        if not quiet:
            _terminal.tell(f"Running {strategy.name}{'' if which is game else ' without the rule'}")
        with memory_for(*inputs):
            return stackelberg.solve(
                which, strategy, time_limit=time_limit, gap=gap, seed=seed, jobs=jobs, cancel=cancel
            )

    rows = _rows(game, chosen, run, cancel, as_json)
    cost = None
    try:
        if game.rules.serve_all and not cancel.is_set():
            cost = _rule_cost(rows, run(game.with_rules(serve_all=False), plugins.leader("auto")))
    finally:
        show(_as_json(rows, cost) if as_json else _layout(rows, cost))
    earned = any(row.revenue is not None for row in rows)
    raise typer.Exit(_signals.INTERRUPTED if cancel.is_set() else int(not earned))


def _rows(
    game: Game,
    leaders: list[Leader],
    run: Callable[[Game, Leader], Result],
    cancel: threading.Event,
    as_json: bool,
) -> list[_Row]:
    """Best first. One leader's failure becomes its row, and does not lose the others."""
    rows = []
    for leader in leaders:
        if cancel.is_set():
            break
        if reason := plugins.objection(leader, game):
            raise InputError(f"leader {leader.name!r} declines this game: {reason}")
        try:
            result = run(game, leader)
        except (LeaderError, OutOfMemoryError) as error:
            rows.append(_Row(leader.name, "failed", message=str(error)))
            continue
        if result.status in ("infeasible", "unbounded"):
            show(result.to_json() if as_json else result_summary(result))
            raise typer.Exit(1)
        factor = plugins.guarantee(leader, game)
        # A guarantee is for a run to the end, and an exact leader that gives up has none.
        held = result.status == "optimal" or (result.stopped == "finished" and factor != 1)
        figures = result.revenue, None, result.bound, factor if held else None, result.seconds
        message = result.message or "; ".join(result.failures) or None
        rows.append(_Row(leader.name, result.status, *figures, message))
    best = max((row.revenue or 0.0 for row in rows), default=0.0)
    rows = [
        row if row.revenue is None else row._replace(share=row.revenue / best if best else 1.0)
        for row in rows
    ]
    return sorted(rows, key=lambda row: -round(row.share or 0.0, 6))


def _rule_cost(rows: list[_Row], free: Result) -> _RuleCost | None:
    ruled = [(x.revenue, x.bound) for x in rows if x.revenue is not None and x.bound is not None]
    if not ruled or free.revenue is None or free.bound is None:
        return None
    revenue, bound = max(pair[0] for pair in ruled), min(pair[1] for pair in ruled)
    without = max(free.revenue, revenue)  # Prices that keep the rule are allowed without it too.
    least, most = max(0.0, without - bound), max(0.0, free.bound - revenue)
    return _RuleCost(without, without - revenue, least, most)


def _as_json(rows: list[_Row], cost: _RuleCost | None) -> str:
    shown = {"leaders": [row._asdict() for row in rows], "serve_all": cost and cost._asdict()}
    return json.dumps(shown, indent=1)


def _layout(rows: list[_Row], cost: _RuleCost | None) -> str:
    cells = [("Leader", "Status", "Revenue", "Of best", "Guarantee", "Seconds")]
    for row in rows:
        factor = row.guarantee
        cells.append(
            (
                row.leader,
                row.status,
                "" if row.revenue is None else figure(row.revenue),
                "" if row.share is None else percent(row.share),
                "" if factor is None else "exact" if factor == 1 else f"factor {factor:.4g}",
                "" if row.seconds is None else f"{row.seconds:.2f}",
            )
        )
    lines = [table(cells, "<<>>>>"), *(table([[row.message]], "<") for row in rows if row.message)]
    if cost:
        share = percent(cost.cost / cost.revenue_without if cost.revenue_without else 0.0)
        lines.append(
            f"\nWithout the all-service rule the revenue is {figure(cost.revenue_without)}, "
            f"so the rule costs {figure(cost.cost)} ({share})."
        )
        if cost.most - cost.least > 2 * DEFAULT_GAP * cost.revenue_without:
            lines.append(
                f"The optima are not proven: it costs from {figure(cost.least)} "
                f"to {figure(cost.most)}."
            )
    return "\n".join(lines)
