"""Read the clients' demands from a second table, such as `respondent,weight`, beside a survey."""

from collections.abc import Callable, Collection, Sequence

from stackelberg import InputError
from stackelberg.plugins import Source, Table, counted
from stackelberg_river._formats import client_rows, headers
from stackelberg_river._formats.matrix_recognition import is_plain_matrix
from stackelberg_river._formats.picking import the_one_that_fits, those_that_fit


def pick_survey(sources: Sequence[Source], fits: Callable[[Table], bool]) -> list[Source]:
    """Return the one source whose table passes a test, and the table of its weights if any."""
    weights = those_that_fit(sources, _lists_weights)
    others = [source for source in sources if source not in weights]
    if len(weights) == 1 and those_that_fit(others, fits):
        [survey] = the_one_that_fits(others, fits)
        # `client,Members` is the game itself, beside a table of figures that names no clients.
        if headers.names_clients(survey.table()) or not is_plain_matrix(weights[0].table()):
            return [survey, *weights]
    return the_one_that_fits(sources, fits)


def survey_and_weights(sources: Sequence[Source]) -> tuple[Table, Table | None]:
    """Return the tables of the sources that `pick_survey` has picked, in any order."""
    if len(sources) == 1:
        return sources[0].table(), None
    survey, weights = sorted((source.table() for source in sources), key=_lists_weights)
    return survey, client_rows.with_survey_names(weights)


def joined_demands(
    weights: Table | None, clients: Collection[str], own_demands: dict[str, float]
) -> dict[str, float]:
    """Return the demands in a table of weights, unless there is none or the survey has its own.

    Raises:
        InputError: The table lacks a client, or the meaning of its column is in doubt.
    """
    if weights is None:
        return own_demands
    if own_demands:
        weights.account.left_out = "the table of valuations has demands of its own"
        return own_demands
    if not headers.names_clients(weights) and set(clients).isdisjoint(weights.sample("client")):
        weights.account.left_out = "it lists none of the clients"
        return own_demands
    weights.account.holds = "clients"
    demands = client_rows.demand_by_client(weights, weights.labels("client"))
    for client in clients:
        if client not in demands:
            raise InputError(
                f"{weights.name} has no demand for the client {client!r}; "
                "add one, or leave this table out"
            )
    if spare := len(demands) - len(clients):
        weights.account.warn(f"the valuations lack {counted(spare, 'client')} of this table")
    return {client: demands[client] for client in clients}


def _lists_weights(table: Table) -> bool:
    """Return whether a table has clients and what may be their demands, but no values."""
    if not headers.names_clients(table) and not headers.positions_named(table, headers.IDS):
        return False
    has_counts = False
    for position, name in enumerate(table.columns):
        if _may_count(name):
            has_counts = has_counts or table.holds_numbers(position)
        elif table.known[position]:
            if name not in (*headers.CLIENTS, *headers.IDS):
                return False
        elif name not in headers.WEAK_FACTS and headers.may_be_product(table, position):
            return False
    return has_counts


def _may_count(name: str) -> bool:
    if headers.is_demand(name) or name in headers.DEMANDS_OR_PRODUCTS:
        return True
    return headers.may_be_demand(name) or headers.hints_at_demand(name)
