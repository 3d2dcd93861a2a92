"""Find labels that differ only in letter case, spacing or a full stop, within and across tables.

Such *twins* are usually one thing typed twice, but "a" and "A" may well be two nodes. So the user
decides, by the argument `labels` of `read`:

- "merge" gives all twins the spelling that was met first.
- "keep" leaves every label as it is, without a word.
- By default twins stay apart, with a warning. Only those that differ in nothing but the length of
  a gap are merged, since nobody can tell them apart on a screen. So are nodes 7 and 7.0.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import Literal

from stackelberg._base.errors import InputError, shown

LabelPolicy = Literal["merge", "keep"]

Warn = Callable[[int, str], None]
"""Takes the index of a label, and a warning about it."""

_SEPARATOR = "\0"
"""Joins labels, so that one call to a built-in function works on all of them. No text holds it."""

_LABELS_PROBED = 1_000
"""If this many labels at a column's top all differ, it is not worth removing repeats."""

# Between digits a gap or a point has a meaning: 1.5 is not 15.
_GAP_OR_STOP = re.compile(r"[\s.](?:(?<!\d[\s.])|(?!\d))")
# A column of whole numbers with an empty cell is often saved as 7.0, 8.0 and so on.
_ZERO_DECIMALS = re.compile(r"(?<=\d)\.0(?=\0|$)")
_ANY_GAP_OR_STOP = re.compile(r"[\s.]")


def loose_spellings(labels: Collection[str]) -> list[str]:
    """Return each label without what twins differ in.

    >>> loose_spellings(["St. Mary", "st mary", "1.5", "7.0"])
    ['stmary', 'stmary', '1.5', '7']
    """
    written = _SEPARATOR.join(labels)
    joined = written.casefold()
    if _ANY_GAP_OR_STOP.search(joined):
        joined = _GAP_OR_STOP.sub("", _ZERO_DECIMALS.sub("", joined))
    if joined == written:
        return list(labels)
    loose = joined.split(_SEPARATOR)
    if len(loose) == len(labels):
        return loose
    # A cell of a sheet or a frame held the separator.
    return [loose_spellings([label.replace(_SEPARATOR, "")])[0] for label in labels]


class Spellings:
    """The labels of one game that have been met so far.

    Attributes:
        policy: What the user has said about twins, or None.
        kept_apart: For each kind of label, the twins that got a warning and were not merged, each
            with the spelling that was met first.
    """

    def __init__(self, policy: LabelPolicy | None = None) -> None:
        if policy not in (None, "merge", "keep"):
            raise InputError(f"similar labels are to merge or to keep, not {shown(policy)}")
        self.policy = policy
        self.kept_apart: dict[str, dict[str, str]] = defaultdict(dict)
        self._first_by_kind: dict[str, dict[str, str]] = defaultdict(dict)
        """For each kind of label, the first label that had each loose spelling."""
        self._not_indexed: dict[str, Iterable[tuple[str, str]]] = {}
        """Those of a kind's only column so far, to be entered there if a second one comes."""

    def unified(self, kind: str, labels: list[str], warn: Warn) -> list[str]:
        """Return labels with twins merged as the policy says, and warn of the twins.

        Args:
            kind: What the labels name, such as "node". Only labels of one kind are compared.
            labels: A column of labels.
            warn: Gets a warning on the first twin that is merged, and one on the first that is not.
        """
        if self.policy == "keep":
            return labels
        distinct: Collection[str] = labels
        if len(set(labels[:_LABELS_PROBED])) < len(labels[:_LABELS_PROBED]):
            distinct = dict.fromkeys(labels)
        loose_labels = loose_spellings(distinct)
        # Fast path: a million ids have no twins, and are seldom compared with another column.
        is_first = kind not in self._first_by_kind and kind not in self._not_indexed
        if is_first and not _has_twins(distinct, loose_labels):
            self._not_indexed[kind] = zip(loose_labels, list(distinct), strict=True)
            return labels
        first_of = self._first_by_kind[kind]
        first_of.update(self._not_indexed.pop(kind, ()))

        merged = {}
        apart = {}
        for label, loose in zip(distinct, loose_labels, strict=True):
            first = first_of.setdefault(loose, label)
            if first == label or not loose:
                continue
            is_same_node = kind == "node" and loose.isdigit()
            if self.policy == "merge" or is_same_node or label.split() == first.split():
                merged[label] = first
            else:
                apart[label] = first

        if apart:
            self.kept_apart[kind].update(apart)
            label, first = next(iter(apart.items()))
            warn(
                labels.index(label),
                f"{shown(first)} and {shown(label)} differ only in {_difference(first, label)}, "
                f"and count as two labels{_others(apart)}; if they are one, pass `labels='merge'`",
            )
        if merged:
            label, first = next(iter(merged.items()))
            warn(labels.index(label), f"{shown(label)} is read as {shown(first)}{_others(merged)}")
            return [merged.get(label, label) for label in labels]
        return labels


def _has_twins(labels: Collection[str], loose_labels: list[str]) -> bool:
    if loose_labels == labels:
        return False
    spellings = len(set(loose_labels))
    return spellings < len(labels) and spellings < len(set(labels))


def _difference(one: str, other: str) -> str:
    if one.casefold() == other.casefold():
        return "case"
    return "case, spacing or a full stop"


def _others(twins: Collection[str]) -> str:
    if len(twins) == 1:
        return ""
    return f" (one of {len(twins):,} such pairs)"
