"""Find a matrix's clients, its demands and its candidates for items, by headers and first cells."""

import re

from stackelberg.plugins import Table
from stackelberg_river._formats import header_words, headers
from stackelberg_river._formats.cell_contents import answered, counts_rows, is_number, is_text
from stackelberg_river._formats.summary_rows import refuse_sums

_QUESTION_OF_FACT = re.compile(r"\b(?:how old|your (?:age|gender|zip|post ?code|income|e-?mail))")

_FEWEST_ROWS_COUNTED = 3
"""With fewer rows, a product's values are too easily 1 and 2."""


def client_column(table: Table) -> str | int | None:
    """Return the column that names the clients, or None if they must be numbered.

    A column that is named for that must be used. One such as `segment` or `name` is used only if
    it tells the rows apart.
    """
    if table.has("client"):
        return "client"
    first = next(at for at in range(len(table.columns)) if not headers.is_unnamed(table, at))
    if first > 0 and is_text(table.sample(first - 1)) and not is_text(table.sample(first)):
        return first - 1  # Below an empty corner are names, so "Group" beside them is a product.
    if named := headers.positions_named(table, (*headers.RESPONDENTS, "id")):
        return named[0]
    for position in headers.positions_named(table, (*headers.IDS, *headers.LABELS)):
        sample = table.sample(position)
        is_label = table.columns[position] in headers.IDS or is_text(sample)
        is_counter = len(sample) >= _FEWEST_ROWS_COUNTED and counts_rows(sample)
        if (is_label or is_counter) and _tells_rows_apart(table, position):
            return position
    if first > 0:
        return first - 1  # The clients are below an empty corner.
    is_free = not table.given[0] and not table.known[0] and not _is_fact(table, 0)
    sample = table.sample(0)
    if is_free and is_text(sample) and "@" not in sample[0] and _tells_rows_apart(table, 0):
        header = table.headers[0]
        table.account.warn(
            f"no header names the clients, so each {header!r} is taken for one, and each column of "
            f"numbers for a product; to confirm it, pass `columns={ {header: 'client'}!r}`"
        )
        return 0
    return None


def _tells_rows_apart(table: Table, position: int) -> bool:
    """Return whether each row has a label of its own. If not, the column is left out."""
    table.assign(position, "client")
    labels = table.cells(position)
    if labels.count(labels[-1]) == 1:
        refuse_sums(labels[-1:])
    if "" not in labels and len(set(labels)) == len(labels):
        return True
    table.pass_over(position)
    table.account.warn(
        f"the column {table.headers[position]!r} is not used, as it does not tell the rows apart"
    )
    return False


def demand_column(table: Table) -> int | None:
    """Return the position of the column that is certainly the demand, if there is one."""
    roles = {name for name, given in zip(table.columns, table.given, strict=True) if given}
    is_given = not roles.isdisjoint([*headers.DEMANDS, *headers.DEMANDS_OR_PRODUCTS])
    if table.has("demand") and (is_given or "demand" in table.columns):
        return table.position("demand")
    if named := headers.positions_named(table, headers.DEMANDS):
        return named[0]
    for position, name in enumerate(table.columns):
        if name in header_words.WEIGHTS and not is_text(table.sample(position)):
            table.account.note(f"the column {table.headers[position]!r} is read as the demand")
            return position
    return None


def item_columns(table: Table) -> list[int]:
    """Return the positions of the candidates for items. Read the clients and demands first.

    Columns of text are left to the table's own warning, and facts about respondents get one here.

    Raises:
        InputError: A column has both numbers and text.
    """
    given = headers.given_items(table)
    unused = set(table.unused())
    identifiers = headers.positions_named(table, (*headers.RESPONDENTS, *headers.IDS))
    facts = {*identifiers, *headers.positions_named(table, headers.FACTS)}
    for sign, names in headers.FACTS_BESIDE.items():
        if headers.positions_named(table, [sign]):
            facts.update(headers.positions_named(table, names))

    positions = []
    numeric_facts = []
    for position, name in enumerate(table.columns):
        sample = table.sample(position)
        if position in given:
            positions.append(position)
        elif table.given[position] or (sample and position not in unused):
            continue
        elif _is_index(table, position, sample):
            table.pass_over(position)
        elif position in facts or _is_fact(table, position):
            if table.holds_numbers(position):
                numeric_facts.append(position)
        elif headers.is_demand(name) and not sample:
            continue
        elif not headers.is_unnamed(table, position) and not _holds_text(table, position, sample):
            positions.append(position)
    leave_out_facts(table, numeric_facts)
    return positions


def leave_out_facts(table: Table, positions: list[int]) -> None:
    """Leave out columns of numbers that describe the respondents, with a warning."""
    if not positions:
        return
    table.pass_over(*positions)
    names = [table.headers[position] for position in positions]
    table.account.warn(
        f"these columns of numbers are not taken for items: {', '.join(map(repr, names))}; "
        f"to sell one, pass `columns={ {names[0]: 'item'}!r}`"
    )


def _is_index(table: Table, position: int, sample: list[str]) -> bool:
    """Return whether a column only numbers the rows, as pandas and R save it."""
    name = table.columns[position]
    if headers.is_unnamed(table, position):
        return counts_rows(sample)
    if name in ("x", "1") and (position > 0 or len(sample) < _FEWEST_ROWS_COUNTED):
        return False
    is_named_so = name in headers.ROW_NUMBERS or table.headers[position] == "#"
    return is_named_so and len(sample) > 1 and counts_rows(sample)


def _is_fact(table: Table, position: int) -> bool:
    is_question_of_fact = _QUESTION_OF_FACT.search(table.headers[position].lower())
    return headers.is_fact(table.columns[position]) or bool(is_question_of_fact)


def _holds_text(table: Table, position: int, sample: list[str]) -> bool:
    """Return whether a column is no product. A few bad cells do not make it text."""
    name = table.columns[position]
    if not headers.REMARKS.isdisjoint(name.split("_")):
        cells = answered(sample)
        if 2 * sum(map(is_number, cells)) <= len(cells):
            return True
    if not is_text(sample):
        return False
    # A single word may be the only answer about a product.
    cells = answered(sample)
    is_lone_word = len(cells) == 1 and len(cells[0].split()) == 1
    return not is_lone_word or name in headers.USUALLY_TEXT or "?" in table.headers[position]
