import pytest

from stackelberg import InputError, read, solve

LINKS = "id,from,to,cost,priced\nbridge,a,b,2,yes\n,a,b,7,no\n,b,c,1,no\n"


@pytest.fixture
def folder(tmp_path):
    def save(trips):
        (tmp_path / "one.csv").write_text(trips)
        (tmp_path / "two.csv").write_text(LINKS)
        return tmp_path

    return save


def test_links_and_trips(folder):
    game = read(folder("id,origin,destination,demand,budget\nt1,a,c,10,\nt2,a,b,30,5\n"))
    assert game.ids == ("t1", "t2")
    assert solve(game).prices == {"bridge": pytest.approx(3)}


@pytest.mark.parametrize(
    ("row", "message"),
    [("a,z", "destination 'z' is not a node"), ("c,a", "destination 'a' cannot be reached")],
)
def test_a_bad_trip_is_reported_with_its_row(folder, row, message):
    with pytest.raises(InputError, match=rf"one\.csv.*3.*{message}"):
        read(folder(f"origin,destination\na,b\n{row}\n"))
