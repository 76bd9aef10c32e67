"""A list of nodes: one on each line, or one column of a table that has a header.

A node can be called "name" or "Total". So where a line could be a node or a part of the table's frame, the graph is
asked whether it has such a node.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from .._names import Typed
from .._notices import Notice
from . import parquet, rows, seed_exports
from .rows import Row
from .text import STRAY, Source
from .workbook import is_workbook, open_sheet

HEADING = re.compile(r"(seed|node|id|key|name)s?|element_?id(\(\w+\))?", re.IGNORECASE)
TOTAL = re.compile(
    r"((grand|sub) ?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt\w*)[\s:;,]*[\d.,]*", re.IGNORECASE
)
HEADER_DEPTH = 4  # rows, with those of a title


def read_seeds(
    path: Path, key_property: str | None, encoding: str | None, has_node: Callable[[Typed], bool] = lambda _: False
) -> list[Typed]:
    source = Source(path, encoding)
    seeds = _SeedList(source, key_property, lambda text: has_node(Typed(text))).names()
    if not seeds:
        raise source.error(None, Notice("no_seeds_in_file"))
    return list(map(Typed, seeds))


class _SeedList:
    def __init__(self, source: Source, key_property: str | None, has_node: Callable[[str], bool]) -> None:
        self._source, self._key_property, self._has_node = source, key_property, has_node

    def names(self) -> list[str]:
        if parquet.is_parquet(self._source):
            columns = parquet.read(self._source)
            return self._under_header((0, columns.header), list(columns.rows())) if columns.sample else []
        if records := seed_exports.json_rows(self._source):
            return self._under_header(records[0], records[1:]) if records[1:] else []
        table = self._rows()
        if table and seed_exports.is_ours(table[0][1]):
            body = seed_exports.without_outsiders(self._source, table[0][1], table[1:])
            return [cell.removeprefix("'") for _, cell in self._cells(body, 0)]  # It guards against formulas.
        top = self._header_position(table)
        if top is not None:
            if top:
                self._source.guess(Notice("seeds_title_skipped", line=table[top][0]))
            return self._under_header(table[top], table[top + 1 :])
        if wide := [line for line, fields in table if len(fields) > 1]:
            heading = self._key_property or "node"
            raise self._source.error(wide[0], Notice("seeds_need_heading", heading=heading))
        return [cell for _, cell in self._cells(table, 0)]

    def _rows(self) -> list[Row]:
        source = self._source
        if is_workbook(source):
            with open_sheet(source, None, self._is_header) as sheet:
                return list(sheet.rows())
        if ours := seed_exports.our_rows(source):
            return ours
        top = list(islice(source.lines(), 30))
        for mark in "\t;,":
            sample = [fields for _, fields in rows.delimited(source, mark, top)]
            headed = any(len(fields) > 1 and self._is_header(fields) for fields in sample[:HEADER_DEPTH])
            if headed or (len(sample) > 1 and len(sample[0]) > 1 and self._node_columns(sample[1])):
                return list(rows.delimited(source, mark))
        return _lines(source)

    def _is_header(self, fields: list[str]) -> bool:
        return bool(self._headed_columns(fields))

    def _headed_columns(self, fields: list[str]) -> list[int]:
        """Those headed with the key; else with the key of a Cypher variable; else the first with a usual word."""
        if self._key_property is not None:
            key = re.escape(self._key_property)
            for heading in (key, f"(?i){key}", rf"[^\W\d]\w*\.`?{key}`?"):
                if columns := [i for i, field in enumerate(fields) if re.fullmatch(heading, field)]:
                    return columns
        return [i for i, field in enumerate(fields) if HEADING.fullmatch(field)][:1]

    def _node_columns(self, fields: list[str]) -> list[int]:
        return [i for i, field in enumerate(fields) if seed_exports.is_whole_node(field)]

    def _header_position(self, table: list[Row]) -> int | None:
        top = next((i for i, (_, fields) in enumerate(table[:HEADER_DEPTH]) if self._is_header(fields)), None)
        if top is None and self._first_row_stands_out(table):
            top = 0
        if top is None:
            return None
        line, fields = table[top]
        if sum(not _is_number(field) for field in fields) > 1:
            return top
        if any(self._has_node(above[0]) for _, above in table[:top]):
            return None
        heading = next(field for field in fields if not _is_number(field))
        if not self._has_node(heading):
            return top
        if top == 0 and len(fields) == 1:
            self._source.guess(Notice("header_taken_as_seed", line=line, heading=heading))
        return None

    def _first_row_stands_out(self, table: list[Row]) -> bool:
        """A header may be any word, as after AS in Cypher. It shows by being unlike all the rows below."""
        if len(table) < 2 or any(re.search(r'[\d"{]', field) for field in table[0][1]):
            return False
        if self._node_columns(table[1][1]):
            return True
        below = [fields[0] for _, fields in table[1:] if fields[0] != "null" and not TOTAL.fullmatch(fields[0])]
        unlike = all(re.search(r"\d", cell) or seed_exports.is_quoted(cell) for cell in below)
        return bool(below) and unlike and all(len(fields) == 1 for _, fields in table)

    def _under_header(self, header: Row, body: list[Row]) -> list[str]:
        line, headings = header
        columns = self._headed_columns(headings) or self._node_columns(body[0][1]) or list(range(len(headings)))
        if len(columns) > 1:
            choices, heading = [headings[i] for i in columns], self._key_property or "node"
            raise self._source.error(line, Notice("which_seed_column", choices=choices, heading=heading))
        self._source.note(Notice("seed_column_read", heading=headings[columns[0]]))
        if len(headings) > 1:  # Joined exports repeat their header.
            body = [row for row in body if row[1] != headings]
        return self._as_exported(self._cells(body, columns[0]))

    def _as_exported(self, cells: list[tuple[int, str]]) -> list[str]:
        """Browser writes null for a missing key, and may quote text twice or give whole nodes."""
        if any(cell == "null" for _, cell in cells) and not self._has_node("null"):
            self._source.guess(Notice("null_rows_left_out"))
            cells = [(line, cell) for line, cell in cells if cell != "null"]
        texts = [cell for _, cell in cells]
        if texts and all(map(seed_exports.is_whole_node, texts)) and not self._has_node(texts[0]):
            return [self._name_in_node(line, cell) for line, cell in cells]
        quoted = [text for text in texts if seed_exports.is_quoted(text)]
        return list(map(seed_exports.unquoted, texts)) if quoted and not self._has_node(quoted[0]) else texts

    def _name_in_node(self, line: int, cell: str) -> str:
        name = seed_exports.name_in_node(cell, self._key_property)
        if name is None:
            lacks = f"has no {self._key_property!r}" if self._key_property else "has no element id"
            raise self._source.error(line, Notice("exported_node_lacks", lacks=lacks))
        return name

    def _cells(self, body: list[Row], column: int) -> list[tuple[int, str]]:
        if len(body) > 1 and self._ends_in_total(body, column):
            body = body[:-1]
        return [(line, fields[column]) for line, fields in body if len(fields) > column and fields[column]]

    def _ends_in_total(self, body: list[Row], column: int) -> bool:
        line, last = body[-1]
        name, label = "".join(last[column : column + 1]), next(filter(None, last), "")
        if not name or not (TOTAL.fullmatch(label) or TOTAL.fullmatch(name)):
            return False
        if not self._has_node(name) or any(_adds_up(body, i) for i in range(len(last))):
            self._source.note(Notice("totals_left_out", line=line))
            return True
        self._source.guess(Notice("totals_taken_as_seed", line=line, name=name))
        return False


def _lines(source: Source) -> list[Row]:
    """Without a header of several columns, a comma is part of the name."""
    table = []
    for number, line in enumerate(source.lines(), 1):
        text = re.sub("(?<![;,])[;,]+$", "", line.strip(STRAY))
        if seed_exports.is_quoted(text) and '"' not in text[1:-1].replace('""', ""):
            text = text[1:-1].replace('""', '"').strip(STRAY)
        if text and not re.match(r"#(\s|$)", text):
            table.append((number, [text]))
    return table


def _is_number(text: str) -> bool:
    return not text or bool(re.fullmatch(r"-?\d+([.,]\d+)?", text))


def _adds_up(body: list[Row], column: int) -> bool:
    """Whether the column's last cell is the sum or the count of those above it."""
    *above, last = ("".join(fields[column : column + 1]) for _, fields in body)
    if not last or not _is_number(last):
        return False
    total, numbers = float(last.replace(",", ".")), [float(c.replace(",", ".")) for c in above if c and _is_number(c)]
    return total == len(above) or (bool(numbers) and math.isclose(total, sum(numbers), rel_tol=1e-9, abs_tol=0.005))
