"""A sheet of an Excel workbook as a table of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from .._errors import optional
from .._notices import Notice
from .rows import Row, trimmed
from .tables.table import IsHeader, Table
from .text import Source


def is_workbook(source: Source) -> bool:
    return source.head.startswith(b"PK\x03\x04")


def read(source: Source, given: str | None, is_header: IsHeader) -> Table:
    """The sheet with the given name; else the one with a header, or the one that is not empty."""
    openpyxl, file = optional("openpyxl", "xlsx"), io.BytesIO(source.path.read_bytes())
    with source.explaining(".xlsx"), warnings.catch_warnings(action="ignore"):  # of styles, which do not matter here
        source.check_unfolded(sum(entry.file_size for entry in zipfile.ZipFile(file).infolist()))
        pages = {page.title: page for page in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets}
    if given is not None and given not in pages:
        raise source.error(None, Notice("no_such_sheet", given=given, sheets=list(pages)))
    tops = {name: [fields for _, fields in islice(_rows(source, pages[name]), 30)] for name in pages}
    headed, filled = [name for name in tops if any(map(is_header, tops[name]))], list(filter(tops.get, tops))
    names = [given] if given else headed or filled or list(pages)[:1]
    if len(names) != 1:
        raise source.question(None, Notice("which_sheet", names=names), [{"sheet": name} for name in names])
    source.note(Notice("sheet_read", sheet=names[0]))
    return Table.of(source, partial(_rows, source, pages[names[0]]))


def _rows(source: Source, page: Any) -> Iterator[Row]:
    with source.explaining(".xlsx"):
        page.reset_dimensions()  # Some programs record them wrongly.
        for number, cells in enumerate(page.iter_rows(), 1):
            if fields := trimmed(list(map(_shown, cells))):
                yield number, fields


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
