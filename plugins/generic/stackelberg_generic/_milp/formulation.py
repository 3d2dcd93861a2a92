"""The single-level MILP of the bilevel game, over menus and option graphs.

Sources: Labbé, Marcotte and Savard, "A Bilevel Model of Taxation and Its Application to Optimal
Highway Pricing", 1998, for the model on graphs. Bui, Gendron and Carvalho, "A Catalog of
Formulations for the Network Pricing Problem", 2022, for models on lists of paths, and for mixing
the two. We state both for any follower, and add the rules.

Item i has a price p_i, with a ceiling u_i. For each item that a follower could use, the binary y_i
says whether it does, and the payment t_i stands for y_i p_i. The objective is the sum of all
payments, each times its follower's demand. For every follower,

    t_i <= p_i        and        p_i - t_i <= u_i (1 - y_i).

**A short menu** has a share x_o for each option o of fixed cost c_o, and the total cost b that the
follower bears. The big-M value M_oi is a price of item i above which option o is never taken. The
shares need not be binary, since whole values of y leave only options with the same items.

    sum of x_o = 1
    y_i = sum of x_o over the options with i
    t_i <= sum of M_oi x_o over the options with i
    b = sum of c_o x_o + sum of t_i
    b <= c_o + the prices of o,  for each option o

**A long menu** is a flow z of one unit from node 0 to node 1 of the option graph. On a priced arc,
z is the binary y, and the arc has a payment of its own. Potentials d, with d_0 = 0, are the dual.
The arc a has the fixed cost c_a, and is never taken at a price above M_a.

    flow out - flow in = 1 at node 0, -1 at node 1, and 0 elsewhere
    t_a <= M_a y_a,  for each priced arc a
    sum of c_a z_a + sum of t_a = d_1                       (strong duality)
    d_head - d_tail <= c_a + its price,  for each arc a

Every departure from the exact game relaxes it, so that the model's bound stays true. Amounts are in
the units of `Scale`.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from stackelberg import Evaluation, Run
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.menus import Menu, OptionGraph
from stackelberg.milp import Model, Scale, Solution, Term, Until, hold_to_rules
from stackelberg.tolerances import TIE
from stackelberg_generic._menus.listing import item_positions
from stackelberg_generic._menus.table import joined_limits, outside_costs, owners_of, tabulate
from stackelberg_generic._menus.units import Units
from stackelberg_generic._milp.parts import Parts

_TICK_ROOM = 0.01
"""A solver's price may lie this share of a tick below a whole one, and must not be rounded down."""

_POTENTIAL_ROOM = 1.001
"""A potential's upper bound, as a multiple of the most that its follower can pay."""


class _Binaries(NamedTuple):
    """For each binary y: its column, the position of its follower, and its item."""

    column: Ints
    follower: Ints
    item: Ints


