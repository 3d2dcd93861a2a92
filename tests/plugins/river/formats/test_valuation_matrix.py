"""The table with a row for each client and a column for each item."""

import pytest

from stackelberg import InputError, solve
from stackelberg_river import from_valuations


@pytest.mark.parametrize(
    "text",
    [
        "client,a,b,demand\nann,4,9,1\nbob,5,,3\ncy,,,1\n",
        ",a,b,demand\nann,4,9,1\nbob,5,,3\ncy,,,1\n",
        "demand,client,a,b\n1,ann,4,9\n3,bob,5,\n1,cy,,\n",
        "quantity,customer,a,b\n1,ann,4,9\n3,bob,5,\n1,cy,,\n",
    ],
)
def test_the_clients_are_found_wherever_the_demands_are(read, market, text):
    assert read(text) == market


RESPONDENTS = """Respondent,Basic,Pro,Family,Business,Ultimate
R1,9.00,15.00,24.00,28.00,37.00
R2,16.00,33.00,26.00,38.00,69.00
R3,15.00,22.00,23.00,25.00,40.00
R4,8.00,11.00,17.00,26.00,30.00
R5,16.00,25.00,33.00,41.00,61.00
R6,16.00,22.00,24.00,39.00,40.00
R7,12.00,13.00,21.00,23.00,23.00
R8,14.00,22.00,30.00,32.00,39.00
R9,14.00,20.00,29.00,41.00,37.00
R10,14.00,24.00,25.00,30.00,47.00
R11,13.00,25.00,30.00,37.00,66.00
R12,13.00,27.00,36.00,40.00,59.00
"""


@pytest.mark.parametrize(
    ("text", "revenue"),
    [
        (RESPONDENTS, 378),
        ("client,Basic,Pro,Weight\nann,10,20,1.5\nbob,12,15,0.5\ncy,8,25,1\n", 56),
        ("client,Basic,Pro,Max\nann,10,20,30\nbob,12,15,18\n", 42),
        (",respondent_id,basic,plus\n0,1001,4,9\n1,1002,2,3\n2,1003,5,6\n", 14),
    ],
    ids=["respondent", "weight", "max", "id"],
)
def test_a_survey_earns_what_it_should(read, text, revenue):
    assert solve(read(text), gap=0).revenue == pytest.approx(revenue)


@pytest.mark.parametrize(
    "text",
    [
        "a,b,ResponseId,weight\n4,9,ann,1\n5,NA,bob,3\nNA,NA,cy,1\n",
        "Unnamed: 0,id,segment,a,b,qty\n0,ann,x,4,9,1\n1,bob,x,5,,3\n2,cy,y,,,1\n",
        '"","name","a","b","wt"\n"1","ann",4,9,1\n"2","bob",5,NA,3\n"3","cy",NA,NA,1\n',
        "X,segment,a,b,demand\n1,ann,4,9,1\n2,bob,5,-1,3\n3,cy,-99,-2.5,1\n",
        "cleint,a,b,demand\nann,4,9,1\nbob,5,,3\ncy,,,1\n",
        "Spring survey\n\nrespondent;a;b;Weight\nann;4,00 €;9;1\nbob;5;;3,0\ncy;;;1\n",
        "client,age,a,Comments,b,plan,qty\nann,31,4,5,9,a,1\nbob,45,5,too dear,,b,3\ncy,,,no,,a,1",
        "client,a,b,year,zip code,qty\nann,4,9,2023,10115,1\nbob,5,,2024,80331,3\ncy,,,2024,,1\n",
    ],
)
def test_exports_give_the_same_market(read, market, text):
    assert read(text) == market


@pytest.mark.parametrize(
    "text",
    [
        "tea,cake\n4,9\n5,7.5\n",
        "segment,tea,cake\nyoung,4,9\nyoung,5,7.5\n",
        "Timestamp,Email Address,tea,cake,How old are you?,Anything else?\n"
        "2024/03/01 9:15:02 AM,a@example.org,4,9,31,\n"
        "2024/03/01 9:17:40 AM,b@example.org,5,7.5,45,No\n",
        "when,tea,cake\n01.03.2024,4,9\n01.03.2024,5,7.5\n",
    ],
)
def test_rows_without_names_are_numbered(read, text):
    values = {"1": {"tea": 4, "cake": 9}, "2": {"tea": 5, "cake": 7.5}}
    assert read(text) == from_valuations(values)


