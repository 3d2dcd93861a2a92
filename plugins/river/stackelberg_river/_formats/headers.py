"""List what the headers of a survey mean, beyond the names that every format knows.

Names are written as `Table.columns` has them: in lower case, with underscores between words and
without anything in brackets. A product may be called almost anything, so each list says how much
its names prove. Names that people spell in too many ways to list are in `header_words`.
"""

import difflib
import re
from collections import Counter
from collections.abc import Iterable

from stackelberg.plugins import Table
from stackelberg_river._formats import header_words


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


CLIENTS = _names("client customer buyer follower client_id customer_id")
"""The standard names of the column of clients."""

RESPONDENTS = _names("""
    respondent_id respondent response_id resp_id participant_id subject_id user_id
    person_id household_id member_id panelist_id consumer_id buyer_id account_id
    customer_no customer_number customer_name client_no client_name respondent_no respondent_number
    respondent_name customer_segment
""")
"""These columns name the clients, whatever they hold. The best come first."""

IDS = _names("id uuid record_id case_id segment_id segment")
"""These name the rows of a survey, but also those of many other tables."""

LABELS = _names("""
    participant panelist consumer name full_name person user subject household member persona
    group company
""")
"""These name the clients if they hold text. With numbers they are products."""

ITEMS = _names("""
    plan plan_name plan_id product_name item_name package tier option offer alternative variant
    subscription edition model service variable name
""")
"""These name the items of a long table. pandas and R write the last two when they melt a matrix."""

DEMANDS = _names("demand quantity qty count vehicles trips")
"""These standard names of the demand are no products."""

COUNTS = _names("""
    size segment_size group_size market_size sample_size population respondents customers buyers
    clients number_of_customers n_customers num_customers headcount frequency freq demands counts
""")
"""These columns may well be the demand, so the user is asked."""

DEMANDS_OR_PRODUCTS = _names("volume flow")
"""These standard names of the demand would also do for products."""

EXTREMES = {"max": max, "maximum": max, "min": min, "minimum": min}
"""These are products, unless they sum up their rows."""

ENDS_OR_PRODUCTS = _names("start end entry source target head tail")
"""These name products in a survey, but the ends of links and trips elsewhere."""

KNOWN_PRODUCTS = (
    *DEMANDS_OR_PRODUCTS,
    *EXTREMES,
    *ENDS_OR_PRODUCTS,
    *_names("value budget time cap floor edge link trip bundle route stock supply seats distance"),
)
"""These standard names would also do for products. Any other shows that a table is no matrix."""

FACTS = _names("""
    plz year_born household_size household_income annual_income timestamp
    email_address e_mail_address ip_address phone_number first_name last_name
    start_date end_date start_time end_time completion_time last_modified_time
    recorded_date submitted_at date_created date_modified duration_in_seconds duration_seconds
    collector_id session_id survey_id row_id custom_data_1 custom_1 recipient_last_name
    recipient_first_name recipient_email external_reference location_latitude location_longitude
    distribution_channel user_language q_recaptcha_score
""")
"""These describe a respondent or a response, and are never products."""

FACTS_BESIDE = {
    "response_id": _names("status progress duration finished"),  # From Qualtrics.
    "last_page": _names("last_page seed"),  # From LimeSurvey.
    "lat": _names("lon lng long"),
    "lon": _names("lat"),
    "lng": _names("lat"),
    "latitude": _names("longitude"),
    "longitude": _names("latitude"),
}
"""In a table that has one of these columns, the names that go with it are facts too."""

WEAK_FACTS = _names("""
    zip time duration distance seats stock supply score region country city status progress code
    phone key index row no nr date wave children cluster consent competitor latitude longitude
""")
"""These are products if their numbers are like those of the other products."""

REMARKS = frozenset(_names("comment comments remark remarks notes feedback reason why"))
"""A header with one of these words is above text, even if somebody has typed a number there."""

USUALLY_TEXT = frozenset([*LABELS, *ITEMS, *WEAK_FACTS, *_names("note email town source type")])
"""Below these headers, a lone word is no failed attempt at a number."""

PRICES = _names("amount answer worth pay paid bid prices list_price unit_price current_price")
"""These say what a column holds and not which product it is, so the table is no matrix."""

