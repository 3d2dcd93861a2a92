"""Solve a game whose followers are wrapped to show nothing but their best responses.

    python benchmarks/responses_only.py INSTANCE --time-limit 30 --output result.json

It takes the flags that `stackelberg bench --rival` passes, and uses the default leader.
"""

import argparse

import stackelberg
from black_box import wrapped

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instance", help="a game in any known format")
    parser.add_argument("--time-limit", type=float, default=30.0, help="in seconds")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--output", required=True, help="the result file to write")
    arguments = parser.parse_args()
    game = wrapped(stackelberg.read(arguments.instance))
    result = stackelberg.solve(game, time_limit=arguments.time_limit, seed=arguments.seed)
    result.save(arguments.output)
