"""Which links are two-way, who may use them, and what they cost."""

import pytest

from stackelberg import InputError, inspect, read, read_prices

TRIP = "origin,destination,demand\na,b,100\n"
BOTH_WAYS = "origin,destination,demand\nNorth,Centre,900\nCentre,North,300\n"


@pytest.mark.parametrize(
    ("header", "one_way", "two_way"),
    [
        ("directed", "TRUE", "FALSE"),
        ("directed", "", "0"),
        ("two way", "no", "yes"),
        ("TwoWay", "", "x"),
        ("oneway", "yes", "no"),
        ("bidirectional", "0", "1"),
        ("Direction", "one-way", "both"),
        ("Traffic", "one-way", "two-way"),
    ],
)
def test_a_free_link_may_be_two_way(files, revenue, header, one_way, two_way):
    links = (
        f"link_id,from,to,{header},cost,priced\n"
        f"bridge,a,b,{one_way},2,yes\nlane,b,a,{two_way},5,no\nring,a,b,{one_way},20,no\n"
    )
    assert revenue(files(links=links, trips=TRIP)) == 300


def test_a_two_way_link_has_one_toll(files, revenue):
    links = (
        "id,from,to,cost,priced,two way\nbridge,North,Centre,2,yes,yes\n"
        "ford,North,Centre,9,no,yes\nback,Centre,North,12,no,no\n"
    )
    folder = files(links=links, trips=BOTH_WAYS)
    assert read(folder).items == ("bridge",)
    assert revenue(folder) == 8400
    prices = files(prices="from,to,price\nCentre,North,3\n")
    assert read_prices(prices, read(folder)) == {"bridge": 3}


def test_two_way_links_that_are_listed_both_ways_are_not_doubled(files):
    rows = ["a,b,2,yes", "b,a,2,no", "a,b,9,no", "b,a,9,no"]
    plain = files(links="from,to,cost,priced\n" + "\n".join(rows), trips=TRIP)
    marked = files(links="from,to,cost,priced,oneway\n" + ",False\n".join([*rows, ""]), trips=TRIP)
    assert read(marked) == read(plain)


@pytest.mark.parametrize(("ford", "expected"), [(9, 700), (2, 0)])
def test_two_roads_that_are_listed_in_opposite_ways_are_both_two_way(
    files, revenue, ford, expected
):
    links = f"from,to,cost,priced,two_way\na,b,2,yes,yes\nb,a,{ford},no,yes\n"
    assert revenue(files(links=links, trips=TRIP)) == expected


def test_the_directions_of_a_street_may_differ_in_cost_and_toll(files, revenue):
    links = "from,to,time,priced,oneway\na,b,1,yes,no\nb,a,1.1,no,no\na,b,9,no,yes\n"
    assert revenue(files(links=links, trips=TRIP)) == 800


@pytest.mark.parametrize(
    ("header", "cell"),
    [("lanes per dir", "2"), ("give way", "yes"), ("direction", "forward"), ("closed", "winter")],
)
def test_a_column_that_only_describes_links_is_left_out(files, revenue, header, cell):
    links = f"from,to,cost,priced,{header}\na,b,2,yes,{cell}\na,b,9,no,{cell}\n"
    assert revenue(files(links=links, trips=TRIP)) == 700


def test_an_unknown_cost_is_refused_where_a_trip_may_travel(files):
    links = "from,to,length_km,speed_kph,priced\na,b,50,,yes\na,b,60,60,no\n"
    with pytest.raises(InputError, match="row 2: it needs a length, and a speed"):
        read(files(links=links, trips=TRIP))
    links = "from_node_id,to_node_id,time,allowed_uses,priced\na,b,2,all,1\na,b,,truck,0\n"
    assert read(files(links=links, trips=TRIP)).items == ("a-b",)
    with pytest.raises(InputError, match="row 3: its 'time' is empty"):
        read(files(links=links, trips="origin,destination,mode\na,b,truck\n"))


def test_codes_for_directions_are_asked_about(files, revenue):
    links = "from,to,cost,priced,dir\na,b,2,yes,1\nb,a,5,no,0\na,b,20,no,1\n"
    folder = files(links=links, trips=TRIP)
    with pytest.raises(InputError, match=r"'dir' may say which links are two-way"):
        read(folder)
    assert revenue(folder, columns={"dir": "directed"}) == 300
    assert revenue(folder, columns={"dir": "ignore"}) == 1800


USES = (
    "link_id,from,to,length,allowed_uses,priced\n"
    "bridge,a,b,2,auto,yes\nfootbridge,a,b,3,walk,no\nford,a,b,9,{ford},no\nring,a,b,20,,no\n"
)


