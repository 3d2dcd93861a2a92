"""The summaries that `solve` and `evaluate` print."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from stackelberg import Evaluation, Purchase, Result
from stackelberg_cli._text import counted, figure, percent, table

_MOST_ITEMS = 25

_ENDINGS = {
    "proof": "proven",
    "finished": "finished",
    "time-limit": "time limit reached",
    "interrupted": "interrupted",
}


def result_summary(result: Result) -> str:
    if result.revenue is None or result.bound is None or result.gap is None:
        return table([("Status", result.status), ("Reason", result.message or "")], "<<")
    ending = f"{_ENDINGS[result.stopped]} after {result.seconds:.1f} s"
    rows = [
        ("Status", f"{result.status} ({ending}, leader {result.leader})"),
        ("Revenue", figure(result.revenue)),
        ("Bound", figure(result.bound)),
        ("Gap", percent(result.gap)),
    ]
    return f"{table(rows, '<<')}\n\n{_sales(result.prices, result.followers)}"


def evaluation_summary(evaluation: Evaluation) -> str:
    sales = _sales(evaluation.prices, evaluation.followers)
    return f"Revenue  {figure(evaluation.revenue)}\n\n{sales}"


def _sales(prices: Mapping[str, float | None], purchases: Iterable[Purchase]) -> str:
    """The offered items, by what they earn."""
    demand: dict[str, float] = defaultdict(float)
    for purchase in purchases:
        for item in purchase.items:
            demand[item] += purchase.served
    offered = {item: price for item, price in prices.items() if price is not None}
    earned = {item: price * demand[item] for item, price in offered.items()}
    ranked = sorted(offered, key=lambda item: -earned[item])
    rows = [
        (item, figure(offered[item]), figure(demand[item]), figure(earned[item]))
        for item in ranked[:_MOST_ITEMS]
    ]
    lines = [table([("Item", "Price", "Demand", "Revenue"), *rows], "<>>>")] if rows else []
    if rest := ranked[_MOST_ITEMS:]:
        total = figure(sum(earned[item] for item in rest))
        lines.append(f"and {counted(len(rest), 'more item')}, earning {total}; --json lists all")
    if closed := [item for item, price in prices.items() if price is None]:
        named = ", ".join(closed) if len(closed) <= 5 else counted(len(closed), "item")
        lines.append(table([[f"Not offered: {named}"]], "<"))
    return "\n".join(lines) or "The game has no priced items."
