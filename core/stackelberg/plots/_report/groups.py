"""Who buys, who gains and who loses in a game where some followers buy quantities.

Such a follower's units do not tell how many of its customers buy, or which of them stay. So these
tables count units and whole followers, which the page calls groups.
"""

import heapq
import math
from collections.abc import Iterable

from stackelberg._base.numbers import counted
from stackelberg._model.outcome import Evaluation, Purchase
from stackelberg.plots._report import html
from stackelberg.plots._report.impact import gains_of_followers
from stackelberg.plots._report.proposal import Proposal
from stackelberg.plots._wording import listed, rounded

MOST_FOLLOWERS = 12
"""This many followers get a row of their own."""

MOST_ITEMS_IN_A_CELL = 3

_LEAST_SHARE = 0.05
"""A cell leaves out items below this share of a follower's main one. Under logit none is at 0."""

GAIN_NOTE = (
    "A gain is a fall in all that a customer bears: the prices and any other costs, less the "
    "value of what it buys. A negative gain is a loss."
)

TODAY_NOTE = "To see who gains and who loses, give today's prices with `current_price`."


def units_bought(purchases: Iterable[Purchase]) -> float:
    """Return the units of all items that these purchases have."""
    return math.fsum(units for bought in purchases for units in bought.quantities.values())


def buyers(proposal: Proposal) -> str:
    """Return what the largest buyers take, for want of today's prices to compare with."""
    game, result, _, units = proposal
    shown = list(result.followers)
    note = f"We sell {rounded(units_bought(shown))} units to {counted(len(shown), 'group')}."
    if len(shown) > MOST_FOLLOWERS:
        note += f" These {MOST_FOLLOWERS} pay the most."
        shown = heapq.nlargest(MOST_FOLLOWERS, shown, key=lambda bought: bought.paid)
    if not game.rules.current_price:
        note += f" {TODAY_NOTE}"
    rows = [(bought.id, _taken(bought), units.money(bought.paid)) for bought in shown]
    return html.section(
        "", note, html.table(("Group", "Mainly buys (units)", "Pays in all"), rows, words=2)
    )


def comparison(proposal: Proposal, today: Evaluation) -> list[str]:
    """Return the sections that compare the groups with today: all of them, and the extremes."""
    gains = gains_of_followers(proposal.game, today, proposal.result)
    return [_by_sign(proposal, today, gains), _most_affected(proposal, today, gains)]


def _by_sign(proposal: Proposal, today: Evaluation, gains: list[float]) -> str:
    """Return the units and the gain of the groups that gain, that lose, and that do neither."""

    def row(name: str, members: list[int]) -> tuple[str, ...]:
        before = units_bought(today.followers[position] for position in members)
        after = units_bought(proposal.result.followers[position] for position in members)
        gain = math.fsum(gains[position] for position in members)
        return (
            name,
            f"{len(members):,}",
            rounded(before),
            rounded(after),
            proposal.units.change(gain),
        )

    everyone = list(range(len(gains)))
    rows = [
        row("Gain", [position for position in everyone if gains[position] > 0]),
        row("Lose", [position for position in everyone if gains[position] < 0]),
    ]
    if unaffected := [position for position in everyone if not gains[position]]:
        rows.append(row("No better or worse off", unaffected))
    header = ("Against today", "Groups", "Units today", "Units with the proposal", "Gain in all")
    note = f"{GAIN_NOTE} Each group counts as a whole: within it, some may gain while others lose."
    return html.section("", note, html.table(header, rows, total=row("Total", everyone)))


def _most_affected(proposal: Proposal, today: Evaluation, gains: list[float]) -> str:
    """Return the groups whose gain or loss is the largest, with what they buy."""
    shown, note = at_either_end({position: gain for position, gain in enumerate(gains) if gain})
    if not shown or len(gains) == 1:  # The price list already has what a lone group buys.
        return ""
    rows = [
        (
            proposal.game.ids[position],
            _taken(today.followers[position]),
            _taken(proposal.result.followers[position]),
            proposal.units.change(gains[position]),
        )
        for position in shown
    ]
    header = ("Group", "Mainly buys today (units)", "Would mainly buy (units)", "Gain in all")
    return html.section("Who is affected most", note, html.table(header, rows, words=3))


def at_either_end(gains: dict[int, float]) -> tuple[list[int], str]:
    """Return the positions with the largest losses and gains, and a note that says so."""
    shown = sorted(gains, key=gains.__getitem__)
    note = "From the largest loss to the largest gain."
    if len(shown) > MOST_FOLLOWERS:
        half = MOST_FOLLOWERS // 2
        note += f" Of {len(shown):,} groups that are affected, the {half} at either end."
        del shown[half:-half]
    return shown, note


def _taken(purchase: Purchase) -> str:
    """Say how many units a follower buys of its main items from the leader, the most first."""
    if purchase.cost is None:
        return "has no option"
    least = _LEAST_SHARE * max(purchase.quantities.values(), default=0.0)
    ranked = sorted(purchase.quantities.items(), key=lambda pair: -pair[1])
    amounts = [f"{item} ({rounded(units)})" for item, units in ranked if units >= least]
    return listed(amounts, MOST_ITEMS_IN_A_CELL) or "nothing from us"
