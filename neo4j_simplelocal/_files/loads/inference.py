"""The type of a column that declares none: the one that all of its cells have, and else text."""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from ..._notices import Notice
from ..keys import MISSING
from ..numbers import EITHER, mark_of
from ..text import Source
from .dates import ORDERS, in_iso
from .values import TYPES

CLOCK = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?"
FORMS = re.compile(
    r"(?P<long>0|-?[1-9]\d{0,18})"
    r"|(?P<code>[-+]?\d+|[-+]?0\d[\d.,]*)"  # as 007, a phone number and a very long id are
    r"|(?P<double>-?(?:\d[\d.,]*|\.)\d(?:[eE][-+]?\d{1,3})?|-?\d[eE][-+]\d\d|-?[Ii]nf(?:inity)?)"
    r"|(?P<boolean>[Tt]rue|[Ff]alse|TRUE|FALSE)"
    r"|(?P<date>\d{4}-\d\d-\d\d)"
    rf"|(?P<localdatetime>{CLOCK})"
    rf"|(?P<datetime>{CLOCK}(?:Z|[-+]\d\d(?::?\d\d)?)(?:\[[\w/+-]+\])?)",
    re.ASCII,
)
LONGEST = 80  # characters in any of those forms
NUMBERS = {"long", ".", ",", "either .", "either ,"}
MOMENTS = {"date", "localdatetime"}
NO_VALUES = MISSING - {"inf", "Inf"}
NEARLY_ALL = 0.9


class Cell(NamedTuple):
    source: Source
    line: int
    text: str


@lru_cache(1 << 14)
def _form(text: str) -> str:
    """A type's name, or a fraction's decimal mark, or `code`, `missing` or `string`."""
    match = FORMS.fullmatch(text)
    if match is None:
        return "missing" if text in NO_VALUES else _form_of_date(text)
    form = str(match.lastgroup)
    if form == "double":
        if EITHER.fullmatch(text):
            return f"either {text[-4]}"
        return mark_of(text) or (_form_of_date(text) if "," in text or "." in text else ".")
    try:
        TYPES.get(form, TYPES["string"]).read(text, {})
    except ValueError:
        return "code" if form == "long" else "string"
    return form


def _form_of_date(text: str) -> str:
    """Such as `date/day first`, or `date/either` if both orders make a date of it, and they differ."""
    readings = {order: in_iso(text, order) for order in ORDERS} if text[-1].isdigit() else {}
    valid = {iso: order for order, iso in readings.items() if iso != text and _form(iso) in MOMENTS}
    if not valid:
        return "string"
    order = "any" if len(set(readings.values())) == 1 else "either" if len(valid) > 1 else min(valid.values())
    return f"{_form(min(valid))}/{order}"


class Forms:
    """What the cells of one column look like."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._counts: Counter[str] = Counter()
        self._first: dict[str, Cell] = {}

    def add(self, source: Source, line: int, text: str) -> None:
        form = _form(text) if len(text) <= LONGEST else "string"
        self._counts[form] += 1
        if form not in self._first:
            self._first[form] = Cell(source, line, text)

    @property
    def has_gaps(self) -> bool:
        return "missing" in self._counts

    def type(self, decimal: str | None, commas_likely: bool) -> tuple[str, dict[str, str]]:
        """Its name and its settings. Beside values of a type, NA and the like are no values."""
        forms = set(self._counts) - {"missing"}
        kinds, orders = ({form.partition("/")[part] for form in forms} for part in (0, 2))
        if kinds and kinds <= MOMENTS:  # A spreadsheet shows no time at midnight.
            shown = orders.intersection(ORDERS)
            if len(shown) > 1 or ("either" in orders and not shown):
                return "string", {}
            return max(kinds), {"order": min(shown or ORDERS)} if any(orders) else {}
        if len(forms) == 1 and forms <= TYPES.keys():
            return forms.pop(), {}
        if forms and forms <= NUMBERS and (mark := self._mark(forms, decimal, commas_likely)):
            return "double", {"decimal": mark}
        return "string", {}

    def _mark(self, forms: set[str], decimal: str | None, commas_likely: bool) -> str | None:
        given = {"point": ".", "comma": ",", None: None}[decimal]
        shown = forms & {".", ","}
        if len(shown) > 1 or (shown == {","} and not (commas_likely or given == ",")):  # 1,2 may be a list.
            return None
        if shown or given:
            return shown.pop() if shown else given
        if not commas_likely and "either ," not in forms:
            return "."
        source, line, text = self._first.get("either ,") or self._first["either ."]
        raise source.error(line, Notice("ambiguous_number", text=text))

    def doubt_text(self) -> None:
        """Warn if few cells keep the column from having a type."""
        numbers = sum(self._counts[form] for form in NUMBERS)
        moments = sum(self._counts[form] for form in self._counts if form.partition("/")[0] in (*MOMENTS, "datetime"))
        present = self._counts.total() - self._counts["missing"]
        if "code" in self._counts or max(numbers, moments) < NEARLY_ALL * present:
            return
        if forms := [form for form, _ in self._counts.most_common() if form != "missing"]:
            source, line, text = self._first["string" if "string" in forms else "," if "," in forms else forms[-1]]
            remedy = Notice("iso_dates_advice") if moments > numbers else "mend it"
            if "," in forms and set(forms) <= NUMBERS - {"."}:
                remedy = Notice("decimal_comma_advice")
            name, place, heading = self._name, source.place(line), f"{self._name}:string"
            source.guess(
                Notice("column_kept_as_text", name=name, place=place, text=text[:40], remedy=remedy, heading=heading)
            )
