"""An adjacency list: each row is a node and then its neighbours."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..mirrored import as_edges
from ..reading import Entry, Options, Reading, node_alone, refuse_options
from .cells import WHOLE, is_number
from .table import Table

SUFFIXES = (".adjlist", ".adj")
NETWORKX_STAMP = re.compile(r"GMT \w{3} \w{3} +\d")  # the second comment that `write_adjlist` writes
ANSWERS = [{"layout": "adjacency"}, {"layout": "edges"}]


def is_declared(table: Table) -> bool:
    has_colons = all(re.match(r"[^\s:]+:(?:\s|$)", fields[0]) for fields in table.top)
    return table.source.suffix in SUFFIXES or has_colons or any(map(NETWORKX_STAMP.match, table.comments))


def is_adjacency(table: Table) -> bool:
    """No node has two rows, and what follows the second field is more nodes. Where that is only likely, this asks."""
    top = table.top
    widths = {len(fields) for fields in top}
    further = {text for fields in top for text in fields[2:]} - {""}
    if len(top) < 2 or len({fields[0] for fields in top}) < len(top):
        return False
    if not further:  # Only rows with a single node tell it from a list of edges.
        lone = {fields[0] for fields in top if len(fields) == 1}
        return bool(lone) and all(_have_rows(table, 1)) and not lone.isdisjoint(one[-1] for one in top if one[1:])
    if any(map(is_number, further)):
        # Whole numbers may be weights, of which some may be missing.
        if (
            len(widths) == 1
            or not all(map(WHOLE.fullmatch, further))
            or not all(WHOLE.fullmatch(one[0]) for one in top)
        ):
            return False
        is_sure = widths != {2, 3} and all(_have_rows(table, 1))
    else:
        is_sure = len(widths) > 1 and all(_have_rows(table, 2))
        if not is_sure and further.isdisjoint(text for fields in top for text in fields[:2]):
            return False
        if len(widths) == 1 and not all(_have_rows(table, 1)):
            return False
    if is_sure:
        return True
    raise table.question("this could be an adjacency list or a list of edges. Give the `layout`.", ANSWERS)


def _have_rows(table: Table, start: int) -> Iterator[bool]:
    """For each field from this position on, whether a row begins with it."""
    heads = {fields[0] for _, fields in table.rows()}
    return (text in heads for _, fields in table.rows() for text in fields[start:] if text)


def read(table: Table, options: Options) -> Reading:
    import networkx as nx

    refuse_options(table.source, options, "an adjacency list", "source_column", "target_column", "type_column")
    table.source.note("an adjacency list: each row is a node and its neighbours")
    # NetworkX knows no quoting, so the fields are joined by a character that no text has.
    lines = ("\0".join(_nodes(table, line, fields)) for line, fields in table.rows())
    graph = nx.parse_adjlist(lines, comments="\0\0", delimiter="\0", create_using=nx.MultiDiGraph)
    cells: list[Entry] = [(0, tail, head, None, None) for tail, head in graph.edges()]
    entries = [*(node_alone(0, node) for node in nx.isolates(graph)), *as_edges(cells, options)]
    return Reading(lambda: iter(entries))


def _nodes(table: Table, line: int, fields: list[str]) -> list[str]:
    """Also of `ada: bo, cy`."""
    node, *neighbours = fields
    if match := re.fullmatch(r"([^\s:]+):(?:\s+(.*))?", node):
        node, neighbours = match[1], [text.rstrip(",") for text in (match[2] or "", *neighbours)]
    if not node:
        raise table.source.error(line, "the node is missing. Each row of an adjacency list begins with one.")
    return [node, *filter(None, neighbours)]
