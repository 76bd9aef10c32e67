"""Nodes in what Neo4j Browser and this package export. Each function undoes what its writer did to a name."""

from __future__ import annotations

import csv
import json
import re
from contextlib import suppress
from typing import Any

from .._notices import Notice
from .rows import Row
from .text import Source

OUR_HEADERS = (["node", "seed", "degree"], ["seed", "id", "size"])  # how --csv and --each begin theirs
QUOTED = r'"(?:[^"\\]|\\.)*"'
WHOLE_NODE = re.compile(r"\{.*:.*\}|\(\w*:.*\)|\(\w* ?\{.*\}\)", re.DOTALL)


def is_ours(header: list[str]) -> bool:
    return header[:3] in OUR_HEADERS


def our_rows(source: Source) -> list[Row] | None:
    """The rows of a table that this package wrote, in which a name's spaces and a leading # are its own."""
    first = next(source.lines(), "")
    for delimiter in ",;\t":
        if is_ours([field.strip('"') for field in first.split(delimiter)]):
            csv.field_size_limit(max(csv.field_size_limit(), source.path.stat().st_size))
            reader = csv.reader(source.lines(), delimiter=delimiter)
            try:
                return [(reader.line_num, fields) for fields in reader if any(fields)]
            except csv.Error as error:
                raise source.error(reader.line_num, Notice("unreadable_export", error=error)) from None
    return None


def without_outsiders(source: Source, header: list[str], body: list[Row]) -> list[Row]:
    if "role" not in header:
        return body
    role = header.index("role")
    inside = [(line, fields) for line, fields in body if fields[role : role + 1] != ["near"]]
    if len(inside) < len(body):
        source.note(Notice("near_rows_left_out", count=len(body) - len(inside)))
    return inside


def json_rows(source: Source) -> list[Row] | None:
    """Browser's list of records, a plain list or a result of --json, as a table under a header."""
    if not source.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith((b"[", b"{")):
        return None
    try:
        content = json.loads("".join(source.lines()))
    except (ValueError, RecursionError):
        return None
    if isinstance(content, dict):
        content = content.get("nodes")
    if not isinstance(content, list):
        return None
    records = [item if isinstance(item, dict) else {"node": item} for item in content]
    header = list(dict.fromkeys(name for record in records for name in record))
    return [(0, header), *((0, [_as_cell(record.get(name)) for name in header]) for record in records)]


def is_whole_node(cell: str) -> bool:
    return bool(WHOLE_NODE.fullmatch(cell))


def name_in_node(cell: str, key_property: str | None) -> str | None:
    """The key of a node that was returned whole, or else its element id."""
    with suppress(ValueError, RecursionError):
        node = json.loads(cell)
        properties = node["properties"] if isinstance(node.get("properties"), dict) else node
        return _as_cell(properties.get(key_property, node.get("elementId"))) or None
    if key_property is None:
        return None
    for entry in re.finditer(rf"[{{,]\s*(`[^`]*`|{QUOTED}|\w+)\s*:\s*({QUOTED}|\[[^\]]*\]|[^,}}]*)", cell):
        if entry[1].strip('`"') == key_property:
            return unquoted(entry[2].strip())
    return None


def is_quoted(cell: str) -> bool:
    return len(cell) > 1 and cell[0] == cell[-1] == '"'


def unquoted(cell: str) -> str:
    """Browser can write text as Cypher does, within the quotation marks of CSV."""
    if not is_quoted(cell):
        return cell
    with suppress(ValueError):
        return str(json.loads(cell))
    return cell[1:-1]


def _as_cell(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)
