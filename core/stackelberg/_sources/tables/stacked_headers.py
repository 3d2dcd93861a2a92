"""Join the header that Qualtrics or SurveyMonkey spreads over several rows into a single row.

A column gets the name that says most to a reader: the choice that a question asks about, such as
"Basic", or else the question. If two questions have the same choice, each keeps its full text.
"""

import re
from collections import Counter
from collections.abc import Sequence

_QUALTRICS_TWINS = {
    "ResponseId": "Response ID",
    "ResponseID": "Response ID",
    "StartDate": "Start Date",
    "RecordedDate": "Recorded Date",
}
"""Columns that Qualtrics adds, as its first row and its second row name them."""

_QUALTRICS_THIRD_ROW = '{"ImportId"'
_QUESTION_CODE = re.compile(r"Q(ID)?[\d._#]+(TEXT)?")

_SURVEYMONKEY_STARTS = (["Respondent ID", "Collector ID"], ["respondent_id", "collector_id"])
_KINDS_OF_ANSWER = ("Response", "Open-Ended Response")
"""What SurveyMonkey writes below a question that has no choices."""

_BEFORE_CHOICE = " - "


def joined_header(rows: Sequence[Sequence[str]]) -> tuple[list[str], int] | None:
    """Return the header with which two or more rows begin, and how many of the rows it takes.

    Return None if they do not begin as a survey tool's export does.

    >>> joined_header([["ResponseId", "Q1_1"], ["Response ID", "Your price? - Tea"], ["R_1", "3"]])
    (['ResponseId', 'Tea'], 2)
    """
    first, second, *others = rows
    if list(first[:2]) in _SURVEYMONKEY_STARTS and not second[0].strip():
        return _surveymonkey_header(first, second), 2
    if len(first) != len(second) or len(first) < 2:
        return None
    if others and others[0][0].startswith(_QUALTRICS_THIRD_ROW):
        return _qualtrics_header(first, second), 3
    if any(_QUALTRICS_TWINS.get(code) == text for code, text in zip(first, second, strict=True)):
        return _qualtrics_header(first, second), 2
    return None


def _qualtrics_header(codes: Sequence[str], texts: Sequence[str]) -> list[str]:
    """Return the columns' names, with each code such as Q1_2 replaced by the text below it."""
    names = []
    for code, text in zip(codes, texts, strict=True):
        if _QUESTION_CODE.fullmatch(code) and text.strip():
            names.append(" ".join(text.split()))
        else:
            names.append(code)
    return _shortened(names)


def _surveymonkey_header(questions: Sequence[str], choices: Sequence[str]) -> list[str]:
    """Return the columns' names. A question stands only above the first of its choices."""
    names = []
    question = ""
    for index in range(max(len(questions), len(choices))):
        own_question = "".join(questions[index : index + 1]).strip()
        choice = "".join(choices[index : index + 1]).strip()
        question = own_question or question
        if choice and choice not in _KINDS_OF_ANSWER:
            names.append(question + _BEFORE_CHOICE + choice)
        else:
            names.append(own_question)
    return _shortened(names)


def _shortened(names: Sequence[str]) -> list[str]:
    """Return each "question - choice" as its choice alone, unless another column has that too."""
    choices = [name.rpartition(_BEFORE_CHOICE)[2] for name in names]
    uses = Counter(choices)
    pairs = zip(names, choices, strict=True)
    return [choice if uses[choice] == 1 else name for name, choice in pairs]
