"""Knapsacks, covers and stable sets: their responses against brute force, and their errors."""

import math
import pickle
import random
import threading
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import milp

import tiny
from soundness import programs
from stackelberg import Game, InputError, Option, UnprovenResponseError, evaluate, plugins, solve
from stackelberg_combinatorial import Knapsack, SetCover, StableSet
from stackelberg_combinatorial._responses import knapsack as knapsack_solver
from stackelberg_combinatorial._responses import portfolio


def number(rng, most):
    return rng.choice(
        [0, rng.randint(1, most), rng.randint(1, most), rng.randint(1, 10 * most) / 10]
    )


def small_follower(kind, rng):
    names = range(rng.randint(1, 9))
    amounts = {name: number(rng, 9) for name in names}
    priced = rng.sample(names, rng.randint(0, len(names)))
    if kind == "knapsack":
        return Knapsack(amounts, {name: number(rng, 5) for name in names}, number(rng, 15), priced)
    if kind == "set-cover":
        sets = {name: rng.sample(range(7), rng.randint(0, 4)) for name in names}
        return SetCover(sets, amounts, priced)
    density = rng.random()
    return StableSet(amounts, [x for x in combinations(names, 2) if rng.random() < density], priced)


def total(option, prices):
    return option.cost + sum(prices[item] for item in option.items)


KINDS = ["knapsack", "set-cover", "stable-set"]


@pytest.mark.parametrize("kind", KINDS)
def test_responses_match_brute_force(kind):
    rng = random.Random(kind)
    for _ in range(120):
        follower = small_follower(kind, rng)
        options = programs.options(follower)
        for _ in range(4):
            prices = {
                x: rng.choice([math.inf, number(rng, 5), number(rng, 5)]) for x in follower.items
            }
            least = min(total(Option(float(cost), x), prices) for x, cost in options.items())
            answer = follower.respond(prices)
            if least == math.inf:
                assert answer is None
                continue
            assert total(answer, prices) == pytest.approx(least)
            assert answer.cost == pytest.approx(float(options[frozenset(answer.items)]))
            assert follower.undercut(prices, least - 1e-6) is None
            assert total(follower.undercut(prices, least + 0.01), prices) < least + 0.01
            items, cost = rng.choice(list(options.items()))
            known = Option(float(cost), tuple(items))
            if total(known, prices) < math.inf:
                assert total(follower.respond_from(prices, known), prices) == pytest.approx(least)


@pytest.mark.parametrize("kind", KINDS)
def test_ties_go_to_the_leader(kind):
    rng = random.Random(f"ties {kind}")
    for _ in range(100):
        follower = small_follower(kind, rng)
        prices = {item: rng.randint(0, 4) for item in follower.items}
        ranked = [
            (round(float(cost) + sum(prices[x] for x in items), 6), -sum(prices[x] for x in items))
            for items, cost in programs.options(follower).items()
        ]
        assert evaluate(Game([follower]), prices).revenue == -min(ranked)[1]


def least_total_by_milp(follower, prices):
    program, columns, _, _ = follower._formulation()
    costs = -program.gain
    costs[list(columns.values())] += [prices[item] for item in columns]
    rows = program.matrix, program.row_lower, program.row_upper
    return milp(
        costs, constraints=rows, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}
    ).fun


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("knapsack", {"goods": 200}),
        ("set-cover", {"sets": 70, "elements": 70, "density": 0.4}),
        ("stable-set", {"vertices": 70, "density": 0.08}),
    ],
)
def test_sets_of_several_words_match_a_milp_solver(name, options):
    (follower,) = tiny.generate(name, **options).followers
    prices = dict.fromkeys(follower.items, 17.25)
    answer = follower.respond(prices)
    assert total(answer, prices) == pytest.approx(least_total_by_milp(follower, prices))


def long_cycles():
    """A stable set whose clique bound is weak everywhere: 40 separate cycles of five."""
    graph = nx.disjoint_union_all([nx.cycle_graph(5)] * 40)
    return StableSet(dict.fromkeys(graph, 10), graph.edges, priced=[0, 2])


