"""Show the objective, the bound and the gap on standard error while a solve runs."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from stackelberg import Progress
from stackelberg.plugins import figure
from stackelberg_cli._console.messages import tell
from stackelberg_cli._objectives import in_words, is_minimised


@contextmanager
def live_progress(earlier_seconds: float, objective: str) -> Iterator[Callable[[Progress], None]]:
    """Give a callback for `solve` that shows progress.

    On a terminal it redraws one line. In a file or a pipe it adds a line when the figures change.

    Args:
        earlier_seconds: The time that the command took before the solve, which is shown with it.
        objective: That of the game.
    """
    value_name = in_words(objective)
    bound_name = "lower bound" if is_minimised(objective) else "bound"
    logged = Progress(seconds=-math.inf, revenue=0.0, bound=math.inf, gap=1.0)

    def line(state: Progress) -> str:
        return (
            f"{earlier_seconds + state.seconds:6.1f} s   {value_name} {figure(state.revenue)}   "
            f"{bound_name} {figure(state.bound)}   gap {state.gap:.2%}"
        )

    def log(state: Progress) -> None:
        nonlocal logged
        # Lines lie a second apart, or a tenth of the time so far, to keep a long run's log short.
        is_due = state.seconds >= logged.seconds + max(1.0, state.seconds / 10)
        changed = (state.revenue, state.bound) != (logged.revenue, logged.bound)
        if is_due and changed and 0 < state.revenue < math.inf:
            logged = state
            tell(line(state))

    if sys.stderr.isatty():
        # Imported late, to save start-up time.
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        with Live(console=Console(stderr=True), transient=True, refresh_per_second=5) as live:
            yield lambda state: live.update(Text(line(state)))
    else:
        yield log
