"""What Neo4j Browser does to a query's result when it exports it."""

from __future__ import annotations

import re
from dataclasses import replace

from ..._notices import Notice
from .. import headings
from .cells import is_number
from .table import Table

QUOTED = re.compile('".+"', re.DOTALL)
WHOLE_RELATIONSHIP = re.compile(r"\[:(\w+)\]")
WHOLE_NODE = re.compile(r'\(:[^\s)]+(?: \{.*\})?\).*|\[?\{\s*"?\w+"?\s*:.*\}\]?', re.DOTALL)


def refuse_whole_nodes(table: Table) -> None:
    """After `RETURN a, r, b` or `RETURN path`, nothing says which property is the key."""
    line, fields = table.sample[-1]
    if not headings.name_both_ends(table.header) and WHOLE_NODE.fullmatch(fields[0]):
        raise table.source.error(line, Notice("export_without_keys"))


def cleaned(table: Table) -> Table:
    """Without the second pair of quotation marks, and with an empty field for Cypher's `null`."""
    is_quoted = _is_quoted_twice(table)
    if not is_quoted and not any(map(headings.is_from_cypher, table.header)):
        return table
    if is_quoted:
        table.source.note(Notice("browser_quotes_removed"))

    def clean(text: str) -> str:
        if is_quoted and QUOTED.fullmatch(text):
            return text[1:-1].replace('\\"', '"')
        if relationship := WHOLE_RELATIONSHIP.fullmatch(text):
            return relationship[1]
        return "" if text == "null" else text

    return replace(table.with_fields(lambda fields: list(map(clean, fields))), may_lack_ends=True)


def _is_quoted_twice(table: Table) -> bool:
    """Some versions put text in quotation marks before they write it as CSV, which adds its own."""
    texts = [list(filter(_is_text, column.distinct)) for column in table.columns]
    are_quoted = [all(map(QUOTED.fullmatch, column)) for column in texts if column]
    # Someone may have added a column since.
    return bool(are_quoted) and (all(are_quoted) or sum(are_quoted) > 1)


def _is_text(field: str) -> bool:
    return not is_number(field) and field not in ("null", "true", "false") and field[0] not in "[{("
