"""The currency of a game's amounts is noted, and a mixture gets a warning."""

import pytest

import stackelberg


@pytest.mark.parametrize(("cost", "warned"), [("$1", True), ("€1", False), ("1 EUR", False)])
def test_costs_in_another_currency_than_values_get_a_warning(tmp_path, caplog, cost, warned):
    (tmp_path / "survey.csv").write_text("client,item,value\nann,tea,€3\n", "utf-8")
    (tmp_path / "items.csv").write_text(f"item,unit_cost\ntea,{cost}\n", "utf-8")
    parts = stackelberg.inspect(tmp_path).parts
    assert ["€"] in [part.currencies for part in parts]
    assert ("nothing is converted" in caplog.text) == warned
