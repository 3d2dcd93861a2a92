"""Choose what the report on a result says and shows. `_html` writes the markup."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from stackelberg._base.errors import InputError, UnprovenResponseError
from stackelberg._base.numbers import figure
from stackelberg._evaluation.ties import revenue_on_ties
from stackelberg._model.game import Game
from stackelberg._model.outcome import Sales
from stackelberg._model.result import Result
from stackelberg._registry.description import describe
from stackelberg.plots._charts import progress, ranked_sales, revenue_by_item
from stackelberg.plots._html import FULL_WIDTH, card, folded_table, image, page, section
from stackelberg.plots._picture import picture, picture_for
from stackelberg.plots._sensitivity import sensitivity

_MOST_CURVES = 4
"""This many of the items that earn the most get a curve of the revenue by their price."""

_MOST_LISTED = 5_000


def report(
    game: Game, result: Result, *, title: str = "Prices", single_price: Result | None = None
) -> str:
    """Return an HTML page with a result's main figures, its plots and its price list.

    Args:
        game: The game.
        result: A result of it.
        title: The page's title.
        single_price: A result with one price for all items, to show the gain over it.

    Returns:
        The page. It loads nothing from elsewhere, so it can be sent as one file.

    Raises:
        InputError: The result has no prices, or the extra `plot` is not installed.

    Examples:
        >>> from stackelberg import BundleChoice, solve
        >>> game = Game([BundleChoice({"tea": 3}, demand=10)])
        >>> "<h1>Tea</h1>" in report(game, solve(game), title="Tea")
        True
    """
    if result.revenue is None:
        raise InputError(f"the result has no prices to report: it is {result.status}")
    ranked = ranked_sales(result)
    cards = "".join(_cards(game, result, result.revenue, single_price))
    parts = [f"<div class=cards>{cards}</div>"]

    family_picture = picture_for(game)
    if family_picture:
        drawn = image(family_picture.caption, partial(picture, game, result), FULL_WIDTH)
        parts.append(section("The prices in place", family_picture.caption, drawn))

    bars = image("Revenue by item", partial(revenue_by_item, result))
    steps = image("Revenue and bound over time", partial(progress, result))
    parts += [
        "<div class=pairs>",
        section("Revenue by item", "The items that earn the most.", bars),
        section("Revenue and bound over time", "No prices earn more than the bound.", steps),
        "</div>",
    ]

    main_items = [sold.item for sold in ranked[:_MOST_CURVES] if sold.revenue]
    if main_items:
        with suppress(UnprovenResponseError):  # The rest of the page holds without the curves.
            parts.append(_sensitivity_section(game, result, main_items))
    parts.append(_price_list(ranked))
    return page(title, _lead(game, result), parts)


def _lead(game: Game, result: Result) -> str:
    """Return the opening paragraph, on the size of the game and how it was solved."""
    buyers = sum(1 for purchase in result.followers if purchase.served)
    text = f"The game: {describe(game)}. Customers who buy: {buyers:,} of {len(game.followers):,}."
    text += f" Found by {result.leader} in {result.seconds:.1f} s."
    for failure in result.failures:
        text += f" The solve went on after {failure}."
    return text


def _cards(game: Game, result: Result, revenue: float, single: Result | None) -> Iterator[str]:
    """Yield the main figures: the revenue, its bound, its gains, and the share at risk on ties."""
    yield card("Revenue", figure(revenue), "from each customer's cheapest option")

    if result.status == "optimal":
        proof = "proven optimal"
    else:
        proof = f"a gap of {result.gap or 0.0:.2%}; not proven optimal"
    yield card("No prices earn more than", figure(result.bound or 0.0), proof)

    if single and single.revenue:
        name = "Gain over the best single price"
        if single.failures or single.stopped not in ("finished", "proof"):
            name += " found"
        price = max(price or 0.0 for price in single.prices.values())
        note = f"{figure(price)} for every item earns {figure(single.revenue)}"
        yield card(name, f"{revenue / single.revenue - 1:+.1%}", note)

    if result.start_revenue:
        gain = f"{revenue / result.start_revenue - 1:+.1%}"
        note = f"they earn {figure(result.start_revenue)}"
        yield card("Gain over the starting prices", gain, note)

    try:
        at_risk = revenue_on_ties(game, result)
    except UnprovenResponseError:
        yield card("Resting on ties", "unknown", "a customer gave up on its best response")
        return
    share = at_risk / revenue if revenue else 0
    if at_risk:
        note = "lost if every tie goes against the seller"
    else:
        note = "ties cannot lower the revenue"
    yield card("Resting on ties", f"{share:.0%}", note)


def _sensitivity_section(game: Game, result: Result, items: list[str]) -> str:
    curves = "".join(
        image(f"Revenue by the price of {item}", partial(sensitivity, game, result, item))
        for item in items
    )
    note = "The whole revenue as each main price moves alone. The dot is the proposal."
    if game.rules.capacities:
        note += " Only the proposal's winners count."
    if game.rules.names:
        note += " The curves ignore the rules."
    return section("If a price moves", note, f"<div class=pairs>{curves}</div>")


def _price_list(ranked: list[Sales]) -> str:
    rows = []
    for sold in ranked[:_MOST_LISTED]:
        price = "not offered" if sold.price is None else figure(sold.price, price=True)
        rows.append((sold.item, price, figure(sold.demand), figure(sold.revenue)))
    note = "Every item."
    if len(ranked) > _MOST_LISTED:
        note = f"The {_MOST_LISTED:,} items that earn the most."
    return section("Price list", note, folded_table(("Item", "Price", "Demand", "Revenue"), rows))
