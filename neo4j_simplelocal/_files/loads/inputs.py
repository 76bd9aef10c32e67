"""The files that are one input of a load, as tables under one header."""

from dataclasses import replace
from typing import NamedTuple

from ..._notices import Notice
from ..._options import LoadOptions
from .. import admin
from ..formats import table_of
from ..rows import WHITESPACE
from ..tables.table import IsHeader, Table
from ..text import Source

Part = tuple[str, Table]  # with the name of its input


class Input(NamedTuple):
    name: str  # the labels or the type that stand before `=`; else empty
    paths: list[str]  # Only the first needs a header.


def tables_of(input: Input, options: LoadOptions, is_header: IsHeader) -> list[Table]:
    """All have the delimiter of the first."""
    tables: list[Table] = []
    for path in input.paths:
        source = Source(path, options.encoding, options.quote)
        table = table_of(source, options, is_header)
        has_one_column = any(len(fields) == 1 and is_header(fields) for fields in table.top[:1])
        if has_one_column and table.delimiter == WHITESPACE and not options.delimiter:  # Its keys may hold spaces.
            table = table_of(source, replace(options, delimiter="comma"), is_header)
        options = replace(options, delimiter=table.delimiter or options.delimiter)
        tables.append(table)
    return tables


def under_header(tables: list[Table], row: int | None) -> list[Table]:
    """Each with the header that the first has in this row, or with none."""
    first, others = tables[0] if tables[0].header or row is None else tables[0].headed(row), tables[1:]
    if not first.types and others and others[0].types:
        return [admin.without_deletions(_parquet_under(first, table)) for table in others]
    for i, table in enumerate(others):
        others[i] = table if table.types else replace(table.without_rows(first.header.__eq__), header=first.header)
    return list(map(admin.without_deletions, [first, *others]))


def _parquet_under(heading: Table, table: Table) -> Table:
    """A header's second line names the columns. Without one they go by the header's own names, or by their order."""
    names = heading.top[0] if heading.top else [admin.heading(text).name for text in heading.header]
    if not heading.top and not set(names) <= set(table.header) and len(names) == len(table.header):
        return replace(table, header=heading.header)
    if len(names) != len(heading.header) or not set(names) <= set(table.header):
        raise table.source.error(None, Notice("header_unfit", file=heading.source.name, columns=table.header))
    headings = dict(zip(names, heading.header, strict=True))
    return replace(table, header=[headings.get(name, ":IGNORE") for name in table.header])
