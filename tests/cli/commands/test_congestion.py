"""The commands on roads that slow down with their traffic.

A tolled bridge takes 10 minutes plus one for every 100 cars, and the way round takes 20. Of 1,500
cars, x = 1000 - 100 * toll take the bridge. So the travel time is 30,000 - 10 * x + x * x / 100,
which is least at a toll of 5.
"""

import json
import re
from pathlib import Path

import attrs
import pytest

import stackelberg
from stackelberg import InputError, Result
from stackelberg_cli._commands.rule_costs import rule_cost
from stackelberg_cli._console.delays import delay_rows
from stackelberg_cli._files.reading import Reading
from stackelberg_cli._flags import with_flags

TOWN = Path(__file__).parents[3] / "examples" / "cordon-town"
FOR_LESS_DELAY = "--congestion", "--objective=travel-time"


@pytest.fixture
def bridge(tmp_path):
    """The name of the folder with the game."""
    folder = tmp_path / "bridge"
    folder.mkdir()
    (folder / "links.csv").write_text(
        "id,from,to,minutes,capacity,b,power,priced\nbridge,a,b,10,1000,1,1,yes\n,a,b,20,inf,0,1,no\n"
    )
    (folder / "trips.csv").write_text("origin,destination,demand\na,b,1500\n")
    return "bridge"


def rows_of(summary):
    """Return the figures above a summary's table of items, by their labels."""
    lines = summary.split("\n\n")[0].splitlines()
    return dict(re.split(r"  +", line, maxsplit=1) for line in lines)


def timed(travel_time, bound, untolled=None):
    """Return a result for the objective travel time."""
    empty = Result("auto", 0, 0.0, "unknown", "time-limit")
    return attrs.evolve(
        empty,
        objective="travel-time",
        travel_time=travel_time,
        bound=bound,
        untolled_travel_time=untolled,
    )


def test_a_result_for_less_delay_is_shown_and_checked_without_the_flags(command, bridge, tmp_path):
    (tmp_path / "today.csv").write_text("item,current_price\nbridge,1\n")
    (tmp_path / "start.csv").write_text("item,price\nbridge,8\n")
    flags = "--tick=1", "--limits=today.csv", "--start=start.csv", "--output=out.json"
    rows = rows_of(command("solve", bridge, *FOR_LESS_DELAY, *flags).stdout)
    assert rows.pop("Status").startswith("optimal")
    assert float(rows.pop("Equilibrium").removeprefix("relative gap ")) <= 1e-10
    assert rows == {
        "Travel time": "27,500",
        "Lower bound": "27,500",
        "Gap": "0.00%",
        "No tolls": "travel time 30,000",
        "Delay removed": "2,500 of at most 2,500 (100.0%)",
        "Revenue": "2,500",
        "Today": "revenue 900 and travel time 29,100, so travel time is -5.50%",
        "Start": "revenue 1,600 and travel time 28,400, so travel time is -3.17%",
    }
    assert "the travel time is 27,500" in command("verify", bridge, "--result=out.json").stdout
    warned = command("evaluate", bridge, "--prices=out.json").stderr
    assert "out.json was solved with --congestion, and is evaluated without it" in warned


@pytest.mark.parametrize(
    ("travel_time", "bound", "verdict"),
    [
        (90, 60, "10 of at most 40 (25.0%)"),
        (100, 60, "none of at most 40"),
        (100, 100, "none, and no allowed tolls can remove any"),
        (120, 110, "none; these tolls add 20"),
    ],
)
def test_the_delay_removed_is_worded_for_each_case(travel_time, bound, verdict):
    assert dict(delay_rows(timed(travel_time, bound, untolled=100)))["Delay removed"] == verdict


def test_roads_without_prices_are_evaluated_with_no_tolls(command, bridge):
    shown = json.loads(command("evaluate", bridge, "--congestion", "--json").stdout)
    assert (shown["prices"], shown["travel_time"]) == ({"bridge": 0}, pytest.approx(30_000))


def test_prices_that_leave_a_trip_with_no_route_get_no_figures(command, tmp_path):
    (tmp_path / "none.json").write_text("{}")
    flags = "--congestion", "--prices=none.json", "--output=sales.csv"
    done = command("evaluate", TOWN, *flags, status=1)
    assert "some trips have no route" in done.stderr
    assert not done.stdout
    assert not (tmp_path / "sales.csv").exists()


def test_a_budget_reaches_classes_with_toll_factors():
    (traffic,) = Reading(congestion=True, budget=9).read_game([TOWN]).followers
    assert {(x.toll_factor, *set(x.budgets)) for x in traffic.trips} == {(1, 9), (2, 9)}


@pytest.mark.parametrize("flag", [{"drop_captive": True}, {"logit": 1.0}, {"serve_all": True}])
def test_flags_for_single_customers_are_refused_for_a_saved_game_too(flag, tmp_path):
    saved = tmp_path / "town.json"
    stackelberg.write(Reading(congestion=True).read_game([TOWN]), saved)
    with pytest.raises(InputError, match="does not apply under congestion: "):
        Reading(**flag).read([saved])


def test_a_saved_game_takes_the_flag_only_if_it_is_congested(example, tmp_path):
    reading = Reading(congestion=True)
    town = reading.read_game([TOWN])
    stackelberg.write(town, tmp_path / "town.json")
    assert reading.read_game([tmp_path / "town.json"]) == town
    with pytest.raises(InputError, match="has no capacities of roads"):
        reading.read([example])


def test_travel_time_needs_congestion():
    with pytest.raises(InputError, match="add --congestion"):
        Reading(objective="travel-time").read([TOWN])


def test_export_is_refused(command, bridge):
    done = command("export", "--output=model.lp", bridge, "--congestion", "--max-price=3", status=2)
    assert "does not apply under congestion: " in done.stderr


def test_the_remedies_for_traffic_become_flags():
    remedies = "`congestion=True`, `budget` or `objective='travel-time'`"
    assert with_flags(remedies) == "--congestion, --budget or --objective travel-time"


def test_a_cap_costs_travel_time(command, bridge):
    flags = "--max-price=3", "--leader=auto", "--json"
    shown = json.loads(command("compare", bridge, *FOR_LESS_DELAY, *flags).stdout)
    (row,), (rule,) = shown["leaders"], shown["rules"]
    assert (row["travel_time"], row["share"]) == (pytest.approx(27_900, abs=3), 1)
    assert rule["cost"] == pytest.approx(400, abs=6)


def test_the_range_of_a_rules_cost_comes_from_lower_bounds():
    cost = rule_cost("tick", value_with=100, bound_with=95, without=timed(90, 80))
    assert (cost.value_without, cost.cost, cost.least, cost.most) == (90, 10, 5, 20)


def test_revenue_is_not_solved_without_its_cap_to_find_what_that_costs(command, bridge):
    flags = "--congestion", "--max-price=3", "--leader=auto"
    *_, last = command("compare", bridge, *flags).stdout.splitlines()
    assert last.split()[:3] == ["max_price", "2,100", "refused"]
