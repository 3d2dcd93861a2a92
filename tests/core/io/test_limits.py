"""Tables of items and of relations add rules to a game of any family, in any container."""

import itertools
import shutil

import pandas as pd
import pytest

from stackelberg import InputError, Relation, evaluate, inspect, read, read_limits, write_tables

SURVEY = "client,Basic,Plus,Other/ann,4,9,6/bob,5,6,7"
ITEMS = "item,unit_cost,rival_price,current_price,min_price,max_price/Basic,1,,4,2,/Plus,2,,8,,12/Other,,5,,,"  # noqa: E501
RELATIONS = "item,relation,other,times,plus/Plus,at least,Basic,1.5,-1"
LINKS = "id,from,to,cost,priced/x,a,b,1,yes/y,b,c,1,yes/z,a,c,3,yes/,a,c,9,no/,a,b,8,no"
TRIPS = "origin,destination,demand/a,c,10"


def assert_has_all_rules(game):
    rules = game.rules
    assert game.items == ("Basic", "Plus")
    assert rules.unit_cost == {"Basic": 1, "Plus": 2}
    assert rules.rival_price == {"Other": 5}
    assert rules.current_price == {"Basic": 4, "Plus": 8}
    assert (rules.min_price, rules.max_price) == ({"Basic": 2}, {"Plus": 12})
    assert rules.relations == (Relation("Plus", "at least", "Basic", 1.5, -1),)


def test_files_in_any_order_and_in_any_container(folder, tmp_path_factory):
    path = folder(survey=SURVEY, items=ITEMS, relations=RELATIONS)
    files = sorted(path.iterdir())
    for order in itertools.permutations(files):
        assert_has_all_rules(read(*order))
    assert_has_all_rules(read(*map(pd.read_csv, files)))
    elsewhere = tmp_path_factory.mktemp("containers")
    assert_has_all_rules(read(shutil.make_archive(elsewhere / "all", "zip", path)))
    with pd.ExcelWriter(book := elsewhere / "all.xlsx") as writer:
        for file in files:
            pd.read_csv(file).to_excel(writer, sheet_name=file.stem, index=False)
    assert_has_all_rules(read(book))
    assert_has_all_rules(read_limits(book, read(path / "survey.csv")))
    assert [part.holds for part in inspect(path).parts] == ["items", "relations", "valuations"]


def test_reading_again_adds_relations_and_replaces_numbers(folder):
    game = read(folder(survey=SURVEY, items=ITEMS, relations=RELATIONS))
    path = folder(more="item,relation,other,plus/Plus,<=,Basic,7")
    game = read_limits(path / "more.csv", read_limits(path / "more.csv", game))
    assert list(map(str, game.rules.relations))[1:] == ["Plus at most Basic + 7"]
    game = read_limits(pd.Series({"Other": 6}, name="rival_price"), game)
    assert game.rules.rival_price == {"Other": 6}


def test_the_tighter_of_two_limits_counts(folder):
    path = folder(survey=SURVEY, a="item,max_price/Plus,7/Basic,5", b="item,max/Plus,8/Basic,4")
    assert read(path).rules.max_price == {"Plus": 7, "Basic": 4}


def test_headers_as_people_write_them(folder):
    items = "Spring plans/Plan;Variable cost (€);Competitor's price;Today's price/Plus;1,5;;8/Other;;5;5"  # noqa: E501
    rules = read(folder(survey=SURVEY, items=items, r="Plan,Rule,Other plan/Plus,≥,Basic")).rules
    assert (rules.unit_cost, rules.rival_price) == ({"Plus": 1.5}, {"Other": 5})
    assert rules.current_price == {"Plus": 8}
    assert rules.relations == (Relation("Plus", "at least", "Basic"),)


@pytest.mark.parametrize(
    ("relation", "words"),
    [
        ("at least", [">=", "At Least", "at_least", "is not less than"]),
        ("at most", ["<=", "≤", "no more than", "MAX"]),
        ("equal", ["=", "'=", "==", "Equal to", "same as"]),
    ],
)
def test_spellings_of_a_relation(folder, relation, words, caplog):
    rows = "/".join(f"Plus,{word},Basic" for word in words)
    game = read(folder(survey=SURVEY, relations=f"item,relation,other/{rows}"))
    assert game.rules.relations == (Relation("Plus", relation, "Basic"),)
    assert not caplog.text


