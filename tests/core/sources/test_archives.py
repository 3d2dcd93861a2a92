"""Files in .zip and .gz archives are read as if they were unpacked."""

import gzip
import io
import tarfile
import zipfile

import pytest

from stackelberg import InputError, inspect, read, read_limits, read_prices, read_result, solve
from stackelberg._sources import decoding

LINKS = "from,to,cost,priced\na,b,2,yes\na,b,7,no\n"
TRIPS = "origin,destination,demand\na,b,10\n"
OLD_TRIPS = "origin,destination,demand\na,b,99\n"
SURVEY = "client,item,value\nann,tea,3\n"

TNTP_NETWORK = """<NUMBER OF NODES> 2
<NUMBER OF LINKS> 2
<END OF METADATA>
~ init_node term_node capacity length free_flow_time ;
1 2 100 1 2 ;
2 1 100 1 2 ;
"""
TNTP_TRIPS = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 10\n<END OF METADATA>\nOrigin 1\n2 : 10;\n"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def encrypted(members):
    data = bytearray(zipped(members))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


def tarred():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("survey.csv"))
    return content.getvalue()


@pytest.fixture
def tntp_folder(saved):
    saved(TNTP_NETWORK, "X_net.tntp")
    return saved("from,to\n2,1\n", "tolls.csv").parent


@pytest.mark.parametrize("folder", ["", "city/", "data/city/", "city\\"])
def test_a_zipped_folder_is_read_as_the_folder(saved, folder):
    members = {
        f"{folder}links.csv": LINKS,
        f"{folder}trips.csv": TRIPS,
        f"{folder}.DS_Store": "\0",
        f"{folder}old/trips.csv": OLD_TRIPS,
        "__MACOSX/._trips.csv": "\0",
    }
    found = inspect(saved(zipped(members), "city.zip"))
    assert found.game.demands == (10,)
    assert [part.name for part in found.parts] == ["links.csv", "trips.csv"]


def test_a_readme_above_the_data_does_not_hide_it(saved):
    members = {"README.md": "A survey", "data/survey.csv": SURVEY}
    assert read(saved(zipped(members), "survey.zip")).items == ("tea",)


@pytest.mark.parametrize("name", ["survey.csv.gz", "download"])
def test_a_gzipped_file_is_known_by_its_content(saved, name):
    assert read(saved(gzip.compress(SURVEY.encode("utf-16")), name)).items == ("tea",)


def test_a_workbook_may_be_in_an_archive(saved):
    book = saved({"v": [["client", "item", "value"], ["ann", "tea", 3]]}).read_bytes()
    assert read(saved(zipped({"survey.xlsx": book}), "a.zip")).items == ("tea",)
    assert read(saved(gzip.compress(book), "a.xlsx.gz")).items == ("tea",)


def test_prices_limits_and_results_may_be_packed(saved, tmp_path):
    game = read(saved(SURVEY))
    assert read_prices(saved(zipped({"p.csv": "item,price\ntea,2"}), "p.zip"), game) == {"tea": 2}
    limits = saved(gzip.compress(b"item,max_price\ntea,2"), "limits.csv.gz")
    assert read_limits(limits, game).rules.max_price == {"tea": 2}
    assert read(saved(SURVEY), limits).rules.max_price == {"tea": 2}
    solve(game).save(tmp_path / "result.json")
    result = (tmp_path / "result.json").read_bytes()
    assert read_result(saved(gzip.compress(result), "result.json.gz")).revenue == 3
    assert read_result(saved(zipped({"result.json": result}), "result.zip")).revenue == 3


