"""The command `evaluate`."""

import stackelberg
from stackelberg import BundleChoice, Game


def test_evaluate_warns_of_missing_prices_and_escapes_labels(command, tmp_path):
    stackelberg.write(Game([BundleChoice({"\x1b[2J[b]x": 3, "y": 1})]), tmp_path / "game.json")
    (tmp_path / "prices.json").write_text('{"\\u001b[2J[b]x": 2}')
    done = command("evaluate", "game.json", "--prices", "prices.json")
    assert "no price for 1 item, such as 'y'" in done.stderr
    assert "\\x1b[2J[b]x" in done.stdout


def test_without_a_price_list_todays_prices_are_evaluated(command, market, tmp_path):
    assert "give --prices FILE" in command("evaluate", market, status=2).stderr
    (tmp_path / "items.csv").write_text("item,unit_cost,current_price\na,2,8\nb,1,6\n")
    printed = command("evaluate", market, "--limits=items.csv").stdout
    assert printed.split()[:4] == ["Profit", "11", "Revenue", "14"]
