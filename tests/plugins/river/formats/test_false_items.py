"""Columns of numbers in a matrix that may be no products."""

import pytest

from stackelberg import solve


def survey(name, cells):
    """Return a matrix with two products, and a third column."""
    rows = [
        f"c{row},{10 + row * 7 % 5},{20 + row * 3 % 7},{cell}\n" for row, cell in enumerate(cells)
    ]
    return f"client,Basic,Pro,{name}\n" + "".join(rows)


def test_a_size_is_asked_about(asked):
    games = asked("customer,size,basic,plus\nstudents,300,4,5\nfamilies,100,6,9\n", "size")
    assert solve(games["demand"]).revenue == pytest.approx(2000)
    assert games["item"].items == ("size", "basic", "plus")


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("n", [12, 30]),
        ("demnad", [12, 30]),
        ("Users", [1200, 3000]),
        ("income", [45, 60]),
        ("store_id", [7, 7]),
        ("ref", [1001, 1002, 1003]),
        ("ref", range(1, 13)),
        ("area", [80331, 10115, 50667]),
        ("Time", [340, 512]),
        ("Max", [20, 23, 26]),
        ("How happy are you?", [4, 5]),
        ("How much do you pay today?", [14, 15]),
        ("current spend", [14, 15]),
        ("tenure_months", [12, 24]),
        ("Expansion factor", [0.6, 1.5]),
        ("W", [0.6, 1.5]),
    ],
)
def test_a_doubtful_column_is_asked_about(asked, name, cells):
    games = asked(survey(name, cells), name)
    assert games["item"].items == ("Basic", "Pro", name)
    assert games["ignore"].items == ("Basic", "Pro")


@pytest.mark.parametrize(
    "name",
    [
        *("Max", "Min", "Plus", "Time", "Value", "Budget", "Entry", "Edge", "Year", "Prime"),
        *("On demand", "Team", "User", "Note", "Zip", "Package", "Hybrid", "Zone 1", "date"),
        *("Employees", "Employees Plus", "N", "Lon", "Latitude", "Face ID", "Weight Watchers"),
        *("Members", "Now", "Paper weight", "Seed"),
    ],
)
def test_a_product_may_have_almost_any_name(read, name):
    assert read(survey(name, [30, 18, 27])).items == ("Basic", "Pro", name)


@pytest.mark.parametrize("name", ["Enterprise", "Max", "Year"])
@pytest.mark.parametrize("cells", [[5000, 7250, 4800], [25000, 31000, 19999], [901.5, 1203, 877]])
def test_a_dear_product_is_sold(read, name, cells):
    assert read(survey(name, cells)).items == ("Basic", "Pro", name)


def test_a_far_dearer_column_of_whole_numbers_gets_a_warning(notes):
    assert "far dearer than the others" in notes(survey("Homes", [3000, 1200]))


def test_products_may_be_named_by_letters(read):
    assert read("client,L,M,N\nann,4,5,6\n").items == ("L", "M", "N")


@pytest.mark.parametrize(
    ("name", "cells"), [("Volume", [4000, 2500]), ("Flow", [3, 1]), ("volume", [30, 18])]
)
def test_a_volume_unlike_the_products_is_the_demand(read, notes, name, cells):
    assert list(read(survey(name, cells)).demands) == cells
    assert "is read as the demand" in notes(survey(name, cells))


@pytest.mark.parametrize(
    "text",
    ["respondent,Volume,Pro\n1,4,9\n2,6,7\n", "client,Basic,Pro,Volume\nann,3,9,4\nbob,2,7,6\n"],
)
def test_a_volume_in_a_survey_or_among_the_products_is_asked_about(asked, text):
    games = asked(text, "Volume")
    assert "Volume" in games["item"].items
    assert list(games["demand"].demands) == [4, 6]


@pytest.mark.parametrize(
    "text", [survey("Volume", ["$30", "$18"]), survey("Volume,demand", ["30,2", "18,5"])]
)
def test_a_volume_in_money_or_beside_a_demand_is_a_product(read, text):
    assert read(text).items == ("Basic", "Pro", "Volume")


@pytest.mark.parametrize("header", ["Basic,Value,Volume", "Value,Volume,Flow"])
def test_a_column_given_as_an_item_does_not_make_a_long_table(read, header):
    roles = {name: "item" for name in ("Volume", "Flow") if name in header}
    game = read(f"client,{header}\nann,4,9,12\nbob,5,7,11\n", columns=roles)
    assert game.items == tuple(header.split(","))


@pytest.mark.parametrize("name", ["pweight", "WEIGHT_FINAL", "finalwt", "SampleWgt"])
def test_weights_are_known_by_their_words(read, name):
    assert list(read(survey(name, [0.5, 1.75])).demands) == [0.5, 1.75]


@pytest.mark.parametrize("name", ["age_years", "RespondentAge", "lat,lon", "lastpage,seed"])
def test_facts_are_known_by_their_words_or_their_company(read, name):
    cells = ",".join(["31"] * len(name.split(",")))
    assert read(survey(name, [cells, cells])).items == ("Basic", "Pro")


@pytest.mark.parametrize(("name", "cells"), [("Households", [12, 30]), ("Pond", [0.6, 1.5])])
def test_weak_evidence_asks_in_a_survey_and_warns_in_a_plain_matrix(asked, notes, name, cells):
    text = survey(name, cells)
    assert f"`columns={{'{name}': 'demand'}}`" in notes(text)
    assert list(asked(text.replace("client", "respondent"), name)["demand"].demands) == cells


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        *((name, [17, 4, 23]) for name in ("uid", "PID", "record", "Interview no", "#")),
        ("Kennung", [237, 921, 220, 560, 488]),
        ("Kennung", [row * 7 % 31 for row in range(1, 15)]),
    ],
)
def test_a_first_column_of_ids_is_asked_about(asked, name, ids):
    text = f"{name},Basic,Pro\n" + "".join(f"{id},{10 + id % 3},{20 + id % 4}\n" for id in ids)
    game = asked(text, name)["client"]
    assert game.ids == tuple(map(str, ids))
    assert game.items == ("Basic", "Pro")


def test_a_few_distinct_numbers_in_the_first_column_get_a_warning(notes):
    assert "if it numbers the clients" in notes("tea,cake\n4,9\n6,7\n3,12\n5,5\n8,10\n")


@pytest.mark.parametrize(
    "text",
    [
        "client,Month,Year\nann,200,2000\nbob,190,1900\n",
        ",Personal,Company\nann,7,1\nbob,2,2\ncy,3,3\n",
    ],
)
def test_honest_products_with_the_names_of_facts_or_clients_are_sold(read, text):
    assert read(text).items == tuple(text.partition("\n")[0].split(",")[1:])


def test_the_weight_of_a_parcel_is_no_demand(read, asked):
    text = "customer,product,weight,wtp\nann,small,0.5,4\nbob,large,20,12\ncy,small,0.5,5\n"
    assert asked(text, "weight")["ignore"].demands == (1, 1, 1)
    assert read(text.replace("weight", "Weight (kg)")).demands == (1, 1, 1)
