"""Each check of a format fails on one that is wrong in that way, and on that alone."""

import math

import attrs
import pytest

from stackelberg import BundleChoice, Game, InputError, Relation, testing
from stackelberg._io.game_format import GameFormat


@attrs.frozen
class Wishes:
    """A header, and then a line `item value` for each customer. Each field spoils it."""

    greedy: bool = False
    rounding: bool = False
    unix_only: bool = False
    brittle: bool = False
    name = "wishes"

    def recognises(self, sources):
        header = "wishes\n" if self.unix_only else "wishes"
        return self.greedy or sources[0].text().startswith(header)

    def dumps(self, game):
        bundles = [follower.bundles[0] for follower in game.followers]
        values = [math.floor(x.value) if self.rounding else x.value for x in bundles]
        return "wishes\n" + "".join(
            f"{x.items[0]} {y}\n" for x, y in zip(bundles, values, strict=True)
        )

    def read(self, sources):
        try:
            lines = map(str.split, sources[0].text().splitlines()[1:])
            return Game(BundleChoice({item: float(value)}) for item, value in lines)
        except ValueError as error:
            raise (error if self.brittle else InputError(str(error))) from None


@pytest.mark.parametrize(
    ("flaw", "failed"),
    [
        ({}, []),
        ({"greedy": True}, ["recognition"]),
        ({"rounding": True}, ["round trip"]),
        ({"unix_only": True}, ["windows"]),
        ({"brittle": True}, ["damage"]),
    ],
)
def test_a_wrong_format_fails_one_check(failures, flaw, failed):
    game = Game([BundleChoice({"tea": 1.9}), BundleChoice({"cake": 0.8})])
    assert list(failures(testing.format_checks(Wishes(**flaw), [game]))) == failed


class Careless:
    """The game format, but for some rules that it changes in what it writes."""

    name = "careless"

    def __init__(self, **changes):
        self._changes = changes
        self._format = GameFormat()
        self.recognises = self._format.recognises
        self.read = self._format.read

    def dumps(self, game):
        return self._format.dumps(game.with_rules(**self._changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"unit_cost": {"tea": 0.25}},
        {"rival_price": {"cola": 99}},
        {"current_price": {"cake": 2}},
        {"max_change": 0.25},
        {"ending": 0.49},
        {"relations": [Relation("cake", "at most", "tea")]},
        {"objective": "revenue"},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_a_format_that_changes_a_rule_fails_the_round_trip(failures, changes):
    game = Game([BundleChoice({"tea": 3, "cake": 4, "cola": 2})]).with_rules(
        unit_cost={"tea": 0.5},
        rival_price={"cola": 1},
        current_price={"tea": 2},
        max_change=0.5,
        ending=0.99,
        relations=[Relation("cake", "at least", "tea")],
    )
    *_, round_trip = testing.format_checks(Careless(**changes), [game])
    assert f"they differ in {next(iter(changes))}" in failures([round_trip])["round trip"]
