"""The MILP over menus.

A binary column says whether a follower uses an item, and a payment column stands for that binary
times the item's price. What the follower's choice costs it may not exceed the cost of any other
option. For a short menu that is one row per option. For a long one the choice is a flow on the
follower's option graph, and node potentials certify that it is the cheapest.

Every departure from the exact game relaxes it, so that the model's bound stays true.
"""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg import Evaluation, Run
from stackelberg.menus import Menu, OptionGraph
from stackelberg.milp import Model, Scale, Solution, Term, Until, payment_limits, prove
from stackelberg.tolerances import TIE
from stackelberg_generic._menus import menus_of
from stackelberg_generic._parts import Parts, choose_parts
from stackelberg_generic._poor import cut_prices_for
from stackelberg_generic._table import Floats, Ints, Units, owners_of, tabulate

_TICK_ROOM = 0.01
"""A solver's price may lie this share of a tick below a whole one, and must not be rounded down."""


class _Uses(NamedTuple):
    """One entry for each binary column."""

    column: Ints
    follower: Ints
    item: Ints


def prove_over_menus(run: Run, menu_cap: int, longest_list: int, nodes: int | None) -> None:
    """Solve the MILP, and again on a finer scale for as long as that can lower the bound."""
    menus = menus_of(run, menu_cap)
    if not menus:
        return
    demands = np.array(run.game.demands)
    held = 0
    for most_paid in payment_limits(run, np.array(run.margins), demands):
        scale = Scale(most_paid, demands)
        parts = choose_parts(run, menus, longest_list, scale)
        if parts is None:
            break
        held = len(parts.menus) + len(parts.graphs)
        prove(run, MenuModel(run, parts, scale, most_paid), nodes)
        if nodes is not None:
            break
    if held < len(menus) and not run.stopped():
        logging.getLogger("stackelberg").info(
            "The bound stays loose: the MILP leaves out %d of %d followers, who have too many "
            "options, or margins far below the largest.",
            *(len(menus) - held, len(menus)),
        )


def whole_model(run: Run, menu_cap: int, longest_list: int) -> "MenuModel | None":
    """Return the model on the scale of the margins, or None if a follower has too many options."""
    menus = menus_of(run, menu_cap) or {}
    most_paid = np.array(run.margins)
    scale = Scale(most_paid, np.array(run.game.demands))
    parts = choose_parts(run, menus, longest_list, scale)
    if parts is None:
        return None
    missing = menus.keys() - parts.menus.keys() - parts.graphs.keys()
    if any(scale.counted[position] for position in missing):
        return None
    return MenuModel(run, parts, scale, most_paid)


