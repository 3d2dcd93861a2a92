# ruff: noqa: RUF009  # `_flag` returns a field, and not a default that instances would share.
"""Read a game as the flags ask, and add the rules that they name.

Each field of `Reading` is a flag, and `reads_a_game` gives all of them to a command. A flag for a
new rule must also be named in `Reading._with_rule_flags`.
"""

import functools
import gc
import inspect
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import attrs
import typer

import stackelberg
from stackelberg import Game, InputError, Inspection, plugins
from stackelberg.plugins import counted
from stackelberg_cli._arguments import parse_pairs, parse_share
from stackelberg_cli._console import messages
from stackelberg_cli._files.captives import refuse_toll_factors, with_budget, without_captives
from stackelberg_cli._files.recorded_limits import (
    check_recorded_limits,
    recorded_limits,
    with_recorded_limits,
)
from stackelberg_cli._files.traffic import is_congested, refuse_under_congestion, require_congestion
from stackelberg_cli._flags import FORMAT_OPTIONS, flag_for
from stackelberg_cli._memory import memory_for


def _flag(metavar: str, help: str, parsed_as: object = None, parser: object = None) -> Any:
    """Declare a flag with a value. Typer parses it as `parsed_as`, or else by the field's type."""
    metadata = {"metavar": metavar, "help": help, "parsed_as": parsed_as, "parser": parser}
    return attrs.field(default=None, metadata=metadata)


def _switch(help: str) -> Any:
    """Declare a flag without a value."""
    return attrs.field(default=False, metadata={"help": help})


class ReadGame(NamedTuple):
    """A game as the flags have changed it, with the account of its files."""

    inspection: Inspection
    settings: dict[str, Any]
    """The flags, as a result keeps them."""


