"""Weights as people write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from .._notices import Notice
from .text import FIELD_LIMIT, Source

EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # a fraction, or thousands
FORMS = {
    mark: re.compile(
        rf"\+?(?:\d*|[1-9]\d{{0,2}}(?:[{group}' \u00a0\u202f’]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}


@dataclass
class Weights:
    """Reads a file's weights."""

    source: Source
    decimal: str | None  # None: the first weight with a mark settles it
    default: float | None
    column: Callable[[], Iterable[str]] = tuple  # all of them, for when only the others can say what one means
    commas_likely: bool = False

    def read(self, text: str, line: int) -> float:
        if not text:
            if self.default is None:
                raise self.source.error(line, Notice("weight_missing_in_file"))
            return self.default
        if self.decimal is None and ("," in text or "." in text):
            self.decimal = "comma" if self._settle(text, line) == "," else "point"
        mark, weight = "," if self.decimal == "comma" else ".", math.nan
        if len(text) < 20 and text.isascii() and text.replace(mark, "", 1).isdigit():  # as nearly all are
            return float(text.replace(",", "."))
        with suppress(ValueError):
            weight = number(text, mark)
        if not 0 <= weight < math.inf:
            marks = Notice("one_decimal_mark_advice") if re.fullmatch(r"[\d.,]+", text) else ""
            raise self.source.error(line, Notice("bad_weight_in_file", text=text[:40], marks=marks))
        return weight

    def _settle(self, text: str, line: int) -> str:
        if "," not in text and not self.commas_likely:
            return "."
        mark = mark_of(text) or next(filter(None, map(mark_of, self.column())), None)
        if mark is None and EITHER.fullmatch(text):
            answers = [{"decimal": "point"}, {"decimal": "comma"}]
            raise self.source.question(line, Notice("ambiguous_number", text=text), answers)
        if mark == ",":
            self.source.note(Notice("decimal_comma_found"))
        return mark or "."


def mark_of(text: str) -> str | None:
    """The decimal mark, if only one reading of the text is a number."""
    fitting = [mark for mark, form in FORMS.items() if form.fullmatch(text[:FIELD_LIMIT].lstrip("-"))]
    return fitting[0] if len(fitting) == 1 else None


def number(text: str, mark: str) -> float:
    if len(text) > FIELD_LIMIT or not FORMS[mark].fullmatch(text.removeprefix("-")):
        raise ValueError(text)
    return float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
