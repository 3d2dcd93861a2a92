import threading
from types import SimpleNamespace

import attrs
import pytest

import oracle
import tiny
from stackelberg import BundleChoice, Game, LeaderError, Relation, plugins, solve
from stackelberg_generic._auto import choose_leaders

TEA = Game([BundleChoice({"tea": 3}, 10), BundleChoice({"tea": 5}, 4)])


@attrs.frozen
class Stranger:
    role: str
    price: object
    name = "stranger"


@pytest.fixture
def register(monkeypatch):
    known = {name: plugins.leader(name) for name in ("auto", "search", "milp")}
    monkeypatch.setattr(plugins, "leaders", lambda: known)
    return lambda leader: known.update({leader.name: leader})


def test_an_exact_algorithm_goes_first_and_ends_the_solve(register, monkeypatch):
    searched = []
    monkeypatch.setattr(type(plugins.leader("search")), "price", lambda *_: searched.append(True))
    register(Stranger("exact", lambda run: (run.offer({"tea": 3}), run.bound(42))))
    assert solve(TEA).status == "optimal"
    assert not searched


@pytest.mark.parametrize("role", ["exact", "search", "proof"])
def test_a_crash_does_not_lose_the_others(register, role, caplog, monkeypatch):
    crashed = threading.Event()
    register(Stranger(role, lambda run: (crashed.set(), 1 / 0)))
    milp = type(plugins.leader("milp"))
    prove = milp.price
    monkeypatch.setattr(milp, "price", lambda *arguments: (crashed.wait(60), prove(*arguments)))
    result = solve(TEA, jobs=2)
    assert (result.status, result.revenue) == ("optimal", pytest.approx(42))
    assert "'stranger' failed: ZeroDivisionError" in caplog.text
    assert result.failures == ("leader 'stranger' failed: ZeroDivisionError: division by zero",)


def test_a_false_bound_is_never_swallowed(register):
    register(Stranger("exact", lambda run: (run.offer({"tea": 3}), run.bound(1))))
    with pytest.raises(LeaderError, match="'stranger' is wrong"):
        solve(TEA)


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(10))
@pytest.mark.parametrize("jobs", [1, 2])
def test_auto_proves_the_optimum(kind, seed, jobs):
    game = tiny.game(kind, seed)
    result = solve(game, jobs=jobs)
    assert (result.status, result.stopped) == ("optimal", "proof")
    assert result.revenue == pytest.approx(oracle.optimum(game), rel=1e-4)


def chosen(game, role=None, **keywords):
    leaders = choose_leaders(game, pytest.fail, **keywords)
    return sorted(leader.name for leader in leaders if role in (None, leader.role))


@pytest.mark.parametrize(
    ("traits", "expected"),
    [
        ({}, ["milp", "search", "stranger"]),
        ({"covers": ("search", "proof")}, ["milp", "search", "stranger"]),
        ({"specialisation": 0}, ["milp", "search", "stranger"]),
        ({"specialisation": 1}, ["milp", "stranger"]),
        ({"specialisation": -1}, ["milp", "search"]),
        ({"specialisation": 1, "covers": ("search", "proof")}, ["stranger"]),
        ({"specialisation": 1, "covers": ()}, ["milp", "search", "stranger"]),
        ({"supersedes": ("milp", "not-installed")}, ["search", "stranger"]),
        ({"specialisation": 1, "suits": lambda game: False}, ["milp", "search"]),
        ({"supersedes": ("milp",), "decline": lambda game: "no"}, ["milp", "search"]),
    ],
)
def test_a_search_is_ranked_by_what_it_states(register, traits, expected):
    register(SimpleNamespace(name="stranger", role="search", **traits))
    assert chosen(TEA) == expected


def test_a_leader_without_a_specialisation_is_dropped_only_by_name(register):
    register(SimpleNamespace(name="stranger", role="search"))
    expert = SimpleNamespace(name="expert", role="search", specialisation=9)
    register(expert)
    assert chosen(TEA, "search") == ["expert", "stranger"]
    expert.supersedes = ("stranger",)
    assert chosen(TEA, "search") == ["expert"]


def test_branch_and_cut_proves_toll_networks_that_are_neither_small_nor_large():
    def grid(trips):
        return tiny.generate("grid", trips=trips, rows=4, columns=6, tolled=0.3)

    assert chosen(grid(30), "proof") == ["branch-and-cut"]
    assert chosen(grid(30), "proof", milp_only=True) == chosen(grid(3), "proof") == ["milp"]
    assert chosen(grid(301), "proof") == chosen(tiny.black_boxes(grid(30)), "proof") == ["milp"]


def test_the_road_search_is_taken_only_where_menus_are_too_long():
    large = tiny.generate("grid", rows=25, columns=25, trips=600, tolled=0.4)
    assert chosen(large) == ["road-search"]
    assert chosen(tiny.generate("grid", trips=1000)) == ["milp", "search"]


@pytest.mark.parametrize("generator", ["knapsack", "highway", "mst", "market", "grid"])
def test_every_family_has_a_search_and_a_proof_under_the_rules_on_prices(generator, within_a_run):
    game = tiny.generate(generator)
    one, other, *_ = game.items
    relation = Relation(one, "at most", other, times=0.9)
    game = game.with_rules(relations=[relation], ending=0.5, unit_cost=0.25, offer_all=True)
    leaders = within_a_run(game, lambda run: choose_leaders(run.game, pytest.fail))
    assert {leader.role for leader in leaders} == {"search", "proof"}
