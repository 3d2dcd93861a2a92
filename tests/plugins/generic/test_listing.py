import pytest

import oracle
import tiny
from menus import options_in
from stackelberg_generic._listing import any_menus


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(20))
def test_responses_alone_give_exactly_the_undominated_options(kind, seed):
    game = tiny.black_boxes(tiny.game(kind, seed))
    menus = any_menus(game, range(len(game.followers)), 100, lambda: False)
    for follower, menu in zip(game.followers, menus, strict=True):
        assert options_in(menu, game) == oracle.undominated(follower)
