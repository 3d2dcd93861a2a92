"""A saved game reads back whole, and a fault in one is reported with its place."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stackelberg
import tiny
from stackelberg import Game, InputError, Link, Network, ShortestPath


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(3))
def test_a_saved_game_reads_back_whole(kind, seed, tmp_path):
    game = tiny.game(kind, seed)
    stackelberg.write(game, tmp_path / "game")
    assert stackelberg.read(tmp_path / "game") == game
    assert stackelberg.read(tmp_path) == game


def test_labels_keep_their_types(tmp_path):
    nodes = [7, "7", (1, ("x", 2.5)), "Zoë"]
    roads = Network([Link(a, b, 1) for a in nodes for b in nodes], isolated=["alone"])
    game = Game([ShortestPath(roads, nodes[2], "7", id="007")])
    stackelberg.write(game, tmp_path / "game.json")
    assert stackelberg.read(tmp_path / "game.json") == game


def test_a_follower_that_cannot_be_stored_is_named():
    with pytest.raises(InputError, match=r"follower '1' cannot be saved.*BlackBox"):
        stackelberg.dumps(tiny.black_boxes(tiny.game("trees", 0)))


def test_version_1_files_open_whole(samples):
    game = stackelberg.read(samples / "game-v1.json")
    result = stackelberg.read_result(samples / "result-v1.json")
    assert game.items == ("bridge", "a-b", "map", "unused")
    assert game.ids == ("commuters", "tourists", "cable", "4")
    assert game.demands == (10, 2.5, 2, 3)
    assert game.followers[1].budget == 6
    assert game.followers[2].network.directed is False
    assert (result.status, result.revenue, result.prices["unused"]) == ("optimal", 90, None)
    assert stackelberg.verify(game, result) == []


def test_version_1_files_with_costs_and_relations_open_whole(samples):
    game = stackelberg.read(samples / "profit-v1.json")
    result = stackelberg.read_result(samples / "profit-result-v1.json")
    rules = game.rules
    assert (game.items, rules.rival_price) == (("basic", "pro"), {"rival": 11})
    assert (rules.max_change, rules.ending["pro"], rules.offer_all) == (0.25, 0.99, True)
    assert list(map(str, rules.relations)) == ["pro at most 2 times basic + 1"]
    assert (result.objective, result.profit, result.current_profit) == ("profit", 56.43, 51.5)
    assert stackelberg.verify(game, result) == []


def test_version_1_results_with_quantities_or_a_forecast_open_whole(samples):
    result = stackelberg.read_result(samples / "logit-result-v1.json")
    assert result.followers[0].quantities.keys() == {"basic", "pro"}
    assert stackelberg.verify(stackelberg.read(samples / "logit-v1.json"), result) == []

    saved = samples / "forecast-result-v1.json"
    result = stackelberg.read_result(saved)
    assert json.loads(result.to_json())["forecast"] == json.loads(saved.read_text())["forecast"]
    assert result.forecast.uncertainty == 0.05
    assert stackelberg.verify(stackelberg.read(samples / "profit-v1.json"), result) == []


def test_a_version_1_result_with_a_travel_time_opens_whole(samples):
    saved = samples / "congestion-result-v1.json"
    result = stackelberg.read_result(saved)
    assert json.loads(result.to_json()).items() >= json.loads(saved.read_text()).items()
    assert result.objective == "travel-time"
    assert result.followers[0].equilibrium.travel_time == result.travel_time
    game = stackelberg.read(
        samples.parent.parent / "examples/cordon-town", options={"congestion": True}
    )
    assert stackelberg.verify(game.with_rules(tick=0.05), result) == []


def edited(path, *keys, to):
    document = json.loads(path.read_text())
    holder = document
    for key in keys[:-1]:
        holder = holder[key]
    holder[keys[-1]] = to
    return json.dumps(document)


@pytest.mark.parametrize(
    ("keys", "value", "message"),
    [
        (["version"], 99, "format version 99.*upgrade"),
        (["networks", 0, "links", 1, "cost"], -2, r"networks\[0\].links\[1\].*not be negative"),
        (["networks", 0, "links", 1, "cost"], float("nan"), r"links\[1\].*NaN"),
        (["networks", 0, "links", 0, "priced"], "no", r"links\[0\].priced: expected true or"),
        (["followers", 0, "origin"], "moon", r"followers\[0\]: origin 'moon' is not a node"),
        (["followers", 0, "network"], 5, r"followers\[0\].network: there is no network 5"),
        (["followers", 1, "budgit"], 5, r"followers\[1\]: unknown key 'budgit'"),
        (["followers", 2, "kind"], "spanning", r"followers\[2\].kind: .*'spanning-tree'"),
        (["followers"], {}, "followers: expected a list"),
    ],
)
def test_a_fault_is_reported_with_file_place_and_cause(samples, tmp_path, keys, value, message):
    (tmp_path / "bad.json").write_text(edited(samples / "game-v1.json", *keys, to=value))
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        stackelberg.read(tmp_path / "bad.json")


def places(value, keys=()):
    members = enumerate(value) if isinstance(value, list) else getattr(value, "items", list)()
    for key, member in members:
        yield (*keys, key)
        yield from places(member, (*keys, key))


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=3,
)


@pytest.mark.parametrize("name", ["game-v1.json", "result-v1.json", "netpricing.json"])
def test_any_value_anywhere_is_read_or_refused_in_one_line(samples, tmp_path, name):
    reader = stackelberg.read_result if "result" in name else stackelberg.read
    spots = list(places(json.loads((samples / name).read_text())))

    @given(st.sampled_from(spots), JSON)
    def check(keys, value):
        (tmp_path / name).write_text(edited(samples / name, *keys, to=value))
        message = f"{tmp_path / name}: it was read"
        try:
            reader(tmp_path / name)
        except InputError as error:
            message = str(error)
        assert message.startswith(f"{tmp_path / name}: ")
        assert "\n" not in message

    check()