@attrs.frozen(kw_only=True)
class Reading:
    """The flags that say how to read a game.

    A result keeps them as its settings, so that `verify` and `report` read the game alike. There
    `limits` holds what the tables say, by rule, in place of their paths.
    """

    name = "settings"
    """What `plugins.configure` calls this in its errors."""

    problem: str | None = _flag("NAME", "Read the input as this family of game; see `plugins`.")
    serve_all: bool = _switch("Every follower must be served.")
    envy_free: bool = _switch("Despite capacities, serve all who can pay.")
    min_price: float | None = _flag("P", "The lowest price of any item.")
    max_price: float | None = _flag("P", "The highest price of any item.")
    limits: list[Path] | dict[str, Any] | None = _flag(
        "FILE",
        "A table of costs, rivals, today's prices and limits, or of relations. May be repeated.",
        parsed_as=list[Path] | None,
    )
    tick: float | None = _flag("T", "Prices are whole multiples of this.")
    ending: float | None = _flag("E", "Prices are whole ticks, by default of 1, plus this: 0.99.")
    max_change: float | None = _flag(
        "SHARE", "Prices stay within this share of today's: 0.1 or 10%.", parser=parse_share
    )
    offer_all: bool = _switch("No item is withdrawn.")
    unit_cost: float | None = _flag("C", "What each unit sold of any item costs you.")
    objective: Literal["revenue", "profit", "travel-time"] | None = _flag(
        "NAME",
        "Maximise revenue or profit, or with --congestion minimise travel-time. The default is "
        "profit where there are unit costs, and otherwise revenue.",
        parsed_as=str | None,
    )
    logit: float | None = _flag("SCALE", "Clients choose by logit, with this scale in money.")
    drop_captive: bool = _switch("Leave out those who cannot avoid us.")
    budget: float | None = _flag("B", "A trip stays home if it would cost more than this.")
    column: list[str] | None = _flag(
        "NAME=ROLE", "Settle what a column means; the role ignore leaves it out."
    )
    labels: Literal["merge", "keep"] | None = _flag(
        "merge|keep",
        "Whether labels that differ only in case, spacing or a full stop are the same.",
        parsed_as=str | None,
    )
    cost_column: str | None = _flag("NAME", "For roads: the column that says what a link costs.")
    value_of_time: float | None = _flag("V", "For roads: money for one unit of a link's cost.")
    congestion: bool = _switch("For roads: traffic slows each link, by its capacity.")
    per_direction: bool = _switch("For lines: each direction has its own seats and price.")
    format_option: list[str] | None = _flag("KEY=VALUE", "Set an option of the input's format.")
    decimal: Literal["point", "comma"] | None = _flag(
        "point|comma", "The decimal mark, where tables leave it open.", parsed_as=str | None
    )
    encoding: str | None = _flag("NAME", "For text that is not UTF-8, such as cp1250.")

    def read_game(self, inputs: Sequence[Path]) -> Game:
        """Return the game in the inputs, changed as the flags ask, and say what it is."""
        return self.read(inputs).inspection.game

    def read(self, inputs: Sequence[Path]) -> ReadGame:
        """Do as `read_game` does, and return how the game was read too."""
        read = self.read_quietly(inputs)
        messages.LOG.info("Read: %s.", stackelberg.describe(read.inspection.game))
        return read

    def read_quietly(self, inputs: Sequence[Path]) -> ReadGame:
        """Do as `read` does, without saying what the game is."""
        options: dict[str, Any] = parse_pairs(self.format_option, "--format-option")
        options |= self._given(*FORMAT_OPTIONS)
        if self.congestion and all(path.suffix.lower() == ".json" for path in inputs):
            del options["congestion"]  # A saved game says itself whether it is congested.
        inspection = stackelberg.inspect(
            *inputs,
            problem=self.problem,
            options=options,
            decimal=self.decimal,
            encoding=self.encoding,
            columns=_roles_by_header(self.column or []),
            labels=self.labels,
        )
        if self.congestion or self.objective == "travel-time":
            require_congestion(inspection.game, self.congestion)
        for name in self._given("drop_captive", "logit", "serve_all"):
            refuse_under_congestion(inspection.game, flag_for(name))
        game = self._with_tables(inspection.game)  # A rival's item may free a captive follower.
        settings = self._given(*_FLAGS)
        if self.limits:  # Their tables may change or go, so what those say is kept.
            settings["limits"] = recorded_limits(inspection.game.rules, game.rules)
        if self.drop_captive:
            game = without_captives(game)
        if self.budget is not None:
            if not is_congested(game):  # There, costs stay in plain money.
                refuse_toll_factors(inspection)
            game = with_budget(game, self.budget)
        game = self._with_rule_flags(game)
        if self.logit is not None:
            game = stackelberg.with_logit(game, self.logit)
        gc.freeze()  # The game lives as long as the process, so no collection need scan it.
        return ReadGame(attrs.evolve(inspection, game=game), settings)

    def read_prices(self, path: Path, game: Game) -> dict[str, float | None]:
        """Return the prices in a price list or a result, and warn of any item that it lacks."""
        with memory_for(path):
            prices = stackelberg.read_prices(
                path, game, decimal=self.decimal, encoding=self.encoding
            )
        missing = [item for item in game.items if item not in prices]
        if missing:
            messages.warn(
                f"{path} has no price for {counted(len(missing), 'item')}, such as "
                f"{missing[0]!r}; an item without a price is not offered"
                + (", which closes its road, so give a free one 0" if is_congested(game) else "")
            )
        return prices

    def as_arguments(self) -> list[str]:
        """Return the flags as words, for another process that may see none of our files."""
        if self.limits:
            raise InputError("--limits cannot be passed on; put that table among the game's files")
        words = []
        for name, value in self._given(*_FLAGS).items():
            flag = flag_for(name)
            if value is True:
                words.append(flag)
            elif isinstance(value, list):
                words += [f"{flag}={pair}" for pair in value]
            else:
                words.append(f"{flag}={value}")
        return words

    def on_top_of(self, settings: Mapping[str, Any]) -> "Reading":
        """Return the reading that a result's settings record, overruled by the flags given now.

        Settings that do not concern reading, or that a later release added, are ignored.
        """
        known = {name: value for name, value in settings.items() if name in _FLAGS}
        # `configure` checks the types of single values, but not what lists and mappings hold.
        for name in _FLAGS_OF_PAIRS:
            pairs = known.get(name, [])
            if not (isinstance(pairs, list) and all(isinstance(pair, str) for pair in pairs)):
                raise InputError(f"settings: {name} must be a list of KEY=VALUE")
        check_recorded_limits(known.get("limits", {}))
        recorded = plugins.configure(Reading(), known)
        return attrs.evolve(recorded, **self._given(*_FLAGS))

    def _given(self, *names: str) -> dict[str, Any]:
        """Return the values of those of the named flags that the user has given."""
        given = {}
        for name in names:
            value = getattr(self, name)
            if value is not None and value is not False:  # A price or a budget may be 0.
                given[name] = value
        return given

    def _with_tables(self, game: Game) -> Game:
        """Return the game with what the tables of --limits say, or a result has kept of them."""
        if isinstance(self.limits, dict):
            return with_recorded_limits(game, self.limits)
        for path in self.limits or ():
            with memory_for(path):
                game = stackelberg.read_limits(
                    path, game, decimal=self.decimal, encoding=self.encoding
                )
        return game

    def _with_rule_flags(self, game: Game) -> Game:
        """Return the game with the flags' rules. An item's own amount wins over the one for all."""
        rules = self._given(
            "serve_all", "envy_free", "tick", "max_change", "offer_all", "objective"
        )
        for rule, amount in self._given("min_price", "max_price", "unit_cost", "ending").items():
            for_all = dict.fromkeys(game.items, plugins.amount(amount, flag_for(rule)))
            rules[rule] = for_all | getattr(game.rules, rule)
        return game.with_rules(**rules) if rules else game


