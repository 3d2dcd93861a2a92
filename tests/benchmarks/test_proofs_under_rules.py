import json

import proofs_under_rules
from stackelberg import BundleChoice, Game, write


def test_the_quick_instances_are_proven_under_each_rule_and_their_caps_kept(tmp_path, capsys):
    write(Game([BundleChoice({"a": 30}), BundleChoice({"b": 50})]), tmp_path / "quick.json")
    (tmp_path / "reference.csv").write_text("instance,seconds\nquick.json,60\nslow,61\nopen,\n")
    proofs_under_rules.main([str(tmp_path), "--caps", str(tmp_path / "caps.json")])
    assert capsys.readouterr().out.splitlines()[-1].count("1 of 1") == 3
    assert json.loads((tmp_path / "caps.json").read_text()) == {"quick.json": 25}
