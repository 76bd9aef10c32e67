"""Each row of a table as a node, with its labels, its key and its properties."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..._notices import Notice
from ..._options import DEFAULT_KEY, DEFAULT_LABEL, LoadOptions
from .. import admin, headings
from ..keys import whole_number
from ..tables.table import Table
from ..text import FIELD_LIMIT, Source
from .node_columns import id_columns, label_columns, labels_in
from .properties import Properties, full_rows, gaps_in, headings_of, values_of
from .register import Found, Kind, Register
from .values import integer

KEY_BYTES = 8164  # the longest text, in UTF-8, that Neo4j's index takes
CLASS_NAMES = ("type", "kind", "category", "class", "nodetype", "entitytype")


class NodeReader:
    """For tables with one header. Relationships name a node by its id, which is its key unless another is given."""

    def __init__(self, tables: Sequence[Table], options: LoadOptions, ends: set[str], is_alone: bool) -> None:
        self._table, self._options = tables[0], options
        self._ids, self._label_columns = id_columns(tables, options, ends, is_alone), label_columns(tables[0], options)
        heading = headings_of(self._table)[self._ids[0]]
        self._space = heading.space if heading.type == "id" else ""
        self._given = [*filter(None, [options.node_label, heading.settings.get("label")])]
        self._properties = Properties(tables, self._label_columns, options)
        by_name = {column.field.name: column for column in self._properties.columns}
        own_name = heading.name if len(self._ids) == 1 else ""
        spare_name = f"_{DEFAULT_KEY}" if DEFAULT_KEY in by_name else DEFAULT_KEY
        self._key_property = options.key_property or own_name or spare_name
        self._key = by_name.get(self._key_property)  # None: the key is the id, under another name
        self._columns = [column for column in self._properties.columns if column is not self._key]
        if options.key_type:
            self._has_integer_keys = options.key_type == "integer"
        elif stored := self._key or by_name.get(own_name):
            self._has_integer_keys = self._properties.holds_integers(stored)
        else:
            self._has_integer_keys = heading.has_integer_ids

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
                raise table.source.error(line, Notice("id_missing"))
            key = self._key_of(cells[self._key.position] if self._key else id, table.source, line)
            node = Found(kinds[written], key)
            values = values_of(self._columns, table.source, line, cells)
            register.add(self._space, id, node, values, table.source, line)
            if len(parts) > 1:  # Before 2025.07, neo4j-admin has an end's parts in one column.
                register.add_alias(self._space, "".join(parts), node)
            elif not id.isalnum() and (whole := whole_number(id)):
                register.add_alias(self._space, whole, node)

    def _labels_of(self, written: Sequence[str], given: str, source: Source, line: int) -> tuple[str, ...]:
        of_row = [name for text in written for name in labels_in(text)]
        labels = [*self._given, *filter(None, given.split(":")), *of_row]
        if self._label_columns and not (labels or self._space):
            source.guess(Notice("nodes_unlabelled", place=source.place(line), default_label=DEFAULT_LABEL))
        if any(len(label) > FIELD_LIMIT for label in labels):
            raise source.error(line, Notice("label_too_long", most=FIELD_LIMIT))
        return tuple(dict.fromkeys(labels)) or (self._space or DEFAULT_LABEL,)

    def _key_of(self, text: str, source: Source, line: int) -> Any:
        if not text:
            raise source.error(line, Notice("key_missing", key_property=self._key_property))
        if self._has_integer_keys:
            try:
                return integer(text, {})
            except ValueError:
                raise source.error(line, Notice("key_not_integer", text=text[:40])) from None
        if len(text) > KEY_BYTES // 4 and (size := len(text.encode())) > KEY_BYTES:
            raise source.error(line, Notice("key_too_large", size=size, most=KEY_BYTES))
        return text

    def _describe(self, table: Table, given: str) -> None:
        ids = [table.header[i] for i in self._ids]
        key = f"the key {self._key_property!r} as {'an integer' if self._has_integer_keys else 'text'}"
        labels = f", labels in {table.header[self._label_columns[0]]!r}" if self._label_columns else ""
        properties = self._properties.describe(without=[self._key.position] if self._key else [])
        table.source.note(Notice("nodes_read", ids=ids, key=key, labels=labels, properties=properties))
        classes = [name for name in table.header if headings.plain(name) in CLASS_NAMES]
        if classes and not (self.has_labels or given):  # With the label that they have, they are found again.
            settings = {"label_column": classes[0], "node_label": DEFAULT_LABEL}
            table.source.note(Notice("label_column_offer", column=classes[0], settings=settings))
