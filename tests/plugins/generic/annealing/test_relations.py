import itertools
import random

import numpy as np
import pytest

import oracle
import tiny
from stackelberg import BundleChoice, Game, InputError, Relation, Run, evaluate, solve
from stackelberg_generic._annealing.pool import LONG_MENU
from stackelberg_generic._annealing.relations import relations_of
from stackelberg_generic._annealing.walk import Plan, anneal
from stackelberg_generic._menus.trie import build_trie
from stackelberg_generic._opening import offer_opening

HIGHEST = 12


def random_relations(rng, items):
    return [
        Relation(
            item,
            rng.choice(["at least", "at most", "equal"]),
            other,
            times=rng.choice([1, 1, 2, 0.5, 0.9]),
            plus=rng.choice([0, 0, 1, -2]),
        )
        for item, other in rng.sample(list(itertools.permutations(items, 2)), rng.randint(1, 3))
    ]


def ruled_game(kind, seed, tick):
    """A tiny game under random relations and limits, and under a tick with endings too."""
    game = tiny.game(kind, seed)
    rng = random.Random(seed)
    for _ in range(100):
        rules = {
            "relations": random_relations(rng, game.items),
            "min_price": {rng.choice(game.items): rng.randint(0, 3)},
            "max_price": HIGHEST,
            "serve_all": kind == "bundles" and seed % 2 == 1,
        }
        if tick:
            rules["tick"] = tick
            rules["ending"] = {item: rng.choice([0, 0, tick / 2]) for item in game.items}
        try:
            return game.with_rules(**rules)
        except InputError as error:
            clash = error
    raise clash


def rows_of(game):
    """Return a matrix and a vector, such that prices keep the rules if `matrix @ p <= vector`."""
    unit = dict(zip(game.items, np.eye(len(game.items)), strict=True))
    rows = [(unit[item], HIGHEST) for item in game.items]
    rows += [(-unit[item], -game.rules.min_price.get(item, 0)) for item in game.items]
    for relation in game.rules.relations:
        row = unit[relation.item] - relation.times * unit[relation.other]
        if relation.relation != "at least":
            rows.append((row, relation.plus))
        if relation.relation != "at most":
            rows.append((-row, -relation.plus))
    return np.array([row for row, _ in rows]), np.array([most for _, most in rows], float)


def candidates(game):
    """Return every point of the grid, or else every point where ties and rules meet."""
    rules = game.rules
    if rules.tick:
        axes = [
            np.arange(rules.ending.get(item, 0), HIGHEST + 1, rules.tick) for item in game.items
        ]
        return np.array(list(itertools.product(*axes)))
    planes = {(*row, most) for row, most in zip(*rows_of(game), strict=True)}
    options = oracle.options if rules.serve_all else oracle.undominated
    for follower in game.followers:
        for (one, cost), (two, more) in itertools.combinations(options(follower).items(), 2):
            planes.add((*((item in one) - (item in two) for item in game.items), more - cost))
    systems = np.array(list(itertools.combinations(planes, len(game.items))), float)
    systems = systems[abs(np.linalg.det(systems[:, :, :-1])) > 1e-9]
    return np.linalg.solve(systems[:, :, :-1], systems[:, :, -1:])[:, :, 0]


def brute_force(game):
    matrix, vector = rows_of(game)
    points = candidates(game)
    points = points[(points @ matrix.T <= vector + 1e-9).all(axis=1)]
    if game.rules.serve_all:
        points = points[oracle.serves_all(game, points)]
    return (np.array(game.demands) @ oracle.payments(game, points)).max() if len(points) else None


@pytest.fixture
def violations(monkeypatch):
    """Collect how the offers of the solve break rules on prices."""
    found = []
    offer = Run.offer

    def checked_offer(run, prices, *rest, **named):
        violation = evaluate(run.game.with_rules(serve_all=False), prices).violation
        if violation:
            found.append(violation)
        return offer(run, prices, *rest, **named)

    monkeypatch.setattr(Run, "offer", checked_offer)
    return found


