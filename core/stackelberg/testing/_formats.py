"""Check that a format reads its own files, leaves others alone, and fails cleanly on damage."""

import math
import os
import random
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from stackelberg._base.errors import InputError, blamed
from stackelberg._evaluation.evaluator import evaluate
from stackelberg._model.game import Game
from stackelberg._model.relations import inequalities
from stackelberg._registry import lookup
from stackelberg._registry.hooks import Format
from stackelberg._sources.source import Source
from stackelberg.testing._check import Check, Games, by_place, require
from stackelberg.testing._probes import probes
from stackelberg.tolerances import PRECISION

File = str | os.PathLike[str]

_FOREIGN_FILES = [
    "Dear customer,\nour prices have changed.\n",
    "colour,weight\nred,3\n",
    '{"colour": "red", "weights": [3]}',
    "[1, 2, 3]\n",
]

# Each file is cut off at so many places, and has so many of its words replaced by junk.
_CUTS = 25
_REPLACEMENTS = 100
_JUNK = ["", "x", "-1", "nan", "1e999", ",", "\n", '"', "null", "[]", "{}"]

_PROBES = 20
"""Two games count as the same if they earn the same at this many price lists."""

_DIGITS = 6
"""The amounts in two games' rules count as the same if they agree to this many digits."""


def format_checks(
    format: str | Format, games: Games = (), files: Iterable[File | Sequence[File]] = ()
) -> list[Check]:
    """Return the conformance checks of a file format. Give it `games`, `files` or both.

    - "recognition": it reads its own files whatever their names, and leaves foreign ones alone.
    - "windows": a byte-order mark and Windows line ends change nothing.
    - "damage": a cut or garbled file gives a game or an `InputError`, and never a crash.
    - "round trip", if there are `games`: a game that it writes has the same rules, and earns the
      same, when read back.

    Args:
        format: A registered name, or a format object.
        games: Games for its `dumps` to write, in a list or by their names.
        files: Text files that it reads. Each is a path, or a list of the paths of one game.

    Returns:
        The checks, none of which has run yet.

    Raises:
        InputError: No format has this name.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> for check in format_checks("stackelberg", [Game([BundleChoice({"tea": 3})])]):
        ...     check()
        ...     print(check)
        stackelberg:recognition
        stackelberg:windows
        stackelberg:damage
        stackelberg:round trip
    """
    if isinstance(format, str):
        format = lookup.file_format(format)
    placed_games = by_place(games)
    suite = _FormatSuite(format, placed_games, list(files))
    bodies = {"recognition": suite.recognition, "windows": suite.windows, "damage": suite.damage}
    if placed_games:
        bodies["round trip"] = suite.round_trip
    return [Check(name, format.name, body) for name, body in bodies.items()]


class _FormatSuite:
    """The checks of one format. They work on samples: the texts of the files of one game."""

    def __init__(
        self, format: Format, games: dict[str, Game], files: list[File | Sequence[File]]
    ) -> None:
        self._format = format
        self._games = games
        self._files = files

    def recognition(self) -> None:
        """Require that it reads each sample, and passes over foreign files without an error."""
        for place, texts in self._samples.items():
            self._read(texts, place)
        for text in _FOREIGN_FILES:
            place = f"the foreign file {text!r}"
            for texts in [text], [text, text]:
                try:
                    claimed = self._read_if_recognised(texts, place) is not None
                except InputError:
                    claimed = True
                require(not claimed, f"it claims or refuses {place}, which is for other formats")

    def windows(self) -> None:
        """Require the same game from each sample as an editor on Windows would save it."""
        for place, texts in self._samples.items():
            saved = ["\ufeff" + "\r\n".join(text.splitlines()) + "\r\n" for text in texts]
            changed = f"{place} with a byte-order mark and Windows line ends"
            _require_same(self._read(texts, place), self._read(saved, changed), changed)

    def damage(self) -> None:
        """Require that damage to any one file of a sample raises nothing but `InputError`."""
        for place, texts in self._samples.items():
            for position, text in enumerate(texts):
                for how, damaged in _damaged(text):
                    changed = list(texts)
                    changed[position] = damaged
                    with suppress(InputError):
                        self._read_if_recognised(changed, f"{place}, {how}")

    def round_trip(self) -> None:
        """Require that each game is the same after it has been written and read."""
        for place, game in self._games.items():
            _require_same(game, self._read(self._samples[place], place), f"{place}, once saved,")

    @cached_property
    def _samples(self) -> dict[str, list[str]]:
        """The samples, by the words that point to them in a message."""
        samples = {}
        for place, game in self._games.items():
            with blamed(f"on {place}, dumps"):
                samples[place] = [self._format.dumps(game)]  # type: ignore[attr-defined]
        for given in self._files:
            paths = [given] if isinstance(given, str | os.PathLike) else given
            samples[", ".join(map(str, paths))] = [Source(path).text() for path in paths]
        require(samples, "there is nothing to read; pass `games` or `files`")
        return samples

    def _read(self, texts: list[str], place: str) -> Game:
        game = self._read_if_recognised(texts, place)
        if game is None:
            raise AssertionError(f"it does not recognise {place} by its content")
        return game

    def _read_if_recognised(self, texts: list[str], place: str) -> Game | None:
        """Save the texts under names that tell nothing, and offer them to the format."""
        with tempfile.TemporaryDirectory() as folder, blamed(f"on {place}, it"):
            sources = []
            for number, text in enumerate(texts):
                path = Path(folder, f"file{number}")
                path.write_bytes(text.encode())
                sources.append(Source(path, one_of_several=len(texts) > 1))
            if not self._format.recognises(sources) and not self._picks_all(sources):
                return None
            game = self._format.read(sources)
        require(isinstance(game, Game), f"on {place}, read did not return a Game")
        return game

    def _picks_all(self, sources: list[Source]) -> bool:
        """Return whether the format takes all of the sources by its looser test, if it has one."""
        if not hasattr(self._format, "picks"):
            return False
        return len(self._format.picks(sources)) == len(sources)


