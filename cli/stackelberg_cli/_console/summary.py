"""Summarise a result, or an evaluation of prices, for people to read."""

from collections.abc import Mapping

from stackelberg import Evaluation, Forecast, Result, sales
from stackelberg.plugins import counted, figure
from stackelberg_cli._console.delays import delay_rows, equilibrium_rows
from stackelberg_cli._console.forecasts import Rows, forecast_rows, fragility_row
from stackelberg_cli._console.text import printable, table
from stackelberg_cli._objectives import in_words, is_minimised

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


def result_summary(result: Result, fragility: Forecast | None = None) -> str:
    """Return the figures and the sales of a result, or the reason why it has none.

    Args:
        fragility: A quick forecast under errors in the data, for a result that has none of its own.
    """
    if result.revenue is None or result.bound is None or result.gap is None:
        return table([("Status", result.status), ("Reason", result.message or "")], "<<")
    ending = f"{_ENDINGS[result.stopped]} after {result.seconds:.1f} s"
    status = ("Status", f"{result.status} ({ending}, leader {result.leader})")
    rows = _rows_on_the_data(result, fragility)
    failures = [("Failed", failure) for failure in result.failures]
    asked_for_forecast = "sample" in result.settings or "uncertainty" in result.settings
    if result.forecast:
        leading = forecast_rows(result.forecast, result.objective, held_out=True)
        figures = _apart([*leading, status, *failures], rows)
    elif asked_for_forecast:
        figures = _apart([("Forecast", "none"), status, *failures], rows)
    else:
        if failures and result.status != "optimal":
            missed = "The solve went on without it, so better prices may have been missed."
            failures.append(("", missed))
        figures = table([status, *rows, *failures], "<<")
    summary = f"{figures}\n\n{_sales_table(result, result.current_prices)}"
    has_grid = "tick" in result.rules or "ending" in result.rules
    if not has_grid and not all(map(_can_be_charged, result.prices.values())):
        summary += "\nFor prices that can be charged, such as whole cents, see --tick."
    return summary


def _apart(leading: Rows, on_the_data: Rows) -> str:
    """Return the rows of a forecast, and under a heading of their own those of the given data."""
    heading = "On the data as given, which is no forecast:"
    return f"{table(leading, '<<')}\n\n{heading}\n{table(on_the_data, '<<')}"


def _rows_on_the_data(result: Result, fragility: Forecast | None) -> Rows:
    """Return what a result's prices earn, the bound, and what other prices earn."""
    value = result.objective_value or 0.0
    bound = figure(result.bound or 0.0)
    gap = ("Gap", f"{result.gap:.2%}")
    if is_minimised(result.objective):
        if result.unit_costs:
            bound += ", with no toll below its unit cost"
        rows = [*_time_rows(result), ("Lower bound", bound), gap, *delay_rows(result)]
        rows += _money_rows(result)
    else:
        if result.unit_costs:
            bound += f" on {result.objective}, with no item sold below its unit cost"
        rows = [*_money_rows(result), ("Bound", bound), gap, *_time_rows(result)]
    if result.current_revenue is not None:
        today = _figures(result.current_revenue, result.current_profit, result.current_travel_time)
        rows.append(("Today", _compared(result, today)))
        if result.current_violation:
            rows.append(("", f"Today's prices break a rule: {result.current_violation}."))
    if result.start_revenue is not None:
        start = _figures(result.start_revenue, result.start_profit, result.start_travel_time)
        rows.append(("Start", _compared(result, start)))
    rows += equilibrium_rows(result.equilibrium_gap)
    if result.revenue_on_ties:
        risk = _risk_of_ties(result.revenue_on_ties, value)
        if not result.settings.get("shave"):
            risk += "; see --shave"
        rows.append(("On ties", risk))
    if fragility:
        rows.append(fragility_row(fragility, result.objective, value))
    return rows


def _money_rows(outcome: Result | Evaluation) -> Rows:
    """Return the rows of the revenue and of any profit, with the objective first."""
    rows = [("Revenue", figure(outcome.revenue or 0.0))]
    if outcome.profit is not None:
        rows.insert(0 if outcome.objective == "profit" else 1, ("Profit", figure(outcome.profit)))
    return rows


