"""SCIP and Gurobi, and the exported files, against brute force."""

import json
import math
import sys
import threading

import highspy
import pyscipopt
import pytest

import rationing
import tiny
from stackelberg import InputError, evaluate, milp, plugins, solve, testing

backends = pytest.mark.parametrize("backend", ["scip", "gurobi"])

GAMES = {
    **{f"{kind} {seed}": tiny.game(kind, seed) for kind, seed in tiny.cases(2)},
    "market": tiny.market(0),
    "serve all": tiny.market(2, serve_all=True),
    "ticks": tiny.game("bundles", 3).with_rules(tick=0.75, min_price=1, max_price=6),
    "capacities": rationing.game("path", 1),
}


@backends
@pytest.mark.parametrize("name", GAMES)
def test_a_backend_proves_the_optimum_by_itself(backend, name, monkeypatch):
    for search in "search", "highway-search":
        monkeypatch.setattr(type(plugins.leader(search)), "price", lambda self, run: None)
    module, calls = __import__(f"stackelberg_solvers._{backend}", fromlist=["maximise"]), []
    real = module.maximise
    monkeypatch.setattr(module, "maximise", lambda *given: calls.append(1) or real(*given))
    result, best = solve(GAMES[name], backend=backend, gap=1e-5), testing.optimum(GAMES[name])
    assert (result.status, result.revenue) == ("optimal", pytest.approx(best, rel=1e-5))
    assert result.bound >= best * (1 - 1e-6)
    assert calls


@backends
def test_a_backend_reports_bounds_and_stops_when_told(backend):
    game = plugins.configure(plugins.generator("market"), {"items": 12, "clients": 25}).generate(0)
    returned, cancel = threading.Event(), threading.Event()

    def leader(run):
        run.delegate("river-milp")
        returned.set()

    loose = solve(game, lambda run: None).bound
    result = solve(
        game,
        leader,
        backend=backend,
        time_limit=None,
        cancel=cancel,
        progress=lambda now: now.bound < loose and cancel.set(),
    )
    assert returned.wait(60)
    assert solve(game).revenue <= result.bound < loose


def test_a_missing_or_unknown_backend(monkeypatch):
    with pytest.raises(InputError, match="did you mean 'gurobi'"):
        solve(GAMES["market"], backend="gurobl")
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    with pytest.raises(InputError, match=r"pip install '\.\[scip\]'"):
        solve(GAMES["market"], backend="scip")


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("name", GAMES)
def test_an_exported_model_has_the_optimum_and_its_prices(name, suffix, tmp_path):
    game, path, model = GAMES[name], tmp_path / f"model{suffix}", pyscipopt.Model()
    columns, best = milp.export(game, path), testing.optimum(game)
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getObjVal() == pytest.approx(best, rel=1e-5)
    values = {column.name: model.getVal(column) for column in model.getVars()}
    prices = {item: max(0, values.get(x, math.inf)) * (1 - 1e-6) for item, x in columns.items()}
    assert evaluate(game, prices).revenue == pytest.approx(best, rel=1e-4)


def test_at_the_command_line(command, example, tmp_path):
    assert (
        "price1_bridge is the price of bridge"
        in command("export", example, "--output", "m.lp").stdout
    )
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "m.lp"))
    highs.run()
    result = json.loads(command("solve", example, "--backend", "scip", "--json").stdout)
    assert result["revenue"] == pytest.approx(highs.getObjectiveValue())
    assert (
        "name an .mps or an .lp" in command("export", example, "--output", "m.txt", status=2).stderr
    )


def test_a_model_that_would_leave_a_follower_out_is_refused(tmp_path):
    tree = plugins.configure(plugins.generator("mst"), {"nodes": 60, "priced": 90}).generate(0)
    with pytest.raises(InputError, match="too many options"):
        milp.export(tree, tmp_path / "model.lp")