def test_links_are_named_by_their_ends_even_through_a_conversion(folder):
    path = folder(
        links=LINKS,
        trips=TRIPS,
        costs="from,to,unit_cost,rival_price/a,b,0.5,/a,c,,2",
        ties="from,to,relation,other_from,other_to/a,b,=,b,c",
    )
    for problem in None, "stacksp", "river":
        rules = read(path, problem=problem).rules
        assert (rules.unit_cost, rules.rival_price) == ({"x": 0.5}, {"z": 2})
        assert rules.relations == (Relation("x", "equal", "y"),)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("item,unit_cost/Plsu,1", r"t\.csv, row 2, column 'item': unknown item 'Plsu'; did you"),
        ("item,unit_cost/Plus,1/Plus,1", r"t\.csv, rows 2 and 3: item 'Plus' appears twice"),
        (
            "item,unit_cost/Plus,3",
            r"t\.csv, row 2: .* unit_cost 3 here, but 2 in items\.csv, row 3",
        ),
        ("item,unit_cost/Other,1", r"t\.csv, row 2: .* both a rival_price and a unit_cost"),
        ("item,max_price/Other,9", r"t\.csv, row 2: .* both a rival_price and a max_price"),
        ("item,max_price/Plus,1", r"t\.csv, row 2: .* no item is sold below its unit_cost"),
        ("item,max_price/Basic,1.5", r"t\.csv, row 2: item 'Basic' has no price from 2 to 1\.5"),
        ("item,cost/Plus,1", r"t\.csv: the column 'cost' may be what each unit costs you"),
        ("id,plan,monthly costs/1,Plus,1", "'monthly costs' may be what each unit costs you"),
        ("plan,unit_cost,price/Plus,2,8", r"'price': 'current_price'.*'price': 'rival_price'"),
        ("item,unit_cost,competitor/Plus,2,no", "may mark the rivals' items"),
        ("item,unit_cots,current_price/Plus,2,8", "'unit_cots' may be what each unit costs"),
        ("thing,unit_cost/Plus,2", r"t\.csv: the column 'thing' may name the items"),
        ("unit_cost,max_price/2,9", r"t\.csv lacks the column 'item'"),
        ("item,other,plus/Plus,Basic,3", r"t\.csv lacks the column 'relation'"),
        ("item,relation,other,times/Plus,<=,Basic,90%", "such as 0.9 for 90%"),
        ("item,relation,other/Plus,=,Other", r"t\.csv, row 2: item 'Other' is a rival's"),
        ("item,relation,other/Plus,=,Plus", r"t\.csv, row 2: item 'Plus' is related to itself"),
        ("item,relation,other/Plus,=,Pro", r"t\.csv, row 2, column 'other': unknown item 'Pro'"),
        ("item,relation,other/Plus,near,Basic", r"row 2, column 'relation': expected at least"),
        ("item,relation,other/Plus,>,Basic", "give the smallest difference under 'plus'"),
        ("item,relation,other,times/Plus,=,Basic,0", r"row 2, column 'times': .* above zero"),
        ("item,relation,other,times/Plus,=,Basic,-1", r"row 2, column 'times': .* above zero"),
        ("item,relation,other,gap/Plus,>=,Basic,5", "'gap' may belong to the relations"),
        ("item,relation,other,percent/Plus,<=,Basic,90%", "'percent' may belong to the relations"),
        ("item,relation,other,/Plus,>=,Basic,5", "'#4' may belong to the relations"),
        ("item,relation,other,times,plus,minus/Plus,>=,Basic,,,5", "'minus' may belong to"),
        ("item,relation,other,minus/Plus,<=,Basic,5", "a discount as a negative 'plus'"),
        ("item,unit cost per km/Plus,2", "seems to hold a rate by distance"),
        ("item,relation,with/Plus,>=,Basic", r"t\.csv lacks the column 'other'"),
        ("item,relation,other,plus/Plus,>=,Basic,11", r"items\.csv and t\.csv: .*Basic \+ 11"),
    ],
)
def test_faults_are_placed(folder, table, message):
    with pytest.raises(InputError, match=message):
        read(folder(survey=SURVEY, items=ITEMS, t=table))


def test_a_rivals_price_beside_each_own_item_is_refused(folder):
    with pytest.raises(InputError, match="every item has one"):
        read(folder(survey=SURVEY, items="item,competitor price/Basic,3/Plus,8/Other,5"))


