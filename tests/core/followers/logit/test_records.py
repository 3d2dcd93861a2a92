import pytest

import stackelberg
from stackelberg import InputError, LogitChoice, LogitPanel


def test_a_version_1_file_opens_whole_and_is_saved_again(samples, tmp_path):
    game = stackelberg.read(samples / "logit-v1.json")
    values = [("basic", 6), (("basic", "pro"), 11), ("pro", -0.5), ((), 1), ((), 0.5)]
    matrix = [[7, 12], [5, None], [-1, 9.5]]
    assert game.followers == (
        LogitChoice(values, 1.5, 40, id="students"),
        LogitPanel(matrix, ["basic", "pro"], [1, 2, 0.5], weights=[3, 1, 2], id="survey"),
        LogitPanel([[8]], ["pro"], 2),
    )
    stackelberg.write(game, tmp_path / "game.json")
    assert stackelberg.read(tmp_path / "game.json") == game


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"scale": 1.5', '"scale": 0', r"followers\[0\]: the logit scale must be above zero"),
        ('"scale": 2.0', '"scale": "2"', r"followers\[2\]: the logit scale must be a number"),
        ("[5.0, null]", "[5.0]", r"followers\[1\]: the rows of values differ in length"),
        ("[5.0, null]", "[5.0, true]", r"followers\[1\].values\[1\]\[1\]: expected a number"),
        ('"weights"', '"weight"', r"followers\[1\]: unknown key 'weight'"),
    ],
)
def test_a_fault_in_a_file_is_placed(samples, tmp_path, old, new, message):
    (tmp_path / "game.json").write_text((samples / "logit-v1.json").read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        stackelberg.read(tmp_path / "game.json")
