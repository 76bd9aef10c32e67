"""Weights as people write them, with a decimal point or a decimal comma."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable

from .._notices import Notice
from .questions import Question
from .text import FIELD_LIMIT, Source

EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # a fraction, or thousands
FORMS = {
    mark: re.compile(
        rf"\+?(?:\d*|[1-9]\d{{0,2}}(?:[{group}' \u00a0\u202f’]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII
    )
    for mark, group in (".,", ",.")
}


class Weights:
    """Reads a file's weights. `column` gives them all again, for when only the others can settle what one means."""

    def __init__(
        self,
        source: Source,
        decimal: str | None,
        default: float | None,
        column: Callable[[], Iterable[str]] = tuple,
        commas_likely: bool = False,
    ) -> None:
        self._source, self._default, self._column, self._commas_likely = source, default, column, commas_likely
        self._mark = {"point": ".", "comma": ",", None: None}[decimal]

    def read(self, text: str, line: int) -> float:
        if not text:
            if self._default is None:
                raise self._source.error(line, Notice("weight_missing_in_file"))
            return self._default
        if self._mark is None and ("," in text or "." in text):
            self._mark = self._settle(text, line)
        mark, weight = self._mark or ".", math.nan
        if len(text) < 20 and text.isascii() and text.replace(mark, "", 1).isdigit():  # as nearly all are
            return float(text.replace(",", "."))
        if len(text) <= FIELD_LIMIT and FORMS[mark].fullmatch(text):
            digits = re.sub(rf"[^\deE+{mark}-]", "", text)
            weight = float(digits.replace(",", ".")) if re.match(r"\+?[.,]?\d", digits) else math.nan
        if not math.isfinite(weight):
            marks = Notice("one_decimal_mark_advice") if re.fullmatch(r"[\d.,]+", text) else ""
            raise self._source.error(line, Notice("bad_weight_in_file", text=text[:40], marks=marks))
        return weight

    def _settle(self, text: str, line: int) -> str:
        if "," not in text and not self._commas_likely:
            return "."
        mark = mark_of(text) or next(filter(None, map(mark_of, self._column())), None)
        if mark is None and EITHER.fullmatch(text):
            answers = [{"decimal": "point"}, {"decimal": "comma"}]
            raise Question(self._source, line, Notice("ambiguous_number", text=text), answers)
        if mark == ",":
            self._source.note(Notice("decimal_comma_found"))
        return mark or "."


def mark_of(text: str) -> str | None:
    """The decimal mark, if only one reading of the text is a number."""
    fitting = [mark for mark, form in FORMS.items() if form.fullmatch(text[:FIELD_LIMIT].lstrip("-"))]
    return fitting[0] if len(fitting) == 1 else None
