"""A list of nodes: one on each line, or one column of a table, such as an export of Neo4j Browser's or of our own.

A node can be called "name" or "Total". So where a line could be a node or a part of the table's frame, the graph is
asked whether it has such a node.
"""

import csv
import json
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path

from .._errors import SimpleLocalError
from .._names import Typed
from .._notices import Notice
from . import parquet, rows, workbook
from .documents.attributes import as_text
from .rows import Row
from .tables.cells import is_number
from .text import STRAY, Source

HEADING = re.compile(r"(seed|node|id|key|name)s?|element_?id(\(\w+\))?", re.IGNORECASE)
TOTAL = re.compile(r"(?i)((grand|sub) ?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt\w*)[\s:;,]*[\d.,]*")
OUR_HEADER = re.compile(r'\W*(?:node"?([,;\t])"?seed\W+degree|seed"?([,;\t])"?id\W+size)\W')  # of --csv and --each
QUOTED = r'"(?:[^"\\]|\\.)*"'
WHOLE_NODE = re.compile(r"\{.*:.*\}|\(\w*:.*\)|\(\w* ?\{.*\}\)", re.DOTALL)
HEADER_DEPTH = 4  # rows, with those of a title


def read_seeds(
    path: Path, key_property: str | None, encoding: str | None, has_node: Callable[[Typed], bool] = lambda _: False
) -> list[Typed]:
    source = Source(path, encoding)
    if seeds := _SeedList(source, key_property, lambda text: has_node(Typed(text))).names():
        return list(map(Typed, seeds))
    raise source.error(None, Notice("no_seeds_in_file"))


class _SeedList:
    def __init__(self, source: Source, key: str | None, has_node: Callable[[str], bool]) -> None:
        self._source, self._key, self._has_node = source, key, has_node

    def names(self) -> list[str]:
        source = self._source
        if parquet.is_parquet(source):
            columns = parquet.read(source)
            return self._under_header([(0, columns.header), *columns.rows()])
        if workbook.is_workbook(source):
            return self._of_table(list(workbook.read(source, None, lambda row: bool(self._headed(row))).rows()))
        text = source.text()
        if ours := OUR_HEADER.match(text):  # A name's spaces and a leading # are its own there.
            csv.field_size_limit(max(csv.field_size_limit(), len(text)))
            with source.explaining("CSV"):
                table = csv.DictReader(text.splitlines(keepends=True), delimiter=ours[1] or ours[2])
                cells = [next(iter(row.values())) for row in table if row.get("role") != "near"]
            return [cell.removeprefix("'") for cell in cells if cell]  # It guards against formulas.
        if records := _records(text):
            return self._under_header(records)
        delimiter, top = rows.find_delimiter(source, None), []
        with suppress(SimpleLocalError):  # A name may have any quotation marks.
            top = list(islice(rows.delimited(source, delimiter), HEADER_DEPTH + 1))
        header = None if delimiter == rows.WHITESPACE else self._header_position(top)
        is_table = header is not None and len(top[header][1]) > 1  # Otherwise a comma is part of a name.
        return self._of_table(list(rows.delimited(source, delimiter)) if is_table else _lines(text))

    def _of_table(self, table: list[Row]) -> list[str]:
        if (top := self._header_position(table)) is not None:
            if top:
                self._source.guess(Notice("seeds_title_skipped", line=table[top][0]))
            return self._under_header(table[top:])
        if wide := [line for line, fields in table if len(fields) > 1]:
            raise self._source.error(wide[0], Notice("seeds_need_heading", heading=self._key or "node"))
        if table and (self._headed(table[0][1]) or _stands_out(table)):
            self._source.guess(Notice("header_taken_as_seed", line=table[0][0], heading=table[0][1][0]))
        return [cell for _, cell in self._cells(table, 0)]

    def _headed(self, fields: list[str]) -> list[int]:
        """Those headed with the key; else with the key of a Cypher variable; else the first with a usual word."""
        key = re.escape(self._key or "")
        for heading in (key, f"(?i){key}", rf"[^\W\d]\w*\.`?{key}`?") if key else ():
            if columns := [i for i, field in enumerate(fields) if re.fullmatch(heading, field)]:
                return columns
        return [i for i, field in enumerate(fields) if HEADING.fullmatch(field)][:1]

    def _header_position(self, table: list[Row]) -> int | None:
        headed = (i for i, (_, fields) in enumerate(table[:HEADER_DEPTH]) if self._headed(fields))
        top = next(headed, 0 if _stands_out(table) else None)
        if top is None or len(words := [field for field in table[top][1] if field and not is_number(field)]) > 1:
            return top
        return None if any(map(self._has_node, [*words, *(above[0] for _, above in table[:top])])) else top

    def _under_header(self, table: list[Row]) -> list[str]:
        """Browser writes null for a missing key, and may quote text twice or give whole nodes."""
        (line, headings), *body = table
        whole = [i for i, field in enumerate(body[0][1] if body else ()) if WHOLE_NODE.fullmatch(field)]
        column, *others = self._headed(headings) or whole or range(len(headings))
        if others:
            choices = [headings[i] for i in (column, *others)]
            raise self._source.error(line, Notice("which_seed_column", choices=choices, heading=self._key or "node"))
        cells = self._cells([row for row in body if len(headings) == 1 or row[1] != headings], column)
        if any(cell == "null" for _, cell in cells) and not self._has_node("null"):
            self._source.guess(Notice("null_rows_left_out"))
            cells = [(line, cell) for line, cell in cells if cell != "null"]
        texts = [cell for _, cell in cells]
        if texts and all(map(WHOLE_NODE.fullmatch, texts)) and not self._has_node(texts[0]):
            return [self._name_in_node(line, cell) for line, cell in cells]
        quoted = next((text for text in texts if _unquoted(text) != text), None)
        return list(map(_unquoted, texts)) if quoted and not self._has_node(quoted) else texts

    def _name_in_node(self, line: int, cell: str) -> str:
        """Its key, or else its element id."""
        entries = re.findall(rf"(?<=[{{,])\s*(`[^`]*`|{QUOTED}|\w+)\s*:\s*({QUOTED}|\[[^\]]*\]|[^,{{}}]*)", cell)
        values = {name.strip('`"'): _unquoted(value.strip()) for name, value in entries}
        if name := values.get(self._key or "") or values.get("elementId"):
            return name
        lacks = f"has no {self._key!r}" if self._key else "has no element id"
        raise self._source.error(line, Notice("exported_node_lacks", lacks=lacks))

    def _cells(self, body: list[Row], column: int) -> list[tuple[int, str]]:
        """Without a last row of totals. In a table of several columns that is one even if a node has its name."""
        cells = [(line, fields[column]) for line, fields in body if any(fields[column : column + 1])]
        if len(cells) > 1 and cells[-1][0] == body[-1][0]:
            (line, name), last = cells[-1], body[-1][1]
            if TOTAL.fullmatch(name) or TOTAL.fullmatch(next(filter(None, last))):
                if len(last) > 1 or not self._has_node(name):
                    self._source.note(Notice("totals_left_out", line=line))
                    return cells[:-1]
                self._source.guess(Notice("totals_taken_as_seed", line=line, name=name))
        return cells