@pytest.mark.parametrize("tick", [None, 1])
@pytest.mark.parametrize(("kind", "seed"), tiny.cases(4))
def test_the_search_reaches_the_optimum_and_keeps_the_rules(kind, seed, tick, violations):
    game = ruled_game(kind, seed, tick)
    best = brute_force(game)
    result = solve(game, "search", gap=0, options={"iterations": 1000})
    if best is None:
        assert result.status == "infeasible"
    else:
        assert result.revenue == pytest.approx(best, rel=1e-6, abs=1e-9)
    assert violations == []


@pytest.mark.parametrize("rules", [{}, {"ending": 0.99}, {"tick": 0.01}])
def test_a_round_on_long_menus_keeps_the_rules_without_repair(rules, tabulated):
    game = tiny.generate("grid", 0, tolled=0.35)
    a, b, c, d, *rest = game.items
    relations = [Relation(a, "at most", b, times=0.9), Relation(c, "equal", d, times=2, plus=-0.99)]
    relations += [Relation(item, "at least", other) for item, other in itertools.pairwise(rest[:8])]
    relations += [Relation(item, "equal", rest[8]) for item in rest[9:20]]
    game = game.with_rules(relations=relations, max_price=100, **rules)
    units, table = tabulated(game)
    plan = Plan(table.floor, 30, 0.05, 0.001, seed=0)
    found = anneal(table, relations_of(units), build_trie(table, LONG_MENU), plan)
    earned = evaluate(game, units.price_list(found.prices))
    assert list(earned.prices.values()) == pytest.approx(found.prices * units.money)
    assert found.revenue * units.revenue == pytest.approx(earned.revenue, rel=1e-9)


@pytest.mark.parametrize("rules", [{}, {"tick": 1}])
def test_a_tight_ladder_rises_as_one(rules):
    """Each plan would cost 100 by itself. The cheapest sells most, so it lifts all the others."""
    plans = [f"plan {number}" for number in range(40)]
    buyers = [BundleChoice({plan: 100 + 5 * rung}) for rung, plan in enumerate(plans)]
    buyers.append(BundleChoice({plans[0]: 300}, demand=1000))
    ladder = [Relation(up, "at least", down, plus=5) for down, up in itertools.pairwise(plans)]
    game = Game(buyers).with_rules(relations=ladder, **rules)
    assert solve(game, "search", options={"iterations": 100}).revenue == pytest.approx(300_000)


def test_one_toll_on_every_link_is_the_best_single_price():
    game = tiny.generate("grid", 1)
    first, *others = game.items
    tied = game.with_rules(relations=[Relation(item, "equal", first) for item in others])
    found = solve(tied, "search", options={"iterations": 1000})
    assert found.revenue == pytest.approx(solve(game, "single-price").revenue)


def test_learnt_menus_keep_the_relations(violations):
    game = tiny.generate("grid", 3, rows=4, columns=6, trips=15)
    game = game.with_rules(relations=random_relations(random.Random(0), game.items), tick=0.5)
    listed = solve(game, "search", options={"iterations": 1000})
    learnt = solve(game, "search", options={"iterations": 2000, "menu_cap": 1})
    assert learnt.revenue >= 0.95 * listed.revenue
    assert violations == []


@pytest.mark.parametrize("wrap", [lambda game: game, tiny.black_boxes])
def test_the_opening_earns_where_lowering_a_uniform_price_leaves_nothing(wrap, within_a_run):
    game = wrap(Game([BundleChoice({"metre": 5})], ["metre", "hectometre"]))
    game = game.with_rules(relations=[Relation("hectometre", "equal", "metre", times=100)], tick=1)

    def opening(run):
        offer_opening(run, timed=False)
        return run.best.revenue

    assert within_a_run(game, opening) > 0