def _time_rows(outcome: Result | Evaluation) -> Rows:
    """Return the row of the travel time, if the game has traffic."""
    if outcome.travel_time is None:
        return []
    return [("Travel time", figure(outcome.travel_time))]


def _figures(revenue: float, profit: float | None, travel_time: float | None) -> dict[str, float]:
    """Return those of the figures that there are, by the name of the objective that each is."""
    figures = {"profit": profit, "revenue": revenue, "travel-time": travel_time}
    return {name: value for name, value in figures.items() if value is not None}


def _compared(result: Result, others: Mapping[str, float]) -> str:
    """Give the figures of other prices, and by how much the result's objective differs."""
    other = others.get(result.objective, 0.0)
    if len(others) == 1:
        text = figure(others["revenue"])
        subject = "this"
    else:
        *first, last = (f"{in_words(name)} {figure(value)}" for name, value in others.items())
        text = f"{', '.join(first)} and {last}"
        subject = in_words(result.objective)
    if other > 0:
        text += f", so {subject} is {(result.objective_value or 0.0) / other - 1:+.2%}"
    return text


def _can_be_charged(price: float | None) -> bool:
    if price is None or price == round(price, _CHARGEABLE_DECIMALS):
        return True
    return price == float(f"{price:.{_CHARGEABLE_DIGITS}g}")


def evaluation_summary(
    evaluation: Evaluation,
    revenue_on_ties: float | None,
    forecast: Forecast | None,
    fragility: Forecast | None,
) -> str:
    """Return any forecast, and the figures and the sales at given prices."""
    value = evaluation.objective_value
    rows = _money_rows(evaluation) + _time_rows(evaluation)
    rows += equilibrium_rows(evaluation.equilibrium_gap)
    if revenue_on_ties:
        rows.append(("On ties", _risk_of_ties(revenue_on_ties, value)))
    if fragility:
        rows.append(fragility_row(fragility, evaluation.objective, value))
    figures = table(rows, "<<")
    if forecast:
        figures = _apart(forecast_rows(forecast, evaluation.objective, held_out=False), rows)
    return f"{figures}\n\n{_sales_table(evaluation, {})}"


def _risk_of_ties(at_risk: float, value: float) -> str:
    share = f" ({at_risk / value:.0%})" if value > 0 else ""
    return f"{figure(at_risk)}{share} is lost if ties fall against you"


def _sales_table(outcome: Result | Evaluation, today: Mapping[str, float]) -> str:
    """Return a table of the items that earn most, and a line each on the rest and the withdrawn."""
    offered = [sale for sale in sales(outcome) if sale.price is not None]
    offered.sort(key=lambda sale: sale.revenue, reverse=True)
    listed = offered[:_MOST_ITEMS_LISTED]
    unlisted = offered[_MOST_ITEMS_LISTED:]
    withdrawn = [item for item, price in outcome.prices.items() if price is None]

    columns = {"Item": [sale.item for sale in listed]}
    if today:
        columns["Today"] = [_price(today.get(sale.item)) for sale in listed]
    columns["Price"] = [_price(sale.price) for sale in listed]
    columns["Demand"] = [figure(sale.demand) for sale in listed]
    columns["Revenue"] = [figure(sale.revenue) for sale in listed]
    if costs := outcome.unit_costs:
        columns["Profit"] = [figure(sale.profit(costs.get(sale.item, 0.0))) for sale in listed]

    lines = []
    if listed:
        rows = [tuple(columns), *zip(*columns.values(), strict=True)]
        lines.append(table(rows, "<" + ">" * (len(columns) - 1)))
    if unlisted:
        more = counted(len(unlisted), "more item")
        total = figure(sum(sale.revenue for sale in unlisted))
        earning = "with a revenue of" if costs else "earning"
        lines.append(f"and {more}, {earning} {total}; --json or --output lists all")
    if len(withdrawn) > _MOST_WITHDRAWN_NAMED:
        lines.append(f"Not offered: {counted(len(withdrawn), 'item')}")
    elif withdrawn:
        lines.append(printable(f"Not offered: {', '.join(withdrawn)}").rstrip())
    return "\n".join(lines) or "The game has no priced items."


def _price(price: float | None) -> str:
    return "-" if price is None else figure(price, price=True)
