import math
import threading

import pytest

import oracle
import tiny
from menus import options_in
from stackelberg._margins import margins_of
from stackelberg._run import Contest, Run
from stackelberg._standing import Standing
from stackelberg_generic._listing import any_menus


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(20))
def test_responses_alone_give_exactly_the_undominated_options(kind, seed):
    game = tiny.black_boxes(tiny.game(kind, seed))
    margins = margins_of(game)
    contest = Contest(game, Standing(0), margins.per_unit, threading.Event(), margins.witness)
    menus = any_menus(Run(contest, "lister", (0,), 1, math.inf), range(len(game.followers)), 100)
    for follower, menu in zip(game.followers, menus, strict=True):
        assert options_in(menu, game) == oracle.undominated(follower)
