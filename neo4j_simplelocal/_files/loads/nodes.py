"""Tables of nodes: which column holds their ids, which their labels, and each row as a node."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ..._errors import listing
from ..._options import DEFAULT_KEY, DEFAULT_LABEL, as_arguments
from .. import admin, headings
from ..keys import whole_number
from ..reading import Options
from ..tables.cells import Column, is_number
from ..tables.table import Table
from ..text import FIELD_LIMIT, Source
from .properties import Properties, full_rows, gaps_in, headings_of, values_of
from .register import Found, Kind, Register
from .values import integer

KEY_BYTES = 8164  # the longest text, in UTF-8, that Neo4j's index takes
TITLE_ROWS = 10
FEW_LABELS = 10  # So many may each be on one node.
LABEL_NAMES = ("label", "labels", "nodelabel", "nodelabels")
CLASS_NAMES = ("type", "kind", "category", "class", "nodetype", "entitytype")


def is_header(fields: list[str]) -> bool:
    return any(_is_called_key(name) for name in fields[: headings.MOST_NAMES])


def _is_called_key(name: str) -> bool:
    return admin.heading(name).type == "id" or (headings.is_known(name) and headings.has_word(name, headings.KEYS))


def header_row(table: Table) -> int:
    """The first that is as full as the rows below it, so that a title is passed over."""
    if not table.sample:
        raise table.source.error(None, "it is empty. A file of nodes needs a header.")
    top = table.top[:TITLE_ROWS]
    full = next(row for row, fields in enumerate(top) if is_header(fields) or len(fields) >= min(2, max(map(len, top))))
    below_a_title = (row for row in range(full, len(top)) if is_header(top[row]) and len(top[row]) > len(top[full]))
    row = full if is_header(top[full]) else next(below_a_title, full)
    if any(map(is_number, top[row])) and not is_header(top[row]):
        problem = "a file of nodes needs a header, such as id,name. Add one, or give it apart: header.csv,nodes.csv."
        raise table.source.error(table.sample[row][0], problem)
    return row


def label_columns(table: Table, options: Options) -> list[int]:
    if (options["label_column"] or "").lower() == "none":
        return []
    if given := table.chosen(options, "label_column"):
        return [given.index]
    if marked := admin.columns_of(table, "label") + admin.columns_of(table, "+label"):
        return marked
    if admin.columns_of(table, "id"):
        return []
    named = [column for column in table.columns if headings.plain(column.name) in LABEL_NAMES]
    return [column.index for column in named if not _holds_captions(table, column)][:1]


def _holds_captions(table: Table, column: Column) -> bool:
    """As Gephi's `Label` does, which is what a node is called; or classes, as numbers."""
    if column.name.startswith("~") or not column.values:
        return not column.values and table.is_all_sampled
    is_copy = any(other.values == column.values for other in table.columns if other != column)
    is_varied = 2 * len(column.distinct) > column.rows
    if column.is_numeric or (is_varied and (is_copy or table.header[:2] == ["Id", "Label"])):
        return True
    labels = {label for text in column.distinct for label in _labels(text)}
    are_many = len(labels) > max(FEW_LABELS, column.rows // 4)
    if are_captions := are_many or (is_varied and any(" " in label for label in labels)):
        table.source.guess(
            f"{column} was taken for captions, and kept as a property. Give `label_column`: it, or none."
        )
    return are_captions


def _labels(text: str) -> list[str]:
    """Of `A;B`, and of how APOC, Neo4j Browser and Parquet write several: `:A:B` and `["A", "B"]`."""
    if text.startswith("[") and text.endswith("]"):
        return [name for part in text[1:-1].split(",") if (name := part.strip(" '\""))]
    return [name for part in re.split(":" if text.startswith(":") else "[;|]", text) if (name := part.strip())]


def id_columns(tables: Sequence[Table], options: Options, ends: set[str], is_alone: bool) -> list[int]:
    """`ends` has some of the ids that relationships name. Among several kinds of table, it may have none of these."""
    table = tables[0]
    if given := table.chosen(options, "key_column"):
        return [given.index]
    if marked := admin.columns_of(table, "id"):
        return marked

    names = {column: heading.name for column, heading in zip(table.columns, headings_of(table), strict=False)}
    called_id = [column for column, name in names.items() if headings.plain(name) == "id"][:1]
    given_key = [column for column, name in names.items() if name == options["key_property"]]
    called_keys = [column for column, name in names.items() if headings.has_word(name, headings.KEYS - {"name"})]
    first, *others = dict.fromkeys([*called_id, *given_key, *called_keys, *sorted(names, key=lambda one: not one.name)])
    rivals = [column for column in others if column.is_unique]
    if not rivals or (called_id and not is_alone):
        return [first.index]
    hits = _hits(tables, [first, *rivals], ends)
    # Where there are other tables, a column may have more hits because it refers to one of them.
    keys_with_hits = [] if is_alone else [column for column in hits if hits[column] and column in called_keys]
    best = keys_with_hits[0] if keys_with_hits else max(hits, key=hits.__getitem__)
    equals = [column for column in called_keys if column != best and hits.get(column, 0) >= hits[best] > 0]
    passed_over = [first] if called_id and best != first and hits[first] else [] if called_id else equals
    if passed_over:
        table.source.guess(f"{best} was taken for the ids, though {passed_over[0]} has ends too. See `key_column`.")
    return [best.index]


def _hits(tables: Sequence[Table], columns: list[Column], ends: set[str]) -> dict[Column, int]:
    found: dict[int, set[str]] = {column.index: set() for column in columns}
    for table in tables:
        for _, fields in full_rows(table, "Reading"):
            for index, ids in found.items():
                if fields[index] in ends:
                    ids.add(fields[index])
    return {column: len(found[column.index]) for column in columns}


class NodeReader:
    """For tables with one header. Relationships name a node by its id, which is its key unless another is given."""

    def __init__(self, tables: Sequence[Table], options: Options, ends: set[str], is_alone: bool) -> None:
        self._table, self._options = tables[0], options
        self._ids, self._label_columns = id_columns(tables, options, ends, is_alone), label_columns(tables[0], options)
        heading = headings_of(self._table)[self._ids[0]]
        self._space = heading.space if heading.type == "id" else ""
        self._given = [*filter(None, [options["node_label"], heading.settings.get("label")])]
        self._properties = Properties(tables, self._label_columns, options)
        by_name = {column.field.name: column for column in self._properties.columns}
        own_name = heading.name if len(self._ids) == 1 else ""
        self._key_property = options["key_property"] or own_name or "_" * (DEFAULT_KEY in by_name) + DEFAULT_KEY
        self._key = by_name.get(self._key_property)  # None: the key is the id, under another name
        self._columns = [column for column in self._properties.columns if column is not self._key]
        is_whole = heading.settings.get("id-type", "").lower() in ("int", "long")
        typed = self._key or by_name.get(own_name)
        self.has_integer_keys = options["key_type"] == "integer" or (
            options["key_type"] is None and (self._properties.holds_integers(typed) if typed else is_whole)
        )

    @property
    def has_labels(self) -> bool:
        return bool(self._label_columns or self._given or self._space)

    def add(self, table: Table, given: str, register: Register) -> None:
        """`given` has labels for all of its nodes."""
        if table.sample:
            self._describe(table, given)
        fields, kinds, gaps = tuple(column.field for column in self._columns), {}, gaps_in(table)
        for line, cells in full_rows(table, "Checking"):
            written = tuple(cells[i] for i in self._label_columns if cells[i] not in gaps)
            if written not in kinds:
                kind = Kind(self._labels_of(written, given, table.source, line), self._key_property, fields)
                kinds[written] = register.kind(kind, table.source, line)
            parts = [cells[i] for i in self._ids]
            id = parts[0] if len(parts) == 1 or not any(parts) else admin.joined(parts)
            if not id:
                raise table.source.error(line, "the id is missing. Fill it in, or give another `key_column`.")
            node = Found(
                kinds[written], self._key_of(cells[self._key.position] if self._key else id, table.source, line)
            )
            values = values_of(self._columns, table.source, line, cells)
            register.add(self._space, id, node, values, table.source, line)
            if len(parts) > 1:  # Before 2025.07, neo4j-admin has an end's parts in one column.
                register.add_alias(self._space, "".join(parts), node)
            elif not id.isalnum() and (whole := whole_number(id)):
                register.add_alias(self._space, whole, node)

    def _labels_of(self, written: Sequence[str], given: str, source: Source, line: int) -> tuple[str, ...]:
        labels = [*self._given, *filter(None, given.split(":")), *(name for text in written for name in _labels(text))]
        if self._label_columns and not (labels or self._space):
            source.guess(f"nodes with no label, as in {source.unit} {line}, get {DEFAULT_LABEL!r}. See `node_label`.")
        if any(len(label) > FIELD_LIMIT for label in labels):
            raise source.error(line, f"a label is longer than {FIELD_LIMIT:,} characters. Check `label_column`.")
        return tuple(dict.fromkeys(labels)) or (self._space or DEFAULT_LABEL,)

    def _key_of(self, text: str, source: Source, line: int) -> Any:
        if not text:
            raise source.error(line, f"the key {self._key_property!r} is missing. Fill it in, or give another key.")
        if self.has_integer_keys:
            try:
                return integer(text, {})
            except ValueError:
                raise source.error(
                    line, f"the key {text[:40]!r} is no 64-bit integer. Give `key_type` as text."
                ) from None
        if len(text) > KEY_BYTES // 4 and (size := len(text.encode())) > KEY_BYTES:
            raise source.error(line, f"the key takes {size:,} bytes, and Neo4j can index {KEY_BYTES:,}. Give another.")
        return text

    def _describe(self, table: Table, given: str) -> None:
        ids = listing([table.header[i] for i in self._ids])
        key = f"the key {self._key_property!r} as {'an integer' if self.has_integer_keys else 'text'}"
        labels = f", labels in {table.header[self._label_columns[0]]!r}" if self._label_columns else ""
        properties = self._properties.describe(without=[self._key.position] if self._key else [])
        table.source.note(f"nodes with ids in {ids}, {key}{labels}, and {properties}")
        classes = [name for name in table.header if headings.plain(name) in CLASS_NAMES]
        if classes and not (self.has_labels or given):  # With the label that they have, they are found again.
            arguments = as_arguments({"label_column": classes[0], "node_label": DEFAULT_LABEL})
            table.source.note(f"to add labels from {classes[0]!r}, give {arguments}")
