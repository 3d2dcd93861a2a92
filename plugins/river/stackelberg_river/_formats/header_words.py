"""Tell by a header's words whether its column may hold weights, counts, ids or facts.

People join a few words in endless ways, as in `WEIGHT_FINAL`, `finalwt` and `pweight`. A header
matches only if all its words are accounted for, so `Weight Watchers` and `Employees Plus` do not.
"""

import re


class Wording:
    """The names that are made of a key word, with any of some other words before and after it.

    Test a name from `Table.columns` with `in`. It does not matter how its words are joined.
    Words are given between spaces, and each may be a regular expression.
    """

    def __init__(self, key_words: str, other_words: str) -> None:
        key = "|".join(key_words.split())
        other = "|".join(other_words.split())
        self._pattern = re.compile(f"(?:{other}){{0,3}}(?:{key})(?:{other}){{0,3}}")

    def __contains__(self, name: str) -> bool:
        return bool(self._pattern.fullmatch(name.replace("_", "")))


_WHOSE = "respondent resp customer client user participant person household hh case your"
_HOW_MANY = "number num no nr n of total"
_OF_WEIGHTS = f"""
    {_WHOSE} sample sampling samp survey final design post strat stratification raked raking rim
    population pop panel adjusted adj norm normalized normalised
"""

WEIGHTS = Wording("[pf]?(?:weights?|wgt|wght|wt)", _OF_WEIGHTS)
"""These columns are the demand. Stata's users put a letter in front, as in `pweight`."""

WEAK_COUNTS = Wording(
    """
    weights? weighting wgt wght wt factor expansion grossing share users people persons units
    households members subscribers accounts respondents customers buyers headcount anzahl gewicht
    """,
    rf"{_OF_WEIGHTS} {_HOW_MANY} factor up market segment \d",
)
"""These may count buyers, but would also do for products."""

FACTS = Wording(
    "age gender sex zipcode postcode postalcode birthyear yearofbirth",
    f"{_WHOSE} in years yrs group band bracket range code",
)
"""These describe a respondent, and are never products."""

LIKELY_FACTS = Wording(
    "income salary tenure employees spend spending satisfaction rating nps",
    f"{_WHOSE} {_HOW_MANY} current monthly annual overall company in years yrs months score",
)
"""These describe a respondent more often than they name a product."""

IDS = Wording(
    "[prsu]?id uuid guid record serial interview no nr num number ref",
    f"{_WHOSE} unique response subject panel record serial interview row",
)
"""These number the respondents if they come first, and no other column does."""

_ABOUT_TODAY = re.compile(
    r"\b(?:how much|what)\b.*\b(?:do|does|did|are) (?:you|your \w+) (?:\w+ )?(?:pay|spend)"
)


def asks_what_is_paid_today(header: str) -> bool:
    """Return whether a header is a question such as "How much do you pay today?"."""
    return bool(_ABOUT_TODAY.search(header.lower()))
