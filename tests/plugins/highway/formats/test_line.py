"""Whether the two directions of a line share their seats, as the flag or the tables say."""

import pytest

import stackelberg
from stackelberg import InputError

LINE = "from,to,seats/A,B,4/B,C,5"
BOTH_WAYS = "customer,entry,exit,budget/x,A,C,9/y,C,A,4"
SHUTTLE = "from,to,seats/A,B,100/B,A,100"
COMMUTERS = "customer,entry,exit,budget,demand/early,A,B,10,100/late,A,B,10,100/back,B,A,2,50"


def test_outbound_passengers_do_not_sit_in_the_return_train(read, caplog):
    assert stackelberg.solve(read(COMMUTERS, SHUTTLE)).revenue == pytest.approx(1100)
    assert "for a ring of two stations, pass `options={'per_direction': False}`" in caplog.text


def test_the_command_line_can_say_that_two_stations_are_a_ring(command, tmp_path):
    (tmp_path / "c.csv").write_text(COMMUTERS.replace("/", "\n"))
    (tmp_path / "s.csv").write_text(SHUTTLE.replace("/", "\n"))
    remedy = "--format-option per_direction=False"
    assert remedy in command("inspect", "c.csv", "s.csv").stderr
    assert "warning" not in command("inspect", "c.csv", "s.csv", *remedy.split()).stderr


@pytest.mark.parametrize(
    ("customers", "per_direction", "routes"),
    [
        ("customer,entry,exit,budget/x,A,B,1", False, (("A-B",), ("B-A",))),
        ("customer,entry,exit,budget,direction/x,A,B,1,ccw", None, (("B-A",),)),
        ("customer,entry,exit,items,budget/x,A,B,B-A,1", None, (("B-A",),)),
        ("customer,entry,exit,budget,direction/x,B,A,1,inbound", None, (("B-A",),)),
    ],
)
def test_what_makes_two_stations_a_ring(read, customers, per_direction, routes):
    assert read(customers, SHUTTLE, per_direction=per_direction).followers[0].routes == routes


def test_a_line_that_is_listed_both_ways_has_a_capacity_for_each(inspect):
    inspection = inspect(BOTH_WAYS, f"{LINE}/B,A,2/C,B,1")
    assert inspection.game.rules.capacities == {"A-B": 4, "B-C": 5, "C-B": 1, "B-A": 2}
    assert inspection.game.followers[1].routes == (("C-B", "B-A"),)
    assert [part.holds for part in inspection.parts] == ["customers", "segments"]
    assert "every segment is listed both ways" in inspection.parts[1].notes[0]


def test_a_ring_that_is_listed_both_ways_offers_both_ways_round(read):
    game = read(BOTH_WAYS, "from,to/A,B/B,C/C,A/B,A/C,B/A,C")
    assert game.followers[0].routes == (("A-B", "B-C"), ("A-C",))


def test_a_line_that_is_partly_listed_both_ways_asks_for_the_flag(read):
    with pytest.raises(InputError, match=r"rows 2 and 4 are the two .*'per_direction': True"):
        read(BOTH_WAYS, f"{LINE}/B,A,2")
    game = read(BOTH_WAYS, f"{LINE}/B,A,2", per_direction=True)
    assert game.rules.capacities == {"A-B": 4, "B-C": 5, "C-B": 5, "B-A": 2}


def test_listed_items_may_still_mix_rows_that_run_opposite_ways(read):
    game = read("customer,items,budget/x,A-B C-B,3", f"{LINE}/B,A,2/C,B,1")
    assert game.followers[0].routes == (("A-B", "C-B"),)


@pytest.mark.parametrize(
    ("customers", "segments", "per_direction", "warns"),
    [
        (BOTH_WAYS, LINE, None, True),
        (BOTH_WAYS, f"{LINE}/B,D,1", None, True),
        (BOTH_WAYS, f"{LINE}/C,A,1", None, True),
        (BOTH_WAYS, LINE, False, False),
        (BOTH_WAYS, "from,to/A,B/B,C", None, False),
        ("customer,entry,exit,budget/x,A,B,9/y,C,B,4", LINE, None, False),
        ("customer,entry,exit,budget/x,A,B,9/y,A,C,4", LINE, None, False),
    ],
)
def test_shared_seats_get_a_warning(read, caplog, customers, segments, per_direction, warns):
    game = read(customers, segments, per_direction=per_direction)
    assert len(game.items) == segments.count("/")
    assert ("'per_direction': True" in caplog.text) == warns


def test_only_the_two_directions_of_a_segment_may_share_an_id(read):
    with pytest.raises(InputError, match="rows 2 and 3: id 's' appears twice"):
        read(BOTH_WAYS, "id,from,to/s,A,B/s,B,C", per_direction=True)
    game = read(BOTH_WAYS, "id,from,to/s,A,B/s,B,A/up,B,C/down,C,B")
    assert game.items == ("s:A-B", "up", "down", "s:B-A")


@pytest.mark.parametrize(
    ("segments", "twins"),
    [("from,to/A,St. B/st b,C/D,E/e,F", "'St. B' and 'st b'"), ("from,to/a,B/B,C", "'A' and 'a'")],
)
def test_two_spellings_that_cut_the_line_are_named(read, segments, twins):
    with pytest.raises(InputError, match=f"{twins} count as two stations.*`labels='merge'`"):
        read(BOTH_WAYS, segments)
    assert len(read(BOTH_WAYS, segments, labels="merge").followers[0].routes[0]) == 2
    with pytest.raises(InputError, match=r"('C'|any segment; did you mean 'a'\?)$"):
        read(BOTH_WAYS, segments, labels="keep")


def test_an_unknown_station_gets_the_nearest(read):
    with pytest.raises(InputError, match=r"'Nortport' is not .*did you mean 'Northport'\?"):
        read("entry,exit,budget/Nortport,B,2", "from,to/Northport,B")
