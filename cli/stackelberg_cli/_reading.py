"""The flags that say how to read a game, and which rules to add to it."""

import functools
import gc
import inspect
import logging
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import attrs
import typer

import stackelberg
from stackelberg import Game, InputError, ShortestPath, plugins
from stackelberg_cli import _terminal
from stackelberg_cli._arguments import parse_options
from stackelberg_cli._memory import memory_for
from stackelberg_cli._text import counted, figure


def _flag(kind: Any, metavar: str | None, help: str, *names: str) -> Any:
    option = typer.Option(*names, metavar=metavar, help=help, readable=False)
    return Annotated[kind, option], False if kind is bool else None


_FLAGS = {
    "problem": _flag(str | None, "NAME", "Read the input as this family of game; see `plugins`."),
    "serve_all": _flag(bool, None, "Every follower must be served.", "--serve-all"),
    "envy_free": _flag(bool, None, "Despite capacities, serve all who can pay.", "--envy-free"),
    "min_price": _flag(float | None, "P", "The lowest price of any item."),
    "max_price": _flag(float | None, "P", "The highest price of any item."),
    "limits": _flag(Path | None, "FILE", "A table item,min_price,max_price."),
    "tick": _flag(float | None, "T", "Prices are whole multiples of this."),
    "drop_captive": _flag(bool, None, "Leave out those who cannot avoid us.", "--drop-captive"),
    "budget": _flag(float | None, "B", "A trip stays home if it would cost more than this."),
    "cost_column": _flag(str | None, "NAME", "For TNTP: free_flow_time, length or toll."),
    "value_of_time": _flag(float | None, "V", "For TNTP: money for one unit of that column."),
    "format_option": _flag(list[str] | None, "KEY=VALUE", "Set an option of the input's format."),
    "decimal": _flag(str | None, "point|comma", "The decimal mark, where tables leave it open."),
    "encoding": _flag(str | None, "NAME", "For text that is not UTF-8, such as cp1250."),
}


@attrs.frozen(kw_only=True)
class Reading:
    """A result keeps these as its settings, so that `verify` and `report` read the game alike."""

    name = "settings"

    problem: str | None = None
    serve_all: bool = False
    envy_free: bool = False
    min_price: float | None = None
    max_price: float | None = None
    limits: Path | dict[str, Any] | None = None
    tick: float | None = None
    drop_captive: bool = False
    budget: float | None = None
    cost_column: str | None = None
    value_of_time: float | None = None
    format_option: list[str] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None

    def given(self) -> dict[str, Any]:
        flags = attrs.asdict(self, recurse=False)
        return {flag: x for flag, x in flags.items() if x is not None and x is not False}

    def arguments(self) -> list[str]:
        """The flags again, for another process that may see none of our files."""
        if self.limits:
            raise InputError("--limits cannot be passed on; put that table among the game's files")
        words = []
        for name, given in self.given().items():
            flag, values = (
                f"--{name.replace('_', '-')}",
                given if isinstance(given, list) else [given],
            )
            words += [flag if value is True else f"{flag}={value}" for value in values]
        return words

    def settings(self, game: Game) -> dict[str, Any]:
        """The limits themselves are kept, as their file may change or go."""
        limits = {"min_price": game.rules.min_price, "max_price": game.rules.max_price}
        return self.given() | ({"limits": limits} if self.limits else {})

    def on_top_of(self, settings: Mapping[str, Any]) -> "Reading":
        """Settings that do not concern reading, or that a later release added, are ignored."""
        known = {key: value for key, value in settings.items() if key in _FLAGS}
        listed, limits = known.get("format_option", []), known.get("limits", {})
        if not (isinstance(listed, list) and all(isinstance(pair, str) for pair in listed)):
            raise InputError("settings: format_option must be a list of KEY=VALUE")
        if not (isinstance(limits, dict) and limits.keys() <= {"min_price", "max_price"}):
            raise InputError("settings: limits must hold min_price and max_price")
        return attrs.evolve(plugins.configure(Reading(), known), **self.given())

    def game(self, inputs: Sequence[Path]) -> Game:
        options: dict[str, Any] = parse_options(self.format_option, "--format-option")
        options |= {x: y for x, y in self.given().items() if x in ("cost_column", "value_of_time")}
        game = stackelberg.read(*inputs, problem=self.problem, options=options, **self._text())
        game = _without_captives(game) if self.drop_captive else game
        game = self._with_rules(game if self.budget is None else _with_budget(game, self.budget))
        gc.freeze()  # The game lives as long as the process, so no collection need scan it.
        return game

    def prices(self, path: Path, game: Game) -> dict[str, float | None]:
        with memory_for(path):
            prices = stackelberg.read_prices(path, game, **self._text())
        if missing := [item for item in game.items if item not in prices]:
            _terminal.tell(
                f"warning: {path} has no price for {counted(len(missing), 'item')}, such as "
                f"{missing[0]!r}; an item without a price is not offered"
            )
        return prices

    def _text(self) -> dict[str, Any]:
        return {"decimal": self.decimal, "encoding": self.encoding}

    def _with_rules(self, game: Game) -> Game:
        """An item's own limit wins over the one for all."""
        if isinstance(self.limits, Path):
            with memory_for(self.limits):
                game = stackelberg.read_limits(self.limits, game, **self._text())
        elif self.limits:
            game = game.with_rules(**self.limits)
        given = self.given()
        rules: dict[str, Any] = {
            rule: given[rule] for rule in ("serve_all", "envy_free", "tick") if rule in given
        }
        for limit in given.keys() & {"min_price", "max_price"}:
            price = plugins.amount(given[limit], f"--{limit.replace('_', '-')}")
            rules[limit] = dict.fromkeys(game.items, price) | getattr(game.rules, limit)
        return game.with_rules(**rules) if rules else game


def _with_budget(game: Game, budget: float) -> Game:
    if not any(isinstance(follower, ShortestPath) for follower in game.followers):
        raise InputError("--budget is for trips, and this game has none")
    followers = [
        attrs.evolve(x, budget=budget if x.budget is None else x.budget, id=name)
        if isinstance(x, ShortestPath)
        else x
        for name, x in zip(game.ids, game.followers, strict=True)
    ]
    return Game(followers, game.items, game.rules)


def _without_captives(game: Game) -> Game:
    kept = stackelberg.drop_captive(game)
    if dropped := len(game.followers) - len(kept.followers):
        logging.getLogger("stackelberg").info(
            "Leaving out %s, with a demand of %s in all.",
            *(counted(dropped, "captive follower"), figure(sum(game.demands) - sum(kept.demands))),
        )
    return kept


def reads_a_game(command: Callable[..., None]) -> Callable[..., None]:
    """Turn the command's parameter `reading` into the flags that it stands for."""
    own = [x for x in inspect.signature(command).parameters.values() if x.name != "reading"]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (kind, default) in _FLAGS.items()
    ]

    @functools.wraps(command)
    def with_flags(**given: Any) -> None:
        flags = {name: given.pop(name) for name in _FLAGS}
        flags["format_option"] = flags["format_option"] or None
        command(reading=Reading(**flags), **given)

    with_flags.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    with_flags.__annotations__ = {x.name: x.annotation for x in (*own, *added)}
    return with_flags
