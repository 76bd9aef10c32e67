"""A file's keys, checked. They stay as typed, except whole numbers that a program wrote as fractions."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from .._errors import warn
from .._notices import Notice
from .reading import Reading
from .text import FIELD_LIMIT, Source

KEY_BYTES = 8164  # the longest text, in UTF-8, that Neo4j's index takes
INTEGER = re.compile("[-+]?[0-9]{1,19}")
PLAIN_WHOLE = re.compile("-?(?:0|[1-9][0-9]*)")
FRACTION = re.compile(r"-?(?:0|[1-9][0-9]{0,30})[.,][0-9]{1,30}|-?[0-9](?:[.,][0-9]{1,30})?[eE]\+[0-9]{2}")
ROUNDED = re.compile(r"[1-9][.,][0-9]{2,5}E\+[1-9][0-9]")  # how a spreadsheet saves a long number
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*")
NULLS = frozenset(("null", "NULL", "\\N", "<NA>", "#N/A", "#DIV/0!", "#NAME?", "#NUM!", "#REF!", "#VALUE!"))
MISSING = NULLS | {"NA", "nan", "NaN", "None", "N/A", "n/a", "-", "?"}  # These may be names, but not among numbers.


def whole_number(text: str) -> str | None:
    """`2` for `2.0` and `2.000000e+00`, as pandas and NumPy write ids, and `100000` for R's `1e+05`."""
    if not FRACTION.fullmatch(text) or re.fullmatch("-?[0-9]{1,3},000", text):
        return None
    number = Decimal(text.replace(",", "."))
    return str(int(number)) if number == int(number) else None


def integer(text: str) -> int:
    digits = text if INTEGER.fullmatch(text) else None if ROUNDED.fullmatch(text) else whole_number(text)
    if digits is None or not -(2**63) <= int(digits) < 2**63:
        raise ValueError(text)
    return int(digits)


def checked_key(text: str, is_integer: bool, what: str, source: Source, line: int) -> str | int:
    """`what` is the key's part in its row, such as the source."""
    if not text:
        raise source.error(line, Notice("key_missing", what=what))
    if len(text) > KEY_BYTES // 4 and (len(text) > FIELD_LIMIT or len(text.encode()) > KEY_BYTES):
        raise source.error(line, Notice("key_too_long", what=what, most=FIELD_LIMIT, most_bytes=KEY_BYTES))
    try:
        return integer(text) if is_integer else text
    except ValueError:
        raise source.error(line, Notice("key_not_integer", what=what, text=text[:40])) from None


class Keys:
    """Those of a file of edges."""

    def __init__(self, source: Source, key_type: str | None, reading: Reading) -> None:
        self._source, self._key_type, self._reading = source, key_type, reading
        self._watched = MISSING if key_type is None else frozenset()

    def read(self, text: str, line: int, end: str, prefix: str) -> str | int:
        if text in self._watched:
            self._watched -= {text}
            if text in NULLS or all(map(PLAIN_WHOLE.fullmatch, self._other_keys(0, 1))):
                self._source.guess(Notice("placeholder_key", text=text, place=self._source.place(line)))
        elif self._key_type is None and not text.isalnum() and (whole := whole_number(text)):
            if ROUNDED.fullmatch(text):
                raise self._source.question(line, Notice("key_rounded", text=text), [{"key_type": "text"}])
            text = whole if self._fractions_are_ids else text
        return checked_key(text and prefix + text, self._key_type == "integer", end, self._source, line)

    def _other_keys(self, *sides: int) -> Iterable[str]:
        keys = (entry[1:3][side] for entry in self._reading.entries() for side in sides)
        return (key for key in keys if key and key not in MISSING)

    @cached_property
    def _fractions_are_ids(self) -> bool:
        """They are if their columns hold only whole numbers. Beside `1.5` or `007`, `2.0` is a name."""
        sides = [side for side in (0, 1) if any(map(FRACTION.fullmatch, self._other_keys(side)))]
        are_ids = all(PLAIN_WHOLE.fullmatch(key) or whole_number(key) for key in self._other_keys(*sides))
        if are_ids:
            self._source.guess(Notice("keys_read_as_integers"))
        return are_ids


def folded(key: str) -> str:
    """What is left of a key without its letter case, its Unicode form, odd spaces, a full stop and a number's form."""
    if key.isascii() and key.isalnum():
        return key.lower()
    text = " ".join(unicodedata.normalize("NFKC", key).casefold().split()).removesuffix(".")
    return text.replace(number[1], "") if (number := THOUSANDS.fullmatch(text)) else whole_number(text) or text


def lookalikes(keys: Iterable[str]) -> tuple[str, str] | None:
    """The first two that may be one name spelled in two ways, such as `Ada` and `ada`."""
    spellings: dict[str, str] = {}
    return next(((first, key) for key in keys if (first := spellings.setdefault(folded(key), key)) != key), None)


def warn_of_lookalikes(one: str, other: str) -> None:
    shown = ascii if unicodedata.normalize("NFC", one) == unicodedata.normalize("NFC", other) else repr
    warn(Notice("keys_alike", one=shown(one[:60]), other=shown(other[:60])))