def test_a_large_sparse_problem_goes_to_highs_and_is_proven(monkeypatch):
    monkeypatch.setattr(portfolio, "_FIRST_SECONDS", 0.02)
    follower = long_cycles()
    assert follower.respond({"0": 1.0, "2": 1.0}) == Option(-800.0)
    assert follower._solver.prefers_highs
    graph = nx.Graph(follower.edges)
    dear = StableSet(dict.fromkeys(graph, 10) | {"0": 25}, graph.edges, priced=["0"])
    result = solve(Game([dear]), "option-enumeration")
    assert (result.status, result.revenue) == ("optimal", pytest.approx(15))


def test_a_problem_too_large_for_the_tree_is_solved_by_highs():
    values = dict.fromkeys(range(2_001), 1) | {1: 5}
    path = StableSet(values, nx.path_graph(values).edges, priced=[1])
    result = solve(Game([path]), "option-enumeration")
    assert (result.status, result.revenue) == ("optimal", pytest.approx(3))


def test_an_abandoned_search_gives_no_answer(monkeypatch):
    monkeypatch.setattr(plugins, "abandoned", lambda: True)
    with pytest.raises(UnprovenResponseError):
        long_cycles().respond({"0": 1.0, "2": 1.0})


def test_a_knapsack_with_too_many_states_gives_no_answer(monkeypatch):
    weights = dict(enumerate(np.random.default_rng(0).uniform(1, 2, 40).tolist()))
    follower = Knapsack(weights, weights, 30, priced=[])
    monkeypatch.setattr(knapsack_solver, "_MOST_STATES", 2**16)
    with pytest.raises(UnprovenResponseError, match="round the weights"):
        follower.respond({})


def test_decimal_weights_fit_as_they_are_written():
    follower = Knapsack({"a": 1, "b": 1}, {"a": 0.1, "b": 0.2}, 0.3, priced=["a", "b"])
    assert Fraction(0.1) + Fraction(0.2) > Fraction(0.3)
    assert follower.respond({"a": 0.0, "b": 0.0}).items == ("a", "b")
    assert Knapsack({"a": 1}, {"a": 29}, 0.29 * 100, ["a"]).respond({"a": 0.0}).items == ("a",)


@pytest.mark.parametrize("kind", KINDS)
def test_a_follower_that_has_answered_can_be_pickled_and_shared(kind):
    (follower,) = tiny.generate(kind).followers
    prices = dict.fromkeys(follower.items, 20.0)
    answers = [follower.respond(prices)]
    copy = pickle.loads(pickle.dumps(follower))
    threads = [threading.Thread(target=lambda: answers.append(copy.respond(prices))) for _ in "ab"]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert copy == follower
    assert answers == [answers[0]] * 3


def test_a_captive_cover_names_its_element():
    result = solve(
        Game([SetCover({"ours": ["x", "y"], "rival": ["x"]}, {"ours": 0, "rival": 1}, ["ours"])])
    )
    assert result.status == "unbounded"
    assert "only priced sets hold its element 'y'" in result.message


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Knapsack([1], [1], 1, [0]), "values must be a mapping"),
        (
            lambda: Knapsack({"a": 1}, {"b": 1}, 1, []),
            "values names 'a', which has no entry in weights",
        ),
        (lambda: Knapsack({"a": 1}, {"a": -1}, 1, []), "the weight of 'a' must not be negative"),
        (lambda: Knapsack({"a": math.nan}, {"a": 1}, 1, []), "the value of 'a' must be a number"),
        (lambda: Knapsack({"a": 1}, {"a": 1}, 1, ["b"]), "priced names 'b'"),
        (lambda: Knapsack({"a": 1}, {"a": 1}, 1, "a"), "priced must be a list of names"),
        (lambda: Knapsack({1: 1, "1": 2}, {1: 1}, 1, []), "the name '1' twice"),
        (lambda: Knapsack({1.5: 1}, {1.5: 1}, 1, []), "text or a whole number, not 1.5"),
        (lambda: SetCover({"a": ["x"]}, {"a": 1}, [], elements=["y"]), "'y' is in no set"),
        (lambda: SetCover({"a": "xy"}, {"a": 1}, []), "the set 'a' must be a list"),
        (lambda: SetCover({"a": ["x"]}, {}, []), "sets names 'a', which has no entry in costs"),
        (lambda: StableSet({"a": 1}, [("a", "b")], []), "edges names 'b'"),
        (lambda: StableSet({"a": 1}, [("a", "a")], []), r"edges\[0\] joins 'a' to itself"),
        (lambda: StableSet({"a": 1, "b": 1}, ["ab"], []), r"edges\[0\] must be a pair"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