def _damaged(text: str) -> Iterator[tuple[str, str]]:
    """Yield seeded ways to damage a text, each as a description and the damaged text."""
    rng = random.Random(0)
    for cut in rng.sample(range(len(text)), min(len(text), _CUTS)):
        yield f"cut off after {cut} characters", text[:cut]
    words = list(re.finditer(r'"[^"\n]*"|[\w.]+', text))
    if not words:
        return
    for word in rng.choices(words, k=_REPLACEMENTS):
        junk = rng.choice(_JUNK)
        start, end = word.span()
        how = f"with {junk!r} for the {word[0]!r} at character {start}"
        yield how, text[:start] + junk + text[end:]


def _terms(game: Game, with_names: bool) -> dict[str, object]:
    """Return a game's objective, costs, endings, relations, and today's and rivals' prices.

    They are in a form to compare: sorted, rounded, and if need be without the items' names.
    """

    def entry(names: tuple[str, ...], *amounts: float) -> tuple[str, ...]:
        rounded = tuple(f"{amount:.{_DIGITS}g}" for amount in amounts)
        return names + rounded if with_names else rounded

    rules = game.rules
    terms: dict[str, object] = {"objective": game.objective}
    terms["max_change"] = entry((), rules.max_change or 0.0)
    for rule in "unit_cost", "rival_price", "current_price", "ending":
        terms[rule] = sorted(entry((item,), value) for item, value in getattr(rules, rule).items())
    # As inequalities, "a at least b" and "b at most a" are the same. Adding zero clears a -0.0.
    terms["relations"] = {
        entry((row.item, row.other), row.times, row.plus + 0.0)
        for row in inequalities(rules.relations)
    }
    return terms


def _require_same(game: Game, other: Game, place: str) -> None:
    """Require that two games have as many items, the same rules, and the same figures at probes."""
    require(len(other.items) == len(game.items), f"{place} has another number of items")
    require(other.rules.names == game.rules.names, f"{place} has other rules")
    renamed = set(other.items) != set(game.items)
    terms = _terms(game, with_names=not renamed)
    for rule, value in _terms(other, with_names=not renamed).items():
        require(value == terms[rule], f"{place} has other rules: they differ in {rule}")
    if not game.items:
        return
    for prices in probes(game, _PROBES):
        other_prices = prices
        if renamed:  # A format may rename items. Then only one price for all can be compared.
            price = prices[game.items[0]]
            prices = dict.fromkeys(game.items, price)
            other_prices = dict.fromkeys(other.items, price)
        before = evaluate(game, prices)
        after = evaluate(other, other_prices)
        same = math.isclose(before.revenue, after.revenue, rel_tol=PRECISION)
        require(same, f"{place} earns {after.revenue} where it earned {before.revenue}")
        require(
            math.isclose(before.travel_time or 0.0, after.travel_time or 0.0, rel_tol=PRECISION),
            f"{place} has a travel time of {after.travel_time} where it had {before.travel_time}",
        )
