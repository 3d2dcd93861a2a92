"""How prices travel between the hub and the workers.

They go through the scheduler, so workers need no shared files. Whoever receives prices evaluates
them itself, so a worker that dies loses nothing that it has sent.
"""

import pickle
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from stackelberg._base.errors import InputError, UnprovenResponseError, needing, one_line
from stackelberg._model.game import Game
from stackelberg._model.leader import Run
from stackelberg._model.outcome import Evaluation, merit, winners_of

EXCHANGE_SECONDS = 0.25
"""The pause between two exchanges of prices."""

CONNECT_SECONDS = 10
"""How long one call to the scheduler is waited for."""

SILENCE_SECONDS = 120
"""After this long without an exchange, either end takes the other to be gone."""


def connect(address: str) -> Any:
    """Connect to a Dask scheduler.

    Args:
        address: The scheduler's address, such as "tcp://10.0.0.1:8786".

    Returns:
        A `distributed.Client`, to pass to `OnCluster`. Close it afterwards.

    Raises:
        InputError: The extra `cluster` is not installed, or the scheduler does not answer.
    """
    with needing("cluster", "a cluster"):
        import distributed
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a scheduler at {address}: {one_line(error)}") from None


class Channels:
    """The objects on the scheduler that belong to one solve, which both ends open by its name.

    Attributes:
        found: A queue of better prices, from the workers.
        best: A variable with the hub's heartbeat, which is a rising count, and the best prices.
        over: An event that the hub sets when the solve has ended.
    """

    def __init__(self, name: str, client: Any) -> None:
        from distributed import Event, Queue, Variable

        self.found = Queue(f"{name}-Queue", client=client)
        self.best = Variable(f"{name}-Variable", client=client)
        self.over = Event(f"{name}-Event", client=client)


def as_message(evaluation: Evaluation, game: Game) -> tuple[float, bytes]:
    """Return the merit, and the prices with any winners as compressed bytes."""
    winners = winners_of(evaluation.followers) if game.rules.capacities else None
    return merit(evaluation), zlib.compress(pickle.dumps((evaluation.prices, winners)), level=1)


def offer_message(run: Run, stated_merit: float, content: bytes) -> None:
    """Offer the prices of a message to the run, if they are said to beat its best."""
    if stated_merit > merit(run.best):
        prices, winners = pickle.loads(zlib.decompress(content))
        with suppress(UnprovenResponseError):  # It costs these prices, and not the cluster.
            run.offer(prices, winners=winners)


@contextmanager
def exchanging(
    exchange: Callable[[], None],
    last_exchange: Callable[[], None],
    on_failure: Callable[[Exception], None],
) -> Iterator[None]:
    """Call `exchange` in another thread again and again, and `last_exchange` after the block.

    An error in either ends the calls, and is passed to `on_failure`.
    """
    ended = threading.Event()

    def repeat() -> None:
        try:
            exchange()
            while not ended.wait(EXCHANGE_SECONDS):
                exchange()
            last_exchange()
        except Exception as error:
            on_failure(error)

    thread = threading.Thread(target=repeat, name="stackelberg-cluster", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join(CONNECT_SECONDS)
