"""What the values at the top of a column say about it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

NUMBER = re.compile(r"[-+]?(?:\d[\d.,' \u00a0\u202f]*|[.,]\d+)(?:[eE][-+]?\d+)?")
WHOLE = re.compile("[0-9]{1,19}")
DECIMAL = re.compile(r"-?\d*+(?:[.,]\d+)?")
NOT_WHOLE = re.compile(r"-?\d*+[.,]0*+\d+")
DATE = re.compile(r"(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d))(?:[T ].*)?|\d\d?:\d\d(?::[\d.]+)?")
# From 1979 to 2039: Unix time in seconds or in thousandths of them, and so on. Then a year, or a date in digits.
UNIX_TIME = re.compile(r"(?:[3-9]\d{8}|1\d{9}|2[01]\d{8})(?:\d{3}){0,3}(?:[.,]\d+)?|1[.,]\d+[eE]\+?(?:0?9|12)")
CALENDAR = re.compile(r"(?:19\d\d|20[0-3]\d)(?:(?:0[1-9]|1[0-2])[0-3]\d(?:\d{4}|\d{6})?)?(?:\.0)?")
ZERO = re.compile(r"0+(?:[.,]0+)?(?:[eE]\+0+)?|false|no|n|f", re.IGNORECASE)
ONE = re.compile(r"1(?:[.,]0+)?(?:[eE]\+0+)?|true|yes|y|t", re.IGNORECASE)
GROUPED = re.compile(r"\d{1,3}([.,' \u00a0\u202f])\d{3}(?:\1\d{3})+")
FEWEST_TICKS = 8  # Fewer values may be in order by chance.


def _ungrouped(text: str) -> str:
    return re.sub(r"\D", "", text) if GROUPED.fullmatch(text) else text


def is_number(text: str) -> bool:
    return bool(NUMBER.fullmatch(text))


def counts_up(values: list[str]) -> bool:
    """From 0 or from 1."""
    return any(values == [str(first + i) for i in range(len(values))] for first in (0, 1))


def shape(text: str) -> str:
    """`Aa_a0` for `Service_provider12`."""
    classes = ("0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in text[:100])
    return re.sub(r"(.)\1+", r"\1", "".join(classes))


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # empty if it has none
    values: list[str] = field(compare=False)  # those that are not empty
    rows: int

    def __str__(self) -> str:
        return repr(self.name) if self.name else f"column {self.index + 1}"

    def all_match(self, pattern: re.Pattern[str]) -> bool:
        return bool(self.values) and all(map(pattern.fullmatch, self.distinct))

    def shares_values(self, other: Column) -> bool:
        return not self.distinct.isdisjoint(other.distinct)

    def overlap(self, other: Column) -> float:
        """The share of their values that both have."""
        return len(self.distinct & other.distinct) / max(len(self.distinct | other.distinct), 1)

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.values)

    @cached_property
    def is_numeric(self) -> bool:
        """Mostly, so that a typing mistake among weights is reported."""
        return 2 * sum(map(is_number, self.values)) >= max(len(self.values), 1) and not self.is_dates

    @property
    def is_full(self) -> bool:
        return len(self.values) == self.rows

    @property
    def is_unique(self) -> bool:
        return len(self.distinct) == self.rows

    @property
    def is_dates(self) -> bool:
        return self.all_match(DATE)

    @property
    def is_directions(self) -> bool:
        """As Gephi's column Type is."""
        return {text.lower() for text in self.distinct} <= {"directed", "undirected"}

    @property
    def may_be_times(self) -> bool:
        """Where a time is unknown, it is often 0."""
        known = [_ungrouped(text) for text in self.distinct if not ZERO.fullmatch(text)]
        return self.is_dates or (bool(known) and any(all(map(form.fullmatch, known)) for form in (UNIX_TIME, CALENDAR)))

    @property
    def rises(self) -> bool:
        """Whether it has whole numbers, each at least the one above it, as a log's clock has."""
        if len(self.distinct) < FEWEST_TICKS or not self.all_match(WHOLE):
            return False
        return all(int(above) <= int(below) for above, below in pairwise(self.values))

    @property
    def counts_rows(self) -> bool:
        return self.is_full and counts_up(self.values)

    @property
    def has_zeros(self) -> bool:
        return any(map(ZERO.fullmatch, self.distinct))

    @property
    def has_fractions(self) -> bool:
        """Whether it has only numbers, and some that are not whole."""
        return self.all_match(DECIMAL) and any(map(NOT_WHOLE.fullmatch, self.distinct))

    @property
    def is_binary(self) -> bool:
        return bool(self.values) and all(ZERO.fullmatch(text) or ONE.fullmatch(text) for text in self.distinct)
