"""A sheet of an Excel workbook as a table of text."""

from __future__ import annotations

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import Any

from .._errors import SimpleLocalError, optional
from .._notices import Notice
from .questions import Question
from .rows import IsHeader, Row, trimmed
from .tables.table import Table
from .text import Source


def is_workbook(source: Source) -> bool:
    return source.head.startswith(b"PK\x03\x04")


@contextmanager
def open_sheet(source: Source, given: str | None, is_header: IsHeader) -> Iterator[Table]:
    """The sheet with the given name, or else the likeliest."""
    openpyxl = optional("openpyxl", "xlsx")
    with source.open() as file:
        with _explaining_damage(source):
            source.check_unpacked(sum(entry.file_size for entry in zipfile.ZipFile(file).infolist()))
            with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        with closing(book):
            yield Table.of(source, partial(_rows, source, book, _choose_sheet(source, book, given, is_header)))


def _choose_sheet(source: Source, book: Any, given: str | None, is_header: IsHeader) -> str:
    sheets = [page.title for page in book.worksheets]
    if given is not None and given not in sheets:
        raise source.error(None, Notice("no_such_sheet", given=given, sheets=sheets))
    names = [given] if given else _likeliest(source, book, sheets, is_header)
    if len(names) != 1:
        raise Question(source, None, Notice("which_sheet", names=names), [{"sheet": name} for name in names])
    source.note(Notice("sheet_read", sheet=names[0]))
    return names[0]


def _likeliest(source: Source, book: Any, sheets: list[str], is_header: IsHeader) -> list[str]:
    """Those with a header, else those that are not empty, else the first."""
    tops = {name: [fields for _, fields in islice(_rows(source, book, name), 30)] for name in sheets}
    headed = [name for name in sheets if any(map(is_header, tops[name]))]
    filled = [name for name in sheets if tops[name]]
    return headed or filled or sheets[:1]


def _rows(source: Source, book: Any, sheet: str) -> Iterator[Row]:
    with _explaining_damage(source):
        page = book[sheet]
        page.reset_dimensions()  # Some programs record them wrongly.
        for number, cells in enumerate(page.iter_rows(), 1):
            if fields := trimmed(list(map(_shown, cells))):
                yield number, fields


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
