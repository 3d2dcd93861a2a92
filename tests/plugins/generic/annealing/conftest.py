import pytest

import tiny
from stackelberg import Relation
from stackelberg_generic._annealing.pool import LONG_MENU
from stackelberg_generic._annealing.relations import relations_of
from stackelberg_generic._annealing.walk import Plan, anneal
from stackelberg_generic._menus.collecting import collect_menus
from stackelberg_generic._menus.listing import item_positions, menu_from
from stackelberg_generic._menus.table import tabulate
from stackelberg_generic._menus.trie import build_trie
from stackelberg_generic._menus.units import Units
from stackelberg_generic._packed.groups import pack


def _mixed_relations(items):
    """Relate the items in fours: two are tied, and the others lie below them in a chain."""
    for first in range(0, len(items), 4):
        a, b, c, d = items[first : first + 4]
        yield Relation(a, "equal", b, times=1 + first % 3)
        yield Relation(b, "at least", c, plus=2)
        yield Relation(d, "at most", c, times=0.9)


@pytest.fixture
def two_rounds(within_a_run):
    """Return a function that gives a sparse market's units, table and relations, and two rounds."""

    def run(seed, related=False, **rules):
        game = tiny.generate("market", seed, clients=300, items=300, valuations=3)
        if related:
            rules |= {"relations": list(_mixed_relations(game.items[:60])), "max_price": 200}
        game = game.with_rules(**rules)
        units = Units.of(game, within_a_run(game, lambda run: run.margins))
        position = item_positions(game)
        menus = [menu_from(follower.options(), position) for follower in game.followers]
        table = pack(tabulate(menus, game.demands, units, game.rules.serve_all))
        trie = build_trie(table, LONG_MENU)
        plans = [Plan(table.floor, 10, 0.1, 0.01, round_) for round_ in range(2)]
        relations = relations_of(units)
        return units, table, relations, *(anneal(table, relations, trie, plan) for plan in plans)

    return run


@pytest.fixture
def tabulated(within_a_run):
    """Return a function that gives the units and the packed table of a game."""

    def build(run):
        game = run.game
        menus = collect_menus(run, 50_000)
        units = Units.of(game, run.margins)
        demands = [game.demands[position] for position in menus]
        return units, pack(tabulate(list(menus.values()), demands, units, game.rules.serve_all))

    return lambda game: within_a_run(game, build)
