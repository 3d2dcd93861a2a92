import black_box


def test_each_family_is_run_with_twelve_items(capsys, monkeypatch):
    monkeypatch.setitem(black_box.FAMILIES["market"], "clients", 10)
    monkeypatch.setitem(black_box.FAMILIES["highway"], "customers", 10)
    assert black_box.main(["--seeds", "1", "--time-limit", "100"]) == 0
    assert capsys.readouterr().out.count("12 items  optimal    100.00%") == 4
