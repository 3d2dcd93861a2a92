"""Trips as lists, as matrices, and as several of either."""

import pytest

from stackelberg import InputError, inspect, read

LINKS = "id,from,to,cost,priced\nbridge,a,b,2,yes\nford,a,b,9,no\nback,b,a,2,yes\n,b,a,9,no\n"
LIST = "origin,destination,demand\na,b,1200\nb,a,800\n"


@pytest.mark.parametrize(
    "matrix",
    [
        "origin,a,b\na,0,1200\nb,800,0\n",
        "a,b,origin,name\n0,1200,a,Quay\n800,0,b,Mill\n",
        ",a,b\na,,1200\nb,800,\n",
        "O/D;b;a\na;1.200,0;-\nb;-;800\n",
        "Morning peak\n\nfrom \\ to,a,b,Total\na,50,1200,1250\nb,800,NA,800\nTotal,850,1200,2050\n",
    ],
)
def test_a_matrix_of_trips(files, revenue, matrix):
    folder = files(links=LINKS, od=matrix)
    game = read(folder)
    assert (game.ids, game.demands) == (("a-b", "b-a"), (1200, 800))
    assert revenue(folder) == 14_000


def test_a_matrix_beside_links_with_other_headers_is_no_market(files, revenue):
    links = "A_NODE,B_NODE,minutes,tolled\na,b,2,yes\na,b,9,no\nb,a,2,yes\nb,a,9,no\n"
    matrix = ",a,b\na,0,1200\nb,800,0\n"
    assert revenue(files({"notes.txt": "Counted in May"}, links=links, od=matrix)) == 14_000


def test_a_matrix_of_numbered_nodes_or_with_one_origin(files, revenue):
    links = "from,to,cost,priced\n1,2,2,yes\n1,2,9,no\n2,1,1,no\n"
    assert revenue(files(links=links, od="zone,1,2\n1,0,10\n2,5,0\n")) == 70
    assert revenue(files(links=links, od="origin,2\n1,10\n")) == 70


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (",a,b\na,0,lots\nb,8,0\n", r"od\.csv, row 2, column 'b': .*'lots'"),
        (",a,b,c\na,0,1,3\nb,8,0,0\n", r"od\.csv, row 2, column 'c': destination 'c' is not a"),
        (",a,b,a\na,0,1,0\nb,8,0,3\n", "has the destination 'a' twice"),
        ("origin,a,b\na,0\nb,8,0\n", r"od\.csv, row 2: it has 2 cells"),
    ],
)
def test_a_fault_in_a_matrix_is_placed(files, matrix, message):
    with pytest.raises(InputError, match=message):
        read(files(links=LINKS, od=matrix))


@pytest.mark.parametrize("header", ["value", "Ton", "AM peak", "demnad", "No. of trips"])
def test_a_column_that_may_count_the_trips_is_asked_about(files, revenue, header):
    folder = files(links=LINKS, od=LIST.replace("demand", header))
    with pytest.raises(InputError, match=rf"od\.csv: the column '{header}' may count the trips"):
        read(folder)
    assert revenue(folder, columns={header: "demand"}) == 14_000
    assert revenue(folder, columns={header: "ignore"}) == 14


def test_a_value_may_be_a_budget(files, revenue):
    trips = "origin,destination,value\na,b,5\n"
    assert revenue(files(links=LINKS, od=trips), columns={"value": "budget"}) == 3
    assert revenue(files(links=LINKS, od="origin,destination,value,demand\na,b,5,10\n")) == 30


def test_a_year_is_no_demand(files):
    assert read(files(links=LINKS, od="origin,destination,year\na,b,2024\n")).demands == (1,)


def test_a_trip_with_no_route_matters_only_if_it_has_demand(files, revenue):
    links = LINKS + "spur,c,a,1,no\n"
    folder = files(links=links, trips="origin,destination,demand\na,c,0\na,b,100\nb,a,0\n")
    assert read(folder).ids == ("2", "3")
    assert revenue(folder) == 700


def test_trips_with_no_route_may_be_left_out(files, revenue, caplog):
    folder = files(links=LINKS + "spur,c,a,1,no\n", trips=LIST + "a,c,30\n")
    with pytest.raises(InputError, match=r"row 4: .* cannot be reached .*'drop_unreachable'"):
        read(folder)
    assert revenue(folder, options={"drop_unreachable": True}) == 14_000
    assert "row 4: trips with no route are left out: 1, with a demand of 30" in caplog.text


def test_several_tables_are_added_up(files, revenue):
    trucks = "origin,destination,demand\na,b,100\n"
    folder = files(links=LINKS, cars=LIST, trucks=trucks, vans=",a,b\na,0,10\nb,0,0\n")
    assert read(folder).ids == ("cars:1", "cars:2", "trucks:1", "vans:a-b")
    assert revenue(folder) == 14_770


@pytest.mark.parametrize("copy", [LIST, ",a,b\na,0,1200\nb,800,0\n"])
def test_the_same_trips_twice_are_refused(files, copy):
    with pytest.raises(InputError, match=r"cars\.csv and trips\.csv hold the same trips"):
        read(files(links=LINKS, trips=LIST, cars=copy))