VALUES = (*PRICES, *_names("value wtp willingness_to_pay valuation budget price max_price"))
"""These may head the values of a long table, or several products that are named in brackets."""

ROW_NUMBERS = _names("index row no nr number level_0 x 1")
"""These are an index if they count the rows. R writes the last two, as `X` and `...1`."""

_UNNAMED = re.compile(r"(Unnamed: \d+(\.\d+)?)?")
_LEAST_LIKENESS = 0.75
"""By difflib's ratio. It lets two letters of four be swapped."""

_LONG_NAME = 6
"""From this length, a name with one wrong letter is seldom another word, as "prime" is."""


def is_unnamed(table: Table, position: int) -> bool:
    """Return whether a column has no header, or the one that pandas makes up for it."""
    return not table.given[position] and bool(_UNNAMED.fullmatch(table.headers[position]))


def is_misspelling(name: str, right: str) -> bool:
    """Return whether a name is `right` with letters swapped, or one missing, added or wrong."""
    if name[:1] != right[0] or abs(len(name) - len(right)) > 1:
        return False
    letters = Counter(name)
    letters.subtract(right)
    most_changes = 2 if len(right) >= _LONG_NAME else 1  # A wrong letter makes two changes.
    if sum(map(abs, letters.values())) > most_changes:
        return False
    return difflib.SequenceMatcher(None, name, right).ratio() >= _LEAST_LIKENESS


def is_demand(name: str) -> bool:
    """Return whether a name is beyond doubt that of a demand, or of a survey's weights."""
    return name in DEMANDS or name in header_words.WEIGHTS


def is_fact(name: str) -> bool:
    """Return whether a name is beyond doubt that of a fact about the respondents."""
    return name in FACTS or name in header_words.FACTS


def is_no_product(name: str) -> bool:
    """Return whether a column with this name fails to show that its table has products."""
    if name in (*RESPONDENTS, *IDS, *COUNTS, "n") or name in header_words.LIKELY_FACTS:
        return True
    return is_demand(name) or is_fact(name)


def hints_at_demand(name: str) -> bool:
    """Return whether a name would do for a count of buyers, but also for a product."""
    *first_words, last_word = name.split("_")
    if first_words and last_word in ("count", "weight"):
        return first_words[0] not in ("light", "heavy")
    return name in ("n", "w", "number") or name in header_words.WEAK_COUNTS


def may_be_demand(name: str) -> bool:
    """Return whether a name suggests that its column counts buyers."""
    words = name.split("_")
    if name in COUNTS or ("demand" in words and "on" not in words):  # "On demand" is a plan.
        return True
    return any(is_misspelling(name, right) for right in ("demand", "weight", "quantity"))


def positions_named(table: Table, names: Iterable[str]) -> list[int]:
    """Return the positions of the columns that have these names and no given role, best first."""
    position_of = {
        name.replace("_", ""): position
        for position, name in enumerate(table.columns)
        if not table.given[position]
    }
    wanted = (name.replace("_", "") for name in names)
    return list(dict.fromkeys(position_of[name] for name in wanted if name in position_of))


def given_items(table: Table) -> list[int]:
    """Return the positions of the columns that the user has given the role of an item."""
    roles = enumerate(zip(table.columns, table.given, strict=True))
    return [position for position, (role, given) in roles if given and role in ("item", "product")]


def bracketed_items(table: Table) -> list[int]:
    """Return the positions of headers that differ only in brackets, as `WTP (Basic)` does."""
    headers_by_name: dict[str, dict[str, int]] = {}
    for position, name in enumerate(table.columns):
        if name in VALUES and not table.given[position] and table.headers[position][-1] in ")]":
            headers_by_name.setdefault(name, {})[table.headers[position]] = position
    return [at for group in headers_by_name.values() if len(group) > 1 for at in group.values()]


def names_clients(table: Table) -> bool:
    """Return whether a header shows beyond doubt that the rows are about clients."""
    return any(name in CLIENTS for name in table.columns) or bool(
        positions_named(table, RESPONDENTS)
    )


def may_be_product(table: Table, position: int) -> bool:
    """Return whether a column holds numbers, under a header that has no other meaning."""
    name = table.columns[position]
    if table.known[position] or is_unnamed(table, position) or is_no_product(name):
        return False
    return table.holds_numbers(position)
