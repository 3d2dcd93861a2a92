"""The warnings of a report. Each says what is the matter, and what to do about it.

A remedy names Python's arguments and functions in backticks. The command line puts flags for them.
"""

from collections.abc import Iterator

from stackelberg._base.errors import UnprovenResponseError
from stackelberg._evaluation.ties import revenue_on_ties
from stackelberg._model.outcome import sales
from stackelberg._model.result import Result
from stackelberg.plots._report import equilibrium
from stackelberg.plots._report.forecast import shown_forecast
from stackelberg.plots._report.fragility import about_exact_data
from stackelberg.plots._report.html import Caution
from stackelberg.plots._report.proposal import Proposal
from stackelberg.plots._wording import listed, share
from stackelberg.tolerances import PRECISION

_MOST_DECIMALS = 4
"""Even a rate per unit is seldom quoted with more decimals than this."""

_MORE_TIME_TO_RESPOND = "Give the followers more time to respond, and write the report again."

_NO_FORECAST = "there is no forecast"
"""How the failure begins with which a solve says why it has none."""


def cautions(proposal: Proposal) -> Iterator[Caution]:
    """Yield what a reader should know before deciding, the gravest first."""
    if proposal.in_equilibrium:
        yield from equilibrium.about_todays_traffic(proposal)
        yield from _about_today(proposal)
        yield from _about_ties(proposal)
        yield from _about_the_solve(proposal)
        yield from equilibrium.about_idle_items(proposal)
    else:
        yield from _about_the_forecast(proposal)
        yield from _about_today(proposal)
        if not proposal.result.forecast:  # A forecast is of new data, which has other ties.
            yield about_exact_data(proposal)
            yield from _about_ties(proposal)
        yield from _about_the_solve(proposal)
        yield from _about_idle_items(proposal)
    yield from _about_the_price_list(proposal)


def _about_the_forecast(proposal: Proposal) -> Iterator[Caution]:
    forecast = shown_forecast(proposal)
    if forecast is None:
        if why := _why_no_forecast(proposal.result):
            yield Caution(
                f"A forecast was asked for, but {why}.",
                "Solve again, with a longer `time_limit`, before you count on these figures.",
            )
    elif forecast.gain is None:
        if proposal.game.rules.current_price:
            yield Caution(
                "There is no forecast of the gain, as the solve did not know today's prices.",
                "Put them in the input, as the column current_price, and solve again.",
            )
    elif forecast.gain.high < 0:
        yield Caution(
            "Today's prices are forecast to earn clearly more than the proposal.",
            "Keep them if the rules allow.",
        )
    elif not forecast.gain_is_clear:
        remedy = "Keep today's prices, or try the proposal on a small scale first."
        if forecast.respondents:
            remedy += " Four times the respondents would about halve the range."
        yield Caution(
            "The data does not show that the proposal earns more than today's prices.", remedy
        )


def _why_no_forecast(result: Result) -> str | None:
    """Say that a forecast is missing and why, or return None if none was asked for."""
    for failure in result.failures:
        if failure.startswith(_NO_FORECAST):
            return failure
    if result.settings.get("sample") or result.settings.get("uncertainty"):
        return f"{_NO_FORECAST}, as time ran out"
    return None


def _about_today(proposal: Proposal) -> Iterator[Caution]:
    today = proposal.today
    if today is None:
        if proposal.game.rules.current_price and not proposal.in_equilibrium:
            yield Caution(
                "There is no comparison with today: a customer gave up on its best response.",
                _MORE_TIME_TO_RESPOND,
            )
        return
    is_worse = proposal.value < today.objective_value * (1 - PRECISION)
    advantage = "earn more"
    if proposal.minimises:
        is_worse = proposal.value > today.objective_value * (1 + PRECISION)
        advantage = "give less travel time"
    if forecast := shown_forecast(proposal):
        is_worse = forecast.gain is not None and forecast.gain.high < 0
    if today.violation:
        remedy = "Today's figures are for comparison only. To allow these prices, relax that rule."
        if is_worse:
            remedy = f"They {advantage} than the proposal. Solve without the rule to see its cost."
        yield Caution(f"Today's prices break a rule: {today.violation}.", remedy)
    elif is_worse and not forecast:
        yield Caution(
            f"Today's prices keep the rules, and {advantage} than the proposal.",
            "Keep them, or solve again from them with `start`.",
        )


