"""Five MILP solvers, each of which reads a file and returns its optimum and the columns' values."""

import re
import shutil
import subprocess

import gurobipy
import highspy
import pyscipopt
import pytest

SECONDS = 30


def _run(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    done = subprocess.run(
        [program, *map(str, arguments)], capture_output=True, text=True, timeout=SECONDS
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def cbc(path):
    answer = path.with_suffix(".cbc")
    answer.unlink(missing_ok=True)
    log = _run("cbc", path, "solve", "printingOptions", "all", "solution", answer)
    assert "###" not in log, log  # That is how the LP reader complains.
    status, *lines = answer.read_text().splitlines()
    assert status.startswith("Optimal"), status
    cells = [line.removeprefix("**").split() for line in lines]
    return float(status.split()[-1]), {name: float(value) for _, name, value, _ in cells}


def glpk(path):
    """The plain solution has every digit but no names, so those come from a copy of the model."""
    answer = path.with_suffix(".glpk")
    copy = path.with_suffix(".glp")
    flags = ["--lp"] if path.suffix == ".lp" else []
    log = _run("glpsol", *flags, path, "--write", answer, "--wglp", copy)
    assert "warning" not in log, log
    text = answer.read_text()
    optimal = re.search(r"^s mip \d+ \d+ o (\S+)", text, re.M)
    assert optimal, log
    names = dict(re.findall(r"^n j (\d+) (\S+)", copy.read_text(), re.M))
    values = re.findall(r"^j (\d+) (\S+)", text, re.M)
    return float(optimal[1]), {names[number]: float(value) for number, value in values}


def gurobi(path):
    settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "TimeLimit": SECONDS}
    with (
        gurobipy.Env(params=settings) as environment,
        gurobipy.read(str(path), environment) as model,
    ):
        model.optimize()
        assert model.Status == gurobipy.GRB.OPTIMAL
        return model.ObjVal, {column.VarName: column.X for column in model.getVars()}


def highs(path):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", float(SECONDS))
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)
    return solver.getObjectiveValue(), dict(values)


def scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/time", SECONDS)
    model.readProblem(str(path))
    model.optimize()
    assert model.getStatus() == "optimal"
    return model.getObjVal(), {column.name: model.getVal(column) for column in model.getVars()}


ALL = [cbc, glpk, gurobi, highs, scip]