_FLAGS = attrs.fields_dict(Reading)
"""The fields of `Reading` by name, in the order in which --help lists them."""

_FLAGS_OF_PAIRS = ("column", "format_option")
_REPEATED_FLAGS = (*_FLAGS_OF_PAIRS, "limits")


def reads_a_game(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags of `Reading`, which it receives as its one parameter `reading`.

    Typer finds a command's flags in its signature, so the wrapper shows it one parameter for each.
    """

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        flags = {name: arguments.pop(name) for name in _FLAGS}
        for name in _REPEATED_FLAGS:
            flags[name] = flags[name] or None  # An empty list is not given.
        command(reading=Reading(**flags), **arguments)

    parameters = dict(inspect.signature(command).parameters)
    del parameters["reading"]
    for name, field in _FLAGS.items():
        parameters[name] = _as_parameter(field)
    wrapper.__signature__ = inspect.Signature([*parameters.values()])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {name: parameter.annotation for name, parameter in parameters.items()}
    return wrapper


def _as_parameter(field: "attrs.Attribute[Any]") -> inspect.Parameter:
    """Return the parameter from which typer makes the field's flag."""
    declared = field.metadata
    option = typer.Option(
        flag_for(field.name),
        metavar=declared.get("metavar"),
        help=declared["help"],
        parser=declared.get("parser"),
        readable=False,
    )
    parsed_as = declared.get("parsed_as") or field.type
    return inspect.Parameter(
        field.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=field.default,
        annotation=Annotated[parsed_as, option],
    )


def _roles_by_header(pairs: Sequence[str]) -> dict[str, str]:
    """Parse the values of --column. A header may itself hold an equals sign, and a role cannot."""
    roles: dict[str, str] = {}
    for pair in pairs:
        header, _, role = pair.rpartition("=")
        if not header or not role:
            raise InputError(f"--column takes NAME=ROLE, such as value=demand, not {pair!r}")
        if roles.setdefault(header, role) != role:
            raise InputError(f"--column gives {header!r} two roles, {roles[header]} and {role}")
    return roles