QUALTRICS = [
    "StartDate,Status,IPAddress,Progress,Duration (in seconds),Finished,ResponseId,Q1_1,Q1_2,Q2\n",
    "Start Date,Response Type,IP Address,Progress,Duration (in seconds),Finished,Response ID,"
    '"Your price, monthly? - tea","Your price, monthly? - cake",What is your age?\n',
    ",".join(['"{""ImportId"":""x""}"'] * 10) + "\n",
    "2024-03-01 09:15:02,0,10.0.0.1,100,64,1,R_1,4,9,31\n",
    "2024-03-01 09:17:40,0,10.0.0.2,100,12,1,R_2,5,,45\n",
]
SURVEYMONKEY = """Respondent ID,Collector ID,Start Date,Email Address,Custom Data 1,Your price?,
,,,,,tea,cake
R_1,4071,03/01/2024 09:15:02 AM,,,4,9
R_2,4071,03/01/2024 09:17:40 AM,,,5,
"""


@pytest.mark.parametrize(
    "text",
    ["".join(QUALTRICS), "".join(QUALTRICS[:2] + QUALTRICS[3:]), SURVEYMONKEY],
    ids=["qualtrics", "qualtrics in two rows", "surveymonkey"],
)
def test_a_header_of_several_rows_names_the_products(read, text):
    assert read(text) == from_valuations({"R_1": {"tea": 4, "cake": 9}, "R_2": {"tea": 5}})


@pytest.mark.parametrize("cell", ["lots", "12 or so", "10-15"])
@pytest.mark.parametrize("other", ["7", "", "NA"])
def test_one_bad_cell_does_not_drop_a_product(read, cell, other):
    with pytest.raises(InputError, match=f"row 3, column 'b': .*'{cell}'"):
        read(f"respondent,a,b\nann,4,{other}\nbob,5,{cell}\n")


def test_what_is_left_out_is_said(notes):
    said = notes("id,a,b,age,Remarks\nNA,4,NA,31,fine\nbob,-5,-1,45,\n")
    assert "columns of text are not used: 'Remarks'" in said
    assert "not taken for items: 'age'" in said
    assert "'NA' in place of a number" in said
    assert "2 negative values, and so 1 client can never be served" in said


def test_na_is_still_a_label(read):
    assert read("id,NA,b\nNA,4,NA\nx,NA,1\n") == from_valuations({"NA": {"NA": 4}, "x": {"b": 1}})


def test_a_client_who_refuses_everything_cannot_be_served(read):
    game = read("client,a\nann,4\nbob,-1\n").with_rules(serve_all=True)
    assert solve(game).status == "infeasible"


def test_a_code_for_no_answer_gets_a_warning_and_a_like_price_does_not(notes):
    assert "row 3: 999 is read as a value of 'b'" in notes("client,a,b\nann,4,9\nbob,5,999\n")
    assert notes("client,a,b\nann,400,850\nbob,500,999\n") == ""


def test_items_that_differ_in_case_get_a_warning(read, notes):
    text = "client,Basic,basic\nann,1,10\nbob,2,12\n"
    assert "'Basic' and 'basic' differ only in case" in notes(text)
    with pytest.raises(InputError, match=r"row 2: .* are one item, but have the values 1 and 10"):
        read(text, labels="merge")


def test_two_spellings_of_an_item_are_joined_where_they_agree(read):
    game = read("client,Pro Plus,Pro  Plus\nann,20,\nbob,,15\n")
    assert game == from_valuations({"ann": {"Pro Plus": 20}, "bob": {"Pro Plus": 15}})


@pytest.mark.parametrize("form", ["wtp[{}]", "WTP ({})", "Price ({})"])
def test_headers_that_differ_only_in_brackets_are_products(read, form):
    items = (form.format("Basic"), form.format("Pro"))
    game = read(f"id,{','.join(items)}\n1,4,9\n")
    assert game == from_valuations({"1": dict(zip(items, [4, 9], strict=True))})


@pytest.mark.parametrize("mark", ["-", ".", " - "])
def test_a_dash_or_a_full_stop_is_no_answer(read, notes, mark):
    text = f"respondent;a;b\n-;4,5;{mark}\nbob;{mark};7,5\n"
    assert read(text) == from_valuations({"-": {"a": 4.5}, "bob": {"b": 7.5}})
    assert "counts as no answer" in notes(text)


@pytest.mark.parametrize("cells", ["NaN,9", "$4/month,$9/month"])
def test_a_cell_that_is_no_number_is_named_with_its_remedy(read, cells):
    with pytest.raises(InputError, match=r"row 2, column 'a': .* empty the cell or write NA"):
        read(f"respondent,a,b\nann,{cells}\n")


def test_a_table_with_no_known_header_is_a_survey_only_with_a_warning(read, notes):
    text = "Town,Spring,Autumn\nEly,4,9\nDiss,5,6\n"
    assert read(text).ids == ("Ely", "Diss")
    assert "each 'Town' is taken for one" in notes(text)
    assert not notes(text, columns={"Town": "client"})
