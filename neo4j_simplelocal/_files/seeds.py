"""A list of nodes: one on each line, or one column of a table that has a header."""

from __future__ import annotations

import re
from itertools import islice
from pathlib import Path

from .._names import Typed
from . import rows
from .text import STRAY, Source
from .workbook import is_workbook, open_workbook

HEADINGS = {"seed", "seeds", "node", "nodes", "id", "ids", "key", "keys", "name", "names", "elementid"}


def read_seeds(path: Path, key_property: str | None, encoding: str | None) -> list[Typed]:
    source = Source(path, encoding)

    def column(fields: list[str]) -> int | None:
        names = [field.casefold() for field in fields]
        if key_property is not None and key_property.casefold() in names:
            return names.index(key_property.casefold())
        return next((i for i, name in enumerate(names) if name in HEADINGS), None)

    def is_header(fields: list[str]) -> bool:
        return column(fields) is not None

    if is_workbook(source):
        with open_workbook(source) as workbook:
            table = list(workbook.rows(workbook.choose_sheet(None, is_header)))
    else:
        table = _text_rows(source, is_header)
    top = next((i for i, (_, fields) in enumerate(table[:4]) if is_header(fields)), None)
    wanted = 0
    if top is not None:
        (line, header), table = table[top], table[top + 1 :]
        wanted = column(header) or 0
        tell = source.guess if top else source.note
        tell(f"line {line} is a header; read the nodes under {header[wanted]!r}")
    elif wide := [line for line, fields in table if len(fields) > 1]:
        raise source.error(wide[0], f"it has several columns. Head the one to read with {key_property or 'node'!r}.")
    seeds = [Typed(fields[wanted]) for _, fields in table if len(fields) > wanted and fields[wanted]]
    if not seeds:
        raise source.error(None, "it lists no nodes. Put one on each line.")
    return seeds


def _text_rows(source: Source, is_header: rows.IsHeader) -> list[rows.Row]:
    top = list(islice(source.lines(), 30))
    for mark in "\t;,":
        if any(len(fields) > 1 and is_header(fields) for _, fields in islice(rows.delimited(source, mark, top), 4)):
            return list(rows.delimited(source, mark))
    table = []
    for number, line in enumerate(source.lines(), 1):  # Without a header, a comma is part of the name.
        text = re.sub("[;,]+$", "", line.strip(STRAY)[:10_000])
        if re.fullmatch('"(?:[^"]|"")*"', text):
            text = text[1:-1].replace('""', '"').strip(STRAY)
        if text and not re.match(r"#(\s|$)", text):
            table.append((number, [text]))
    return table
