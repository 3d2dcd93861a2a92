"""`IntegerProgram` answers as brute force does, down to exact ties, and names each fault."""

import copy
import itertools
import math
import pickle
import random
import signal
import sys
import threading
from fractions import Fraction

import attrs
import numpy as np
import pytest
from scipy import sparse

import stackelberg
from stackelberg import Game, InputError, Option, UnprovenResponseError, evaluate, testing
from stackelberg.tolerances import TIE
from stackelberg_combinatorial import IntegerProgram
from stackelberg_combinatorial._responses import highs

ITEMS = ("x0", "x1", "x2", "x3")


def random_case(seed, scale=1.0, weight=1):
    """Return a program, and the exact cost and the items of each of its solutions.

    It has five binaries and an integer. With an odd seed, the first row may be exceeded at a cost.
    """
    rng = random.Random(seed)
    costs = [rng.randint(-8, 2) for _ in range(6)]
    rows = [[rng.randint(0, 6) * weight + rng.randint(0, 1) for _ in range(6)] for _ in range(2)]
    limits = [sum(row) // 2 for row in rows]
    most_excess = 3 * weight * (seed % 2)
    rate = Fraction(1, 2 * weight)
    constant = rng.randint(-5, 5)
    options = []
    for point in itertools.product(*[(0, 1)] * 5, (0, 1, 2)):
        first, second = (np.dot(row, point).item() for row in rows)
        excess = max(0, first - limits[0])
        if excess <= most_excess and second <= limits[1]:
            cost = constant + np.dot(costs, point).item() + rate * excess
            options.append((cost, tuple(itertools.compress(ITEMS, point))))
    sign = rng.choice([1, -1])
    program = IntegerProgram(
        [sign * scale * cost for cost in [*costs, rate]],
        [[*rows[0], -1], [*rows[1], 0]],
        ITEMS,
        row_upper=limits,
        types=["binary"] * 5 + ["integer", "continuous" if most_excess else "integer"],
        upper=[1] * 5 + [2, most_excess],
        maximise=sign < 0,
        constant=sign * scale * constant,
    )
    return program, options


def paid(items, prices):
    return sum(prices[item] for item in items)


def random_prices(seed, *more):
    rng = random.Random(-seed)
    return {item: rng.choice([0, 1, 2, 3, 4, 5, *more]) for item in ITEMS}


def tying_prices(seed, options):
    """Return random prices, of which one is raised until the follower could do without its item."""
    prices = random_prices(seed)
    totals = [(cost + paid(items, prices), items) for cost, items in options]
    least, bought = min(totals)
    for item in bought[:1]:
        prices[item] += min(total for total, items in totals if item not in items) - least
    return prices


def shopper(**changes):
    arguments = {
        "objective": [6, 5, 4],
        "matrix": [[2, 3, 3]],
        "priced": ["tea", "cake"],
        "row_upper": 5,
        "names": ["tea", "cake", "bread"],
        "maximise": True,
    }
    return IntegerProgram(**arguments | changes)


@pytest.mark.parametrize("scale", [1e-6, 1e-3, 0.1, 1, 1e4, 1e9])
def test_ties_fall_as_the_prices_lean(scale):
    ties = 0
    for seed in range(24):
        program, options = random_case(seed, scale)
        prices = tying_prices(seed, options)
        least = min(cost + paid(items, prices) for cost, items in options)
        tied = {paid(x, prices) for cost, x in options if cost + paid(x, prices) == least}
        ties += len(tied) > 1
        for share, payment in (1 - TIE, max(tied)), (1 + TIE, min(tied)):
            answer = program.respond({item: x * scale * share for item, x in prices.items()})
            assert paid(answer.items, prices) == payment
            assert answer.cost / scale == pytest.approx(float(least - payment), abs=1e-12)
    assert ties >= 15


@pytest.mark.parametrize("weight", [1, 10**7])
@pytest.mark.parametrize("seed", range(12))
def test_each_kind_of_answer_agrees_with_brute_force(seed, weight):
    program, options = random_case(seed, weight=weight)
    prices = random_prices(seed, math.inf, 1e30)
    ranked = sorted((float(cost) + paid(x, prices), float(cost), x) for cost, x in options)
    ranked = [entry for entry in ranked if entry[0] < math.inf]
    least = ranked[0][0]

    def total(answer):
        assert any(x == answer.items and abs(cost - answer.cost) < 1e-9 for cost, x in options)
        return answer.cost + paid(answer.items, prices)

    assert total(program.respond(prices)) == pytest.approx(least, abs=1e-9)
    for _, cost, items in ranked[0], ranked[-1]:
        answer = program.respond_from(prices, Option(cost, items))
        assert total(answer) == pytest.approx(least, abs=1e-9)
    assert program.undercut(prices, least - 1e-8) is None
    for cost in least + 1e-8, least + 3, math.inf:
        assert total(program.undercut(prices, cost)) < cost


@pytest.mark.parametrize("big", [1e6, 1e9, 1e12])
def test_a_big_coefficient_gives_nothing_away(big):
    """A depot must be opened before anything flows through it, however little."""
    program = IntegerProgram(
        [1, 4, 1, 2],
        [[-big, 0, 1, 0], [0, -big, 0, 1], [0, 0, 1, 1]],
        ["x0"],
        row_lower=[None, None, 3],
        row_upper=[0, 0, None],
        types=["binary", "binary", "continuous", "continuous"],
    )
    assert program.respond({"x0": 5.0}) == Option(4.0, ("x0",))
    assert program.respond({"x0": 7.0}) == Option(10.0)
    assert program.undercut({"x0": 7.0}, 9.0) is None


def test_a_row_of_tiny_numbers_is_kept():
    program = shopper(matrix=[[2e-10, 3e-10, 3e-10]], row_upper=5e-10)
    assert program.respond({"tea": 0.0, "cake": 0.0}) == Option(-11.0, ("tea", "cake"))


def test_a_program_without_rows():
    program = IntegerProgram([-3, -2], [], {"x0": "tea"})
    assert program.respond({"tea": 4.0}) == Option(-2.0)


@pytest.mark.parametrize("needs_tea", [{"lower": [1, 0, 0]}, {"row_lower": 4}])
def test_a_follower_that_needs_an_item_is_captive(needs_tea):
    program = shopper(**needs_tea)
    assert program.respond({"tea": math.inf, "cake": 0.0}) is None
    assert program.undercut({"tea": math.inf, "cake": 0.0}, 100) is None
    assert "tea" in program.respond({"tea": 1e30, "cake": 0.0}).items
    result = stackelberg.solve(Game([program]))
    assert result.status == "unbounded"
    assert program.why_captive() in result.message


def test_programs_share_items():
    other = shopper(priced={"bread": "tea"}, demand=2, objective=[1, 1, 9])
    assert evaluate(Game([shopper(), other]), {"tea": 3, "cake": 9}).revenue == 9


def test_every_kind_of_array_gives_the_same_program():
    repeated = sparse.coo_array(([1, 1, 3, 3], ([0, 0, 0, 0], [0, 0, 1, 2])))
    for matrix in np.array([[2, 3, 3]]), sparse.csc_matrix([[2, 3, 3]]), repeated:
        program = shopper(
            objective=np.array([6, 5, 4], np.float32),
            matrix=matrix,
            names=np.array(["tea", "cake", "bread"]),
            row_lower=-np.inf,
            row_upper=np.array([5]),
            upper=1e30,
        )
        assert program == shopper()


def test_it_survives_a_game_file_and_a_pickle(tmp_path):
    program = attrs.evolve(random_case(1)[0], time_limit=30, demand=2, id="works")
    stackelberg.write(Game([program]), tmp_path / "game.json")
    [saved] = stackelberg.read(tmp_path / "game.json").followers
    prices = random_prices(1)
    for twin in saved, pickle.loads(pickle.dumps(program)), copy.deepcopy(program):
        assert twin == program
        assert hash(twin) == hash(program)
        assert twin.respond(prices) == program.respond(prices)


def test_the_repr_is_short():
    expected = "<IntegerProgram 'ann': maximises over 3 variables, 2 priced, with 1 constraint>"
    assert repr(shopper(id="ann")) == expected


def test_the_formulation_has_negated_costs():
    program, columns, constant, _ = shopper(constant=7, priced={"cake": "c"})._formulation()
    assert (program.gain.tolist(), columns, constant) == ([6, 5, 4], {"c": 1}, -7)
    assert program.upper.tolist() == [1, 1, 1]
    assert shopper(maximise=False)._formulation().program.gain.tolist() == [-6, -5, -4]


@pytest.mark.parametrize("check", testing.follower_checks([shopper()]), ids=str)
def test_conformance(check):
    check()


FREE_BREAD = {"types": ["binary", "binary", "integer"], "matrix": [[2, 3, 0]]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"row_lower": 9, "row_upper": None}, "the program is infeasible: no values"),
        ({"row_lower": 4, "row_upper": 4}, "the program is infeasible: no values"),
        ({"row_lower": 6}, r"infeasible: row_lower\[0\] is above row_upper\[0\]"),
        ({"lower": [0, 0, 0.2], "upper": 0.8}, "infeasible: the bounds of .* 'bread'"),
        (FREE_BREAD, "the program is unbounded"),
        ({"types": "integer"}, "'tea' must be binary, but is integer, from 0 to inf"),
        ({"types": "continuous", "upper": 1}, "'tea' must be binary, but is continuous"),
        ({"types": "real"}, "binary, integer or continuous, not 'real'"),
        ({"priced": ["caek"]}, "unknown variable 'caek' is priced; did you mean 'cake'"),
        ({"priced": [0]}, "unknown variable '0' is priced; .* names such as 'tea'"),
        ({"priced": ["tea", "tea"]}, "the variable 'tea' is priced twice"),
        ({"priced": {"tea": "a", "cake": "a"}}, "two variables of one program are the item 'a'"),
        ({"names": ["tea", "cake", "tea"]}, "two variables have the name 'tea'"),
        ({"names": ["tea", "cake"]}, "names has 2 values, but the program has 3 variables"),
        ({"matrix": [[2, 3]]}, r"matrix\[0\] has 2 values, but the program has 3 variables"),
        ({"matrix": [2, 3, 3]}, r"matrix\[0\] must be a row of numbers, not 2"),
        ({"matrix": sparse.eye(2)}, r"the shape \(2, 2\), but there are 3 variables"),
        ({"matrix": [[2, math.nan, 3]]}, r"matrix\[0\]\[1\] must be a number, not NaN"),
        ({"matrix": [[2, 1e-12, 3]]}, "coefficients from 1e-12 to 3 in size"),
        ({"row_upper": [5, 5]}, "row_upper has 2 values, but the program has 1 row"),
        ({"row_upper": None}, "the rows of the matrix need limits"),
        ({"row_upper": -math.inf}, r"row_upper\[0\] must be finite"),
        ({"objective": [6, math.inf, 4]}, r"objective\[1\] must be finite"),
        ({"objective": [6, "5", 4]}, r"objective\[1\] must be a number, not '5'"),
        ({"objective": []}, "the program has no variables"),
        ({"constant": math.nan}, "constant must be a number, not NaN"),
        ({"maximise": "min"}, "maximise must be True or False"),
        ({"time_limit": 0}, "time_limit must be above 0"),
        ({"demand": -1}, "demand must not be negative"),
    ],
)
def test_a_fault_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        shopper(**changes)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [({"row_lower": 4, "row_upper": 4}, "infeasible"), (FREE_BREAD, "unbounded")],
)
def test_a_fault_that_takes_long_to_find_is_raised_by_a_response(monkeypatch, changes, fault):
    monkeypatch.setattr(highs, "_check_feasible", lambda program: None)
    monkeypatch.setattr(highs, "_checked_least_cost", lambda program: -math.inf)
    program = shopper(**changes)
    with pytest.raises(InputError, match=f"the program is {fault}"):
        program.respond({"tea": 1.0, "cake": 1.0})