def _stands_out(table: list[Row]) -> bool:
    """A header may be any word, as after AS in Cypher. It shows by being unlike all the rows below."""
    if len(table) < 2 or any(re.search(r'[\d"{]', field) for field in table[0][1]):
        return False
    below = [fields[0] for _, fields in table[1:] if fields[0] != "null" and not TOTAL.fullmatch(fields[0])]
    are_unlike = below and all(re.search(r'\d|^"', cell) for cell in below) and all(len(row) == 1 for _, row in table)
    return bool(are_unlike) or any(map(WHOLE_NODE.fullmatch, table[1][1]))


def _records(text: str) -> list[Row] | None:
    """Browser's list of records, a plain list or a result of --json, as a table under a header."""
    with suppress(ValueError, RecursionError):
        content = json.loads(text)
        if isinstance(items := content.get("nodes") if isinstance(content, dict) else content, list):
            records = [item if isinstance(item, dict) else {"node": item} for item in items]
            header = list(dict.fromkeys(name for record in records for name in record)) or ["node"]
            return [(0, header), *((0, [as_text(record.get(name)) for name in header]) for record in records)]
    return None


def _lines(content: str) -> list[Row]:
    table = []
    for number, line in enumerate(content.split("\n"), 1):
        text = re.sub("(?<![;,])[;,]+$", "", line.strip(STRAY))
        if re.fullmatch('"(?:[^"]|"")*"', text):
            text = text[1:-1].replace('""', '"').strip(STRAY)
        if text and not re.match(r"#(\s|$)", text):
            table.append((number, [text]))
    return table


def _unquoted(cell: str) -> str:
    """Browser can write text as Cypher does, within the quotation marks of CSV."""
    with suppress(ValueError):
        return str(json.loads(cell)) if re.fullmatch(QUOTED, cell) else cell
    return cell[1:-1]