class MenuModel:
    """The model of `parts`, in which no unit of a follower pays more than its `most_paid`."""

    def __init__(self, run: Run, parts: Parts, scale: Scale, most_paid: Floats) -> None:
        self._run = run
        game = run.game
        self._units = Units(game, scale.money, 1.0)
        self._revenue_unit = scale.revenue
        self._gains = scale.gains
        self._poor = parts.poor
        self.doubt = scale.doubt
        self._margins = np.array(run.margins) / scale.money
        self._top = scale.top
        self._tie = TIE * self._top if game.rules.tick else 0.0
        """Slack for the evaluator's ties, without which the solver could round a tick away."""
        self._item_position = {item: position for position, item in enumerate(game.items)}
        stakes = np.where(scale.counted, most_paid * np.array(game.demands), 0.0)
        unlisted = float(np.delete(stakes, [*parts.menus, *parts.graphs]).sum())
        self._left_out = scale.left_out + unlisted
        """The most that the followers outside the objective can pay."""

        enough = np.zeros(len(game.items))
        for menu in parts.menus.values():
            np.maximum.at(enough, menu.items, self._scaled_limits(menu.limits))
        for graph in parts.graphs.values():
            priced = graph.item >= 0
            np.maximum.at(enough, graph.item[priced], self._scaled_limits(graph.limit[priced]))
        floor, ceiling = self._units.price_range(enough)
        # Any price as high as `farthest` closes its item. A lowest price is moved down to that
        # level, and leaves room above it for a whole number of ticks.
        farthest = max(scale.farthest, 2 * enough.max())
        self.exact = not self._left_out and floor.max() <= farthest
        floor = np.minimum(floor, farthest - 2 * self._units.tick)
        self._floor = floor
        if not game.rules.tick:
            floor = floor * (1 - TIE)  # Followers choose as if the lowest prices were this low.
        self._ceiling = np.minimum(ceiling, farthest)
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
        """Offer the prices of the items that are sold, and close the others."""
        assert solution.values is not None
        used = solution.values[self._uses.column].round()
        prices = solution.values[self._price]
        # A vertex for these choices sits on its ties more exactly. Rounding to ticks does so too.
        if not self._units.tick:
            prices = self._vertex(used, prices)
        prices = prices + self._units.tick * _TICK_ROOM
        offered = np.isin(np.arange(len(prices)), self._uses.item[used > 0])
        if self._poor:
            prices, taken = self._serving_the_poor(used, prices)
            offered |= taken
        price_list = self._units.price_list(np.where(offered, prices, np.inf))
        self._run.offer(price_list, solution.objective * self._revenue_unit)

    def _vertex(self, used: Floats, prices: Floats) -> Floats:
        """Return the best prices for these choices that keep to the real lowest prices.

        The model's own are a tie below those, and raising one price alone could break a tie.
        """
        choices = self.model.fixed(self._uses.column, used)
        held = np.zeros(len(prices), bool)
        prices = self._best_prices(choices, prices)
        while (too_low := (prices < self._floor) & (self._floor > 0) & ~held).any():
            held |= too_low
            prices = self._best_prices(choices.fixed(self._price[held], self._floor[held]), prices)
        return prices

    def _best_prices(self, model: Model, otherwise: Floats) -> Floats:
        values = model.maximise(self._run.remaining(), Until(self._run.stopped)).values
        return otherwise if values is None else values[self._price]

    def _serving_the_poor(self, used: Floats, prices: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """Cut what the poor take to what they pay, and fit the other prices around that."""
        units = self._units
        in_money = prices * units.money
        taken = cut_prices_for(self._poor, in_money)
        cut = units.vector(units.price_list(in_money / units.money), self._ceiling)
        choices = self.model.fixed(self._uses.column, used)
        others = self._best_prices(choices.fixed(self._price[taken], cut[taken]), cut)
        return np.where(taken, cut, others + units.tick * _TICK_ROOM), taken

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
        return np.maximum(limits / self._units.money, Scale.least_payment)

    def _payment_limits(self, limits: Floats) -> Floats:
        return np.minimum(self._scaled_limits(limits), self._top) + self._tie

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
        borne = model.add_columns(table.cost[table.first[:-1]] + self._tie)
        limits = self._payment_limits(np.concatenate([menu.limits for menu in menus]))

        model.add_rows(len(menus), [(owner, chosen, 1)], lower=1, upper=1)
        held = [(rows, uses.column, -1), (pair_of, chosen[holder], 1)]
        model.add_rows(len(pairs), held, lower=0, upper=0)
        model.add_rows(len(pairs), [(rows, paid, 1), (pair_of, chosen[holder], -limits)], upper=0)
        total: list[Term] = [(owner, chosen, table.cost), (payer, paid, 1), (followers, borne, -1)]
        model.add_rows(len(menus), total, lower=0, upper=0)
        no_better = [(options, borne[owner], 1), (holder, self._price[table.item], -1)]
        model.add_rows(len(options), no_better, upper=table.cost + self._tie)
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
        rows = np.arange(len(priced))
        limits = self._payment_limits(graph.limit[priced])

        balance = [(graph.tail, flow, 1), (graph.head, flow, -1)]
        model.add_rows(nodes, balance, lower=supply, upper=supply)
        model.add_rows(len(priced), [(rows, paid, 1), (rows, uses.column, -limits)], upper=0)
        model.add_rows(1, [(0, flow, cost), (0, paid, 1), (0, potential[1], -1)], lower=0, upper=0)
        no_better = [
            (arcs, potential[graph.head], 1),
            (arcs, potential[graph.tail], -1),
            (priced, self._price[uses.item], -1),
        ]
        model.add_rows(len(arcs), no_better, upper=cost + self._tie)
        return uses
