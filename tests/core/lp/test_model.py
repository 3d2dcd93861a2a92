import math
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from stackelberg.milp import Model, Monitor, Solution


def knapsacks(size=60):
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (5, size))
    model = Model()
    taken = model.add_columns(np.ones(size), gain=weights.sum(0) + 500.0, integer=True)
    model.add_rows(5, [(np.arange(5)[:, None], taken, weights)], upper=weights.sum(1) // 2)
    return model, taken


def test_rows_can_be_added_between_solves_and_repeats_add_up():
    model = Model()
    x = model.add_columns([10.0], gain=1.0)
    assert model.maximise().objective == 10
    model.add_rows(1, [(0, x, 1.0), (0, x, 3.0)], upper=8)
    assert model.maximise()[1:] == (2, 2)


@pytest.mark.parametrize("integer", [False, True])
def test_an_infeasible_model_proves_no_bound(integer):
    model = Model()
    model.add_rows(1, [(0, model.add_columns([1.0], integer=integer), 1.0)], lower=2)
    assert model.maximise() == Solution(None, -math.inf, math.inf)


def test_a_suggestion_is_accepted_and_a_stop_keeps_a_true_bound():
    model, taken = knapsacks()
    good = model.maximise(nodes=300)

    class Brief(Monitor):
        bounds = ()

        def suggest(self):
            return good

        def on_bound(self, bound):
            self.bounds += (bound,)

        def stopped(self):
            return bool(self.bounds)

    stopped = knapsacks()[0].maximise(monitor=Brief())
    assert stopped.objective == pytest.approx(good.objective)
    assert stopped.bound >= good.bound > good.objective
    assert model.fixed(taken, good.values).maximise().objective == pytest.approx(good.objective)


def test_an_earlier_solve_with_other_threads_does_no_harm():
    def solve_both():
        other = highspy.Highs()
        other.silent()
        other.setOptionValue("threads", 3)
        other.maximize(other.addVariable(ub=1))
        return knapsacks(8)[0].maximise()

    with ThreadPoolExecutor(1) as fresh_thread:
        assert fresh_thread.submit(solve_both).result().objective > 0


def test_a_monitors_error_comes_out_of_the_solver():
    class Faulty(Monitor):
        def on_bound(self, bound):
            raise KeyError("inside")

    with pytest.raises(KeyError, match="inside"):
        knapsacks()[0].maximise(monitor=Faulty())


def test_a_model_is_rebuilt_from_its_program():
    model, _ = knapsacks(12)
    rebuilt = Model.from_program(model.program(), tolerance=1e-8)
    assert rebuilt.status == "open"
    assert rebuilt.maximise().objective == pytest.approx(model.maximise().objective)
    assert rebuilt.status == "optimal"


def test_nothing_is_found_above_a_cutoff_beyond_the_optimum():
    program = knapsacks(12)[0].program()
    best = Model.from_program(program).maximise().objective
    assert Model.from_program(program).maximise(cutoff=best - 0.5).objective == pytest.approx(best)
    model = Model.from_program(program)
    assert model.maximise(cutoff=best + 0.5).objective < best + 0.5
    assert model.status in ("infeasible", "optimal")


@pytest.mark.parametrize("integer", [False, True])
def test_the_status_tells_infeasible_from_unbounded(integer):
    model = Model()
    x = model.add_columns([math.inf], gain=1.0, integer=integer)
    model.maximise()
    assert model.status == "unbounded"
    model.add_rows(1, [(0, x, 1.0)], upper=-1)
    model.maximise()
    assert model.status == "infeasible"
