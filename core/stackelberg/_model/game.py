"""The game: what is priced, who buys, and under which rules."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, cast

import attrs

from stackelberg._base.errors import InputError, located, shown, unknown
from stackelberg._base.notebooks import MOST_ROWS, figures_html
from stackelberg._base.numbers import LARGEST, amount, figure
from stackelberg._model.follower import Follower
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.quantities import QuantityFollower, buys_quantities, is_traffic
from stackelberg._model.rules import AMOUNTS_BY_ITEM, Rules

_MOST_REMEMBERED = 1_000
"""How many of the followers' lists of items are remembered, so as not to read them again."""


@attrs.frozen(init=False, repr=False)
class Game:
    """A Stackelberg pricing game: followers of any kinds over one set of priced items.

    Args:
        followers: The customers. Each is a `Follower`, with a method `respond`, or a
            `QuantityFollower`, with a method `buy`.
        items: The ids of the priced items. The default is those that the followers name.
        rules: What the leader must respect. By default there are no rules.

    Attributes:
        followers: The customers, in the given order. `plugins.buys_quantities` tells the two kinds
            apart.
        items: The ids of the items that the leader prices. Rivals' items are not among them.
        ids: The id of each follower.
        demands: The demand of each follower.
        rules: What the leader must respect.

    Raises:
        InputError: A follower or an item is not valid, two share an id, or the rules do not fit
            the followers and the items.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> game = Game([BundleChoice({"tea": 3, "cake": 4}, demand=10, id="walkers")])
        >>> game.items, game.ids, game.demands
        (('tea', 'cake'), ('walkers',), (10.0,))
        >>> game.with_rules(max_price=3.5).fit({"tea": 2, "cake": 4})
        {'tea': 2, 'cake': 3.5}
    """

    followers: tuple[Follower, ...]
    items: tuple[str, ...]
    ids: tuple[str, ...]
    demands: tuple[float, ...]
    rules: Rules

    def __init__(
        self,
        followers: Iterable[Follower | QuantityFollower],
        items: Iterable[str] | None = None,
        rules: Rules | None = None,
    ) -> None:
        # Most code meets only followers that pick an option, so they are typed as those.
        listed = cast("tuple[Follower, ...]", tuple(followers))
        ids = _checked_ids(listed)
        demands = _checked_demands(listed, ids)
        rules = rules or Rules()
        items = _checked_items(listed, ids, items, rules.rival_price)
        self.__attrs_init__(listed, items, ids, demands, rules)
        self._check_rules()

    @property
    def objective(self) -> str:
        """What the leader optimises: "revenue", "profit" or "travel-time"."""
        return self.rules.objective or ("profit" if self.rules.unit_cost else "revenue")

    def with_rules(self, **changes: Any) -> "Game":
        """Return the same game with some of its rules changed.

        Args:
            **changes: New values for fields of `Rules`. One that gives the leader's items an amount
                each, such as `max_price`, may also be one number for all, or None for none. An item
                that gets a `rival_price` leaves the game's items, and one that loses it joins them.

        Returns:
            A new game, which shares its followers with this one.

        Raises:
            InputError: The rules are not valid, or do not fit the game.
        """
        items = self.items
        if "rival_price" in changes:
            rivals = Rules(rival_price=changes["rival_price"] or {}).rival_price
            items = _without_rivals((*items, *self.rules.rival_price), rivals)
            changes["rival_price"] = rivals
        for rule in changes.keys() & AMOUNTS_BY_ITEM:
            if changes[rule] is None:
                changes[rule] = {}
            elif not isinstance(changes[rule], Mapping):
                changes[rule] = dict.fromkeys(items, changes[rule])
        changed = self._replaced(items=items, rules=attrs.evolve(self.rules, **changes))
        changed._check_rules()
        return changed

    def fit(
        self, prices: Mapping[str, float | None], *, upward: bool = False
    ) -> dict[str, float | None]:
        """Bring prices within the rules' limits, and lower them until they keep the other rules.

        Prices fall as little as the tick, the endings and the relations need. So if allowed prices
        are given with some items left out, the others stay as they are.

        Args:
            prices: The prices that are wanted. An item that is None or missing gets the highest
                price that it can have. If it has none, it is not offered, even under `offer_all`.
                But if it is in a relation, it then gets the lowest price that fits the others.
            upward: Whether to raise prices instead, as little as possible. That turns prices that
                need never be exceeded into ceilings that hold under the relations too.

        Returns:
            An allowed price, or None, for every item in the game's order.

        Raises:
            InputError: Prices must rise, and the relations leave none on the ticks within reach.
        """
        if not self.rules.limits_prices:
            return {item: prices.get(item) for item in self.items}
        allowed = self.rules._allowed
        fitted = {item: allowed.fit_one(item, prices.get(item), upward) for item in self.items}
        if allowed.related:
            fitted |= allowed.fit_related(fitted, upward)
        return fitted

    def __repr__(self) -> str:
        return f"<Game: {len(self.items)} items, {len(self.followers)} followers>"

    def _repr_html_(self) -> str:
        figures = [
            ("Priced items", _count_and_first(self.items)),
            ("Followers", _count_and_first(self.ids)),
            ("Total demand", figure(sum(self.demands))),
            ("Rules", ", ".join(self.rules.names) or "none"),
        ]
        return figures_html("Game", figures)

    @cached_property
    def _quantity_positions(self) -> tuple[int, ...]:
        """The positions of the followers that buy quantities."""
        pairs = enumerate(self.followers)
        return tuple(position for position, follower in pairs if buys_quantities(follower))

    @cached_property
    def _traffic_positions(self) -> tuple[int, ...]:
        """The positions of the followers that are traffic."""
        return tuple(x for x in self._quantity_positions if is_traffic(self.followers[x]))

    def _with_only(self, positions: Sequence[int]) -> "Game":
        """Return the game of the followers at these positions. They keep their ids."""
        return self._replaced(
            followers=tuple(self.followers[position] for position in positions),
            ids=tuple(self.ids[position] for position in positions),
            demands=tuple(self.demands[position] for position in positions),
        )

    def _replaced(self, **fields: object) -> "Game":
        """Return a copy with other fields, without checking every follower again."""
        changed = copy.copy(self)
        for field, value in fields.items():
            object.__setattr__(changed, field, value)
        return changed

    def _check_rules(self) -> None:
        """Raise `InputError` if the rules do not fit the items or the followers."""
        for rule, items in self.rules._items_by_rule().items():
            if items and (unknown_items := set(items) - set(self.items)):
                with located(rule):
                    raise unknown("item", min(unknown_items, key=str), self.items)
        if self.rules.capacities:
            self._require_options("capacities")
            for name, demand in zip(self.ids, self.demands, strict=True):
                if not demand.is_integer():
                    raise InputError(
                        f"with capacities a demand must be a whole number, but follower {name!r} "
                        f"has {demand:g}"
                    )
        if self.rules.serve_all:
            self._require_options("serve_all")
        if self.objective == TRAVEL_TIME and not (
            self.followers and all(map(is_traffic, self.followers))
        ):
            raise InputError(
                "the objective travel-time needs followers that are all traffic, on roads that "
                "slow down with their flow"
            )

    def _require_options(self, rule: str) -> None:
        """Raise `InputError` about `rule` unless every follower has the method `options`."""
        for name, follower in zip(self.ids, self.followers, strict=True):
            if buys_quantities(follower):
                raise InputError(
                    f"the rule {rule} needs followers that each pick one option; "
                    f"follower {name!r} buys quantities"
                )
            if not hasattr(follower, "options"):
                raise InputError(
                    f"the rule {rule} needs followers that list their options, as buyers of "
                    f"products or bundles do; follower {name!r} does not"
                )


