"""Tables of relationships, whose ends are looked up among the nodes of the same load."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from ..._notices import Notice
from ..._options import DEFAULT_TYPE, LoadOptions
from ..._staged import Route
from .. import admin, headings
from ..questions import Question
from ..reading import given_ends, means_no_column
from ..tables.cells import Column, is_number
from ..tables.ends import Ends, find_ends, which_ends
from ..tables.header import usual_header
from ..tables.key_columns import free_columns
from ..tables.pairs import IDS, Pair
from ..tables.table import Table
from ..text import FIELD_LIMIT, Source
from .inputs import TITLE_ROWS
from .properties import Properties, full_rows, gaps_in, headings_of, is_of_admin, values_of
from .register import Found, Register
from .staging import Relationship, Stage


def sampled_ends(tables: Sequence[Table], options: LoadOptions) -> set[str]:
    """Of the columns that are named as ends, or else of all. The tables are those of one input, with no header yet."""
    first = tables[0]
    row = None if first.types else usual_header(first, options)
    header = first.header if row is None else first.top[row]
    given = [headings.find(header, name) for name in given_ends(options) if name]
    named = {i for i in given if i is not None} or {i for pair in headings.end_pairs(header) for i in pair[1:3]}
    rows = [fields for table in tables[:2] for fields in table.top]
    return {text for fields in rows for i, text in enumerate(fields) if text and (i in named or not named)}


def header_row(table: Table, options: LoadOptions, register: Register) -> int | None:
    """Where no row names the ends, the first is a header unless it has a number or a node's id."""
    if options.header == "no" or not table.sample:
        return None
    if (usual := usual_header(table, options)) is not None:
        return usual
    row = next((row for row, fields in enumerate(table.top[:TITLE_ROWS]) if sum(map(bool, fields)) > 1), 0)
    is_data = any(is_number(text) or register.find("", text) for text in table.top[row])
    return row if options.header == "yes" or not is_data else None


