"""What the values at the top of a column look like."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

NUMBER = re.compile(r"[-+]?(?:\d[\d.,' \u00a0\u202f]*|[.,]\d+)(?:[eE][-+]?\d+)?")
WHOLE = re.compile("[0-9]{1,19}")
FRACTION = re.compile(r"-?\d*+[.,]0*+\d+")
DATE = re.compile(r"(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d))(?:[T ].*)?|\d\d?:\d\d(?::[\d.]+)?")
# From 1979 to 2039: Unix time in seconds or in thousandths of them, and so on. Then a year, or a date in digits.
UNIX_TIME = re.compile(r"0|(?:[3-9]\d{8}|1\d{9}|2[01]\d{8})(?:\d{3}){0,3}(?:[.,]\d+)?|1[.,]\d+[eE]\+?(?:0?9|12)")
CALENDAR = re.compile(r"0|(?:19\d\d|20[0-3]\d)(?:(?:0[1-9]|1[0-2])[0-3]\d(?:\d{4}|\d{6})?)?(?:\.0)?")
ZERO = re.compile(r"0+(?:[.,]0+)?(?:[eE]\+0+)?|false|no|n|f", re.IGNORECASE)
ONE = re.compile(r"1(?:[.,]0+)?(?:[eE]\+0+)?|true|yes|y|t", re.IGNORECASE)


def is_number(text: str) -> bool:
    return bool(NUMBER.fullmatch(text))


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # empty if it has none
    values: list[str] = field(compare=False)  # those that are not empty

    def __str__(self) -> str:
        return repr(self.name) if self.name else f"column {self.index + 1}"

    def all_match(self, pattern: re.Pattern[str]) -> bool:
        return bool(self.values) and all(map(pattern.fullmatch, self.values))

    def shares_values(self, other: Column) -> bool:
        return not set(self.values).isdisjoint(other.values)

    @property
    def is_numeric(self) -> bool:
        """Mostly, so that a typing mistake among weights is reported."""
        return 2 * sum(map(is_number, self.values)) >= max(len(self.values), 1) and not self.all_match(DATE)

    @property
    def is_unique(self) -> bool:
        return len(set(self.values)) == len(self.values)

    @property
    def may_be_times(self) -> bool:
        return any(map(self.all_match, (DATE, UNIX_TIME, CALENDAR))) and set(self.values) != {"0"}

    @property
    def has_fractions(self) -> bool:
        return self.all_match(NUMBER) and any(map(FRACTION.fullmatch, self.values))

    @property
    def has_zeros(self) -> bool:
        return any(map(ZERO.fullmatch, self.values))

    @property
    def is_binary(self) -> bool:
        return bool(self.values) and all(ZERO.fullmatch(text) or ONE.fullmatch(text) for text in self.values)
