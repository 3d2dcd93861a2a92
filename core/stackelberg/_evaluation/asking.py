"""Put prices to many followers, and blame the right one if that fails."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from stackelberg._base.errors import FollowerError, UnprovenResponseError, one_line
from stackelberg._model.game import Game


def answers_of(
    game: Game,
    positions: Sequence[int],
    prices: Mapping[str, float],
    method: Literal["respond", "buy"],
) -> list[Any]:
    """Return what these followers answer through `method`, unchecked.

    A class with `respond_all` or `buy_all` is asked once for all of its followers.

    Raises:
        FollowerError: A follower crashed.
        UnprovenResponseError: A follower gave up.
    """
    followers = [game.followers[position] for position in positions]
    by_class = defaultdict[type, list[int]](list)
    for index, follower in enumerate(followers):
        by_class[type(follower)].append(index)
    answers: list[Any] = [None] * len(positions)
    for cls, indices in by_class.items():
        answer_all = getattr(cls, f"{method}_all", None)
        asked = indices[0]  # The follower whom an error names. The loop below moves it on.
        try:
            if answer_all:
                batch = answer_all([followers[index] for index in indices], prices)
                for index, answer in zip(indices, batch, strict=True):
                    answers[index] = answer
            else:
                for asked in indices:
                    answers[asked] = getattr(followers[asked], method)(prices)
        except MemoryError:
            raise
        except Exception as error:
            culprit = f"follower {game.ids[positions[asked]]!r}"
            if answer_all:
                culprit = f"{cls.__name__}.{method}_all, for {culprit},"
            if isinstance(error, UnprovenResponseError):
                reason = " ".join(str(error).split()) or "it could not prove its best response"
                raise UnprovenResponseError(f"{culprit} gave up: {reason}") from error
            raise FollowerError(f"{culprit} failed: {one_line(error)}") from error
    return answers
