"""APOC's CSV export, which has nodes and relationships in one table."""

from __future__ import annotations

from collections.abc import Iterator

from ..._notices import Notice
from ..._options import FileOptions
from ..documents import attributes
from ..documents.attributes import Element
from ..headings import untyped
from ..reading import Reading
from .table import Table


def fits(table: Table) -> bool:
    return {"_id", "_start", "_end"} <= set(_names(table))


def _names(table: Table) -> list[str]:
    return [name.lower() if name.startswith("_") else name for name in map(untyped, table.header)]


def read(table: Table, options: FileOptions) -> Reading:
    names = _names(table)
    key, start, end = map(names.index, ("_id", "_start", "_end"))

    def elements() -> Iterator[Element]:
        for line, fields in table.rows():
            if len(fields) > len(names):
                raise table.source.error(line, Notice("apoc_field_count", count=len(fields), total=len(names)))
            fields = fields + [""] * (len(names) - len(fields))
            # A node's property and a relationship's may have the same name, and then a column each.
            values = {name: text for name, text in zip(names, fields, strict=True) if text}
            for name in ("_id", "_start", "_end"):
                values.pop(name, None)
            is_node = not (fields[start] or fields[end])
            yield (line, fields[key], None, values) if is_node else (line, fields[start], fields[end], values)

    return attributes.read(table.source, options, attributes.APOC, elements())