@pytest.mark.parametrize(
    ("ford", "expected"),
    [("auto", 700), ('"walk, AUTO"', 700), ("bike;car", 700), ("all", 700), ("hov2", 1800)],
)
def test_cars_keep_to_the_links_that_allow_them(files, revenue, ford, expected):
    assert revenue(files(links=USES.format(ford=ford), trips=TRIP)) == expected


def test_an_unknown_use_is_named_and_a_table_of_groups_defines_it(files, revenue, caplog):
    links = USES.format(ford="wheels")
    assert revenue(files(links=links, trips=TRIP)) == 1800
    assert "walk, wheels" in caplog.text
    groups = 'use_group,uses\nwheels,"motors, bike"\nmotors,"sov, truck"\n'
    assert revenue(files(links=links, trips=TRIP, use_group=groups)) == 700


def test_each_trip_may_have_its_use(files, revenue, caplog):
    links = USES.format(ford="auto").replace("2,auto", "2,auto;truck")
    trips = "origin,destination,demand,mode\na,b,10,auto\na,b,10,truck\na,b,500,walk\n"
    assert revenue(files(links=links, trips=trips)) == 180
    on_foot = read(files(links=links, trips=TRIP), options={"use": "walk"})
    assert on_foot.items == ()
    assert "such as 'bridge', cannot be used by any trip" in caplog.text


def test_a_use_that_no_link_allows_is_refused(files):
    links = "from,to,cost,priced,allowed_uses\na,b,2,yes,rail\na,b,9,no,rail\n"
    with pytest.raises(InputError, match=r"only rail; .*'use': 'rail'"):
        read(files(links=links, trips=TRIP))


@pytest.mark.parametrize(("header", "cell"), [("closed", "yes"), ("Status", "Closed")])
def test_a_closed_link_is_not_travelled(files, revenue, header, cell):
    links = f"from,to,cost,priced,{header}\na,b,2,yes,\na,b,3,no,{cell}\na,b,9,no,no\n"
    assert revenue(files(links=links, trips=TRIP)) == 700


def test_costs_of_zero_beside_a_length_are_asked_about(files, revenue, caplog):
    links = "link_id,from,to,length,cost,priced\nbridge,a,b,2,0,yes\nford,a,b,9,0,no\n"
    folder = files(links=links, trips=TRIP)
    with pytest.raises(InputError, match=r"'length' may hold the costs.*'length': 'cost'"):
        read(folder)
    assert revenue(folder, columns={"length": "cost"}) == 700
    assert revenue(folder, options={"cost_column": "length"}) == 700
    assert revenue(folder, columns={"length": "ignore"}) == 0
    assert "every link has a cost of zero" in caplog.text


@pytest.mark.parametrize(
    ("header", "role", "expected"), [("minutes", "cost", 3000), ("speed", "free_speed", 700)]
)
def test_a_length_beside_a_time_or_a_speed_is_asked_about(files, revenue, header, role, expected):
    links = f"from,to,length,{header},priced\na,b,1,30,yes\na,b,9,60,no\n"
    folder = files(links=links, trips=TRIP)
    with pytest.raises(InputError, match=rf"'{header}': '{role}'"):
        read(folder)
    assert revenue(folder, columns={header: role}) == expected
    assert revenue(folder, columns={header: "ignore"}) == 800
    assert revenue(folder, columns={"length": "cost"}) == 800


def test_a_column_named_cost_needs_no_question(files, caplog):
    plain = "from,to,cost,priced\na,b,2,yes\na,b,9,no\n"
    more = "from,to,cost,priced,length,speed,street\na,b,2,yes,1,30,High\na,b,9,no,4,50,Low\n"
    inspection = inspect(files(links=more, trips=TRIP))
    assert inspection.game == read(files(links=plain, trips=TRIP))
    assert inspection.parts[0].unused_columns == ["length", "speed", "street"]
    assert "numbers are not used: 'length', 'speed'" in caplog.text
    assert "text are not used: 'street'" in caplog.text


def test_todays_tolls_mark_the_priced_links(files, revenue, caplog):
    links = "from,to,cost,toll\na,b,2,$2.50\na,b,9,0\n"
    assert revenue(files(links=links, trips=TRIP)) == 700
    assert "1 link with a toll above zero" in caplog.text


def test_the_value_of_time_holds_for_tables(files, revenue):
    links = "from,to,cost,priced\na,b,2,yes\na,b,9,no\n"
    assert revenue(files(links=links, trips=TRIP), options={"value_of_time": 0.5}) == 350


def test_no_priced_link_gets_a_warning(files, caplog):
    read(files(links="from,to,cost,priced\na,b,2,no\n", trips=TRIP))
    assert "no priced item" in caplog.text
