"""The closing parts of a report: why to trust the prices, and how the solve went."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from stackelberg._base.errors import UnprovenResponseError
from stackelberg._model.result import Result
from stackelberg._registry.description import describe
from stackelberg.plots._charts import progress, ranked_sales, revenue_by_item
from stackelberg.plots._demand_shift import DemandShift
from stackelberg.plots._picture import picture, picture_for
from stackelberg.plots._report import equilibrium, html
from stackelberg.plots._report.plugin_parts import explains
from stackelberg.plots._report.proposal import Proposal
from stackelberg.plots._report.rule_sentences import rule_sentences
from stackelberg.plots._sensitivity import sensitivity
from stackelberg.plots._style import in_currency
from stackelberg.plots._wording import growth, share

_MOST_CURVES = 6
"""This many of the items that earn the most get a curve of the objective by their price."""

_CURVE_SECONDS = 15.0
"""No curve is begun after this long. Each asks every follower twice or more, which can be slow."""

_FEWEST_BARS = 8
"""With fewer items, the price list shows at a glance which earn the most."""


def evidence(proposal: Proposal, single_price: Result | None) -> str:
    """Return the rules, the bound, other prices to compare with, the curves and the picture."""
    return html.part(
        proposal.heading("The evidence"),
        _rules(proposal),
        html.section("How good the prices are", "", html.cards(_cards(proposal, single_price))),
        _curves(proposal),
        _picture(proposal),
        _bars(proposal),
    )


def solve_record(proposal: Proposal) -> str:
    """Return what was solved, by which leader, and its progress."""
    game, result, _, units = proposal
    note = f"The game: {describe(game)}. Found by {result.leader} in {result.seconds:.1f} s."
    if not result.history:  # A solve for new data keeps none.
        return html.part("The solve", html.section("", note, ""))

    def draw(ax: object) -> None:
        in_currency(progress(result, ax).yaxis, "" if proposal.minimises else units.currency)

    chart = html.image(f"The {proposal.objective} and its bound over time", draw)
    return html.part("The solve", html.section("", note, html.side_by_side([chart])))


def _rules(proposal: Proposal) -> str:
    sentences = list(rule_sentences(proposal.game, proposal.units))
    note = "" if sentences else "No rule limits the prices, and an item may be withdrawn."
    return html.section("The rules", note, html.bullets(sentences))


def _cards(proposal: Proposal, single_price: Result | None) -> Iterator[str]:
    """Yield the bound, the gains over a single price and the starting prices, and the accuracy."""
    result = proposal.result
    yield equilibrium.lower_bound_card(proposal) if proposal.minimises else _bound_card(proposal)
    is_single_price = len(set(result.prices.values())) == 1
    if single_price and single_price.objective_value and not is_single_price:
        yield _single_price_card(proposal, single_price)
    yield _start_card(proposal)
    if proposal.in_equilibrium:
        yield equilibrium.gap_card(proposal)


def _bound_card(proposal: Proposal) -> str:
    _, result, _, units = proposal
    bound = result.bound or 0.0
    proof = "the proposal is proven optimal"
    if result.forecast:
        proof = f"a gap of {share(bound - proposal.value, bound)}; the proposal aims at new data"
    elif result.status != "optimal":
        proof = f"a gap of {share(bound - proposal.value, bound)}; not proven optimal"
    return html.card(
        f"No allowed prices earn more {proposal.objective} than", units.money(bound), proof
    )


def _start_card(proposal: Proposal) -> str:
    """Return the gain over the prices that the solve began from, if there were any."""
    _, result, _, units = proposal
    if proposal.minimises:
        if not result.start_travel_time:
            return ""
        name = "the starting prices"
        return equilibrium.comparison_card(proposal, name, result.start_travel_time)
    start = result.start_profit if proposal.objective == "profit" else result.start_revenue
    if not start:
        return ""
    note = f"they earn {units.money(start)}"
    return html.card("Gain over the starting prices", growth(start, proposal.value), note)


def _single_price_card(proposal: Proposal, single: Result) -> str:
    """Return the gain over one price for all items, or one markup. Other prices get no card."""
    units = proposal.units
    prices = {item: price for item, price in single.prices.items() if price is not None}
    costs = proposal.game.rules.unit_cost
    markups = [price - costs.get(item, 0.0) for item, price in prices.items()]
    if math.isclose(min(prices.values()), max(prices.values())):
        name = "the best single price"
        offer = f"{units.price(max(prices.values()))} for every item"
    elif math.isclose(min(markups), max(markups)):
        name = "the best single markup"
        offer = f"{units.money(max(markups))} on top of every item's cost"
    else:
        return ""
    if single.failures or single.stopped not in ("finished", "proof"):
        name += " found"
    value = single.objective_value or 0.0
    if proposal.minimises:
        return equilibrium.comparison_card(proposal, name, value, offer)
    note = f"{offer} earns {units.money(value)}"
    return html.card(f"Gain over {name}", growth(value, proposal.value), note)


def _curves(proposal: Proposal) -> str:
    """Return the objective by the price of each main item, as far as time allows."""
    if proposal.in_equilibrium:  # Each point of each curve would be a whole equilibrium.
        return ""
    game, result, _, units = proposal

    def draw(item: str, ax: object) -> None:
        drawn = sensitivity(game, result, item, ax)
        for axis in drawn.xaxis, drawn.yaxis:
            in_currency(axis, units.currency)

    deadline = time.monotonic() + _CURVE_SECONDS
    curves = []
    with suppress(UnprovenResponseError):  # The rest of the page holds without the curves.
        for sold in ranked_sales(result)[:_MOST_CURVES]:
            if sold.revenue and time.monotonic() < deadline:
                description = f"The {proposal.objective} by the price of {sold.item}"
                curves.append(html.image(description, partial(draw, sold.item)))
    if not curves:
        return ""
    note = f"The whole {proposal.objective} as one main price moves and the others stay."
    if result.forecast:
        note += " The proposal need not be at a peak, as these curves know nothing of new data."
    if game.rules.names:
        note += " Where a curve is dashed on a shaded ground, that price would break a rule."
    if game.rules.tick or game.rules.ending:
        note += " Only the rules' steps may be charged. Small dots mark those, unless they crowd."
    if game.rules.capacities and not game.rules.envy_free:
        note += " Only those whom the proposal serves are counted."
    return html.section("If a price moves", note, html.side_by_side(curves))


def _picture(proposal: Proposal) -> str:
    game, result, _, units = proposal
    chosen = picture_for(game)
    if chosen is None or explains(chosen):
        return ""
    if proposal.in_equilibrium and isinstance(chosen, DemandShift):  # As costly as a curve.
        return ""
    note = chosen.caption
    heading = "The prices in place"
    if isinstance(chosen, DemandShift):
        heading = "If all prices move"
    elif units.currency:
        note += f" Prices are in {units.currency.removesuffix('.')}."
    drawn = html.wide_image(chosen.caption, partial(picture, game, result))
    return html.section(heading, note, drawn)


def _bars(proposal: Proposal) -> str:
    if len(proposal.game.items) < _FEWEST_BARS or not proposal.result.revenue:
        return ""

    def draw(ax: object) -> None:
        in_currency(revenue_by_item(proposal.result, ax).xaxis, proposal.units.currency)

    bars = html.side_by_side([html.image("Revenue by item", draw)])
    return html.section("Revenue by item", "The items that earn the most.", bars)
