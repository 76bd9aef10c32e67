"""The sheets of an Excel workbook as numbered rows of trimmed fields."""

from __future__ import annotations

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from .._errors import SimpleLocalError, optional
from .._notices import Notice
from .questions import Question
from .rows import IsHeader, Row, trimmed
from .text import Source


def is_workbook(source: Source) -> bool:
    return source.head.startswith(b"PK\x03\x04")


@contextmanager
def open_workbook(source: Source) -> Iterator[Workbook]:
    openpyxl = optional("openpyxl", "xlsx")
    with source.open() as file:
        with _explaining_damage(source):
            source.check_unpacked(sum(entry.file_size for entry in zipfile.ZipFile(file).infolist()))
            with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        with closing(book):
            yield Workbook(source, book)


class Workbook:
    def __init__(self, source: Source, book: Any) -> None:
        self._source, self._book = source, book

    def choose_sheet(self, given: str | None, is_header: IsHeader) -> str:
        sheets = [page.title for page in self._book.worksheets]
        if given is not None and given not in sheets:
            raise self._source.error(None, Notice("no_such_sheet", given=given, sheets=sheets))
        names = [given] if given else self._likeliest(sheets, is_header)
        if len(names) != 1:
            raise Question(self._source, None, Notice("which_sheet", names=names), [{"sheet": name} for name in names])
        self._source.note(Notice("sheet_read", sheet=names[0]))
        return names[0]

    def rows(self, sheet: str) -> Iterator[Row]:
        with _explaining_damage(self._source):
            page = self._book[sheet]
            page.reset_dimensions()  # Some programs record them wrongly.
            for number, cells in enumerate(page.iter_rows(), 1):
                if fields := trimmed(list(map(_shown, cells))):
                    yield number, fields

    def _likeliest(self, sheets: list[str], is_header: IsHeader) -> list[str]:
        """Those with a header, else those that are not empty, else the first."""
        tops = {name: [fields for _, fields in islice(self.rows(name), 30)] for name in sheets}
        headed = [name for name in sheets if any(map(is_header, tops[name]))]
        filled = [name for name in sheets if tops[name]]
        return headed or filled or sheets[:1]


@contextmanager
def _explaining_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except SimpleLocalError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise.
        raise source.error(None, Notice("unreadable_workbook", error=error)) from None


def _shown(cell: Any) -> str:
    """A cell as its owner sees it: 7 and not 7.0, or 007 if it is formatted so."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and abs(value) < 2**53 and value == int(value):
        digits = cell.number_format if re.fullmatch("0{1,30}", cell.number_format or "") else ""
        return str(int(value)).zfill(len(digits))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)
