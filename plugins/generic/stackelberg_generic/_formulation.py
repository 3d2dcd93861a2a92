"""The MILP over menus.

A binary column says whether a follower uses an item, and a payment column stands for that binary
times the item's price. What the follower's choice costs it may not exceed the cost of any other
option. For a short menu that is one row per option. For a long one the choice is a flow on the
follower's option graph, and node potentials certify that it is the cheapest.

Every departure from the exact game relaxes it, so that the model's bound stays true.
"""

import logging
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from stackelberg import Evaluation, Run
from stackelberg.menus import Menu, OptionGraph
from stackelberg.milp import Model, Solution, Term, Until, prove
from stackelberg_generic._menus import menus_of
from stackelberg_generic._table import Floats, Ints, Units, owners_of, tabulate

_TOP_MARGIN = 128.0
_TOP_REVENUE = 2.0**17
"""These sizes keep the numbers that matter far above HiGHS's absolute tolerances."""

_LEAST_MARGIN = 1e-5
_LEAST_LIMIT = 1e-4
_MOST_ENTRIES = 400_000
"""A model with more arcs and menu entries than this is beyond HiGHS, and takes gigabytes."""


class _Uses(NamedTuple):
    """One entry for each binary column."""

    column: Ints
    follower: Ints
    item: Ints


class Parts(NamedTuple):
    """The followers that the model holds, by position."""

    menus: dict[int, Menu]
    graphs: dict[int, OptionGraph]


def prove_over_menus(run: Run, menu_cap: int, longest_list: int, nodes: int | None) -> None:
    menus = menus_of(run, menu_cap)
    parts = None if menus is None else _choose_parts(run, menus, longest_list)
    if parts:
        prove(run, MenuModel(run, parts), nodes)
    if menus and not run.stopped():
        held = len(parts.menus) + len(parts.graphs) if parts else 0
        if held < len(menus):
            logging.getLogger("stackelberg").info(
                "The bound stays loose: the MILP leaves out %d of %d followers, who have too many "
                "options, or margins far below the largest.",
                *(len(menus) - held, len(menus)),
            )


def whole_model(run: Run, menu_cap: int, longest_list: int) -> "MenuModel | None":
    """None unless every follower who can pay anything is in it."""
    menus = menus_of(run, menu_cap) or {}
    parts = _choose_parts(run, menus, longest_list)
    whole = parts and len(parts.menus) + len(parts.graphs) == len(menus)
    return MenuModel(run, parts) if parts and whole else None


def _choose_parts(run: Run, menus: Mapping[int, Menu], longest_list: int) -> Parts | None:
    """Leave out followers that cannot be modelled soundly. None if there is no model to solve."""
    parts, entries, least = Parts({}, {}), 0, _LEAST_MARGIN * max(run.margins)
    for position, menu in menus.items():
        if run.margins[position] < least and not run.game.rules.serve_all:
            continue
        if menu.graph and not 0 < len(menu.costs) <= longest_list:
            graph = parts.graphs[position] = menu.graph()
            entries += len(graph.item)
        elif len(menu.costs):
            parts.menus[position] = menu
            entries += len(menu.items)
        if entries > _MOST_ENTRIES or (menu.graph and run.stopped()):
            return None
    return parts if entries else None


