"""The part of a report on each link's flow and load, before and after."""

from functools import partial

import numpy as np

from stackelberg import Link
from stackelberg.plots import Page
from stackelberg_congestion._report.loads import Loads
from stackelberg_congestion._report.maps import draw_map
from stackelberg_congestion._report.scenarios import Comparison, without_noise

_MOST_TOLLED = 200
"""The table of tolled links stops at this many rows."""

_MOST_OTHERS = 10
"""This many of the other links get a row."""

_BY_CAPACITY = "A link's load is its flow over its capacity."

_BY_DELAY = (
    "The input's capacities only scale its delay curves, so flow over capacity would mean "
    "nothing. A link's load is instead the share of its travel time that is delay."
)

_MAP_NOTE = (
    "A link is wider for more traffic, on the same scale in both maps. Each direction keeps right. "
    "Where two overlap, the tolled one shows, or else the one with the heavier load."
)

_SKETCH_NOTE = " Not all nodes have coordinates, so the map shows only what joins what."


def write_flows(comparison: Comparison, page: Page) -> None:
    """Add the links in each band of load, a map before and after, and the main links."""
    loads = Loads(comparison.follower, comparison.after.assignment)
    page.part("Flows against capacity" if loads.by_capacity else "Flows and delays")
    measure = _BY_CAPACITY if loads.by_capacity else _BY_DELAY
    page.text(f"{measure} Each direction counts as a link, unless it never slows.")
    _write_bands(comparison, loads, page)

    scenarios = (comparison.before, comparison.after)
    busiest = max(scenario.assignment.flows.max(initial=0.0) for scenario in scenarios)
    network = comparison.follower.network
    is_to_scale = {point.node for point in network.coordinates}.issuperset(network.nodes)
    note = _MAP_NOTE if is_to_scale else _MAP_NOTE + _SKETCH_NOTE
    for scenario in scenarios:
        title = f"Traffic {scenario.when}"
        page.text(note if scenario is comparison.before else "", title)
        draw = partial(draw_map, loads, scenario, busiest=busiest, rivals=comparison.rivals)
        page.image(f"{title}, on a map", draw)
    _write_main_links(comparison, loads, page)


def _write_bands(comparison: Comparison, loads: Loads, page: Page) -> None:
    scenarios = (comparison.before, comparison.after)
    names = loads.band_names
    counts = [
        np.bincount(loads.bands(scenario.assignment)[loads.slows], minlength=len(names))
        for scenario in scenarios
    ]
    rows = [(name, *(f"{count[band]:,}" for count in counts)) for band, name in enumerate(names)]
    page.table([loads.name, *(f"Links {scenario.when}" for scenario in scenarios)], rows[::-1])


def _write_main_links(comparison: Comparison, loads: Loads, page: Page) -> None:
    """Add tables of our tolled links, of rivals', and of the others with the heaviest loads."""
    heaviest = np.maximum(
        loads.of(comparison.before.assignment), loads.of(comparison.after.assignment)
    )
    order = np.argsort(-heaviest, kind="stable").tolist()
    tolled = [position for position in order if loads.directions[position].priced]
    ours = [at for at in tolled if loads.directions[at].id not in comparison.rivals]
    theirs = [at for at in tolled if loads.directions[at].id in comparison.rivals]
    others = [at for at in order if loads.slows[at] and not loads.directions[at].priced]
    for heading, positions, most in (
        ("Links that can be tolled", ours, _MOST_TOLLED),
        ("Links with a rival's toll", theirs, _MOST_TOLLED),
        ("Other links", others, _MOST_OTHERS),
    ):
        if not positions:
            continue
        note = "The heaviest loads, before or after, come first."
        if len(positions) > most:
            note += f" These are {most} of {len(positions):,}."
        page.text(note, heading)
        _write_links(comparison, loads, positions[:most], page)


def _write_links(comparison: Comparison, loads: Loads, positions: list[int], page: Page) -> None:
    scenarios = (comparison.before, comparison.after)
    columns = {"Link": [_name(loads.directions[at]) for at in positions]}
    if loads.by_capacity:
        columns["Capacity"] = [
            page.number(loads.capacity[at]) if loads.slows[at] else "never slows"
            for at in positions
        ]
    for scenario in scenarios:
        flows = scenario.assignment.flows
        busiest = flows.max()
        columns[f"Flow {scenario.when}"] = [
            page.number(without_noise(flows[at], busiest)) for at in positions
        ]
    for scenario in scenarios:
        load = loads.of(scenario.assignment)
        columns[f"Load {scenario.when}"] = [
            f"{load[at]:,.0%}" if loads.slows[at] else "" for at in positions
        ]
    page.table(list(columns), list(zip(*columns.values(), strict=True)))


def _name(link: Link) -> str:
    """Name a direction by its ends, and by its item too unless that is named after them."""
    ends = f"{link.tail} to {link.head}"
    if link.id in (None, f"{link.tail}-{link.head}", f"{link.head}-{link.tail}"):
        return ends
    return f"{link.id} ({ends})"
