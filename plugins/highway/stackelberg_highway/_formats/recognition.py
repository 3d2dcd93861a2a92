"""Tell the table of customers from the other one, and say what either lacks.

Segments and customers may both have the columns `from,to`, so their other columns decide.
"""

from collections.abc import Sequence

from stackelberg import InputError
from stackelberg.plugins import Shortfall, Source, Table, is_links
from stackelberg_highway._formats import columns
from stackelberg_highway._formats.road_links import is_roads

_FACTS = ("age", "year", "month", "week", "date", "zip", "income", "row", "no", "")
"""These columns of numbers describe customers, and are no products."""

_SECOND_TABLE = (
    "it needs a second table: the segments of a line, from,to,[capacity], or the links of a toll "
    "network, from,to,cost,priced"
)


def customers_and_other(sources: Sequence[Source]) -> tuple[Table, Table | None]:
    """Return the one of one or two tables that is most like customers, and the other."""
    tables = [columns.with_our_names(source.table()) for source in sources]
    *others, customers = sorted(tables, key=_likeness_to_customers)
    return customers, others[0] if others else None


def is_highway(sources: Sequence[Source]) -> bool:
    """Return whether these are a table of customers and at most one other of ours."""
    if not 0 < len(sources) <= 2:
        return False
    customers, other = customers_and_other(sources)
    if not _is_customers(customers) or is_links(customers):
        return False
    if other is None:
        return columns.is_named(customers)
    if is_roads(other, customers):
        return False
    return other.has("from", "to") or (columns.is_named(customers) and any(other.known))


def may_be_ours(source: Source) -> bool:
    """Return whether a source could list customers, segments or the capacities of items."""
    try:
        table = columns.with_our_names(source.table())
        return _is_customers(table) or table.has("from", "to") or table.has("item", "capacity")
    except InputError:
        return False


def check_apart(customers: Table, segments: Table) -> None:
    """Raise `InputError` if the table that is taken for segments may list customers as well."""
    if not segments.has("budget") or segments.has("capacity"):
        return
    is_as_likely = _likeness_to_customers(segments) == _likeness_to_customers(customers)
    if is_as_likely or segments.has("demand") or columns.is_named(segments):
        reason = (
            f"makes this a table of customers like {customers.name}, and then the segments are "
            "missing. Put all customers in one table, beside one of from,to,[capacity]. "
            "If this table does list the segments, leave the column out"
        )
        raise segments.doubt("budget", reason, "ignore")


def shortfall_of(sources: Sequence[Source]) -> Shortfall | None:
    """Say what tables that are nearly those of a highway game lack."""
    if len(sources) > 2:
        return _several_tables_of_customers(sources)
    customers, other = customers_and_other(sources)
    if other is not None and is_roads(other, customers):
        lack = other.shortfall("from", "to", "cost", "priced").text
        if not lack or not _is_customers(customers):
            return None
        # This counts as far off, so that a format for toll networks has the first word.
        return Shortfall(1, 3, f"these look like the tables of a toll network, and {lack}")
    route = ["items"] if customers.has("items") else ["entry", "exit"]
    if other is None and customers.has("items"):
        return customers.shortfall("customer", "items", "budget")
    if other is None:
        if not customers.has(*route) or customers.has("priced"):
            return None
        if customers.has("budget") or customers.has("demand"):
            return Shortfall(3, 1, f"this is a table of trips alone; {_SECOND_TABLE}")
        return None

    needed = [*route, "budget"]
    if customers.has("demand"):  # Then it is not offered as the budget.
        needed.append("demand")
    lacks = [customers.shortfall(*needed)]
    if not other.has("item"):
        lacks.append(other.shortfall("from", "to"))
    elif customers.has("items"):
        lacks.append(customers.shortfall("customer"))
    return Shortfall(
        found=sum(lack.found for lack in lacks),
        missing=sum(lack.missing for lack in lacks),
        text=", and ".join(lack.text for lack in lacks if lack.text),
    )


def _several_tables_of_customers(sources: Sequence[Source]) -> Shortfall | None:
    """Say to join the tables of customers, if there are several beside the segments of a line."""
    tables = [columns.with_our_names(source.table()) for source in sources]
    customers = [table for table in tables if _is_customers(table) and not table.has("capacity")]
    segments = [table for table in tables if table not in customers and table.has("from", "to")]
    if len(customers) < 2 or len(segments) != 1 or is_roads(segments[0], customers[0]):
        return None
    names = " and ".join(table.name for table in customers)
    text = (
        f"it takes one table of customers, not {names}. Join their rows if they share the seats "
        "and the prices, or else solve each on its own with the segments"
    )
    return Shortfall(3 * len(customers) + 2, 1, text)  # Each table has all its columns.


def _is_customers(table: Table) -> bool:
    """Return whether a table has budgets and routes, and is no matrix with the product Bundle."""
    if "bundle" in table.columns and "value" in table.columns and _has_other_products(table):
        return False
    return table.has("budget") and (table.has("items") or table.has("entry", "exit"))


def _has_other_products(table: Table) -> bool:
    """Return whether `bundle` holds numbers, as does some column with no standard name."""
    bundle = table.columns.index("bundle")
    if table.given[bundle] or not table.holds_numbers(bundle):
        return False
    others = (at for at, known in enumerate(table.known) if not known)
    return any(table.holds_numbers(at) and table.columns[at] not in _FACTS for at in others)


def _likeness_to_customers(table: Table) -> tuple[bool, int]:
    """Return a key by which a table of customers sorts after one of segments or items."""
    signs = [
        _is_customers(table),
        table.has("demand"),
        not table.has("capacity"),
        not {"origin", "entry", "items"}.isdisjoint(table.columns),
    ]
    return columns.is_named(table) and _is_customers(table), signs.count(True)
