"""Make one game of some sources: a format reads most of them, and the others state rules.

A table such as `from,to,unit_cost` may only add costs to a game, but it may also be the segments
of a line. It is taken for a part of the game only if the reading fails without it.
"""

import logging
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import attrs

from stackelberg._base.errors import InputError, blamed, shown
from stackelberg._io.attempts import points_into, says_more
from stackelberg._io.item_rows import ItemFinder, is_saved_outcome, table_in
from stackelberg._io.item_table import HEADER, as_items, plain_facts, refuse_possible_trips
from stackelberg._io.limits import is_only_rules, may_be_part_of_game, read_rules
from stackelberg._io.own_items import read_own_items
from stackelberg._io.recognition import recognise
from stackelberg._io.stated_rules import StatedRules
from stackelberg._io.unrecognised import UnrecognisedError
from stackelberg._model.game import Game
from stackelberg._registry import lookup
from stackelberg._registry.hooks import Format
from stackelberg._registry.options import configure, options_of
from stackelberg._sources.source import Source
from stackelberg._sources.tables.conventions import Conventions
from stackelberg._sources.tables.given_roles import GivenRoles
from stackelberg._sources.tables.spellings import LabelPolicy, Spellings

_LOG = logging.getLogger("stackelberg")

_MOST_TRIED_ALONE = 3
"""Each attempt reads the whole game, so only this many tables get one of their own."""


class _ConversionError(InputError):
    """The game was read, but is not of the family that the user has asked for."""


@attrs.frozen
class Assembler:
    """Reads a game with the settings that the user has passed to `read`."""

    problem: str | None
    options: Mapping[str, object]
    columns: Mapping[str, str] | None
    labels: LabelPolicy | None

    def game_of(self, sources: list[Source]) -> tuple[Game, Format]:
        """Return the game with all its rules, and the format that read it."""
        roles = self._begin(sources)
        rule_tables = list(filter(is_only_rules, sources)) if len(sources) > 1 else []
        try:
            with _holding_messages() as first_messages:
                outcome = self._read(sources, rule_tables, roles)
        except InputError as error:
            failure = error
        else:
            _release(first_messages)
            for source in rule_tables:
                refuse_possible_trips(source.table())
            return outcome

        doubtful = list(filter(may_be_part_of_game, rule_tables))
        choices = [[source] for source in doubtful[:_MOST_TRIED_ALONE]]
        if len(doubtful) > 1:
            choices.append(doubtful)
        for parts in choices:
            for source in sources:
                source._start_afresh()
            others = [source for source in rule_tables if source not in parts]
            try:
                with _holding_messages() as messages:
                    outcome = self._read(sources, others, self._begin(sources))
            except InputError as error:
                is_placed = any(points_into(failure, source) for source in sources)
                if not (is_placed or isinstance(failure, _ConversionError)) and says_more(
                    error, failure
                ):
                    failure = error
            else:
                if all(source.account.rows is not None for source in parts):
                    _release(messages)
                    return outcome
        _release(first_messages)
        raise failure

    def _begin(self, sources: Sequence[Source]) -> GivenRoles:
        """Give the sources the conventions of a new attempt, and return its roles of columns."""
        conventions = Conventions(GivenRoles(self.columns), Spellings(self.labels))
        for source in sources:
            source._conventions = conventions
        return conventions.roles

    def _read(
        self, sources: list[Source], rule_tables: list[Source], roles: GivenRoles
    ) -> tuple[Game, Format]:
        stated = StatedRules()
        others = [source for source in sources if source not in rule_tables]
        if not others:
            raise UnrecognisedError(
                "these tables only state costs and rules; add the game itself, such as a survey"
            )
        with _checking_headers(roles):
            format, parts = recognise(others, self.problem)
            game = self._read_as(format, parts, stated)
        for source in others:
            if source.account.left_out:
                _check_left_out(source)
        converted = self._converted(game)
        # A conversion may drop the network, by whose nodes a table names its links.
        finder = ItemFinder(game if converted.items == game.items else converted)
        read_rules(rule_tables, finder, stated, takes_roles=True)
        return stated.added_to(converted), format

    def _read_as(self, format: Format, sources: Sequence[Source], stated: StatedRules) -> Game:
        """Let a format read the sources, and check what it made of them."""
        for option in self.options:
            if option not in [known.name for known in options_of(format)]:
                raise InputError(f"the format {format.name} has no option {option}")
        format = configure(format, self.options)
        for source in sources:
            source._open_account()
        with blamed(f"format {format.name!r}"):
            game = format.read(sources)
            if not isinstance(game, Game):
                raise TypeError(f"it read {shown(game)}, and not a Game")
        for source in sources:
            read_own_items(source, game, stated)
            source._close_account()
        return game

    def _converted(self, game: Game) -> Game:
        """Return the game in the family that the user has asked for, and warn if rules are lost."""
        if self.problem is None:
            return game
        try:
            with blamed(f"problem {self.problem!r}"):
                converted = lookup.problem(self.problem).convert(game)
        except InputError as error:
            raise _ConversionError(str(error)) from None
        kept = _rules_of(converted)
        if lost := [rule for rule in _rules_of(game) if rule not in kept]:
            _LOG.warning("as a game of %r it has lost its %s", self.problem, ", ".join(lost))
        return converted


@contextmanager
def _holding_messages() -> Iterator[list[logging.LogRecord]]:
    """Hold back what this thread logs in the block, since a failed attempt gives wrong advice."""
    held: list[logging.LogRecord] = []
    thread = threading.get_ident()

    def passes(record: logging.LogRecord) -> bool:
        if record.thread == thread:
            held.append(record)
        return record.thread != thread

    _LOG.addFilter(passes)
    try:
        yield held
    finally:
        _LOG.removeFilter(passes)


def _release(messages: list[logging.LogRecord]) -> None:
    for message in messages:
        _LOG.handle(message)


def _rules_of(game: Game) -> list[str]:
    others = [name for name in ("current_price", "objective") if getattr(game.rules, name)]
    return [*game.rules.names, *others]


def _check_left_out(source: Source) -> None:
    """Refuse to leave out unit costs or rivals' prices, and say how a price list could count."""
    table = table_in(source)
    if table is None or is_saved_outcome(table):
        return
    for fact in plain_facts(table):
        if fact in ("unit_cost", "rival_price"):
            reason = f"counts only in a table {HEADER}, and this one is no part of the game"
            raise table.doubt(fact, reason, "ignore")
    if as_items(table).has("item") and table.columns.count("price") == 1:
        remedy = table.doubt("price", "is not used, but may hold today's prices", "current_price")
        source.account.warn(str(remedy).removeprefix(f"{table.name}: "))


@contextmanager
def _checking_headers(roles: GivenRoles) -> Iterator[None]:
    """Raise `InputError` after the block if a role was given to a column that no table has.

    If the block failed, that is the likely cause, so both are told.
    """
    try:
        yield
    except InputError as error:
        if unmatched := roles.unmatched():
            raise type(error)(f"{error}; also, {unmatched}") from None
        raise
    if unmatched := roles.unmatched():
        raise unmatched
