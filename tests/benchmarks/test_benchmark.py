import pytest

import run
import stackelberg
import textbook
from stackelberg import plugins


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("grid", {"rows": 3, "columns": 4, "trips": 6}),
        ("highway", {"segments": 5, "customers": 12}),
        ("highway", {"segments": 5, "customers": 12, "capacity": 2}),
    ],
)
def test_the_baseline_proves_the_same_optimum(name, options, seed):
    game = plugins.configure(plugins.generator(name), options).generate(seed)
    baseline = textbook.solve(game, 60)
    assert baseline.status == "optimal"
    assert baseline.revenue == pytest.approx(stackelberg.solve(game).revenue, rel=2e-4)


@pytest.mark.parametrize(("best", "status"), [(62, 0), (70, 1)])
def test_a_folder_is_compared_with_its_reference(samples, tmp_path, capsys, best, status):
    (tmp_path / "one.json").write_bytes((samples / "netpricing.json").read_bytes())
    (tmp_path / "reference.csv").write_text(f"instance,best,seconds\none.json,{best},1\n")
    assert run.main([str(tmp_path), "--baseline"]) == status
    printed = capsys.readouterr().out
    assert f"auto: mean {62 / best:.3%} of best" in printed
    assert "textbook: mean" in printed
    assert ("BOUND BELOW BEST" in printed) == bool(status)
