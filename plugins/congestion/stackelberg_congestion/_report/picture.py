"""The picture of a congested network, which also writes its own parts of a report.

The other modules here are imported late, to keep numpy out of start-up.
"""

from typing import TYPE_CHECKING, Any

from stackelberg import Game, Outcome
from stackelberg_congestion._model.sole_traffic import traffic_of, why_not_sole_traffic

if TYPE_CHECKING:
    from stackelberg.plots import Page

_LEFT_OUT = (
    "The model has one steady period, in which every traveller knows all times and takes its "
    "cheapest route. It leaves out the time of day, so nobody leaves earlier or later. It leaves "
    "out queues, so a link can carry more than its capacity and never blocks the links before it. "
    "And it leaves out changes of mode, so nobody moves to a bus, a train or a bicycle."
)


class TrafficMap:
    """Draw a map on which each link is coloured by its load, and tolled links are outlined."""

    name = "congestion"
    caption = (
        "Each link is coloured by its load, and is wider for more traffic. Links that can be "
        "tolled are outlined in black."
    )

    def suits(self, game: Game) -> bool:
        """Say whether the game's only follower is a network's traffic."""
        return why_not_sole_traffic(game) is None

    def draw(self, game: Game, outcome: Outcome, ax: Any) -> None:
        """Draw the map of the traffic at the outcome's prices, on the matplotlib axis `ax`."""
        from stackelberg_congestion._report.loads import Loads
        from stackelberg_congestion._report.maps import draw_map
        from stackelberg_congestion._report.scenarios import scenario_at

        scenario = scenario_at(game, outcome.prices, "proposed")
        loads = Loads(traffic_of(game), scenario.assignment)
        draw_map(loads, scenario, ax, rivals=game.rules.rival_price)

    def explain(self, game: Game, outcome: Outcome, page: "Page") -> None:
        """Add the delay, the flows, who pays, and the model's limits to a report's `page`."""
        from stackelberg_congestion._report.delay import write_delay
        from stackelberg_congestion._report.flows import write_flows
        from stackelberg_congestion._report.payers import write_payers
        from stackelberg_congestion._report.scenarios import compare

        comparison = compare(game, page.today, outcome)
        write_delay(comparison, page)
        write_flows(comparison, page)
        write_payers(comparison, page)
        page.part("What the model leaves out")
        page.text(_LEFT_OUT)
