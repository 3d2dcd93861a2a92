"""The files that hold a game are told from those beside them."""

import pytest

from stackelberg import BundleChoice, Game, InputError, read, solve
from stackelberg._registry import lookup


def test_a_folder_may_hold_notes_and_results(tmp_path, caplog):
    table = "client,item,value,demand\n007,NA,1234.5,2\n007,Zoë,20,2\nBob,NA,0.75,1000\n"
    (tmp_path / "data.csv").write_text(table, "utf-8")
    game = read(tmp_path / "data.csv")
    solve(game).save(tmp_path / "result.json")
    (tmp_path / "brief.pdf").write_bytes(b"%PDF\0\xff\x81")
    (tmp_path / "notes.txt").write_text("Ask Zoe, or Bob")
    assert read(tmp_path) == game
    assert "no part of the game: brief.pdf, notes.txt, result.json" in caplog.text
    (tmp_path / "copy.csv").write_text(table, "utf-8")
    with pytest.raises(InputError, match="not one game"):
        read(tmp_path)


def test_a_guess_takes_no_file_from_a_later_format(tmp_path, monkeypatch):
    class Jobs:
        name = "jobs"

        def recognises(self, sources):
            return sources[0].table().has("hours")

        def read(self, sources):
            return Game([BundleChoice({"job": 1})])

    path = tmp_path / "jobs.csv"
    path.write_text("id,hours,deadline\na,4,9\n")
    assert read(path).items == ("hours", "deadline")
    formats = lookup.formats() | {"jobs": Jobs()}
    monkeypatch.setattr(lookup, "formats", lambda: formats)
    assert read(path).items == ("job",)
