"""Let a plugin's picture add parts of its own to a report."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from stackelberg._base.errors import UnprovenResponseError, blamed
from stackelberg._model.outcome import Outcome
from stackelberg._registry.hooks import Picture
from stackelberg.plots._report import html
from stackelberg.plots._report.proposal import Proposal
from stackelberg.plots._rivals import listing_rivals, with_rivals
from stackelberg.plots._wording import MINUS, Units, rounded


class Page:
    """The report that a picture's method `explain` adds to.

    Only `report` makes one, with the `units` in which the rest of the page writes its figures.
    Everything appears in the order in which it is added. Text is plain text, and not markup.

    Attributes:
        today: The outcome of today's prices, or None if there is none to compare with.
    """

    def __init__(self, today: Outcome | None, units: Units) -> None:
        self.today = today
        self._units = units
        self._markup: list[str] = []

    def part(self, heading: str) -> None:
        """Begin one of the page's main parts, under this `heading`."""
        self._markup.append(html.part(heading))

    def text(self, paragraph: str, heading: str = "") -> None:
        """Add a `paragraph`, under a small `heading` if one is given."""
        self._markup.append(html.section(heading, paragraph, ""))

    def cards(self, figures: Iterable[tuple[str, str, str]]) -> None:
        """Add a row of boxes. Each of the `figures` is a name, a value in large type and a note."""
        self._markup.append(html.cards(html.card(*figure) for figure in figures))

    def table(
        self, header: Sequence[str], rows: Sequence[Sequence[str]], total: Sequence[str] = ()
    ) -> None:
        """Add a table whose first column has names, and whose others have numbers.

        Args:
            header: The names of the columns.
            rows: The cells. Rows after the first 25 are folded away.
            total: The cells of a last row, which is always in view.
        """
        self._markup.append(html.table(header, rows, total=total))

    def image(self, description: str, draw: Callable[[Any], object]) -> None:
        """Add a drawing as wide as the page.

        Args:
            description: What it shows, for a reader who cannot see it.
            draw: A function that draws on the matplotlib axis that it is given.
        """
        self._markup.append(html.wide_image(description, draw))

    def money(self, amount: float) -> str:
        """Write an `amount` of money as the rest of the page does: rounded, with any currency."""
        return self._units.money(amount)

    def number(self, amount: float) -> str:
        """Write any other `amount`, rounded in the same way."""
        return (MINUS if amount < 0 else "") + rounded(abs(amount))


def explains(picture: Picture | None) -> bool:
    """Say whether a picture writes parts of its own, and so places its drawings itself."""
    return hasattr(picture, "explain")


def plugin_parts(proposal: Proposal, picture: Any) -> str:
    """Return what the game's picture adds, or only a notice if a follower gives up meanwhile."""
    if not explains(picture):
        return ""
    game, result, today, units = proposal
    try:
        page = Page(today and with_rivals(game, today), units)
        outcome = with_rivals(game, result)
        with blamed(f"picture {picture.name!r}"):
            picture.explain(listing_rivals(game), outcome, page)
    except UnprovenResponseError as error:
        return html.section("", f"Some parts of this page are left out: {error}.", "")
    return "\n".join(page._markup)
