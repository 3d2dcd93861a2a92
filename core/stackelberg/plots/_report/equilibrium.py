"""The opening and the warnings of a report on travellers who settle in an equilibrium.

Such a follower stands for many travellers, so the report cannot count customers, and each new price
list costs a whole equilibrium.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from stackelberg._model.outcome import sales
from stackelberg.plots._report import html
from stackelberg.plots._report.html import Caution
from stackelberg.plots._report.proposal import Proposal
from stackelberg.plots._wording import distance, growth, listed, rounded, share


class _Baseline(NamedTuple):
    """A travel time to compare with, and the words that follow it in a sentence."""

    travel_time: float
    when: str


def _baseline(proposal: Proposal) -> _Baseline | None:
    """Return today's travel time, or else that with no tolls, if either is known."""
    if proposal.today and proposal.today.travel_time is not None:
        return _Baseline(proposal.today.travel_time, "today")
    if proposal.result.untolled_travel_time is not None:
        return _Baseline(proposal.result.untolled_travel_time, "with no tolls")
    return None


def travel_time_headline(proposal: Proposal) -> str:
    """Return the sentence that opens a report whose objective is travel time."""
    after = proposal.value
    baseline = _baseline(proposal)
    if baseline is None:
        return f"At the proposed prices, total travel time is {rounded(after)}."
    before, when = baseline
    if math.isclose(before, after):
        return f"The proposed prices leave total travel time as it is {when}, at {rounded(after)}."
    verb = "raise" if after > before else "cut"
    return (
        f"The proposed prices {verb} total travel time by {rounded(distance(before, after))}, "
        f"from {rounded(before)} {when} to {rounded(after)}."
    )


def travel_time_card(proposal: Proposal) -> str:
    """Return the card of the total travel time, whatever the objective."""
    after = proposal.result.travel_time or 0.0
    note = "at the proposed prices"
    if baseline := _baseline(proposal):
        change = growth(baseline.travel_time, after) or "changed"
        note = f"{change} from {rounded(baseline.travel_time)} {baseline.when}"
    return html.card("Total travel time", rounded(after), f"{note}, in the input's unit of time")


def gap_card(proposal: Proposal) -> str:
    """Return the card that says how near to an exact equilibrium the proposal's flows are."""
    gap = max(0.0, proposal.result.equilibrium_gap or 0.0)
    return html.card(
        "Relative gap of the equilibrium",
        f"{gap:.1e}" if gap else "0",
        "what travellers could still save by changing route, as a share of their travel time",
    )


def lower_bound_card(proposal: Proposal) -> str:
    """Return the card of the bound, where the objective is travel time."""
    bound = proposal.result.bound or 0.0
    proof = "the proposal is proven optimal"
    if proposal.result.status != "optimal":
        proof = f"a gap of {share(proposal.value - bound, proposal.value)}; not proven optimal"
    return html.card("No allowed prices bring travel time below", rounded(bound), proof)


def comparison_card(proposal: Proposal, name: str, travel_time: float, note: str = "") -> str:
    """Return a card with the travel time at other prices, and how the proposal's differs."""
    difference = "the proposal's is the same"
    if not math.isclose(travel_time, proposal.value):
        side = "lower" if proposal.value < travel_time else "higher"
        difference = f"the proposal's is {rounded(distance(travel_time, proposal.value))} {side}"
    shown = "; ".join(filter(None, [note, difference]))
    return html.card(f"Travel time at {name}", rounded(travel_time), shown)


def about_todays_traffic(proposal: Proposal) -> Iterator[Caution]:
    """Yield the warnings on links that are closed today, and on having no figures for today."""
    game, _, today, _ = proposal
    current = game.rules.current_price
    if not current:
        return
    if closed := [item for item in game.items if item not in current]:
        yield Caution(
            f"With no price today, these count as closed today: {listed(closed)}.",
            "Give a price of 0 to each that is open and free today.",
        )
    if today is None:
        yield Caution(
            "There is no comparison with today: at today's prices, some trip has no route or the "
            "traffic did not reach an equilibrium.",
            "Evaluate today's prices to see which.",
        )


def about_the_gap(proposal: Proposal) -> Caution:
    """Return the warning for prices that are not proven optimal."""
    room = distance(proposal.result.bound or 0.0, proposal.value)
    others = f"earn up to {proposal.units.money(room)} more"
    if proposal.minimises:
        others = f"cut travel time by up to {rounded(room)} more"
    remedy = "a longer `time_limit`"
    if proposal.result.stopped == "finished":
        remedy = "another `seed`"
    return Caution(
        f"The prices are not proven to be the best. Others may {others}.",
        "For traffic, the bound can be far from what any prices achieve. To look for better "
        f"prices, solve again with {remedy}, and with this result as `start`.",
    )


def about_idle_items(proposal: Proposal) -> Iterator[Caution]:
    """Yield the warning on tolls that nobody pays, if there are any."""
    idle = [sale.item for sale in sales(proposal.result) if sale.price and not sale.demand]
    if idle:
        yield Caution(
            f"Nobody pays the price of {listed(idle)}.",
            "Such a price at most keeps traffic away, and any higher one would do the same. If "
            "these should carry traffic, give them a lower `max_price`.",
        )
