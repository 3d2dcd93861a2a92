"""Prices are read from JSON and from tables, in which rivals' items are skipped."""

import pytest

import stackelberg
from stackelberg import BundleChoice, Game, InputError

SHOP = Game([BundleChoice({"tea": 3, "kiosk": 4})]).with_rules(
    unit_cost={"tea": 1}, rival_price={"kiosk": 3.5}
)


def test_prices_come_from_a_result_or_a_plain_object(samples, tmp_path):
    game = stackelberg.read(samples / "game-v1.json")
    (tmp_path / "prices.json").write_text('{"bridge": 2, "map": null}')
    assert stackelberg.read_prices(tmp_path / "prices.json", game) == {"bridge": 2, "map": None}
    assert stackelberg.read_prices(samples / "result-v1.json", game)["bridge"] == 5


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_saved_table_with_profits_reads_back(tmp_path, suffix):
    stackelberg.write_tables(stackelberg.evaluate(SHOP, {"tea": 2}), tmp_path / f"best{suffix}")
    assert stackelberg.read_prices(tmp_path / f"best{suffix}", SHOP) == {"tea": 2}


@pytest.mark.parametrize("text", ["item,price\ntea,2\nkiosk,PRICE", '{"tea": 2, "kiosk": PRICE}'])
def test_a_rivals_item_is_skipped_only_at_its_known_price(tmp_path, text):
    path = tmp_path / "prices.txt"
    path.write_text(text.replace("PRICE", "3.50"))
    assert stackelberg.read_prices(path, SHOP) == {"tea": 2}
    path.write_text(text.replace("PRICE", "3"))
    with pytest.raises(InputError, match=r"'kiosk' is a rival's, at the price 3\.5, but the list"):
        stackelberg.read_prices(path, SHOP)
