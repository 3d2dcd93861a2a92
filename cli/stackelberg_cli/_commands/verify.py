"""Check a saved result against its game: the command `verify`."""

from pathlib import Path

import typer

import stackelberg
from stackelberg import Inspection, Result
from stackelberg.plugins import counted, figure, located
from stackelberg_cli import _exit_status
from stackelberg_cli._arguments import Inputs, ResultFile
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.text import printable
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._memory import memory_for

_MOST_FAULTS_LISTED = 10


@reads_a_game
def verify(reading: Reading, inputs: Inputs, result: ResultFile) -> None:
    """Check a saved result by recomputing what its prices earn."""
    _, verified = read_verified(reading, inputs, result)
    if verified.revenue is None:
        show(f"Verified: the game is {verified.status}.")
    else:
        earned = figure(verified.revenue)
        if verified.profit is not None:
            earned = f"a profit of {figure(verified.profit)} on a revenue of {earned}"
        found = f"the prices earn {earned}"
        if verified.travel_time is not None:
            found = (
                f"with the traffic assigned afresh, {found} and the travel time is "
                f"{figure(verified.travel_time)}"
            )
        show(
            f"Verified: {found}. The bound and the status agree with that, but were not proven "
            "again."
        )
        if verified.forecast:
            show("That is on the data as given. The forecast was not made again.")


def read_verified(
    reading: Reading, inputs: list[Path], result_file: Path
) -> tuple[Inspection, Result]:
    """Return a game as read and its result, or list the result's faults and end the command.

    The game is read as it was for the result, but for any flags that are given now.
    """
    with memory_for(result_file):
        result = stackelberg.read_result(result_file)
    with located(result_file):
        reading = reading.on_top_of(result.settings)
    inspection = reading.read(inputs).inspection
    faults = stackelberg.verify(inspection.game, result)
    if not faults:
        return inspection, result

    show(printable(f"{result_file} fails:"))
    for fault in faults[:_MOST_FAULTS_LISTED]:
        show(f"  {printable(fault)}")
    unlisted = faults[_MOST_FAULTS_LISTED:]
    if unlisted:
        show(f"  and {counted(len(unlisted), 'more fault')}")
    raise typer.Exit(_exit_status.NO_VALID_RESULT)