class MenuModel:
    def __init__(self, run: Run, parts: Parts) -> None:
        self._run = run
        game, base = run.game, Units.of(run.game, run.margins)
        most = np.array(run.margins) * np.array(game.demands)
        self._units = Units(game, base.money / _TOP_MARGIN, 1.0)
        self._revenue_unit = float(most.max()) / _TOP_REVENUE
        self._gains = np.array(game.demands) * (self._units.money / self._revenue_unit)
        self._margins = np.array(run.margins) / self._units.money
        self._item_position = {item: position for position, item in enumerate(game.items)}
        self._left_out = float(np.delete(most, [*parts.menus, *parts.graphs]).sum())
        """The most that the followers outside the model can pay."""

        self._ceiling = np.zeros(len(game.items))
        for menu in parts.menus.values():
            np.maximum.at(self._ceiling, menu.items, self._scaled_limits(menu.limits))
        for graph in parts.graphs.values():
            priced = graph.item >= 0
            limits = self._scaled_limits(graph.limit[priced])
            np.maximum.at(self._ceiling, graph.item[priced], limits)
        floor, self._ceiling = self._units.price_range(self._ceiling)
        self.model = Model()
        self._price = self.model.add_columns(self._ceiling, lower=floor)
        self.model.hold_to_multiples(self._price, self._units.tick)
        self.prices = game.items, self._price, self._units.money
        uses = [self._add_graph(position, graph) for position, graph in parts.graphs.items()]
        if parts.menus:
            uses.append(self._add_menus(list(parts.menus), list(parts.menus.values())))
        self._uses = _Uses(*map(np.concatenate, zip(*uses, strict=True)))

    def bound(self, objective: float) -> float:
        return objective * self._revenue_unit + self._left_out

    def offer(self, solution: Solution) -> None:
        """A vertex of the LP for these choices sits on its ties more exactly than `solution`."""
        assert solution.values is not None
        run, used = self._run, solution.values[self._uses.column].round()
        exact = None  # Rounding to ticks puts prices on their ties anyway.
        if not self._units.tick:
            fixed = self.model.fixed(self._uses.column, used)
            exact = fixed.maximise(run.remaining(), Until(run.stopped)).values
        sold, prices = self._uses.item[used > 0], np.full(len(self._price), np.inf)
        prices[sold] = (solution.values if exact is None else exact)[self._price[sold]]
        prices += self._units.tick / 100
        run.offer(self._units.price_list(prices), solution.objective * self._revenue_unit)

    def around(self, evaluation: Evaluation) -> Model:
        """The model in which each follower keeps to the items that it bought, and free ones."""
        position, items = self._item_position, len(self._price)
        bought = [
            follower * items + position[item]
            for follower, purchase in enumerate(evaluation.followers)
            for item in purchase.items
        ]
        free = np.array([price == 0 for price in evaluation.prices.values()])
        allowed = np.isin(self._uses.follower * items + self._uses.item, bought)
        return self.model.fixed(self._uses.column[~(allowed | free[self._uses.item])], 0.0)

    def _scaled_limits(self, limits: Floats) -> Floats:
        return np.maximum(limits / self._units.money, _LEAST_LIMIT)

    def _add_payments(self, followers: Ints, items: Ints) -> tuple[_Uses, Ints]:
        """Add a binary and a payment per pair. The caller caps the payment of an unused item."""
        model, count, ceiling = self.model, len(items), self._ceiling[items]
        used = model.add_columns(np.ones(count), integer=True)
        paid = model.add_columns(ceiling, gain=self._gains[followers])
        rows, price = np.arange(count), self._price[items]
        model.add_rows(count, [(rows, paid, 1), (rows, price, -1)], upper=0)
        model.add_rows(
            count, [(rows, price, 1), (rows, paid, -1), (rows, used, ceiling)], upper=ceiling
        )
        return _Uses(used, followers, items), paid

    def _add_menus(self, positions: Sequence[int], menus: Sequence[Menu]) -> _Uses:
        model, table = self.model, tabulate(menus, [1.0] * len(menus), self._units)
        followers, options = np.arange(len(menus)), np.arange(len(table.cost))
        owner, holder = owners_of(table.first), owners_of(table.start)
        items = len(self._price)
        pairs, pair_of = np.unique(owner[holder] * items + table.item, return_inverse=True)
        payer, rows = pairs // items, np.arange(len(pairs))
        uses, paid = self._add_payments(np.array(positions)[payer], pairs % items)
        allowed = np.ones(len(options))
        allowed[table.first[:-1]] = not self._run.game.rules.serve_all
        chosen = model.add_columns(allowed)
        borne = model.add_columns(table.cost[table.first[:-1]])
        limits = self._scaled_limits(np.concatenate([menu.limits for menu in menus]))

        model.add_rows(len(menus), [(owner, chosen, 1)], lower=1, upper=1)
        held = [(rows, uses.column, -1), (pair_of, chosen[holder], 1)]
        model.add_rows(len(pairs), held, lower=0, upper=0)
        model.add_rows(len(pairs), [(rows, paid, 1), (pair_of, chosen[holder], -limits)], upper=0)
        total: list[Term] = [(owner, chosen, table.cost), (payer, paid, 1), (followers, borne, -1)]
        model.add_rows(len(menus), total, lower=0, upper=0)
        no_better = [(options, borne[owner], 1), (holder, self._price[table.item], -1)]
        model.add_rows(len(options), no_better, upper=table.cost)
        return uses

    def _add_graph(self, position: int, graph: OptionGraph) -> _Uses:
        model, arcs, cost = self.model, np.arange(len(graph.item)), graph.cost / self._units.money
        priced, nodes = arcs[graph.item >= 0], int(max(graph.tail.max(), graph.head.max())) + 1
        uses, paid = self._add_payments(np.full(len(priced), position), graph.item[priced])
        flow = np.empty(len(arcs), np.int64)
        flow[priced] = uses.column
        flow[graph.item < 0] = model.add_columns(np.ones(len(arcs) - len(priced)))
        # Distances that are cut off above the margin are still valid potentials.
        highest = np.full(nodes, 1.001 * self._margins[position])
        highest[0] = 0
        potential = model.add_columns(highest)
        supply = np.zeros(nodes)
        supply[:2] = 1, -1
        rows, limits = np.arange(len(priced)), self._scaled_limits(graph.limit[priced])

        balance = [(graph.tail, flow, 1), (graph.head, flow, -1)]
        model.add_rows(nodes, balance, lower=supply, upper=supply)
        model.add_rows(len(priced), [(rows, paid, 1), (rows, uses.column, -limits)], upper=0)
        model.add_rows(1, [(0, flow, cost), (0, paid, 1), (0, potential[1], -1)], lower=0, upper=0)
        no_better = [
            (arcs, potential[graph.head], 1),
            (arcs, potential[graph.tail], -1),
            (priced, self._price[uses.item], -1),
        ]
        model.add_rows(len(arcs), no_better, upper=cost)
        return uses
