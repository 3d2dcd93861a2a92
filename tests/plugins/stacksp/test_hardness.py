import json
import random
from itertools import permutations, product

import numpy as np
import pytest

from stackelberg import InputError, evaluate, solve
from stackelberg_stacksp import SatReduction, _verifier, read_cnf


def formula(seed, clauses=3, variables=2, longest=2):
    rng = random.Random(seed)
    picks = [rng.sample(range(1, variables + 1), rng.randint(1, longest)) for _ in range(clauses)]
    return [tuple(rng.choice([x, -x]) for x in pick) for pick in picks]


def satisfying(clauses):
    literals = product(*([x, -x] for x in range(1, 5)))
    return next((x for x in literals if all({*x} & {*clause} for clause in clauses)), None)


def optimum(reduction):
    result = solve(reduction.game, gap=0)
    assert result.status == "optimal"
    return round(result.revenue, 5)


@pytest.mark.parametrize("seed", range(16))
def test_spaced_gadgets_reveal_satisfiability(seed):
    clauses = formula(seed)
    reduction = SatReduction(clauses, order="random", spacing=2, seed=seed)
    assert reduction.gadgets == 3 * sum(map(len, clauses))
    assert (optimum(reduction) == reduction.gadgets) == (satisfying(clauses) is not None)


def test_those_cases_have_both_kinds():
    assert 3 < sum(satisfying(formula(seed)) is None for seed in range(16)) < 13


def test_neighbouring_gadgets_do_not():
    assert optimum(SatReduction([[1], [-1]])) == 2
    assert optimum(SatReduction([[1], [-1]], spacing=2)) == 5.5


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("order", ["random", "derandomised"])
@pytest.mark.parametrize("repetitions", [1, 2])
def test_a_satisfying_assignment_earns_every_gadget(seed, order, repetitions):
    clauses = formula(seed, clauses=2, variables=4, longest=3)
    reduction = SatReduction(clauses, repetitions=repetitions, order=order, delta=0.05, gamma=1)
    assert reduction.gadgets == sum(map(len, clauses)) ** repetitions
    assignment = satisfying(clauses)
    assert evaluate(reduction.game, reduction.prices(assignment)).revenue == reduction.gadgets
    assert solve(reduction.game, lambda run: None).bound == reduction.gadgets


def test_a_regular_formula_has_the_papers_sizes():
    clauses = [[1, 2, 3], [1, 2, -3], [1, -2, 3], [-1, 2, 3], [1, -2, -3]]
    reduction = SatReduction(clauses)
    assert (reduction.gadgets, len(reduction.game.items)) == (5 * 3, 7 * 15)
    with pytest.raises(InputError, match="does not satisfy clause 4"):
        reduction.prices([1, -2, -3])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("window", [1, 2])
def test_the_derandomised_order_beats_the_mean_of_all_orders(seed, window):
    constraints = _verifier.constraints_of(formula(seed, 3, 5), 1)
    counts = [sum(_verifier.far_flags(x, window)) for x in permutations(constraints)]
    ordered = _verifier.derandomised_order(constraints, window)
    assert sorted(ordered) == sorted(constraints)
    assert sum(_verifier.far_flags(ordered, window)) >= np.mean(counts) - 1e-9


def test_derandomising_minimises():
    assert SatReduction([[1, 2], [3, 4]], delta=0.25).far_share == 1


def test_a_huge_instance_is_refused_before_it_is_built():
    with pytest.raises(InputError, match=r"about 10\^\d\d.\d links"):
        SatReduction(formula(0, 50, 20, 3), repetitions=9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 0\n", "line 1: expected the header"),
        ("p cnf 2 2\n1 2 0\n", "line 1: it announces 2 clauses, but has 1"),
        ("p cnf 2 1\n1 3 0\n", "line 2: variable 3 is above"),
        ("p cnf 2 1\n1 x 0\n", "line 2: expected a whole number, not 'x'"),
        ("p cnf 2 1\n1 2", "line 2: the file is cut off"),
    ],
)
def test_bad_formulas(tmp_path, text, message):
    (tmp_path / "f.cnf").write_text(text)
    with pytest.raises(InputError, match=rf"f\.cnf: {message}"):
        read_cnf(tmp_path / "f.cnf")


def test_from_the_command_line(command, tmp_path):
    (tmp_path / "f.cnf").write_text("c two clauses\np cnf 2 2\n1\n-2 0 2 0\n%\n0\n")
    (tmp_path / "model").write_text("s SATISFIABLE\nv 1 2 0\n")
    options = "--option=cnf=f.cnf", "--option=assignment=model", "--option=prices=p.json"
    assert "the optimum is 3" in command("generate", "sat", *options, "--output", "g.json").stderr
    assert (
        json.loads(command("evaluate", "g.json", "--prices", "p.json", "--json").stdout)["revenue"]
        == 3
    )
