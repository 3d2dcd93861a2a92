"""Show what was read, and from which files and columns: the command `inspect`."""

import json
from pathlib import Path

import attrs

import stackelberg
from stackelberg import Inspection
from stackelberg.plugins import Account, counted
from stackelberg_cli._arguments import AsJson, Inputs
from stackelberg_cli._console import messages
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.text import printable, table
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._flags import with_flags

_MOST_RELATIONS_LISTED = 20


@reads_a_game
def inspect(reading: Reading, inputs: Inputs, as_json: AsJson = False) -> None:
    """Show what game is read, from which files and columns, and what is left out."""
    messages.hide_notices()  # They are among the notes below.
    inspection = reading.read_quietly(inputs).inspection
    parts = [_for_display(part, inputs) for part in inspection.parts]
    inspection = attrs.evolve(inspection, parts=tuple(parts))
    show(_as_json(inspection) if as_json else _as_text(inspection))


def _for_display(part: Account, inputs: list[Path]) -> Account:
    """Return an account with flags in its notes, and with a name even if its file stands alone."""
    return attrs.evolve(
        part,
        name=part.name or inputs[0].name,
        notes=list(map(with_flags, part.notes)),
        warnings=list(map(with_flags, part.warnings)),
    )


def _as_json(inspection: Inspection) -> str:
    document = {
        "reading": stackelberg.describe(inspection.game),
        "format": inspection.format,
        "parts": [attrs.asdict(part) for part in inspection.parts],
    }
    return json.dumps(document, indent=1)


def _as_text(inspection: Inspection) -> str:
    line = printable(f"Read: {stackelberg.describe(inspection.game)}.")
    paragraphs = [f"{line}\nFormat: {inspection.format}"]
    paragraphs += map(_paragraph, inspection.parts)
    if relations := inspection.game.rules.relations:
        lines = [printable(f"  {relation}") for relation in relations[:_MOST_RELATIONS_LISTED]]
        if unlisted := relations[_MOST_RELATIONS_LISTED:]:
            lines.append(f"  and {counted(len(unlisted), 'more relation')}")
        paragraphs.append("\n".join(["The relations between prices:", *lines]))
    return "\n\n".join(paragraphs)


def _paragraph(part: Account) -> str:
    """Return a heading for one file or sheet, and below it the columns' roles and the notes."""
    if part.left_out is not None:
        return printable(f"{part.name}: left out, as {with_flags(part.left_out)}")
    heading = f"{part.name}: {part.holds or 'read'}"
    if part.rows is not None:
        heading += f", {counted(part.rows, 'row')}"
    lines = [printable(heading)]
    roles = [("", header, "->", role or "read") for header, role in part.columns.items()]
    roles += [("", header, "->", "left out") for header in part.unused_columns]
    if roles:
        lines.append(table(roles, "<<<<"))
    for label, remarks in ("Note", part.notes), ("Warning", part.warnings):
        for remark in remarks:
            lines.append(printable(f"  {label}: {remark.removeprefix(part.name).lstrip(':, ')}"))
    return "\n".join(lines)
