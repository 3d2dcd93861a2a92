"""The part of a report on customers: who gains, who loses, who leaves, and what rivals sell."""

import heapq
import math
from collections import defaultdict

from stackelberg._model.outcome import Evaluation, Purchase
from stackelberg.plots._report import groups, html
from stackelberg.plots._report.impact import Fate, Impact, impacts
from stackelberg.plots._report.proposal import Proposal
from stackelberg.plots._rivals import units_sold_by_rivals
from stackelberg.plots._wording import listed, rounded, share


def customers(proposal: Proposal) -> str:
    """Return how the proposal treats the followers, against today if there are today's prices."""
    if proposal.in_equilibrium:  # Only its plugin can tell the travellers in one purchase apart.
        return _rivals(proposal)
    today = proposal.today
    if today is None:
        heading = "Who buys"
        sections = [groups.buyers(proposal) if proposal.has_quantities else _buyers(proposal)]
    elif proposal.has_quantities:
        heading = "Who gains and who loses"
        sections = groups.comparison(proposal, today)
    else:
        heading = "Who gains, who loses and who leaves"
        found = impacts(proposal.game, today, proposal.result)
        sections = [_fates(proposal, found), _most_affected(proposal, today, found)]
    return html.part(proposal.heading(heading), *sections, _rivals(proposal))


def _buyers(proposal: Proposal) -> str:
    """Return what the largest buyers take, for want of today's prices to compare with."""
    game, result, _, units = proposal
    everyone = math.fsum(game.demands)
    buyers = math.fsum(purchase.served for purchase in result.followers)
    note = f"We sell to {rounded(buyers)} of {units.demand(everyone)}."
    shown = list(zip(result.followers, game.demands, strict=True))
    if len(shown) > groups.MOST_FOLLOWERS:
        note += f" These {groups.MOST_FOLLOWERS} of the {len(shown):,} groups pay the most."
        shown = heapq.nlargest(groups.MOST_FOLLOWERS, shown, key=lambda pair: pair[0].paid)
    if not game.rules.current_price:
        note += f" {groups.TODAY_NOTE}"
    rows = [
        (bought.id, _taken(bought, demand), rounded(demand), units.money(bought.paid))
        for bought, demand in shown
    ]
    header = ("Group", "Buys", units.unit.capitalize(), "Pays in all")
    return html.section("", note, html.table(header, rows, words=2))


def _fates(proposal: Proposal, found: list[Impact]) -> str:
    """Return the demand that meets each fate, and how much better or worse off it is."""
    units = proposal.units
    by_fate = defaultdict(list)
    for impact in found:
        by_fate[impact.fate].append(impact)
    everyone = math.fsum(proposal.game.demands)

    def row(name: str, members: list[Impact]) -> tuple[str, ...]:
        demand = math.fsum(impact.demand for impact in members)
        gain = math.fsum(impact.demand * impact.gain for impact in members)
        each = gain / demand if demand else 0.0
        return name, rounded(demand), share(demand, everyone), *map(units.change, (each, gain))

    always = (Fate.GAINS, Fate.LOSES, Fate.LEAVES)
    rows = [row(fate.value, by_fate[fate]) for fate in Fate if by_fate[fate] or fate in always]
    header = ("Against today", units.unit.capitalize(), "Share", "Average gain", "Gain in all")
    table = html.table(header, rows, total=row("Total", found))
    return html.section("", groups.GAIN_NOTE, table)


def _most_affected(proposal: Proposal, today: Evaluation, found: list[Impact]) -> str:
    """Return the followers whose gain or loss is the largest, with what they buy."""
    game, result, _, units = proposal
    gains = defaultdict[int, float](float)
    for impact in found:
        if impact.fate not in (Fate.SAME, Fate.AWAY):
            gains[impact.follower] += impact.demand * impact.gain
    if not gains:
        return ""
    shown, note = groups.at_either_end(gains)
    rows = []
    for position in shown:
        demand = game.demands[position]
        before = _taken(today.followers[position], demand)
        after = _taken(result.followers[position], demand)
        changes = map(units.change, (gains[position] / demand, gains[position]))
        rows.append((game.ids[position], before, after, rounded(demand), *changes))
    buys = ("Buys today", "Would buy")
    header = ("Group", *buys, units.unit.capitalize(), "Gain of each", "Gain in all")
    return html.section("Who is affected most", note, html.table(header, rows, words=3))


def _taken(purchase: Purchase, demand: float) -> str:
    """Say what a follower buys from the leader, and how much of its demand if not all."""
    if purchase.cost is None:
        return "has no option"
    if not purchase.served:
        return "nothing from us"
    items = listed(purchase.items, groups.MOST_ITEMS_IN_A_CELL)
    if purchase.served < demand:
        return f"{items} ({rounded(purchase.served)} served)"
    return items


def _rivals(proposal: Proposal) -> str:
    """Return what each of the rivals' items sells."""
    game, _, today, units = proposal
    prices = game.rules.rival_price
    if not prices:
        return ""
    sold = [units_sold_by_rivals(game, outcome) for outcome in proposal.outcomes]
    busiest = heapq.nlargest(html.OPEN_ROWS, prices, key=lambda item: sold[-1][item])
    rows = [
        (item, units.price(prices[item]), *(rounded(by_item[item]) for by_item in sold))
        for item in busiest
    ]
    note = "Their prices are taken as fixed."
    if len(prices) > len(rows):
        note += f" These are the {len(rows)} of their {len(prices):,} items that would sell most."
    demands = ["Demand"] if today is None else ["Demand today", "Demand with the proposal"]
    table = html.table(["Rival's item", "Price", *demands], rows)
    return html.section("What rivals sell", note, table)
