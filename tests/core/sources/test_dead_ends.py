"""A misspelt node that cuts a road is found, and an honest dead end is left alone."""

import pytest

from stackelberg import InputError, read, solve

LINKS = (
    "id,from,to,cost,priced\nbridge,North Shore,Centre,2,yes\nford1,North Shore,{},3,no\n"
    "ford2,{},Centre,3,no\nlong,North Shore,Centre,12,no\n"
)


@pytest.fixture
def roads(saved, tmp_path):
    def save(one, other, more=""):
        saved(LINKS.format(one, other) + more, "links.csv")
        saved("origin,destination,demand\nNorth Shore,Centre,100\n", "trips.csv")
        return tmp_path

    return save


@pytest.mark.parametrize(
    "names",
    [("River Ford", "River ford"), ("St. Mary", "St Mary"), ("Oldtown", "Old Town")],
)
def test_twins_that_cut_a_road_are_asked_about(roads, names):
    with pytest.raises(InputError, match=r"links\.csv, row 3: node .* `labels='merge'`"):
        read(roads(*names))
    assert solve(read(roads(*names), labels="merge")).revenue == 400
    assert solve(read(roads(*names), labels="keep")).revenue == 1000


@pytest.mark.parametrize("typo", ["Rivr Ford", "River Frod", "River Fords", "Rivet Ford"])
def test_a_wrong_letter_that_cuts_a_road_is_refused(roads, typo):
    with pytest.raises(InputError, match=f"'{typo}' is a dead end.*; correct the name"):
        read(roads("River Ford", typo))


def test_a_dead_end_that_is_nearly_a_through_node_gets_a_warning(roads, caplog):
    read(roads("River Ford", "River Ford", "spur,Centre,Center,1,no\n"))
    assert "row 6: node 'Center' is a dead end, and its name is nearly 'Centre'" in caplog.text


@pytest.mark.parametrize(
    "names", [("Gate A", "Gate B"), ("node12", "node13"), ("1.5", "15"), ("Quay", "Mill")]
)
def test_other_dead_ends_pass_in_silence(roads, caplog, names):
    assert solve(read(roads(*names))).revenue == 1000
    assert not caplog.text


@pytest.mark.parametrize("names", [("East", "West"), ("RampA", "RampB")])
def test_names_that_only_seem_alike_pass(roads, names):
    assert solve(read(roads(*names))).revenue == 1000


def test_a_whole_number_with_decimals_is_the_same_node(roads):
    assert solve(read(roads("7", "7.0"))).revenue == 400


def test_short_twins_may_be_two_nodes(roads, caplog):
    assert solve(read(roads("a", "A"))).revenue == 1000
    assert "differ only in case" in caplog.text


def test_a_misspelt_leaf_of_a_spanning_tree_is_asked_about(saved):
    table = saved("from,to,cost,priced\nEly,Bath,4,no\nBath,York,3,no\nEly,york,0,yes\n")
    with pytest.raises(InputError, match="'York' is a dead end"):
        read(table, problem="mst")
    assert solve(read(table, problem="mst", labels="merge")).revenue == 4