@pytest.mark.parametrize("name", ["X_trips.zip", "X_trips.tntp.zip"])
def test_a_folder_gets_its_missing_trips_from_an_archive(saved, tntp_folder, name):
    saved(zipped({"X_trips.tntp": TNTP_TRIPS}), name)
    saved(zipped({"roads.shp": "\0\0", "roads.prj": "GEOGCS"}), "shapes.zip")
    saved(b"PK\x03\x04cut", "broken.zip")
    assert read(tntp_folder).demands == (10,)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("backup.zip", zipped({"links.csv": LINKS, "trips.csv": OLD_TRIPS})),
        ("backup.zip", zipped({"trips-2019.csv": OLD_TRIPS})),
        ("trips.csv.gz", gzip.compress(OLD_TRIPS.encode())),
        ("old.csv.gz", gzip.compress(OLD_TRIPS.encode())),
        ("broken.zip", b"PK\x03\x04cut"),
        ("notes.docx", zipped({"[Content_Types].xml": "<Types/>", "trips.csv": OLD_TRIPS})),
    ],
    ids=["twins", "other names", "gzipped twin", "gzipped", "broken", "document"],
)
def test_an_archive_beside_a_whole_game_is_left_out(saved, tmp_path, caplog, name, content):
    saved(LINKS, "links.csv")
    saved(TRIPS, "trips.csv")
    saved(content, name)
    assert read(tmp_path).demands == (10,)
    assert name in caplog.text


def test_an_archive_that_is_named_may_still_be_a_backup(saved):
    survey = saved(SURVEY)
    for members in {"data.csv": "client,item,value\nann,jam,1"}, {"2019.csv": SURVEY}:
        assert read(survey, saved(zipped(members), "backup.zip")) == read(survey)


def test_copies_in_two_archives_do_not_add_up(saved, tmp_path):
    links = saved(LINKS, "links.csv")
    trips = saved(gzip.compress(TRIPS.encode()), "trips.csv.gz")
    saved(zipped({"links.csv": LINKS, "trips.csv": OLD_TRIPS}), "backup.zip")
    with pytest.raises(InputError, match="may be copies of one file; name the files to use"):
        read(tmp_path)
    assert read(links, trips).demands == (10,)


@pytest.mark.parametrize("member", ["trips.csv", "trips-2019.csv"])
def test_a_backup_does_not_hide_a_fault(saved, tmp_path, member):
    saved(LINKS, "links.csv")
    saved(TRIPS.replace("10", "lots"), "trips.csv")
    saved(zipped({member: OLD_TRIPS}), "backup.zip")
    with pytest.raises(InputError, match=r": trips\.csv, row 2, column 'demand'"):
        read(tmp_path)


def test_an_error_and_a_role_name_the_member(saved, tmp_path):
    saved(LINKS, "links.csv")
    saved(zipped({"trips.csv": "origin,destination,demand,cars\na,b,lots,4\n"}), "more.zip")
    with pytest.raises(InputError, match=r"more\.zip/trips\.csv, row 2, column 'demand'"):
        read(tmp_path)
    roles = {"trips.csv:cars": "demand", "more.zip/trips.csv:demand": "ignore"}
    assert read(tmp_path, columns=roles).demands == (4,)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.zip", encrypted({"a.csv": SURVEY}), r"a\.csv: the archive is encrypted"),
        ("a.zip", zipped({"a.csv": SURVEY})[:-30], "damaged or cut off"),
        ("a.csv.gz", gzip.compress(SURVEY.encode())[:-9], "damaged or cut off"),
        ("a.zip", zipped({"b.zip": zipped({"a.csv": SURVEY})}), r"b\.zip: .* inside an archive"),
        ("a.zip", zipped({}), "the archive has no files"),
        ("a.tar.gz", tarred(), "this kind of archive cannot be read"),
        ("a.zip", zipped({"a.csv": "a" * 12_000, "b.csv": "b" * 12_000}), "unpacks to over the"),
        ("a.csv.gz", gzip.compress(b"a" * 30_000), "unpacks to over the limit"),
    ],
    ids=["encrypted", "cut zip", "cut gzip", "nested", "empty", "tar", "large zip", "large gzip"],
)
def test_a_bad_archive_is_refused(saved, monkeypatch, name, content, message):
    monkeypatch.setattr(decoding, "MOST_BYTES", 20_000)
    with pytest.raises(InputError, match=message):
        read(saved(content, name))


def test_a_broken_workbook_in_an_archive_matters_only_if_it_is_needed(saved):
    backup = saved(zipped({"old.xlsx": b"PK\x03\x04cut"}), "backup.zip")
    assert read(saved(SURVEY), backup).items == ("tea",)
    with pytest.raises(InputError, match=r"backup\.zip: old\.xlsx: this is no \.xlsx workbook"):
        read(backup)
