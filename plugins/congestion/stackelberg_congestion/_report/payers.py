"""The part of a report on who pays, who gains and who loses, by class and by origin.

In an equilibrium every route that a trip uses costs it the same, so its gain is exact: the fall in
that least cost, or in its budget if it stays home. Who takes which of those routes is not settled,
and so neither is the split of the gain into tolls and time.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.plots import Page
from stackelberg_congestion._model.assignment import Assignment
from stackelberg_congestion._report.scenarios import Comparison, without_noise

_MOST_ROWS = 400
"""A table of classes or of origins stops at this many rows."""

_LEAST_FELT = 0.001
"""A traveller counts as better or worse off if its cost moves by more than this share."""


class _Figures(NamedTuple):
    """An array of each figure, with an entry for each trip or for each group of trips.

    Attributes:
        demand: The travellers who want to go.
        tolls_before: What they pay before.
        tolls: What they pay under the proposal.
        time_saved: The fall in the travel time of those who go in both cases.
        gain: The fall in all that they bear, in money.
        priced_off: How many fewer go.
        cost: All that they bear before, in money.
        time: Their travel time before.
    """

    demand: Floats
    tolls_before: Floats
    tolls: Floats
    time_saved: Floats
    gain: Floats
    priced_off: Floats
    cost: Floats
    time: Floats

    def summed(self, groups: Iterable[Hashable]) -> tuple[list[Hashable], "_Figures"]:
        """Return the distinct groups and the figures of each, given the group of every entry."""
        numbers: dict[Hashable, int] = {}
        members = np.array([numbers.setdefault(group, len(numbers)) for group in groups], np.int64)
        return list(numbers), _Figures._make(np.bincount(members, column) for column in self)


def write_payers(comparison: Comparison, page: Page) -> None:
    """Add the travellers' gain in all, by class, and by the place where their trips begin."""
    classes = comparison.follower.trips
    if not any(any(trips.demands) for trips in classes):
        return
    by_trip = _figures_by_trip(comparison)
    _, total = by_trip.summed([0] * len(by_trip.demand))
    total_cells = [cells[0] for cells in _columns(total, comparison, page).values()]
    page.part("Who pays")
    page.text(_meaning(comparison))
    page.cards(_cards(by_trip, page))

    def write_table(kind: str, names: Sequence[object], figures: _Figures) -> None:
        shown = np.argsort(-np.abs(figures.gain), kind="stable")
        shown = shown[figures.demand[shown] > 0]
        note = "The largest gains and losses come first." if len(shown) > 1 else ""
        if len(shown) > _MOST_ROWS:
            note += f" These are {_MOST_ROWS} of {len(shown):,}, and the total is of all."
            shown = shown[:_MOST_ROWS]
        page.text(note, f"By {kind}")
        columns = _columns(_Figures._make(column[shown] for column in figures), comparison, page)
        rows = zip([str(names[at]) for at in shown], *columns.values(), strict=True)
        page.table([kind.capitalize(), *columns], list(rows), ["Total", *total_cells])

    if len(classes) > 1:
        names = [trips.name or f"Class {number}" for number, trips in enumerate(classes, 1)]
        of_trips = (name for name, trips in zip(names, classes, strict=True) for _ in trips.demands)
        write_table("class", *by_trip.summed(of_trips))
    write_table("origin", *by_trip.summed(node for trips in classes for node in trips.origins))


def _figures_by_trip(comparison: Comparison) -> _Figures:
    """Return the figures of every trip, class after class."""
    demand = np.concatenate([trips.demands for trips in comparison.follower.trips])
    before = comparison.before.assignment
    after = comparison.after.assignment
    going_before = np.concatenate(before.travellers)
    going_after = np.concatenate(after.travellers)

    def cost(assignment: Assignment) -> Floats:
        total: Floats = demand * np.concatenate(assignment.least_costs)
        return total

    def time_of_each(assignment: Assignment, going: Floats) -> Floats:
        return np.concatenate(assignment.time_spent) / np.where(going > 0, going, 1.0)

    saved_by_each = time_of_each(before, going_before) - time_of_each(after, going_after)
    return _Figures(
        demand=demand,
        tolls_before=np.concatenate(before.tolls_paid),
        tolls=np.concatenate(after.tolls_paid),
        time_saved=np.minimum(going_before, going_after) * saved_by_each,
        gain=cost(before) - cost(after),
        priced_off=going_before - going_after,
        cost=cost(before),
        time=np.concatenate(before.time_spent),
    )


def _meaning(comparison: Comparison) -> str:
    """Say what the figures are, and which of them an equilibrium settles."""
    sentences = [
        f"The proposal is compared with the traffic {comparison.before.when}. A net gain is a fall "
        "in tolls plus time, at the traveller's own value of time, and a negative one is a loss. "
        "It does not count what is done with the revenue."
    ]
    unsettled = "its split into tolls and time"
    if comparison.has_budgets:
        unsettled += ", and which trips stay home,"
        sentences.append(
            "A trip that stays home bears its budget, and is left out of the time saved. A "
            "negative number priced off means that more trips are made."
        )
    if comparison.rivals:
        sentences.append("Tolls paid include those to rivals.")
    sentences.append(
        f"Each net gain is the same in every equilibrium, but {unsettled} need not be: travellers "
        "with equally cheap choices could swap them."
    )
    return " ".join(sentences)


def _cards(by_trip: _Figures, page: Page) -> list[tuple[str, str, str]]:
    everyone = by_trip.demand.sum()
    gain = without_noise(by_trip.gain.sum(), by_trip.cost.sum())
    name = "Travellers' net gain" if gain >= 0 else "Travellers' net loss"
    cards = [(name, page.money(abs(gain)), f"or {page.money(abs(gain) / everyone)} each")]
    felt = _LEAST_FELT * by_trip.cost
    for side, trips in ("Better off", by_trip.gain > felt), ("Worse off", by_trip.gain < -felt):
        note = f"of {page.number(everyone)} travellers, by over {_LEAST_FELT:.1%} of their cost"
        cards.append((side, page.number(by_trip.demand[trips].sum()), note))
    return cards


def _columns(figures: _Figures, comparison: Comparison, page: Page) -> dict[str, list[str]]:
    """Return the cells under each heading, for groups that have some demand."""

    def cleared(amounts: Floats, scales: Floats) -> list[float]:
        return list(map(without_noise, amounts.tolist(), scales.tolist()))

    def gains(amounts: Floats, scales: Floats) -> list[str]:
        return [("+" if x > 0 else "") + page.money(x) for x in cleared(amounts, scales)]

    columns = {"Travellers": list(map(page.number, figures.demand.tolist()))}
    if comparison.has_today:
        paid_today = cleared(figures.tolls_before, figures.cost)
        columns["Tolls paid today"] = list(map(page.money, paid_today))
    heading = "Tolls paid with the proposal" if comparison.has_today else "Tolls paid"
    columns[heading] = list(map(page.money, cleared(figures.tolls, figures.cost)))
    columns["Time saved"] = list(map(page.number, cleared(figures.time_saved, figures.time)))
    columns["Net gain"] = gains(figures.gain, figures.cost)
    columns["Net gain of each"] = gains(
        figures.gain / figures.demand, figures.cost / figures.demand
    )
    if comparison.has_budgets:
        priced_off = cleared(figures.priced_off, figures.demand)
        columns["Trips priced off"] = list(map(page.number, priced_off))
    return columns
