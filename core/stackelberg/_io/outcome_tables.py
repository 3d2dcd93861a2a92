"""Save prices, and who buys what, as tables for a spreadsheet."""

import os
from pathlib import Path

from stackelberg._base.atomic_files import check_replaceable, replace_file
from stackelberg._base.errors import InputError
from stackelberg._io.spreadsheets import Rows, delimited_text, workbook_bytes
from stackelberg._model.outcome import Outcome, TableName, table_of
from stackelberg._sources.workbooks.sheets import import_openpyxl

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_SUMMARY_FIELDS = (
    "status",
    "objective",
    "revenue",
    "profit",
    "travel_time",
    "equilibrium_gap",
    "bound",
    "gap",
    "current_revenue",
    "current_profit",
    "current_travel_time",
    "current_violation",
    "start_revenue",
    "start_profit",
    "start_travel_time",
    "untolled_travel_time",
    "revenue_on_ties",
    "leader",
    "seconds",
)


def write_tables(outcome: Outcome, path: str | os.PathLike[str]) -> None:
    """Save the price list, and who buys what, at full precision.

    The table of prices has the columns `item,price,demand,revenue`, and also `unit_cost,profit`
    if there are unit costs. `read_prices` reads it back. The table of buyers has
    `follower,items,served,paid`.

    Args:
        outcome: A result or an evaluation.
        path: A .csv, .tsv or .xlsx file. A workbook gets the sheets Prices, Buyers and Summary.
            `NAME.csv` gets the prices, and `NAME-buyers.csv` beside it the buyers. Existing files
            are replaced atomically.

    Raises:
        InputError: The name has another ending, a file cannot be written, or a workbook needs the
            extra `excel`.

    Examples:
        >>> import tempfile
        >>> from stackelberg import BundleChoice, Game, evaluate
        >>> evaluation = evaluate(Game([BundleChoice({"tea": 3}, demand=10)]), {"tea": 2.5})
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     write_tables(evaluation, Path(folder, "shop.csv"))
        ...     for name in "shop.csv", "shop-buyers.csv":
        ...         print(Path(folder, name).read_text("utf-8-sig"), end="")
        item,price,demand,revenue
        tea,2.5,10.0,25.0
        follower,items,served,paid
        1,tea,10.0,25.0
    """
    prices = _with_header(outcome, "prices")
    buyers = _with_header(outcome, "buyers")
    match table_files(path):
        case [_workbook]:
            sheets = {"Prices": prices, "Buyers": buyers, "Summary": _summary(outcome)}
            replace_file(path, workbook_bytes(sheets))
        case [prices_file, buyers_file]:
            delimiter = _DELIMITERS[prices_file.suffix.lower()]
            replace_file(prices_file, delimited_text(prices, delimiter))
            replace_file(buyers_file, delimited_text(buyers, delimiter))
        case _:
            raise InputError(f"{path}: a table's name ends in .csv, .tsv or .xlsx")


def _with_header(outcome: Outcome, table: TableName) -> Rows:
    columns, rows = table_of(outcome, table)
    return [tuple(columns), *rows]


def _summary(outcome: Outcome) -> Rows:
    """Return any forecast, and then the main figures. An evaluation has only some of them."""
    rows: list[tuple[str, object]] = [("figure", "result")]
    forecast = getattr(outcome, "forecast", None)
    if forecast:
        labels = "forecast", "forecast_current", "forecast_gain"
        estimates = forecast, forecast.current, forecast.gain
        for label, estimate in zip(labels, estimates, strict=True):
            if estimate:
                rows += [
                    (label, estimate.mean),
                    (f"{label}_low", estimate.low),
                    (f"{label}_high", estimate.high),
                ]
    for field in _SUMMARY_FIELDS:
        value = getattr(outcome, field, None)
        if value is not None:
            rows.append((field, value))
    rows += [("failed", failure) for failure in getattr(outcome, "failures", ())]
    return rows


def table_files(path: str | os.PathLike[str]) -> list[Path]:
    """Return the files that `write_tables` would write.

    Args:
        path: The path that it would be given.

    Returns:
        The workbook for .xlsx; the file of prices and the file of buyers for .csv or .tsv; and
        nothing for any other ending.
    """
    file = Path(path)
    suffix = file.suffix.lower()
    if suffix in _DELIMITERS:
        return [file, file.with_stem(f"{file.stem}-buyers")]
    return [file] if suffix == ".xlsx" else []


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now if saving to a file would fail later, as after a long solve. Nothing is changed.

    Args:
        path: The file.

    Raises:
        InputError: The file cannot be written, or it is a workbook and needs the extra `excel`.
    """
    if Path(path).suffix.lower() == ".xlsx":
        import_openpyxl()
    check_replaceable(path)
