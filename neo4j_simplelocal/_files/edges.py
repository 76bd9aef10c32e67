"""An edge list in any supported format, as a stream of checked edges. The format is told from the content."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import islice
from os import PathLike
from typing import Any, NamedTuple

from . import columns, graphml, rows
from .graphml import Entry
from .numbers import Weights
from .text import FIELD_LIMIT, STRAY, Source
from .weights import is_unweighted
from .workbook import is_workbook, open_workbook


class Edge(NamedTuple):
    source: str | int
    target: str | int | None  # None: a node that is only declared
    weight: float | None  # None: the file has no weights


def read_edges(path: str | PathLike[str], options: Mapping[str, Any]) -> Iterator[Edge]:
    """`options` are those of `_options.FILE`, checked."""
    source = Source(path, options["encoding"])
    reader = _reader_for(source)
    as_integer, empty = options["key_type"] == "integer", True

    def key(text: str, line: int, end: str) -> str | int:
        if not text:
            raise source.error(line, f"the {end} is missing. Each edge needs a source and a target.")
        if len(text) > FIELD_LIMIT:
            raise source.error(line, f"the {end} is longer than {FIELD_LIMIT:,} characters. Is this the right column?")
        if not as_integer:
            return text
        if not re.fullmatch("[-+]?[0-9]{1,19}", text) or abs(int(text)) >= 2**63:
            raise source.error(line, f"the {end} {text[:40]!r} is no 64-bit integer. Leave `key_type` as text.")
        return int(text)

    for line, tail, head, weight in reader(source, options):
        empty = empty and head is None
        yield Edge(key(tail, line, "source"), None if head is None else key(head, line, "target"), weight)
    if empty:
        raise source.error(None, "it has no edges. Is this the right file?")


def _reader_for(source: Source) -> Callable[[Source, Mapping[str, Any]], Iterator[Entry]]:
    start = source.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()  # in any encoding
    if start.startswith((b"<?xml", b"<graphml", b"<!")):
        return graphml.entries
    if start.startswith(b"%%matrixmarket"):
        return _matrix
    return _workbook if is_workbook(source) else _delimited


def _workbook(source: Source, options: Mapping[str, Any]) -> Iterator[Entry]:
    with open_workbook(source) as workbook:
        sheet = workbook.choose_sheet(options["sheet"], partial(columns.is_header, options))
        yield from _table(source, options, partial(workbook.rows, sheet), commas_likely=False)


def _delimited(source: Source, options: Mapping[str, Any]) -> Iterator[Entry]:
    delimiter = rows.find_delimiter(source, options["delimiter"], partial(columns.is_header, options))
    source.note(f"fields are separated by {'whitespace' if delimiter == rows.WHITESPACE else repr(delimiter)}")
    return _table(source, options, partial(rows.delimited, source, delimiter), commas_likely=delimiter == ";")


def _table(
    source: Source, options: Mapping[str, Any], table: Callable[[], Iterator[rows.Row]], commas_likely: bool
) -> Iterator[Entry]:
    """`table` gives the rows from the first, as often as it is called."""
    layout = columns.layout(source, list(islice(table(), rows.SAMPLE)), options)
    (tail, head), column, width = layout.ends, layout.weight, layout.width

    def body() -> Iterator[rows.Row]:
        for line, fields in table():
            if line >= layout.first_line and fields != layout.header:  # Joined exports repeat their header.
                if len(fields) > width:
                    raise source.error(
                        line, f"it has {len(fields)} fields, not {width}. Quote a field that holds the `delimiter`."
                    )
                yield line, fields + [""] * (width - len(fields)) if len(fields) < width else fields

    def all_weights() -> Iterator[str]:
        return (fields[column or 0] for _, fields in body())

    weights = Weights(source, options["decimal"], options["default_weight"], all_weights, commas_likely)
    for line, fields in body():
        yield line, fields[tail], fields[head], None if column is None else weights.read(fields[column], line)


def _matrix(source: Source, options: Mapping[str, Any]) -> Iterator[Entry]:
    """Matrix Market. SciPy's reader would hold the whole matrix, and mirror the entries of a symmetric one."""
    banner = next(line for line in source.lines() if line.strip(STRAY)).lower().split()
    if banner[1:3] != ["matrix", "coordinate"] or banner[3:4] not in (["real"], ["double"], ["integer"], ["pattern"]):
        raise source.error(1, "only a coordinate matrix of real, integer or pattern entries is a graph.")
    if banner[4:] not in ([], ["general"], ["symmetric"]):
        raise source.error(1, "only a general or symmetric matrix is a graph.")
    table, width = rows.delimited(source, rows.WHITESPACE), 2 if banner[3] == "pattern" else 3
    line, sizes = next(table, (1, []))
    if len(sizes) != 3 or not all(re.fullmatch("[0-9]{1,18}", size) for size in sizes) or sizes[0] != sizes[1]:
        raise source.error(line, "this must give the rows, columns and entries of a square matrix.")
    weights, count = Weights(source, "point", None), 0
    weighted = width == 3 and not is_unweighted(options)
    for line, fields in table:
        ends = [int(field) if re.fullmatch("[0-9]{1,18}", field) else 0 for field in fields[:2]]
        if len(fields) != width or not all(1 <= end <= int(sizes[0]) for end in ends):
            raise source.error(line, f"an entry needs {width} fields, the first two from 1 to {sizes[0]}.")
        count += 1
        yield line, str(ends[0]), str(ends[1]), weights.read(fields[2], line) if weighted else None
    if count != int(sizes[2]):
        raise source.error(line, f"it ends after {count:,} entries, but declares {int(sizes[2]):,}. Copy it again.")
