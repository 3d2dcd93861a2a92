"""How runs compare with reference values and with each other."""

import math

from stackelberg_cli._bench.records import RunRecord
from stackelberg_cli._bench.scores import score_runs


def run(revenue, bound, seconds=1.0, fault=""):
    status = "optimal" if revenue == bound else "feasible"
    return RunRecord("game", "leader", 0, status, revenue, bound, seconds, 10.0, fault)


def test_without_a_reference_the_best_sound_run_is_the_measure():
    runs = [run(8, 8, seconds=2), run(8, 8, seconds=6), run(4, 9), run(99, 99, fault="refused")]
    scores = score_runs(runs, {"game": None})
    assert [score.share for score in scores] == [1, 1, 0.5, 0]
    assert [score.time_ratio for score in scores] == [1, 3, math.inf, math.inf]
    assert [score.fault for score in scores] == ["", "", "", "refused"]


def test_a_new_record_shows_that_another_bound_is_false():
    old, new = score_runs([run(10, 10), run(12, 15)], {"game": 10})
    assert (old.beats_reference, old.fault) == (False, "its bound is below a known revenue")
    assert (new.beats_reference, new.fault) == (True, "")


def test_the_lowest_travel_time_is_the_best():
    timed = [run(*figures)._replace(objective="travel-time") for figures in [(8, 7), (10, 10)]]
    best, slower, for_revenue = score_runs([*timed, run(3, 3)], {"game": 9})
    assert (best.share, best.beats_reference, best.fault) == (9 / 8, True, "")
    assert (slower.share, slower.fault) == (0.9, "its bound is above a known travel time")
    assert (for_revenue.share, for_revenue.fault) == (0, "its objective is not the travel time")
