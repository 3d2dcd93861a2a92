"""Summarise a result, or an evaluation of prices, for people to read."""

from stackelberg import Evaluation, Result, sales
from stackelberg.plugins import counted, figure
from stackelberg_cli._console.text import printable, table

_MOST_ITEMS_LISTED = 25
_MOST_WITHDRAWN_NAMED = 5

# A price can be charged if it has these decimals, or as few digits as a rate of 0.125 has.
_CHARGEABLE_DECIMALS = 2
_CHARGEABLE_DIGITS = 3

_ENDINGS = {
    "proof": "proven",
    "finished": "finished",
    "time-limit": "time limit reached",
    "interrupted": "interrupted",
}
"""The words for each value of `Result.stopped`."""


def result_summary(result: Result) -> str:
    """Return the figures and the sales of a result, or the reason why it has none."""
    if result.revenue is None or result.bound is None or result.gap is None:
        return table([("Status", result.status), ("Reason", result.message or "")], "<<")
    ending = f"{_ENDINGS[result.stopped]} after {result.seconds:.1f} s"
    rows = [
        ("Status", f"{result.status} ({ending}, leader {result.leader})"),
        ("Revenue", figure(result.revenue)),
        ("Bound", figure(result.bound)),
        ("Gap", f"{result.gap:.2%}"),
    ]
    if result.start_revenue is not None:
        start = figure(result.start_revenue)
        if result.start_revenue:
            start += f", so this is {result.revenue / result.start_revenue - 1:+.2%}"
        rows.append(("Start", start))
    if result.revenue_on_ties:
        risk = _risk_of_ties(result.revenue_on_ties, result.revenue)
        if not result.settings.get("shave"):
            risk += "; see --shave"
        rows.append(("On ties", risk))
    rows += [("Failed", failure) for failure in result.failures]
    if result.failures and result.status != "optimal":
        rows.append(("", "The solve went on without it, so better prices may have been missed."))
    summary = f"{table(rows, '<<')}\n\n{_sales_table(result)}"
    if "tick" not in result.rules and not all(map(_can_be_charged, result.prices.values())):
        summary += "\nFor prices that can be charged, such as whole cents, see --tick."
    return summary


def _can_be_charged(price: float | None) -> bool:
    if price is None or price == round(price, _CHARGEABLE_DECIMALS):
        return True
    return price == float(f"{price:.{_CHARGEABLE_DIGITS}g}")


def evaluation_summary(evaluation: Evaluation, revenue_on_ties: float | None) -> str:
    """Return the revenue and the sales at given prices."""
    rows = [("Revenue", figure(evaluation.revenue))]
    if revenue_on_ties:
        rows.append(("On ties", _risk_of_ties(revenue_on_ties, evaluation.revenue)))
    return f"{table(rows, '<<')}\n\n{_sales_table(evaluation)}"


def _risk_of_ties(at_risk: float, revenue: float) -> str:
    return f"{figure(at_risk)} ({at_risk / revenue:.0%}) is lost if ties fall against you"


def _sales_table(outcome: Result | Evaluation) -> str:
    """Return a table of the items that earn most, and a line each on the rest and the withdrawn."""
    offered = [sale for sale in sales(outcome) if sale.price is not None]
    offered.sort(key=lambda sale: sale.revenue, reverse=True)
    unlisted = offered[_MOST_ITEMS_LISTED:]
    withdrawn = [item for item, price in outcome.prices.items() if price is None]

    lines = []
    if offered:
        rows = [("Item", "Price", "Demand", "Revenue")]
        for sale in offered[:_MOST_ITEMS_LISTED]:
            price = figure(sale.price or 0.0, price=True)
            rows.append((sale.item, price, figure(sale.demand), figure(sale.revenue)))
        lines.append(table(rows, "<>>>"))
    if unlisted:
        more = counted(len(unlisted), "more item")
        total = figure(sum(sale.revenue for sale in unlisted))
        lines.append(f"and {more}, earning {total}; --json or --output lists all")
    if len(withdrawn) > _MOST_WITHDRAWN_NAMED:
        lines.append(f"Not offered: {counted(len(withdrawn), 'item')}")
    elif withdrawn:
        lines.append(printable(f"Not offered: {', '.join(withdrawn)}").rstrip())
    return "\n".join(lines) or "The game has no priced items."
