"""Set tolls on congested road networks, for the least travel time and for revenue.

    python benchmarks/congestion.py DATA
    python benchmarks/congestion.py DATA --only Anaheim ChicagoSketch --seeds 3 --results out

DATA has the folders `congestion` and `roads`. Each network in `congestion/reference.csv` is solved
for travel time, and judged by the share that it removes of the avoidable delay: the travel time
without tolls, less that of the system optimum. `roads/ChicagoSketch` is solved for revenue. Run it
twice on a new install, as the first run compiles kernels.
"""

import argparse
import csv
import statistics
import time
from collections.abc import Sequence
from pathlib import Path

from stackelberg import Game, Result, read, solve

REVENUE_NETWORK = "ChicagoSketch"
REVENUE_CAP = 3.0


def congested(folder: Path, cap: float, objective: str) -> Game:
    """Return the game of a folder with TNTP files and `tolls.csv`."""
    files = [*folder.glob("*_net.tntp"), *folder.glob("*_trips.tntp"), folder / "tolls.csv"]
    game = read(*files, options={"congestion": True})
    return game.with_rules(max_price=cap, objective=objective)


def share_removed(reference: dict[str, str], travel_time: float) -> float:
    """Return the percentage of a network's avoidable delay that a travel time leaves out."""
    untolled = float(reference["untolled"])
    return 100 * (untolled - travel_time) / (untolled - float(reference["system_optimum"]))


def solved(game: Game, name: str, seed: int, options: argparse.Namespace) -> tuple[Result, str]:
    """Return the default leader's result, and the start of its line. Save the result if asked."""
    began = time.process_time()
    result = solve(game, time_limit=options.time_limit, jobs=options.jobs, seed=seed)
    cpu_seconds = time.process_time() - began
    if options.results:
        options.results.mkdir(parents=True, exist_ok=True)
        result.save(options.results / f"{name}-{seed}.json")
    return result, f"{name:15}{seed:4}  {result.status:9}{result.seconds:6.1f}{cpu_seconds:7.1f}"


def compare_travel_times(options: argparse.Namespace) -> None:
    """Print a line for each network and seed, and the mean lead over the reference."""
    with (options.data / "congestion" / "reference.csv").open(newline="") as file:
        references = list(csv.DictReader(file))
    leads = []
    for reference in references:
        name = reference["instance"]
        if options.only and name not in options.only:
            continue
        cap = float(reference["max_price"])
        game = congested(options.data / "congestion" / name, cap, "travel-time")
        best = share_removed(reference, float(reference["best"]))
        published = share_removed(reference, float(reference["published"]))
        for seed in range(options.seeds):
            result, line = solved(game, name, seed, options)
            assert result.travel_time is not None
            share = share_removed(reference, result.travel_time)
            leads.append(share - best)
            shares = f"{share:8.2f}%{best:10.2f}%{published:10.2f}%"
            print(f"{line}{result.travel_time:15,.2f}{shares}", flush=True)
    if leads:
        print(
            f"Points above the reference: mean {statistics.mean(leads):.2f}, least {min(leads):.2f}"
        )


def main(arguments: Sequence[str] | None = None) -> None:
    """Solve every network with every seed."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds `congestion` and `roads`")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="solve only these networks")
    parser.add_argument("--seeds", type=int, default=1, help="solves of each network")
    parser.add_argument("--time-limit", type=float, default=60.0, help="seconds for each solve")
    parser.add_argument("--jobs", type=int, default=2, help="cores for each solve")
    parser.add_argument("--results", type=Path, help="a folder in which to save the results")
    options = parser.parse_args(arguments)
    print(
        f"{'network':15}{'seed':>4}  {'status':9}{'s':>6}{'CPU s':>7}{'objective':>15}"
        f"{'removed':>9}{'reference':>11}{'published':>11}"
    )
    compare_travel_times(options)
    if not options.only or REVENUE_NETWORK in options.only:
        game = congested(options.data / "roads" / REVENUE_NETWORK, REVENUE_CAP, "revenue")
        for seed in range(options.seeds):
            result, line = solved(game, REVENUE_NETWORK, seed, options)
            print(f"{line}{result.revenue:15,.2f}", flush=True)


if __name__ == "__main__":
    main()