class RelationshipReader:
    """For tables with one header."""

    def __init__(self, tables: Sequence[Table], options: LoadOptions, register: Register, has_type: bool) -> None:
        """`has_type` says that the command line gives their type, so that no column is guessed to."""
        self._options, self._register = options, register
        self._table = max(tables, key=lambda table: len(table.sample))
        self._type = self._type_column(has_type)
        self._ends = self._find_ends()
        if self._type in self._ends:
            raise self._table.source.error(None, Notice("type_column_is_end", column=self._type))
        taken = [column.index for column in (*self._ends, self._type) if column]
        self._properties = Properties(tables, taken, options)
        spaces = [headings_of(self._table)[end.index].space for end in self._ends]
        # Where all nodes are in one id space, an end need not name it.
        self._spaces = [space or (min(register.spaces) if len(register.spaces) == 1 else "") for space in spaces]
        self._kinds = [register.kinds_called(end.name) for end in self._ends]

    def _type_column(self, has_type: bool) -> Column | None:
        table = self._table
        if given := self._options.type_column:
            return None if means_no_column(given) else table.chosen(self._options, "type_column")
        marked = admin.columns_of(table, "type") or [i for i, name in enumerate(table.header) if name == "~label"]
        if marked or has_type or is_of_admin(table):
            return table.column(marked[0]) if marked else None
        named = [column for column in table.columns if headings.is_type(column.name)]
        named += [column for column in table.columns if headings.plain(column.name) == "label"]
        return next((column for column in named if _holds_types(column)), None)

    def _find_ends(self) -> Ends:
        """Where no names propose them, the nodes may settle it. A table of SQL's has an id of its own beside them."""
        table = self._table
        options = replace(self._options, type_column=table.reference(self._type) if self._type else None)
        if any(given_ends(options)) or is_of_admin(table):
            return find_ends(table, options)
        with_ids = list(filter(self._holds_ids, free_columns(table, options)))
        if not headings.end_pairs(table.header):
            called = [column for column in table.columns if self._is_called_a_node(column, with_ids)]
            keys = [column for column in with_ids if headings.has_word(column.name, IDS)]
            if len(called) == 2:
                return called[0], called[1]
            if len(keys) > 2:
                pairs = [Pair(table, tail, head) for tail, head in combinations(keys, 2)]
                pairs.sort(key=lambda pair: pair.tail.is_unique)
                raise which_ends(pairs, Notice("several_id_columns", columns=[column.name for column in keys]))
        try:
            return find_ends(table, options)
        except Question:
            if len(with_ids) != 2:
                raise
            return with_ids[0], with_ids[1]

    def _is_called_a_node(self, column: Column, with_ids: list[Column]) -> bool:
        """As `person_id` is, and `person_age` is not."""
        is_key = column in with_ids or headings.has_word(column.name, IDS)
        is_trait = headings.has_word(column.name, headings.NO_NODES)
        return is_key and not is_trait and bool(self._register.kinds_called(column.name))

    def _holds_ids(self, column: Column) -> bool:
        return bool(column.values) and all(self._register.find("", text) for text in column.distinct)

    def add(self, table: Table, given: str, stage: Stage) -> None:
        """`given` is the type of those that have none."""
        default = given or self._options.relationship_type or DEFAULT_TYPE
        types = f"types in {self._type}" if self._type else f"the type {default!r}"
        ends = f"{'' if table.header else 'no header; '}relationships from {self._ends[0]} to {self._ends[1]}"
        table.source.note(Notice("relationships_read", ends=ends, types=types, properties=self._properties.describe()))
        fields = [column.field for column in self._properties.columns]
        stage.add_relationships(self._rows(table, default, is_meant=bool(given)), fields)

    def _rows(self, table: Table, default: str, is_meant: bool) -> Iterator[Relationship]:
        source, keys, untyped = table.source, self._register.keys(), 0
        gaps = gaps_in(table)
        for line, cells in full_rows(table, "Checking"):
            start, end = self._node(0, cells, source, line), self._node(1, cells, source, line)
            written = cells[self._type.index] if self._type else default
            type = "" if self._type and written in gaps else written
            if len(type) > FIELD_LIMIT:
                raise source.error(line, Notice("type_too_long", most=FIELD_LIMIT))
            untyped += not type
            route = Route(type or default, keys[start.kind], keys[end.kind])
            yield Relationship(route, start.key, end.key, values_of(self._properties.columns, source, line, cells))
        if untyped and not is_meant:
            source.guess(Notice("rows_untyped", count=untyped, default=default))

    def _node(self, side: int, cells: list[str], source: Source, line: int) -> Found:
        id, space, kinds = cells[self._ends[side].index], self._spaces[side], self._kinds[side]
        found = self._register.find(space, id)
        if kinds and self._register.are_ids_shared:
            found = [node for node in found if node.kind in kinds]
        if len(found) != 1:
            raise source.error(line, self._problem(side, id, found))
        if kinds and found[0].kind not in kinds:
            self._kinds[side] = set()  # It is said once.
            place, labels = source.place(line), self._register.labels_of(found[0].kind)
            source.guess(Notice("end_of_other_label", column=self._ends[side], id=id[:40], place=place, labels=labels))
        return found[0]

    def _problem(self, side: int, id: str, found: list[Found]) -> Notice:
        end, space, spaces = ("source", "target")[side], self._spaces[side], self._register.spaces
        if not id:
            return Notice("relationship_end_missing", end=end)
        if found:
            labels = sorted({self._register.labels_of(node.kind) for node in found})
            heading = labels[0].partition(":")[0] + "_id"
            return Notice("id_ambiguous", end=end, id=id[:40], labels=labels, heading=heading)
        if space not in spaces and spaces:
            return Notice("id_space_empty", space=space, column=self._ends[side], spaces=sorted(spaces))
        nodes = "the nodes"
        if space:
            nodes += f" in the id space {space!r}"
        elif self._kinds[side]:
            nodes += f" that {self._ends[side]} names"
        return Notice("end_unknown", end=end, id=id[:40], nodes=nodes)


def _holds_types(column: Column) -> bool:
    """Not directions, numbers, or a remark on each row."""
    are_remarks = len(column.distinct) > max(20, column.rows // 2)
    return not (column.is_numeric or column.is_directions or are_remarks)
