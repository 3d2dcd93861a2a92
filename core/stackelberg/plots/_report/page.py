"""Put the parts of a report in the order in which a meeting needs them."""

from stackelberg._base.errors import InputError
from stackelberg._model.game import Game
from stackelberg._model.result import Result
from stackelberg.plots._picture import picture_for
from stackelberg.plots._report import html
from stackelberg.plots._report.customers import customers
from stackelberg.plots._report.decision import decision
from stackelberg.plots._report.evidence import evidence, solve_record
from stackelberg.plots._report.plugin_parts import plugin_parts
from stackelberg.plots._report.proposal import Proposal, evaluate_today
from stackelberg.plots._wording import Units


def report(
    game: Game,
    result: Result,
    *,
    title: str = "Prices",
    single_price: Result | None = None,
    currency: str | None = None,
    unit: str | None = None,
) -> str:
    """Return an HTML page that puts a result's prices to a meeting.

    It has the decision, then who gains and who loses, then the evidence, and last the progress of
    the solve. If the game's rules have a `current_price`, everything is compared with today.
    If the result has a forecast, the page leads with it, and labels the other figures as being on
    the data as given. Otherwise it warns of what errors in the data would leave of them.

    A plugin's picture may add parts after the decision. For travellers who settle in an
    equilibrium, those take the place of the part on customers and of the curves.

    Args:
        game: The game.
        result: A result of it.
        title: The page's title.
        single_price: A result with one price, or one markup, for all items, to show the gain over
            it.
        currency: What money is counted in. A sign such as "$" goes before each figure, and a word
            such as "EUR" after it. By default no currency is named.
        unit: What a demand counts, in the plural, such as "trips". The default is "customers".

    Returns:
        The page. It loads nothing from elsewhere, so it can be sent as one file.

    Raises:
        InputError: The result has no prices, or the extra `plot` is not installed.

    Examples:
        >>> from stackelberg import BundleChoice, solve
        >>> game = Game([BundleChoice({"tea": 3}, demand=10)]).with_rules(current_price={"tea": 2})
        >>> "raise revenue by $10" in report(game, solve(game), currency="$")
        True
    """
    if result.revenue is None:
        raise InputError(f"the result has no prices to report: it is {result.status}")
    units = Units((currency or "").strip(), (unit or "").strip() or Units().unit)
    proposal = Proposal(game, result, evaluate_today(game, result), units)
    parts = [
        decision(proposal),
        plugin_parts(proposal, picture_for(game)),
        customers(proposal),
        evidence(proposal, single_price),
        solve_record(proposal),
    ]
    return html.page(title, parts)
