"""The type of a column that declares none: a way to read it that fits all of its cells, and else text."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from dateutil import parser

from ..._notices import Notice
from .. import headings
from ..keys import MISSING, PLAIN_WHOLE, whole_number
from ..numbers import number
from ..text import Source

# Each with its type, the likeliest first. `whole` is also 2.0, and only says that a column could hold integer keys.
WAYS = {
    **{"long": "long", ".": "double", ",": "double", "boolean": "boolean", "date": "date", "US date": "date"},
    **{"moment": "localdatetime", "US moment": "localdatetime", "zoned": "datetime"},
}
RIVALS = {".": ",", "date": "US date", "moment": "US moment"}
CODE = re.compile(r"[-+]?\d+|[-+]?0\d[\d.,]*")  # as 007, a phone number and a very long id are
NUMBER = re.compile(r"-?(?:\d[\d.,]*|\.|\d[\d \u00a0\u202f]+[.,]\d*)\d(?:[eE][-+]?\d{1,3})?|-?\d[eE][-+]\d\d", re.ASCII)
ISO = re.compile(
    r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(Z|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)?)?", re.ASCII
)
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
SPELLED = re.compile(
    rf"(?:(?P<first>\d\d?)(?P<mark>[-/.])\d\d?(?P=mark)\d{{4}}|\d{{4}}[/.]\d\d?[/.]\d\d?|\d\d?[- ]{MONTH}[- ]\d{{4}}"
    rf"|{MONTH} \d\d?,? \d{{4}})(?P<clock> \d\d?:\d\d(?::\d\d(?:\.\d{{1,6}})?)?(?: ?[ap]m)?)?",
    re.ASCII | re.IGNORECASE,
)
NEARLY_ALL, MOST_FRACTIONS, LONGEST = 0.9, 20_000, 80


@lru_cache(1 << 15)
def readings(text: str) -> dict[str, Any]:
    """The value of a cell in each way that fits it. A date or a time is ISO text."""
    found: dict[str, Any] = {}
    if PLAIN_WHOLE.fullmatch(text) and len(text) <= 20 and abs(int(text)) < 2**63:
        return {"long": int(text), "whole": int(text), ".": float(text), ",": float(text)}
    if text.lower() in ("true", "false", "inf", "-inf", "infinity", "-infinity"):
        return dict.fromkeys(".,", float(text)) if "n" in text else {"boolean": text.lower() == "true"}
    if len(text) > LONGEST:
        return found
    if NUMBER.fullmatch(text) and not CODE.fullmatch(text):
        for mark in ".,":
            with suppress(ValueError):
                found[mark] = number(text, mark)
        if whole := whole_number(text):
            found["whole"] = int(whole)
    with suppress(ValueError, OverflowError):
        if match := ISO.fullmatch(text.partition("[")[0]):
            datetime.datetime.fromisoformat(match[0])
            ways = (
                ["zoned"] if match[2] else ["moment", "US moment", "any moment", *["date", "US date"] * (not match[1])]
            )
            found |= dict.fromkeys(ways if match[2] or match[0] == text else (), text.replace(" ", "T"))
        elif match := SPELLED.fullmatch(text):
            is_ordered = bool(match["first"]) and match["mark"] != "."  # With dots, the day comes first everywhere.
            for order in ("", "US "):
                moment = parser.parse(text, dayfirst=bool(match["first"]) and not (order and is_ordered))
                if not match["first"] or int(match["first"]) == (moment.month if order and is_ordered else moment.day):
                    found[f"{order}moment"] = found["any moment"] = moment.isoformat()
                    found |= {} if match["clock"] else {f"{order}date": moment.date().isoformat()}
    return found


@lru_cache(1 << 15)
def _fit(text: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The ways that fit a cell; and those that it rules out, or in which their rival reads it differently."""
    found = readings(text)
    differing = (f"{way} or" for way, rival in RIVALS.items() if found.get(way) != found.get(rival))
    ways = ("gap",) if text in MISSING else tuple(found) or ("digits",) * bool(CODE.fullmatch(text))
    return ways, () if text in MISSING else (*(way for way in WAYS if way not in found), *differing)


def other_readings(text: str) -> list[Any]:
    """What a load would have stored for this cell, had its column been given another type."""
    return [None] if text in MISSING else list(readings(text).values())


class Inference:
    """What the cells of one column have been seen to fit. Beside values of a type, NA and the like are no values."""

    def __init__(self, name: str) -> None:
        self._name, self._count, self.fitting = name, 0, Counter[str]()
        self._first: dict[str, tuple[Source, int, str]] = {}  # the first cell with each fault
        self._fractions: dict[float, str] = {}  # with their spellings

    def add(self, source: Source, lines: Sequence[int], cells: Sequence[str]) -> None:
        for (ways, faults), count in Counter(map(_fit, filter(None, cells))).items():
            self._count += count * (ways != ("gap",))
            self.fitting.update(dict.fromkeys(ways, count))
            for fault in set(faults) - self._first.keys():
                at = next(i for i, text in enumerate(cells) if text and fault in _fit(text)[1])
                self._first[fault] = source, lines[at], cells[at]
        may_be_codes = self.fits(".") and not (self.fits("long") or headings.has_word(self._name, headings.MEASURES))
        for line, text in zip(lines, cells, strict=True) if may_be_codes else ():  # as 310.10 and 310.1 are
            if "." in text and self._fractions.setdefault(readings(text)["."], text) != text:
                self._first.setdefault("code", (source, line, text))
            if len(self._fractions) > MOST_FRACTIONS:
                self._fractions.popitem()

    def fits(self, way: str) -> bool:
        return 0 < self._count == self.fitting[way]

    def way(self, decimal: str | None, commas_likely: bool) -> str | None:
        """None for text. It warns if few cells keep the column from having a type."""
        way, given = next(filter(self.fits, WAYS), None), {"point": ".", "comma": ",", None: None}[decimal]
        if way is None:
            nearest = max(WAYS, key=self.fitting.__getitem__)
            if not self.fitting["digits"] and self.fitting[nearest] >= NEARLY_ALL * self._count > 0:
                self._doubt(nearest, "mend it")
            elif self.fits("any moment"):
                self._doubt("moment", Notice("iso_dates_advice"))
            return None
        is_open = way in RIVALS and self.fits(RIVALS[way]) and f"{way} or" in self._first
        if is_open and way == ".":
            source, line, text = self._first[". or"]
            if not given and (commas_likely or "," in text):
                raise source.error(line, Notice("ambiguous_number", text=text))
            return given or way
        if is_open:
            return self._doubt(f"{way} or", Notice("iso_dates_advice"))
        if way == "," and not (commas_likely or given == ","):  # 1,2 may be a list.
            return self._doubt(".", Notice("decimal_comma_advice"))
        if way == "." and "code" in self._first:
            return self._doubt("code", Notice("declare_float_advice", heading=f"{self._name}:float"))
        return way

    def _doubt(self, fault: str, remedy: str) -> str | None:
        source, line, text = self._first[fault]
        name, place, heading = self._name, source.place(line), f"{self._name}:string"
        source.guess(Notice("kept_as_text", name=name, place=place, text=text[:40], remedy=remedy, heading=heading))
        return None
