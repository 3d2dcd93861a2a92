"""Tiny games that between them use every MILP formulation, and each kind of rule."""

import rationing
import tiny

GAMES = {
    **{f"{kind} {seed}": tiny.game(kind, seed) for kind, seed in tiny.cases(2)},
    "market": tiny.market(0),
    "serve all": tiny.market(2, serve_all=True),
    "ticks": tiny.game("bundles", 3).with_rules(tick=0.75, min_price=1, max_price=6),
    "capacities": rationing.game("path", 1),
}
