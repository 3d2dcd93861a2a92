"""The task that each worker of the cluster runs: a solve that trades prices with the hub."""

import math
import pickle
import threading
import time
import zlib

from stackelberg._cluster.channels import (
    CONNECT_SECONDS,
    SILENCE_SECONDS,
    Channels,
    as_message,
    exchanging,
    offer_message,
)
from stackelberg._model.leader import Leader, Run
from stackelberg._model.outcome import merit
from stackelberg._model.rules import ALL_RULES
from stackelberg._solving.solve import solve


def search(name: str, job: bytes, seed: int, jobs: int, seconds: float) -> None:
    """Search until the time is up, or the hub ends the solve or falls silent.

    Args:
        name: The name of the solve's channels.
        job: The game and the leader, pickled and compressed.
        seed: This worker's own seed.
        jobs: The worker's threads.
        seconds: The time limit, which may be infinite.
    """
    from distributed import get_client

    channels = Channels(name, get_client())
    if channels.over.is_set():
        return
    game, leader = pickle.loads(zlib.decompress(job))
    trader = _Trader(leader, channels)
    solve(game, trader, time_limit=seconds, gap=0, seed=seed, jobs=jobs, cancel=trader.cancel)


class _Trader:
    """A leader that lets another work, and meanwhile trades prices with the hub."""

    name = "a search on a worker"
    honours = ALL_RULES
    takes_quantities = True
    takes_travel_time = True

    def __init__(self, leader: Leader, channels: Channels) -> None:
        self.cancel = threading.Event()
        self._leader = leader
        self._channels = channels
        self._heartbeat = 0
        self._heard_at = 0.0  # When the hub's heartbeat last changed.
        self._sent_merit = -math.inf

    def price(self, run: Run) -> None:
        def exchange() -> None:
            self._exchange(run)

        self._heard_at = time.monotonic()
        with exchanging(exchange, exchange, lambda _: self.cancel.set()):
            run.delegate(self._leader)

    def _exchange(self, run: Run) -> None:
        """Take the hub's best prices, and send ours if they are better."""
        if self._channels.over.is_set() or time.monotonic() > self._heard_at + SILENCE_SECONDS:
            self.cancel.set()
            return
        heartbeat, hubs_merit, content = self._channels.best.get(timeout=CONNECT_SECONDS)
        if heartbeat != self._heartbeat:
            self._heartbeat = heartbeat
            self._heard_at = time.monotonic()
        offer_message(run, hubs_merit, content)
        best = run.best
        if merit(best) > max(self._sent_merit, hubs_merit):
            self._sent_merit = merit(best)
            self._channels.found.put(list(as_message(best, run.game)))
