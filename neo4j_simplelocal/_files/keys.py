"""A file's keys, checked. They stay as typed, except whole numbers that a program wrote as fractions."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import cached_property

from .._notices import Notice
from .questions import Question
from .reading import Reading
from .text import FIELD_LIMIT, Source

INTEGER = re.compile("[-+]?[0-9]{1,19}")
PLAIN_WHOLE = re.compile("-?(?:0|[1-9][0-9]*)")
FRACTION = re.compile(r"-?(?:0|[1-9][0-9]*)[.,][0-9]+|-?[0-9](?:[.,][0-9]+)?[eE]\+[0-9]{2}")
ROUNDED = re.compile(r"[1-9][.,][0-9]{2,5}E\+[1-9][0-9]")  # how a spreadsheet saves a long number
NULLS = frozenset(("null", "NULL", "\\N", "<NA>", "#N/A", "#DIV/0!", "#NAME?", "#NUM!", "#REF!", "#VALUE!"))
# These may well be names, but not among numbers.
MISSING = NULLS | {"NA", "nan", "NaN", "None", "N/A", "n/a", "inf", "Inf", "-", "?"}
SHORT = FIELD_LIMIT // 4  # so many characters are within every limit


def whole_number(text: str) -> str | None:
    """`2` for `2.0` and `2.000000e+00`, as pandas and NumPy write ids, and `100000` for R's `1e+05`."""
    if len(text) > SHORT or not FRACTION.fullmatch(text):
        return None
    number = Decimal(text.replace(",", "."))
    is_thousands = re.fullmatch("-?[0-9]{1,3},000", text)
    return str(int(number)) if number == int(number) and not is_thousands else None


class Keys:
    def __init__(self, source: Source, key_type: str | None, reading: Reading, most_bytes: int | None) -> None:
        self._source, self._key_type, self._reading, self._most_bytes = source, key_type, reading, most_bytes
        self._watched = MISSING if key_type is None else frozenset()

    def read(self, text: str, line: int, end: str, prefix: str) -> str | int:
        if not 0 < len(text) <= SHORT:
            self._check_length(text and prefix + text, line, end)
        if self._key_type == "integer":
            return self._integer(text, line, end)
        if text in self._watched:
            self._warn_of_missing(text, line)
        elif self._key_type is None and not text.isalnum() and (whole := whole_number(text)):
            self._refuse_rounded(text, line)
            text = whole if self._fractions_are_ids else text
        return prefix + text

    def _check_length(self, text: str, line: int, end: str) -> None:
        if not text:
            raise self._source.error(line, Notice("edge_end_missing", end=end))
        if len(text) > FIELD_LIMIT:
            raise self._source.error(line, Notice("key_too_long", end=end, most=FIELD_LIMIT))
        if self._most_bytes and (size := len(text.encode())) > self._most_bytes:
            raise self._source.error(line, Notice("end_too_large", end=end, size=size, most=self._most_bytes))

    def _integer(self, text: str, line: int, end: str) -> int:
        digits = text if INTEGER.fullmatch(text) else whole_number(text)
        if digits is None or abs(int(digits)) >= 2**63 or (digits is not text and ROUNDED.fullmatch(text)):
            raise self._source.error(line, Notice("end_not_integer", end=end, text=text[:40]))
        return int(digits)

    def _refuse_rounded(self, text: str, line: int) -> None:
        if ROUNDED.fullmatch(text):
            raise Question(self._source, line, Notice("key_rounded", text=text), [{"key_type": "text"}])

    @cached_property
    def _fractions_are_ids(self) -> bool:
        """They are if their columns hold only whole numbers. Beside `1.5` or `007`, `2.0` is a name."""
        example, has_fractions, has_names = "", [False, False], [False, False]
        for _, tail, head, _, _ in self._reading.entries():
            for side, key in enumerate((tail, head)):
                if not key or PLAIN_WHOLE.fullmatch(key) or key in MISSING:
                    continue
                if whole_number(key):
                    example, has_fractions[side] = example or key, True
                elif FRACTION.fullmatch(key):
                    return False
                else:
                    has_names[side] = True
                if has_fractions[side] and has_names[side]:
                    return False
        self._source.guess(Notice("keys_read_as_integers", example=example, number=whole_number(example)))
        return True

    def _warn_of_missing(self, text: str, line: int) -> None:
        self._watched -= {text}
        if text in NULLS or self._all_are_numbers:
            where = f" on {self._source.place(line)}" if line else ""
            self._source.guess(Notice("placeholder_key", text=text, where=where))

    @cached_property
    def _all_are_numbers(self) -> bool:
        keys = (key for entry in self._reading.entries() for key in entry[1:3] if key and key not in MISSING)
        return all(PLAIN_WHOLE.fullmatch(key) or whole_number(key) for key in keys)