def market_split(**more):
    """Return a program whose solutions are easy to find, and whose best takes hours to prove."""
    weights = np.random.default_rng(0).integers(0, 100, (6, 50))
    halves = weights.sum(axis=1) // 2
    return IntegerProgram(
        weights.sum(axis=0), weights, ["x0"], row_upper=halves, maximise=True, **more
    )


def test_a_response_that_is_not_proven_in_time_is_never_returned():
    program = market_split(time_limit=0.2)
    with pytest.raises(UnprovenResponseError, match=r"its `time_limit` of 0\.2 s has passed"):
        program.respond({"x0": 1.0})
    with pytest.raises(UnprovenResponseError):
        program.respond_from({"x0": 1.0}, Option(0.0))
    with pytest.raises(UnprovenResponseError):
        program.undercut({"x0": 0.0}, 0.5 - sum(program.row_upper))


def test_undercut_needs_no_proof():
    assert market_split(time_limit=30).undercut({"x0": 1.0}, -100).cost < -100


def test_an_abandoned_response_is_interrupted(monkeypatch):
    questions = itertools.count()
    monkeypatch.setattr(highs, "abandoned", lambda: next(questions) > 5)
    with pytest.raises(UnprovenResponseError, match="the solve that asked for it has ended"):
        market_split(time_limit=30).respond({"x0": 1.0})


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a timer that sends a signal")
def test_ctrl_c_ends_a_response():
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread gets signals")
    follower = market_split(time_limit=60)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        with pytest.raises(KeyboardInterrupt):
            follower.respond({"x0": 1.0})
    finally:
        signal.signal(signal.SIGALRM, previous)
