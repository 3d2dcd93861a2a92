import json
from pathlib import Path

import pytest

import stackelberg
import textbook
from stackelberg import plugins

RECORDS = Path(__file__).parents[2] / "benchmarks" / "records"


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


@pytest.mark.parametrize("record", sorted(RECORDS.glob("*/*.json")), ids=lambda path: path.stem)
def test_a_record_earns_what_it_claims(record, public_data):
    claim = json.loads(record.read_text())
    game = stackelberg.read(public_data / record.parent.name / claim["instance"])
    earned = stackelberg.evaluate(game, stackelberg.read_prices(record, game)).revenue
    assert earned == pytest.approx(claim["revenue"])