def test_a_total_beside_its_parts_is_refused(files):
    one = "origin,destination,demand\na,b,{}\n"
    with pytest.raises(InputError, match="'total' is the sum of the other trips"):
        read(files(links=LINKS, am=one.format(1), pm=one.format(2), total=one.format(3)))


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("tt", ",a,b\na,0,9\nb,9,0\n"),
        ("year_2019", "origin,a,b\na,0,9\nb,9,0\n"),
        ("old", "O,D,volume\na,b,90\n"),
        ("skim", "origin,destination,time\na,b,4\n"),
        ("counts", "A,B,volume\na,b,4\n"),
        ("zones", "zone,population,jobs\na,5000,200\n"),
        ("districts", "node_id,zone_id\na,b\nb,a\n"),
        ("vot", "class,vot\ncar,0.2\n"),
        ("streets", "id,street\nbridge,High\nford,Low\n"),
    ],
)
def test_other_tables_beside_a_list_of_trips_are_left_out(files, caplog, name, table):
    links = LINKS.replace("priced", "toll")
    assert read(files(links=links, trips=LIST, **{name: table})) == read(files(links=LINKS, t=LIST))
    assert f"no part of the game: {name}.csv" in caplog.text


@pytest.mark.parametrize(
    "more",
    [
        ",a,b\na,0,10\nb,20,0\n",
        "o_zone_id,d_zone_id,volume\na,b,10\nb,a,20\n",
        "from,to,demand\na,b,10\nb,a,20\n",
    ],
)
@pytest.mark.parametrize("main", [LIST, "origin,a,b\na,0,1200\nb,800,0\n"])
def test_any_two_forms_are_added_up(files, main, more):
    assert sum(read(files(links=LINKS, trips=main, visitors=more)).demands) == 2030


def test_two_periods_may_have_the_same_trips(files):
    assert sum(read(files(links=LINKS, am=LIST, pm=LIST)).demands) == 4000


def test_a_symmetric_matrix_beside_the_trips_is_asked_about(files):
    folder = files(links=LINKS, trips=LIST, other=",a,b\na,0,9\nb,9,0\n")
    with pytest.raises(InputError, match="heads a symmetric matrix, which may hold times"):
        read(folder)
    assert sum(read(folder, columns={"#1": "origin"}).demands) == 2018


def test_a_matrix_that_was_left_out_is_added_on_request(files, revenue, caplog):
    folder = files(links=LINKS, district_trips=",a,b\na,0,10\nb,0,0\n", old=",a,b\na,0,5\nb,0,0\n")
    assert revenue(folder) == 70
    assert "to add these, pass `columns={'old:#1': 'origin'}`" in caplog.text
    assert revenue(folder, columns={"old:#1": "origin"}) == 105


@pytest.mark.parametrize(
    "matrix",
    [
        "destination,a,b\na,0,800\nb,1200,0\n",
        "To \\ From,a,b\na,x,800\nb,1200,x\n",
        "origin,a,b\ndestination,,\na,0,800\nb,1200,0\n",
        ",,a,b\n,a,0,1200\n,b,800,0\n",
        ",origin,a,b\n,a,0,1200\n,b,800,0\n",
    ],
)
def test_the_corner_says_which_way_a_matrix_runs(files, matrix):
    game = read(files(links=LINKS, od=matrix))
    assert dict(zip(game.ids, game.demands, strict=True)) == {"a-b": 1200, "b-a": 800}


def test_each_column_that_may_count_trips_is_asked_about_in_turn(files, revenue):
    folder = files(links=LINKS, od="origin,destination,cars,trucks\na,b,100,20\n")
    with pytest.raises(InputError, match="'trucks' may count more trips"):
        read(folder, columns={"cars": "demand"})
    assert revenue(folder, columns={"cars": "demand", "trucks": "demand"}) == 840


def test_those_who_do_not_drive_are_asked_about(files, revenue):
    folder = files(links=LINKS, od="origin,destination,mode,demand\na,b,car,100\na,b,Rail,50\n")
    with pytest.raises(InputError, match="'mode' has trips that may not be made by road"):
        read(folder)
    assert revenue(folder, columns={"mode": "use"}) == 700
    assert revenue(folder, columns={"mode": "ignore"}) == 1050


def test_times_and_prices_beside_the_trips_are_left_out(files, caplog):
    times = "origin,a,b\na,0,2\nb,2,0\n"
    folder = files(links=LINKS, trips=LIST, travel_times=times, today="item,price\nbridge,2\n")
    inspection = inspect(folder)
    assert inspection.game == read(files(links=LINKS, trips=LIST))
    assert [part.name for part in inspection.parts if part.left_out] == [
        "today.csv",
        "travel_times.csv",
    ]
    assert "no part of the game: today.csv, travel_times.csv" in caplog.text


def test_traffic_counts_beside_the_trips_are_asked_about(files, revenue):
    folder = files(links=LINKS, trips=LIST, counts="from,to,volume\na,b,10\n")
    with pytest.raises(InputError, match=r"counts\.csv: the column 'volume' may be the traffic"):
        read(folder)
    assert revenue(folder, columns={"volume": "demand"}) == 14_070


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"links": LINKS.replace("priced", "pricd"), "trips": LIST}, "'pricd': 'priced'"),
        ({"links": LINKS, "trips": LIST.replace("origin", "orgin")}, "'orgin': 'origin'"),
        ({"links": LINKS}, "closest format is stacksp, but it also needs trips"),
    ],
)
def test_what_is_lacking_is_named(files, tables, message):
    with pytest.raises(InputError, match=message):
        read(files(**tables))
