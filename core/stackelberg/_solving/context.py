"""The solve context: what all leaders of one solve have in common."""

import threading
from collections.abc import Hashable
from typing import Any

import attrs

from stackelberg._evaluation.payment_bounds import PaymentBounds
from stackelberg._evaluation.translation import Translation
from stackelberg._model.game import Game
from stackelberg._registry.hooks import Backend
from stackelberg._solving.incumbent import Incumbent


@attrs.define
class SolveContext:
    """The state behind every `Run` of one solve.

    Attributes:
        translation: The user's game, and the rewritten one that the leaders solve.
        incumbent: The best prices and the best bound.
        halt: Set to make every leader stop.
        backend: The MILP solver to prove with, or None for HiGHS.
        returned: Set once the solve has returned or raised, so that slow followers can give up.
        failures: The errors of leaders that crashed while the solve went on.
        shortages: Those of the errors that were a shortage of memory.
        shared: What leaders have built through `Run.shared`, by key.
        shared_lock: Held while something is built, so that it is built only once.
        evaluation_seconds: How long the latest evaluation of a leader's prices took.
    """

    translation: Translation
    incumbent: Incumbent
    halt: threading.Event = attrs.Factory(threading.Event)
    backend: Backend | None = None
    returned: threading.Event = attrs.Factory(threading.Event)
    failures: list[str] = attrs.Factory(list)
    shortages: list[MemoryError] = attrs.Factory(list)
    shared: dict[Hashable, Any] = attrs.Factory(dict)
    shared_lock: "threading.RLock" = attrs.Factory(threading.RLock)
    evaluation_seconds: float = 0.0

    @property
    def game(self) -> Game:
        """The game that the leaders solve. The incumbent is in its terms."""
        return self.translation.game

    @property
    def bounds(self) -> PaymentBounds:
        """What its followers can pay at most, and the check of their responses."""
        return self.translation.bounds
