"""One solve on a Dask cluster, as searches that share their best prices.

Prices travel through the scheduler, so workers need no shared files. Each is evaluated here as soon
as it arrives, so a worker that dies loses nothing that it has found.
"""

import logging
import math
import pickle
import threading
import time
import uuid
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from stackelberg._composition import _Composite
from stackelberg._errors import InputError, needing, one_line
from stackelberg._evaluate import Evaluation
from stackelberg._game import Game
from stackelberg._leader import Leader, objection
from stackelberg._options import configure, options_of
from stackelberg._registry import LeaderLike
from stackelberg._run import Run
from stackelberg._solve import solve
from stackelberg._winners import winners_of

__all__ = ["OnCluster", "connect"]

_PAUSE = 0.25
_CONNECT_SECONDS, _SILENCE_SECONDS = 10, 120


def connect(address: str) -> Any:
    """Return a `distributed.Client` for the scheduler at this address."""
    with needing("cluster", "a cluster"):
        import distributed
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a scheduler at {address}: {one_line(error)}") from None


class _Channels(NamedTuple):
    found: Any
    """A queue of better prices, from the workers."""
    best: Any
    """A variable with the best prices, and a count that shows that the solve goes on."""
    over: Any


def _channels(name: str, client: Any) -> _Channels:
    from distributed import Event, Queue, Variable

    kinds = Queue, Variable, Event
    return _Channels(*(kind(f"{name}-{kind.__name__}", client=client) for kind in kinds))


def _packed(evaluation: Evaluation, game: Game) -> tuple[float, bytes]:
    winners = winners_of(evaluation.followers) if game.rules.capacities else None
    return evaluation.revenue, zlib.compress(pickle.dumps((evaluation.prices, winners)), 1)


def _take(run: Run, revenue: float, packed: bytes) -> None:
    if revenue > run.best.revenue:
        prices, winners = pickle.loads(zlib.decompress(packed))
        run.offer(prices, winners=winners)


@contextmanager
def _repeating(step: Callable[[], None], on_failure: Callable[[Exception], None]) -> Iterator[None]:
    """Take the step in another thread, again and again, and once more at the end."""
    ended = threading.Event()

    def repeat() -> None:
        try:
            while not ended.wait(_PAUSE):
                step()
            step()
        except Exception as error:
            on_failure(error)

    thread = threading.Thread(target=repeat, name="stackelberg-cluster", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join(_CONNECT_SECONDS)


class OnCluster(_Composite):
    """Run a leader here, and with other seeds on each worker of a `distributed.Client`.

    Where the leader has the option `prove`, as `auto` does, the workers only search.
    """

    def __init__(self, leader: LeaderLike, client: Any) -> None:
        super().__init__(leader)
        self._client = client

    @property
    def name(self) -> str:
        return self._members()[0].name

    def decline(self, game: Game) -> str | None:
        return objection(self._members()[0], game)

    def price(self, run: Run) -> None:
        (leader,), name = self._members(), f"stackelberg-{uuid.uuid4()}"
        hub = _Hub(run, self._client, name, leader)
        try:
            with _repeating(hub.exchange, hub.give_up):
                run.delegate(leader)
                while hub.busy() and not run.stopped():
                    time.sleep(_PAUSE / 5)
        finally:
            hub.close()


class _Hub:
    def __init__(self, run: Run, client: Any, name: str, leader: Leader) -> None:
        import cloudpickle

        self._run, self._client, self._name = run, client, name
        if any(option.name == "prove" for option in options_of(leader)):
            leader = configure(leader, {"prove": False})
        self._job = zlib.compress(cloudpickle.dumps((run.game, leader)), 1)
        self._channels, self._beats, self._lost = _channels(name, client), 0, False
        self._sent, self._message = run.best, _packed(run.best, run.game)
        self._tasks: list[Any] = []
        self._failed: set[Any] = set()
        self.exchange()
        if not self._tasks:
            logging.getLogger("stackelberg").warning("the cluster has no workers yet")

    def exchange(self) -> None:
        run, channels = self._run, self._channels
        if channels.found.qsize():
            _take(run, *max(channels.found.get(batch=True)))
        if (best := run.best) is not self._sent:
            self._sent, self._message = best, _packed(best, run.game)
        self._beats += 1
        channels.best.set([self._beats, *self._message])
        for task in {task for task in self._tasks if task.status == "error"} - self._failed:
            self._failed.add(task)
            message = "a search on the cluster failed: %s; going on without it"
            logging.getLogger("stackelberg").warning(message, one_line(task.exception()))
        for worker, threads in list(self._client.nthreads().items())[len(self._tasks) :]:
            seed = int(run.rng.integers(2**31))
            arguments = self._name, self._job, seed, threads, run.remaining()
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._tasks.append(
                    self._client.submit(
                        _search, *arguments, workers=[worker], allow_other_workers=True, pure=False
                    )
                )

    def busy(self) -> bool:
        return not self._lost and not all(task.done() for task in self._tasks)

    def give_up(self, error: Exception) -> None:
        self._lost = True
        if not self._run.stopped():
            message = "lost the cluster: %s; going on without it"
            logging.getLogger("stackelberg").warning(message, one_line(error))

    def close(self) -> None:
        with suppress(Exception):  # Workers that never hear of it stop at the silence.
            if not self._lost:
                self._channels.over.set()
                self._channels.best.delete()


def _search(name: str, job: bytes, seed: int, jobs: int, seconds: float) -> None:
    """Runs on a worker."""
    from distributed import get_client

    channels, cancel = _channels(name, get_client()), threading.Event()
    game, leader = pickle.loads(zlib.decompress(job))

    def price(run: Run) -> None:
        beat, heard, known = 0, time.monotonic(), 0.0

        def exchange() -> None:
            nonlocal beat, heard, known
            if channels.over.is_set() or time.monotonic() > heard + _SILENCE_SECONDS:
                cancel.set()
                return
            latest, revenue, packed = channels.best.get(timeout=_CONNECT_SECONDS)
            beat, heard = latest, time.monotonic() if latest != beat else heard
            _take(run, revenue, packed)
            if (best := run.best).revenue > max(known, revenue):
                known = best.revenue
                channels.found.put(list(_packed(best, game)))

        with _repeating(exchange, lambda _: cancel.set()):
            run.delegate(leader)

    if not channels.over.is_set():
        limit = None if seconds == math.inf else seconds
        solve(game, _Relaying(price), time_limit=limit, gap=0, seed=seed, jobs=jobs, cancel=cancel)


class _Relaying:
    name = "a search on a worker"
    honours = _Composite.honours

    def __init__(self, price: Callable[[Run], None]) -> None:
        self.price = price
