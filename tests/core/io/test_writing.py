"""Saving a game never harms the file that it replaces, and loses no rule without a word."""

import os
from contextlib import suppress

import pytest

import stackelberg
from stackelberg import Game, InputError
from stackelberg_combinatorial import Knapsack
from stackelberg_river import from_network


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


def test_a_format_that_only_reads_says_so():
    with pytest.raises(InputError, match="integer-program can be read, but cannot be written"):
        stackelberg.dumps(Game([]), "integer-program")


def with_each_rule(game):
    one, other = game.items[:2]
    for rule in "unit_cost", "rival_price", "current_price":
        yield game.with_rules(**{rule: {one: 1}})
    yield game.with_rules(relations=[stackelberg.Relation(one, "equal", other)])


def test_no_format_or_conversion_loses_a_rule_silently(example, caplog):
    tolls = stackelberg.read(example.parent / "ring-road")
    knapsack = Game([Knapsack({"1": 3, "2": 4}, {"1": 1, "2": 1}, 1, ["1", "2"])])
    for format, game in ("netpricing", tolls), ("combinatorial", knapsack):
        stackelberg.dumps(game, format)
        for ruled in with_each_rule(game):
            with pytest.raises(InputError, match=r"it has (the rule|today's prices)"):
                stackelberg.dumps(ruled, format)
    for ruled in with_each_rule(tolls):
        river = from_network(ruled)
        assert (river.rules, river.items) == (ruled.rules, ruled.items)
        caplog.clear()
        stackelberg.dumps(river, "valuations")
        assert "a table holds no rules" in caplog.text
