"""What the report says, and in which order. The figures are worked out by hand."""

import re
import sys

import pytest

import tiny
from stackelberg import BundleChoice, Game, InputError, Relation, plots, solve


def plans(**rules):
    followers = [
        BundleChoice({"basic": 9, "pro": 12}, 4000, id="students"),
        BundleChoice({"basic": 6, "theirs": 5}, 2500, id="pensioners"),
        BundleChoice({"basic": 10, "pro": 30}, 3000, id="families"),
        BundleChoice({"pro": 22, "theirs": 4}, 500, id="commuters"),
    ]
    return Game(followers).with_rules(rival_price={"theirs": 4}, **rules)


def test_the_decision_comes_first_and_compares_with_today(page_for):
    game = plans(unit_cost={"basic": 2, "pro": 5}, current_price={"basic": 5, "pro": 24})
    text = page_for(game, {"basic": 8, "pro": 21}, currency="$", unit="subscribers")
    in_order = [
        "raise profit by $3,500, from $76,500 to $80,000",
        "|basic|$5|$8|6,500|4,000|$32,500|$32,000|$19,500|$24,000",
        "|pro|$24|$21|3,000|3,500|$72,000|$73,500|$57,000|$56,000",
        "|Total|||9,500|7,500|$104,500|$105,500|$76,500|$80,000",
        "|Stay and gain|3,000|30.0%|+$3|+$9,000",
        "|Stay and lose|4,000|40.0%|-$3|-$12,000",
        "|Leave us|2,500|25.0%|$0|$0",
        "|Come to us|500|5.0%|+$1|+$500",
        "|students|basic|basic|4,000|-$3|-$12,000",
        "|theirs|$4|",
        "No item is sold below its cost. A unit costs $2 for basic and $5 for pro.",
        "If a price moves",
        "Found by auto",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)
    assert "75.0% of 10,000 subscribers; 9,500 today" in text


def test_without_today_or_costs_or_a_currency_nothing_is_made_up(page_for):
    text = page_for(plans(), {"basic": 8, "pro": 21})
    assert "earn a revenue of 105,500." in text
    assert "We sell to 7,500 of 10,000 customers" in text
    assert "|theirs|4|2,500" in text
    assert not re.search("profit|Profit|[$€]", text)


@pytest.mark.parametrize(
    ("rules", "prices", "matter", "remedy"),
    [
        ({}, {"basic": 9, "pro": 21}, "36,000 of the revenue (32.9%) rests on ties", "shave"),
        ({}, {"basic": 40, "pro": 21}, "selling nothing: basic", "Withdraw"),
        ({"current_price": {"basic": 1}}, {"pro": 21}, "withdrawn: basic", "offer_all"),
        ({"current_price": {"pro": 21}}, {"pro": 1}, "lower revenue by 66,000", "start"),
        (
            {"current_price": {"pro": 21}, "max_price": {"pro": 2}},
            {"pro": 1},
            "Today's prices break a rule: the price of item 'pro' is 21",
            "without the rule",
        ),
    ],
)
def test_a_warning_comes_with_its_remedy(rules, prices, matter, remedy, page_for):
    text = page_for(plans(**rules), prices)
    assert remedy in text[text.index(matter) :].split("What to do:")[1]


def test_an_open_gap_is_a_warning(page_for):
    text = page_for(plans(), {"pro": 20}, bound=100_000)
    assert "may earn up to 30,000 more.What to do: Solve again with a longer time_limit" in text
    assert "a gap of 30.0%; not proven optimal" in text


def test_the_rules_are_in_plain_words(page_for):
    relation = Relation("basic", "at most", "pro", times=0.5, plus=-1)
    game = plans(ending=0.9, relations=[relation], offer_all=True)
    text = page_for(game, {"basic": 7.9, "pro": 20.9}, currency="EUR").replace("\xa0", " ")
    assert "a multiple of 1 EUR, plus an ending of 0.90 EUR for every item." in text
    assert "The price of basic is at most 0.5 times that of pro, less 1 EUR." in text
    assert "No item is withdrawn." in text


def test_a_single_markup_is_not_called_a_single_price(page_for):
    game = plans(unit_cost={"basic": 2, "pro": 5})
    text = page_for(game, {"pro": 21}, single_price=solve(game, "single-price"))
    assert "best single markup" in text
    assert "on top of every item's cost" in text


def test_a_mixed_game_has_a_report_but_no_picture(ax, without_drawing):
    game = tiny.game("mixed", 0)
    assert "Price list" in plots.report(game, solve(game))
    with pytest.raises(InputError, match="no installed plugin has a picture"):
        plots.picture(game, solve(game), ax)


def test_a_missing_extra_gives_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    game = tiny.market(1)
    with pytest.raises(InputError, match=r"pip install '\.\[plot\]'"):
        plots.report(game, solve(game))