def _about_ties(proposal: Proposal) -> Iterator[Caution]:
    try:
        at_risk = revenue_on_ties(proposal.game, proposal.result)
    except UnprovenResponseError:
        yield Caution(
            "What rests on ties is unknown: a customer gave up on its best response.",
            _MORE_TIME_TO_RESPOND,
        )
        return
    if not at_risk:
        return
    remedy = "Use `shave`, which lowers prices just enough to win the ties."
    if proposal.game.rules.limits_prices:
        remedy += (
            " Ties that remain after that are held by a limit, or cost more to win than they risk:"
            " relax the limit, allow a finer `tick`, or plan for the loss."
        )
    yield Caution(
        f"{proposal.units.money(at_risk)} of the {proposal.objective} "
        f"({share(at_risk, proposal.value)}) rests on ties. It comes from {proposal.units.unit} "
        "who have another choice that is just as good, and is lost if they all take that.",
        remedy,
    )


def _about_the_solve(proposal: Proposal) -> Iterator[Caution]:
    result = proposal.result
    if result.forecast:
        if result.stopped in ("time-limit", "interrupted"):
            yield Caution(
                "The solve was cut short, so other prices may do better on new data.",
                "Solve again with a longer `time_limit`.",
            )
    elif result.status != "optimal":
        yield _about_the_gap(proposal)
    for failure in result.failures:
        if failure.startswith(_NO_FORECAST):
            continue
        yield Caution(
            f"The solve went on after a failure: {failure}.",
            "The figures are true, but better prices may have been missed. Mend the cause or "
            "choose another `leader`, and solve again.",
        )


def _about_the_gap(proposal: Proposal) -> Caution:
    if proposal.in_equilibrium:
        return equilibrium.about_the_gap(proposal)
    room = proposal.units.money((proposal.result.bound or 0.0) - proposal.value)
    return Caution(
        f"The prices are not proven to be the best. Others may earn up to {room} more.",
        _remedy_for_a_gap(proposal),
    )


def _remedy_for_a_gap(proposal: Proposal) -> str:
    remedy = "Solve again with a longer `time_limit`, and with this result as `start`."
    if proposal.result.stopped != "finished":
        return remedy
    if proposal.has_quantities:
        return (
            "The bound for smooth demand can be far too high, and more time does not lower it. To "
            "look for better prices, solve again with another `seed`."
        )
    return f"{remedy} After `shave`, part of the gap is what it costs to win the ties."


def _about_idle_items(proposal: Proposal) -> Iterator[Caution]:
    sold = sales(proposal.result)
    idle = [sale.item for sale in sold if sale.price is not None and not sale.demand]
    if idle:
        yield Caution(
            f"On offer, but selling nothing: {listed(idle)}.",
            "Such a price only steers buyers elsewhere, so it says little of what the item is "
            "worth. Withdraw the item if the rules allow, or give it a lower `max_price`.",
        )


def _about_the_price_list(proposal: Proposal) -> Iterator[Caution]:
    sold = sales(proposal.result)
    if not proposal.game.rules.tick:
        prices = (sale.price for sale in sold if sale.price)
        odd = next((price for price in prices if price != round(price, _MOST_DECIMALS)), None)
        if odd:
            remedy = "Solve again with `tick`."
            if not (proposal.has_quantities or proposal.result.forecast):
                remedy += " Rounding by hand can lose the customers on a tie."
            price = proposal.units.price(odd)
            yield Caution(f"A price such as {price} has too many digits to charge.", remedy)
    current = proposal.game.rules.current_price
    withdrawn = [sale.item for sale in sold if sale.price is None and sale.item in current]
    if withdrawn:
        yield Caution(
            f"On offer today, but withdrawn: {listed(withdrawn)}.",
            "To keep every item on the list, solve again with `offer_all` or `max_change`.",
        )
