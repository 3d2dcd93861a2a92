"""The leaders under unit costs and rivals' products, against brute force in the user's terms."""

import random

import pytest

from stackelberg import BundleChoice, Game, InputError, plugins, solve, testing, verify

EXACT = ["river-milp", "few-clients", "one-arc", "separable"]
APPROXIMATE = ["uniform-tariff", "all-service"]


def market(seed, serve_all):
    rng = random.Random(seed)
    own = "abc"[: rng.randint(1, 3)]
    clients = []
    for _ in range(4):
        wanted = rng.sample(own, rng.randint(1, len(own))) + rng.sample("xy", rng.randint(0, 2))
        values = {item: rng.choice([3.3, 5, 6.1, 8, 9]) for item in wanted}
        clients.append(BundleChoice(values, rng.choice([1, 2, 3.5])))
    return Game(clients, own + "xy").with_rules(
        unit_cost={item: rng.choice([0, 1.1, 2, 3.3]) for item in own},
        rival_price={"x": rng.choice([2.2, 5, 7]), "y": 6.1},
        offer_all=rng.random() < 0.3,
        serve_all=serve_all,
    )


@pytest.mark.parametrize("seed", range(6))
def test_every_leader_keeps_its_promise_about_profit(seed, serve_all, no_search):
    game = market(seed, serve_all)
    try:
        best = testing.optimum(game)
    except InputError:
        assert solve(game, "river-milp").status == "infeasible"
        return
    assert plugins.objection(plugins.leader("river-milp"), game) is None
    for name in EXACT + APPROXIMATE:
        leader = plugins.leader(name)
        if plugins.objection(leader, game):
            continue
        result = solve(game, name, gap=0, jobs=1)
        assert verify(game, result) == []
        assert result.bound >= best - 1e-5
        assert name in APPROXIMATE or result.status == "optimal"
        if factor := plugins.guarantee(leader, game):
            assert result.profit * factor >= best - 1e-5
