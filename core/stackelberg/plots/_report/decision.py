"""The opening of a report: what the proposal earns, and each item's price today and proposed."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from stackelberg._base.numbers import counted
from stackelberg._model.outcome import Evaluation, Outcome, sales
from stackelberg._model.result import Result
from stackelberg.plots._report import equilibrium, html
from stackelberg.plots._report.cautions import cautions
from stackelberg.plots._report.forecast import forecast_opening, shown_forecast
from stackelberg.plots._report.groups import units_bought
from stackelberg.plots._report.proposal import Proposal
from stackelberg.plots._wording import distance, growth, rounded, share

_MOST_LISTED = 5_000
"""The price list stops at this many items, which keeps the page to about a megabyte."""


class _Figures(NamedTuple):
    """What one item, or all together, do at one price list."""

    price: float | None
    demand: float
    revenue: float
    profit: float


def decision(proposal: Proposal) -> str:
    """Return the headline, the main figures, the price list and any warnings.

    A forecast comes first. The figures on the data as given then follow under their own heading.
    """
    cards = html.cards(_cards(proposal))
    opening = html.headline(_headline(proposal)) + cards
    if forecast := shown_forecast(proposal):
        note = "These figures, and the tables and curves that follow, are no forecast."
        opening = forecast_opening(proposal, forecast)
        opening += html.section("On the data as given", note, cards)
    warnings = html.cautions(list(cautions(proposal)))
    return html.part("The decision", opening, _price_list(proposal), warnings)


def _headline(proposal: Proposal) -> str:
    if proposal.minimises:
        return equilibrium.travel_time_headline(proposal)
    objective = proposal.objective
    money = proposal.units.money
    after = proposal.value
    subject = "On the data as given, the proposed prices"
    if proposal.in_equilibrium:
        subject = "Once traffic has settled, the proposed prices"
    if proposal.today is None:
        return f"{subject} earn a {objective} of {money(after)}."
    before = proposal.today.objective_value
    if math.isclose(before, after):
        return f"{subject} leave {objective} as it is today, at {money(after)}."
    verb = "raise" if after > before else "lower"
    return (
        f"{subject} {verb} {objective} by {money(distance(before, after))}, "
        f"from {money(before)} to {money(after)}."
    )


def _cards(proposal: Proposal) -> Iterator[str]:
    """Yield the objective, any other of revenue, profit and travel time, and the sales."""
    game, result, today, units = proposal
    if proposal.minimises:
        yield equilibrium.travel_time_card(proposal)
    names = ["revenue"]
    if proposal.objective == "profit":
        names = ["profit", "revenue"] if game.rules.unit_cost else ["profit"]
    elif game.rules.unit_cost:
        names.append("profit")
    for name in names:
        after = getattr(result, name) or 0.0
        note = "at the proposed prices"
        if today:
            before = getattr(today, name) or 0.0
            change = growth(before, after) or units.change(after - before)
            note = f"{change} from {units.money(before)} today"
        yield html.card(name.capitalize(), units.money(after), note)

    if proposal.in_equilibrium:
        if not proposal.minimises:
            yield equilibrium.travel_time_card(proposal)
    elif proposal.has_quantities:
        yield _units_card(proposal)
    else:
        yield _buyers_card(proposal)


def _units_card(proposal: Proposal) -> str:
    sold = units_bought(proposal.result.followers)
    note = "at the proposed prices"
    if proposal.today:
        before = units_bought(proposal.today.followers)
        note = f"{growth(before, sold) or 'changed'} from {rounded(before)} today"
    return html.card("Units sold", rounded(sold), note)


def _buyers_card(proposal: Proposal) -> str:
    game, result, today, units = proposal
    everyone = math.fsum(game.demands)
    buyers = _buyers(result)
    note = f"{share(buyers, everyone)} of {units.demand(everyone)}"
    if today:
        note += f"; {rounded(_buyers(today))} today"
    return html.card("Buying from us", rounded(buyers), note)


def _buyers(outcome: Outcome) -> float:
    return math.fsum(purchase.served for purchase in outcome.followers)


def _price_list(proposal: Proposal) -> str:
    """Return the table of items, with a column for today beside each one for the proposal."""
    game, _, today, units = proposal
    outcomes = proposal.outcomes
    figures = [_figures_by_item(proposal, outcome) for outcome in outcomes]
    items = list(game.items)
    note = "Demand is the number of units that an item sells."
    if proposal.in_equilibrium:
        note = "Demand is the traffic that pays for an item, counted in full prices."
    elif proposal.has_quantities:
        note += " Where choices are random, it is an average."
    if len(items) > html.OPEN_ROWS:
        items.sort(key=lambda item: -max(by_item[item].revenue for by_item in figures))
        note += " The items with the most revenue come first."
    if len(items) > _MOST_LISTED:
        note += f" The list leaves out {counted(len(items) - _MOST_LISTED, 'item')}; totals do not."
    if not units.currency:
        note += " Money is in the unit of the input."

    columns: dict[str, Callable[[_Figures], str]] = {
        "Price": lambda sold: units.price(sold.price),
        "Demand": lambda sold: rounded(sold.demand),
        "Revenue": lambda sold: units.money(sold.revenue),
    }
    if game.rules.unit_cost:
        columns["Profit"] = lambda sold: units.money(sold.profit)

    def cells(compared: Sequence[_Figures]) -> list[str]:
        return [write(sold) for write in columns.values() for sold in compared]

    rows = [[item, *cells([by_item[item] for by_item in figures])] for item in items[:_MOST_LISTED]]
    totals = [_total(outcome, by_item) for outcome, by_item in zip(outcomes, figures, strict=True)]
    total = ["Total", *[""] * len(totals), *cells(totals)[len(totals) :]]  # Prices have no total.
    table = html.table(["Item", *columns], rows, total=total, compared=today is not None)
    return html.section(proposal.heading("Price list"), note, table)


def _figures_by_item(proposal: Proposal, outcome: Outcome) -> dict[str, _Figures]:
    costs = proposal.game.rules.unit_cost
    figures = {}
    for sold in sales(outcome):
        profit = sold.profit(costs.get(sold.item, 0.0))
        figures[sold.item] = _Figures(sold.price, sold.demand, sold.revenue, profit)
    return figures


def _total(outcome: Result | Evaluation, by_item: dict[str, _Figures]) -> _Figures:
    demand = math.fsum(sold.demand for sold in by_item.values())
    return _Figures(None, demand, outcome.revenue or 0.0, outcome.profit or 0.0)