def _count_and_first(labels: tuple[str, ...]) -> str:
    """Return the number of labels and the first few, such as "2 (tea, cake)"."""
    first = list(labels[:MOST_ROWS])
    if len(labels) > MOST_ROWS:
        first.append("...")
    return f"{len(labels):,} ({', '.join(first)})" if labels else "0"


def _checked_ids(followers: tuple[Follower, ...]) -> tuple[str, ...]:
    """Return each follower's id, and make sure that it is a follower and that no id repeats."""
    ids = []
    for position, follower in enumerate(followers):
        if not callable(getattr(follower, "respond", None)) and not buys_quantities(follower):
            raise InputError(
                f"followers[{position}] has no respond method, nor a buy method: {shown(follower)}"
            )
        given = getattr(follower, "id", None)
        ids.append(str(position + 1 if given is None else given))
    if len(set(ids)) < len(ids):
        positions: dict[str, int] = {}
        for position, name in enumerate(ids):
            first = positions.setdefault(name, position)
            if first != position:
                raise InputError(
                    f"followers[{first}] and followers[{position}] share the id {shown(name)}"
                )
    return tuple(ids)


def _checked_demands(followers: tuple[Follower, ...], ids: tuple[str, ...]) -> tuple[float, ...]:
    """Return each follower's demand. Wording an error for each of a million would be slow."""
    demands = [getattr(follower, "demand", 1.0) for follower in followers]
    for position, demand in enumerate(demands):
        if type(demand) is not float or not 0 < demand <= LARGEST:
            demands[position] = amount(demand, f"the demand of follower {ids[position]!r}")
    return tuple(demands)


def _checked_items(
    followers: tuple[Follower, ...],
    ids: tuple[str, ...],
    given: Iterable[str] | None,
    rivals: Mapping[str, float],
) -> tuple[str, ...]:
    """Return the given items, or else those that the followers name, in order of appearance.

    Rivals' items are left out, and need not be given.
    """
    items: dict[str, None] = {}  # An ordered set.
    if given is not None:
        for item in given:
            if item in items:
                raise InputError(f"item {shown(item)} is listed twice")
            items[item] = None
    # Trips share a few long tuples, each of which is read once. Holding it keeps its `id` its own.
    already_read: dict[int, object] = {}
    for name, follower in zip(ids, followers, strict=True):
        wanted = getattr(follower, "items", None)
        if wanted is None and given is None:
            raise InputError(f"follower {name!r} has no `items`, so pass the items to Game")
        if wanted is None:
            wanted = rivals  # It may use any of them.
        if id(wanted) in already_read:
            continue
        if len(already_read) == _MOST_REMEMBERED:
            already_read.clear()
        already_read[id(wanted)] = wanted
        for item in wanted:
            if given is not None and item not in items and item not in rivals:
                raise InputError(f"follower {name!r} uses {shown(item)}, which is not an item")
            items[item] = None
    for item in items:
        if not isinstance(item, str):
            raise InputError(f"an item's id must be text, not {shown(item)}")
    return _without_rivals(tuple(items), rivals)


def _without_rivals(items: tuple[str, ...], rivals: Mapping[str, float]) -> tuple[str, ...]:
    """Return the items that are not rivals', and make sure that every rival's is among `items`."""
    if not rivals:
        return items
    if unknown_items := rivals.keys() - set(items):
        with located("rival_price"):
            raise unknown("item", min(unknown_items, key=str), items)
    return tuple(item for item in items if item not in rivals)