class MenuModel:
    """The model of `parts`, in which no unit of a follower pays more than its `most_paid`.

    It is a `milp.Exportable`, which explains `model`, `prices`, `doubt` and `exact`.
    """

    def __init__(self, run: Run, parts: Parts, scale: Scale, most_paid: Floats) -> None:
        game = run.game
        self._run = run
        self._scale = scale
        self._units = Units(game, scale.money, 1.0)
        self._poor = parts.poor
        self._item_position = item_positions(game)
        self._tie = TIE * scale.top if game.rules.tick else 0.0
        """Slack for the evaluator's ties, without which the solver could round a tick away."""
        stakes = np.where(scale.counted, most_paid * game.demands, 0.0)
        self._left_out = scale.left_out + float(np.delete(stakes, parts.positions).sum())
        """The most that the followers outside the objective can pay."""

        # Any price as high as `farthest` closes its item, so a higher one is clipped to that. A
        # clipped price need not keep the tick or its relations, which are dropped for it.
        highest_limits = self._highest_limits(parts)
        floor, ceiling = self._units.price_range(highest_limits)
        farthest = max(scale.farthest, 2 * highest_limits.max())
        self._floor = np.minimum(floor, farthest)
        self._ceiling = np.minimum(ceiling, farthest)
        unclipped = np.flatnonzero(ceiling <= farthest)
        self.exact = not self._left_out and len(unclipped) == len(ceiling)
        self.doubt = scale.doubt

        self.model = Model()
        lower = self._floor
        if not game.rules.tick:
            lower = lower * (1 - TIE)  # Followers choose as if the lowest prices were this low.
        self._price = self.model.add_columns(self._ceiling, lower=lower)
        held_items = [game.items[position] for position in unclipped]
        hold_to_rules(self.model, self._price[unclipped], game, scale.money, held_items)
        self.prices = (game.items, self._price, scale.money)

        blocks = [self._add_graph(position, graph) for position, graph in parts.graphs.items()]
        if parts.menus:
            blocks.append(self._add_menus(parts.menus))
        self._binaries = _Binaries(*map(np.concatenate, zip(*blocks, strict=True)))

    # Building the model.

    def _highest_limits(self, parts: Parts) -> Floats:
        """Return, for each item, a price from which on no follower needs it."""
        highest = np.zeros(len(self._item_position))
        for menu in parts.menus.values():
            np.maximum.at(highest, menu.items, self._scaled(menu.limits))
        for graph in parts.graphs.values():
            priced = graph.item >= 0
            np.maximum.at(highest, graph.item[priced], self._scaled(graph.limit[priced]))
        return highest

    def _scaled(self, limits: Floats) -> Floats:
        """Convert limits on prices to the model's units, and raise those too small to be seen."""
        return np.maximum(limits / self._scale.money, Scale.least_payment)

    def _big_m(self, limits: Floats) -> Floats:
        return np.minimum(self._scaled(limits), self._scale.top) + self._tie

    def _add_payments(self, followers: Ints, items: Ints) -> tuple[_Binaries, Ints]:
        """Add y and t for pairs of a follower and an item. Return those binaries, and t's columns.

        The caller adds the big-M row, which holds t at 0 where y is.
        """
        model = self.model
        count = len(items)
        rows = np.arange(count)
        price = self._price[items]
        ceiling = self._ceiling[items]
        used = model.add_columns(np.ones(count), integer=True)
        paid = model.add_columns(ceiling, gain=self._scale.gains[followers])
        model.add_rows(count, [(rows, paid, 1), (rows, price, -1)], upper=0)
        full_price_if_used: list[Term] = [(rows, price, 1), (rows, paid, -1), (rows, used, ceiling)]
        model.add_rows(count, full_price_if_used, upper=ceiling)
        return _Binaries(used, followers, items), paid

    def _add_menus(self, menu_at: Mapping[int, Menu]) -> _Binaries:
        """Add all followers with short menus. The rows come in the order of the docstring above."""
        model = self.model
        menus = list(menu_at.values())
        table = tabulate(menus, [1.0] * len(menus), self._units)
        items = len(self._price)
        followers = np.arange(len(menus))
        options = np.arange(len(table.cost))
        follower_of_option = owners_of(table.first_option)
        option_of_entry = owners_of(table.first_entry)

        # All entries of one follower with one item share a pair of y and t.
        codes = follower_of_option[option_of_entry] * items + table.item
        pair_codes, pair_of_entry = np.unique(codes, return_inverse=True)
        follower_of_pair, item_of_pair = np.divmod(pair_codes, items)
        pairs = np.arange(len(pair_codes))

        positions = np.array(list(menu_at))
        binaries, paid = self._add_payments(positions[follower_of_pair], item_of_pair)
        highest_share = np.ones(len(options))
        if self._run.game.rules.serve_all:
            highest_share[table.first_option[:-1]] = 0.0
        share = model.add_columns(highest_share)
        share_of_entry = share[option_of_entry]
        borne = model.add_columns(outside_costs(table) + self._tie)
        big_m = self._big_m(joined_limits(menus))

        model.add_rows(len(menus), [(follower_of_option, share, 1)], lower=1, upper=1)
        usage: list[Term] = [(pairs, binaries.column, -1), (pair_of_entry, share_of_entry, 1)]
        model.add_rows(len(pairs), usage, lower=0, upper=0)
        capped: list[Term] = [(pairs, paid, 1), (pair_of_entry, share_of_entry, -big_m)]
        model.add_rows(len(pairs), capped, upper=0)
        total: list[Term] = [
            (follower_of_option, share, table.cost),
            (follower_of_pair, paid, 1),
            (followers, borne, -1),
        ]
        model.add_rows(len(menus), total, lower=0, upper=0)
        none_cheaper: list[Term] = [
            (options, borne[follower_of_option], 1),
            (option_of_entry, self._price[table.item], -1),
        ]
        model.add_rows(len(options), none_cheaper, upper=table.cost + self._tie)
        return binaries

    def _add_graph(self, position: int, graph: OptionGraph) -> _Binaries:
        """Add a follower with a long menu. The rows come in the order of the docstring above."""
        model = self.model
        money = self._scale.money
        nodes = int(max(graph.tail.max(), graph.head.max())) + 1
        arcs = np.arange(len(graph.item))
        is_priced = graph.item >= 0
        priced = arcs[is_priced]
        cost = graph.cost / money

        binaries, paid = self._add_payments(np.full(len(priced), position), graph.item[priced])
        flow = np.empty_like(arcs)
        flow[priced] = binaries.column
        flow[~is_priced] = model.add_columns(np.ones(len(arcs) - len(priced)))
        # Distances that are cut off above the most that it can pay are still valid potentials.
        highest = np.full(nodes, _POTENTIAL_ROOM * self._run.margins[position] / money)
        highest[0] = 0
        potential = model.add_columns(highest)

        supply = np.zeros(nodes)
        supply[:2] = (1, -1)
        balance: list[Term] = [(graph.tail, flow, 1), (graph.head, flow, -1)]
        model.add_rows(nodes, balance, lower=supply, upper=supply)
        rows = np.arange(len(priced))
        big_m = self._big_m(graph.limit[priced])
        model.add_rows(len(priced), [(rows, paid, 1), (rows, binaries.column, -big_m)], upper=0)
        duality: list[Term] = [(0, flow, cost), (0, paid, 1), (0, potential[1], -1)]
        model.add_rows(1, duality, lower=0, upper=0)
        none_cheaper: list[Term] = [
            (arcs, potential[graph.head], 1),
            (arcs, potential[graph.tail], -1),
            (priced, self._price[binaries.item], -1),
        ]
        model.add_rows(len(arcs), none_cheaper, upper=cost + self._tie)
        return binaries

    # Between the model and the run.

    def bound(self, objective: float) -> float:
        """Turn a bound on the model's objective into one on the game's revenue."""
        return objective * self._scale.revenue + self._left_out

    def around(self, evaluation: Evaluation) -> Model:
        """Return the model in which each follower keeps to the items it bought, and free ones."""
        binaries = self._binaries
        items = len(self._price)
        bought_codes = [
            follower * items + self._item_position[item]
            for follower, purchase in enumerate(evaluation.followers)
            for item in purchase.items
        ]
        is_bought = np.isin(binaries.follower * items + binaries.item, bought_codes)
        is_free = np.array([price == 0 for price in evaluation.prices.values()])
        return self.model.fixed(binaries.column[~(is_bought | is_free[binaries.item])], 0.0)

    def offer(self, solution: Solution) -> None:
        """Offer a solution's prices for the items that it sells, and the highest for the rest."""
        assert solution.values is not None
        used = solution.values[self._binaries.column].round()
        prices = solution.values[self._price]
        # The solver's prices may miss their ties by its tolerance. Rounding to ticks mends that,
        # and so does a vertex of the LP for these choices.
        if self._units.tick:
            prices = prices + self._units.tick * _TICK_ROOM
        else:
            prices = self._vertex(used, prices)
        offered = np.isin(np.arange(len(prices)), self._binaries.item[used > 0])
        if self._poor:
            prices, taken = self._serve_the_poor(used, prices)
            offered |= taken
        price_list = self._units.price_list(np.where(offered, prices, np.inf))
        self._run.offer(price_list, solution.objective * self._scale.revenue)

    def _vertex(self, used: Floats, prices: Floats) -> Floats:
        """Return the best prices for these values of the binaries, at or above the real floors.

        The model's own floors are a tie below those, and raising one price alone could break a tie.
        So each price that comes out too low is held at its floor, and the LP is solved again.
        """
        choices = self.model.fixed(self._binaries.column, used)
        prices = self._best_prices(choices, prices)
        held = np.zeros(len(prices), bool)
        while True:
            too_low = (prices < self._floor) & (self._floor > 0) & ~held
            if not too_low.any():
                return prices
            held |= too_low
            prices = self._best_prices(choices.fixed(self._price[held], self._floor[held]), prices)

    def _serve_the_poor(self, used: Floats, prices: Floats) -> tuple[Floats, Flags]:
        """Cut the prices of what the poor take, and fit the other prices around those.

        Return all prices, and which items the poor take.
        """
        units = self._units
        in_money = prices * units.money
        taken = np.zeros(len(prices), bool)
        for follower in self._poor:
            taken[follower.serve(in_money)] = True
        # The way through a price list rounds them to what the rules allow.
        cut = units.vector(units.price_list(in_money / units.money), self._ceiling)
        choices = self.model.fixed(self._binaries.column, used)
        others = self._best_prices(choices.fixed(self._price[taken], cut[taken]), cut)
        return np.where(taken, cut, others + units.tick * _TICK_ROOM), taken

    def _best_prices(self, model: Model, otherwise: Floats) -> Floats:
        """Return the prices of the model's optimum, or `otherwise` if none is found in time."""
        values = model.maximise(self._run.remaining(), Until(self._run.stopped)).values
        return otherwise if values is None else values[self._price]