def test_doubtful_columns_are_settled_by_their_roles_or_by_renaming(folder):
    path = folder(survey=SURVEY, items="product,cost,price/Plus,2,8")
    found = inspect(path, columns={"cost": "unit_cost", "price": "current_price"})
    assert (found.game.rules.unit_cost, found.game.rules.current_price) == (
        {"Plus": 2},
        {"Plus": 8},
    )
    assert list(found.parts[0].columns.values()) == ["item", "unit_cost", "current_price"]
    with pytest.raises(InputError, match="rename it unit_cost"):
        read_limits(path / "items.csv", found.game)


def test_a_price_beside_limits_is_left_out_with_a_remedy(folder, caplog):
    game = read(folder(survey=SURVEY, items="item,price,max_price/Plus,8,9"))
    assert (game.rules.max_price, game.rules.current_price) == ({"Plus": 9}, {})
    assert "'price' is not used, but may hold your prices today" in caplog.text


def test_limits_beside_sales_or_a_cost_still_hold(folder, caplog):
    path = folder(survey=SURVEY, items="item,price,demand,revenue,cost,max_price/Plus,8,1,8,2,9")
    assert read(path).rules.max_price == {"Plus": 9}
    assert read_limits(path / "items.csv", read(path / "survey.csv")).rules.max_price == {"Plus": 9}
    assert "'cost' is not used, but may be what each unit costs you" in caplog.text


def test_a_factor_that_may_be_a_percentage_gets_a_warning(folder, caplog):
    read(folder(survey=SURVEY, relations="item,relation,other,times/Plus,at most,Basic,90"))
    assert "90 means 90 times; for 90% write 0.9" in caplog.text


def test_a_competitors_price_says_whose_item_it_makes(folder, caplog):
    read(folder(survey=SURVEY, items="item,competitor price/Basic,3"))
    assert "makes 'Basic' a rival's item, which you do not price" in caplog.text


def test_a_table_that_may_hold_trips_or_tolls_is_refused(folder):
    more = "origin,destination,demand,current_price/a,b,300,2"
    with pytest.raises(InputError, match="'demand' may make this a table of trips"):
        read(folder(links=LINKS, trips=TRIPS, more=more))


def test_a_failed_reading_gives_no_advice_from_its_other_attempts(folder, caplog):
    with pytest.raises(InputError, match="row 2: unknown item 'a-q'"):
        read(folder(links=LINKS, trips=TRIPS, caps="from,to,max_price/a,q,3"))
    assert not caplog.text


def test_a_price_list_is_left_out_with_a_remedy(folder, caplog):
    assert not read(folder(survey=SURVEY, today="Plan,Price/Plus,8")).rules.current_price
    assert "`columns={'Price': 'current_price'}`" in caplog.text


def test_rules_alone_are_no_game(folder):
    with pytest.raises(InputError, match="add the game itself"):
        read(folder(items=ITEMS, relations=RELATIONS))


def test_an_item_without_a_cost_among_others_gets_a_warning(folder, caplog):
    read(folder(survey=SURVEY, items="item,unit_cost/Basic,0/Plus,2/Other,"))
    assert "items.csv: item 'Other' has no unit_cost; write 0" in caplog.text


def test_a_saved_result_in_the_folder_states_no_costs(folder):
    path = folder(survey=SURVEY)
    game = read(path)
    write_tables(evaluate(game.with_rules(unit_cost=1), {"Plus": 6}), path / "best.csv")
    assert "unit_cost" in (path / "best.csv").read_text("utf-8")
    assert read(path) == game


@pytest.mark.parametrize(
    ("survey", "message"),
    [
        ("client,a,b,unit_cost/ann,4,9,1", "'unit_cost' has no place in it"),
        ("client,a,b/ann,4,9/Unit cost (€),1,2", r"row 3: 'Unit cost \(€\)' looks like a fact"),
    ],
)
def test_costs_within_a_survey_are_refused(folder, survey, message):
    with pytest.raises(InputError, match=message):
        read(folder(survey=survey))


@pytest.mark.parametrize("column", ["unit cost", "competitor price"])
def test_a_list_of_values_is_read_with_a_warning_beside_such_a_column(folder, caplog, column):
    assert not read(folder(survey=f"client,item,value,{column}/ann,a,4,1")).rules.names
    assert "in a table of their own" in caplog.text


def test_cogs_may_be_a_product(folder):
    assert read(folder(survey="client,Gears,Cogs/ann,3,4/bob,4,5")).items == ("Gears", "Cogs")


def test_products_may_be_named_like_the_columns_of_relations(folder):
    survey = "id,relation,Plus,Other,Times/1,friend,4,5,6/2,son,5,6,9"
    game = read(folder(survey=survey, items="item,unit_cost/Times,1"))
    assert game.items == ("Plus", "Other", "Times")
