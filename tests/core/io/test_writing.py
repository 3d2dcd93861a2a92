"""Saving a game never harms the file that it replaces."""

import os
from contextlib import suppress

import pytest

import stackelberg
from stackelberg import Game, InputError


def test_a_failed_save_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "game.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"game\.json: cannot write: No space"):
        stackelberg.write(Game([]), tmp_path / "game.json")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("game.json", "old")]


def test_saving_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target.json", tmp_path / "link.json"
    target.touch(0o600)
    with suppress(OSError):
        link.symlink_to(target)
    if not link.is_symlink():
        pytest.skip("this system has no symbolic links")
    stackelberg.write(Game([]), link)
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o600
    assert stackelberg.read(target) == Game([])
