import pytest

import oracle
import tiny
from menus import options_in
from stackelberg_generic._menus.response_listing import ResponseListing


@pytest.mark.parametrize(("kind", "seed"), tiny.cases(20))
def test_responses_alone_give_exactly_the_undominated_options(kind, seed, within_a_run):
    game = tiny.black_boxes(tiny.game(kind, seed))

    def list_all(run):
        listing = ResponseListing(run, list(range(len(game.followers))), 100)
        listing.finish(run)
        return listing.menus(run).values()

    menus = within_a_run(game, list_all)
    for follower, menu in zip(game.followers, menus, strict=True):
        assert options_in(menu, game) == oracle.undominated(follower)
