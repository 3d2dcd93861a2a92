"""Which tables are matrices of values, alone and among other files."""

import openpyxl
import pytest

import stackelberg
from stackelberg import InputError


@pytest.mark.parametrize(
    "text",
    [
        "client,item,valeu\nann,a,4\n",
        "client,itme,value\nann,7,4\nbob,8,5\n",
        "client,thing,value,height\nann,a,4,170\nbob,b,5,180\n",
        "respondent,plan,offered\nann,a,4\nbob,b,5\n",
        "customer,entyr,exit,budget\nann,1,2,4\n",
        "customer,start,ende,budget\nann,1,2,4\n",
        "client,item,cost,outsde\nann,1,4,9\n",
        "item,price\ntea,3\n",
        "name,eur\ntea,3\n",
        "id,name,value\n1,tea,3\n2,cake,4\n",
        "prodcut,low,high\ntea,3,4\n",
        "item,min,max\ntea,3,4\n",
        "id,min,max\n1,3,4\n",
        "form,to,cost,priced\n1,2,3,1\n",
        "sourec,traget,weight\n1,2,3\n",
        "A_NODE,B_NODE,t0\n1,2,3\n",
        ",A_NODE,B_NODE,t0\n0,1,2,3\n",
        "u,v,w\n1,2,3\n",
        "a,b,minutes\n1,2,3\n",
        "o,d,n\n1,2,300\n",
        "id,x,y\n1,2.5,3.5\n",
        "origin,a,b\na,0,1200\nb,800,0\n",
        "1,2,5\n2,3,7\n",
        "2\t2\n0\t1\n",
        "Some words, and more.\nAnd more, again.\n",
    ],
)
def test_other_tables_are_no_matrix(read, text):
    with pytest.raises(InputError, match="not a game in any of the known formats"):
        read(text)


def test_numbered_links_under_unknown_names_are_asked_about(asked):
    assert asked("p,q,t\n1,2,5\n2,3,7\n1,3,20\n", "p")["item"].items == ("p", "q", "t")


@pytest.mark.parametrize(
    ("text", "corner"),
    [
        (",a,b\na,0,1200\nb,800,0\n", "#1"),
        (",1,2\n1,40,1200\n2,800,30\n", "#1"),
        (",0,1\n0,0,1200\n1,800,0\n", "#1"),
        ("Town,Ely,Hull,York\nEly,,1200,5\nHull,800,,7\n", "Town"),
    ],
)
def test_origins_by_destinations_are_asked_about(asked, text, corner):
    assert len(asked(text, corner)["client"].followers) == 2


def test_trips_beside_links_that_are_not_understood_are_no_market(read):
    with pytest.raises(InputError):
        read("P,Q,minutes,ours\na,b,2,yes\na,b,9,no\n", ",a,b\na,0,1200\nb,800,0\n")


@pytest.mark.parametrize("text", [",0,1\n0,4,9\n1,5,7\n", "client,1,2\n1,0,9\n2,5,0\n"])
def test_numbered_clients_and_items_are_a_market(read, text):
    assert len(read(text).items) == 2


def test_the_column_that_spoils_a_matrix_is_named(asked):
    assert asked("respondent,a,b,max_price\nann,4,9,5\n", "max_price")["ignore"].items == ("a", "b")
    assert asked("id,a,Entry,b\n1,4,9,5\n", "Entry")["item"].items == ("a", "Entry", "b")


@pytest.mark.parametrize("header", ["Respondent,Basic,Pro", "id,Basic,Max", "Start up,Basic,Pro"])
def test_a_survey_is_found_among_notes_results_and_limits(read, header):
    game = read(
        f"{header}\n7,4,9\n3,5,7\n",
        "Asked in March, by phone.\nSee Ann, or Bob.\n",
        "item,price\nBasic,4\n",
        "item,max_price\nBasic,3\n",
    )
    assert game.items[-2:] == tuple(header.split(",")[1:])
    assert game.rules.max_price == {"Basic": 3}


def test_a_survey_is_found_below_a_title_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Asked in March"])
    sheet = book.create_sheet("Answers")
    for row in ["Spring survey"], [], ["Respondent", "a", "b"], [1001, 4, 9.5], [1002, "NA", 7]:
        sheet.append(row)
    book.save(tmp_path / "survey.xlsx")
    game = stackelberg.read(tmp_path / "survey.xlsx")
    assert (game.ids, game.items) == (("1001", "1002"), ("a", "b"))


def test_two_surveys_in_a_folder_are_not_chosen_between(read):
    with pytest.raises(InputError, match=r"either 0\.csv or 1\.csv could hold the game"):
        read("respondent,a,b\nann,4,9\n", "respondent,a,b\nbob,5,7\n")


def test_a_table_of_figures_beside_a_plain_matrix_is_left_out(read):
    assert read("client,a\nann,4\n", "sales,profit\n40,9\n").items == ("a",)
