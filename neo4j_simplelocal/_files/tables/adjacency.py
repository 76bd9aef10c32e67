"""An adjacency list: each row is a node and then its neighbours."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..._notices import Notice
from ..._options import FileOptions
from ..keys import whole_number
from ..mirrored import as_edges
from ..reading import Entry, Reading, node_alone, refuse_options
from .cells import WHOLE, Column, is_number
from .table import Table

SUFFIXES = (".adjlist", ".adj")
NETWORKX_STAMP = re.compile(r"GMT \w{3} \w{3} +\d")  # the second comment that `write_adjlist` writes
LIST_MARKS = re.compile(r"""[,;|\[\]]""")
ANSWERS = [{"layout": "adjacency"}, {"layout": "edges"}]


def is_declared(table: Table) -> bool:
    has_colons = all(re.match(r"[^\s:]+:(?:\s|$)", fields[0]) for fields in table.top)
    return table.source.suffix in SUFFIXES or has_colons or any(map(NETWORKX_STAMP.match, table.comments))


def is_adjacency(table: Table) -> bool:
    """No node has two rows, and what follows the second field is more nodes. Where that is only likely, this asks."""
    top = table.top
    if len(top) < 2 or len({fields[0] for fields in top}) < len(top):
        return False
    further = {text for fields in top for text in fields[2:]} - {""}
    if not further:  # Only rows with a single node tell it from a list of edges.
        lone = {fields[0] for fields in top if len(fields) == 1}
        return bool(lone) and all(_have_rows(table, 1)) and not lone.isdisjoint(one[-1] for one in top if one[1:])
    widths = {len(fields) for fields in top}
    if any(map(is_number, further)):  # Whole numbers may be weights, of which some may be missing.
        are_whole = all(map(WHOLE.fullmatch, further)) and all(WHOLE.fullmatch(fields[0]) for fields in top)
        is_sure = are_whole and len(widths) > 1 and widths != {2, 3} and all(_have_rows(table, 1))
        is_possible = are_whole and (len(widths) > 1 or (len(top) > 3 and _is_mirrored(table)))
    else:
        is_sure = len(widths) > 1 and all(_have_rows(table, 2))
        are_nodes = not further.isdisjoint(text for fields in top for text in fields[:2])
        is_possible = are_nodes and (len(widths) > 1 or all(_have_rows(table, 1)))
    if is_possible and not is_sure:
        raise table.question(Notice("adjacency_or_edges"), ANSWERS)
    return is_sure


def _is_mirrored(table: Table) -> bool:
    """Whether the sampled rows name each other, as they do where each edge is listed from both of its ends."""
    neighbours = {fields[0]: set(fields[1:]) for fields in table.top}
    pairs = [(node, other) for node in neighbours for other in neighbours[node] if other in neighbours]
    is_closed = len(pairs) == sum(len(fields) - 1 for fields in table.top) or not table.is_all_sampled
    return is_closed and len(pairs) >= len(neighbours) and all(node in neighbours[other] for node, other in pairs)


def refuse_metis(table: Table) -> None:
    """Its first row counts the nodes and edges, and each other row lists the neighbours of a node it does not name."""
    counts, body = table.top[0], table.without_top(1)
    if not 2 <= len(counts) <= 3 or not all(map(WHOLE.fullmatch, counts)) or len(set(map(len, body.top))) < 2:
        return
    lengths = [len(fields) for _, fields in body.rows()]
    if len(lengths) <= int(counts[0]) and sum(lengths) == 2 * int(counts[1]):
        raise table.source.error(None, Notice("metis"))


def doubt_lists(table: Table, tails: Column, heads: Column) -> None:
    """In `ada,"bo, cy"` the target may be one node or a list of them."""
    lists = [text for text in heads.values if LIST_MARKS.search(text) and not whole_number(text)]
    if not lists or not tails.is_unique or any(map(LIST_MARKS.search, tails.values)):
        return
    items = [item for text in lists for item in _items(text)]
    if not items or 3 * sum(item in tails.distinct for item in items) < len(items):
        return
    example = lists[0][:40]
    if table.width > 2:
        table.source.guess(Notice("lists_taken_as_nodes", column=heads, example=example))
        return
    header = {"header": "yes"} if table.header else {}
    raise table.question(Notice("which_layout", column=heads, example=example), [answer | header for answer in ANSWERS])


def _items(text: str) -> list[str]:
    return [item for part in LIST_MARKS.split(text) if (item := part.strip(" '\""))]


def _have_rows(table: Table, start: int) -> Iterator[bool]:
    """For each field from this position on, whether a row begins with it."""
    heads = {fields[0] for _, fields in table.rows()}
    return (text in heads for _, fields in table.rows() for text in fields[start:] if text)


def read(table: Table, options: FileOptions) -> Reading:
    import networkx as nx

    refuse_options(table.source, options, "an adjacency list", "source_column", "target_column", "type_column")
    table.source.note(Notice("adjacency_read"))
    # NetworkX knows no quoting, so the fields are joined by a character that no text has.
    has_lists = all(len(fields) <= 2 and not LIST_MARKS.search(fields[0]) for fields in table.top)
    lines = ("\0".join(_nodes(table, line, fields, has_lists)) for line, fields in table.rows())
    graph = nx.parse_adjlist(lines, comments="\0\0", delimiter="\0", create_using=nx.MultiDiGraph)
    cells: list[Entry] = [(0, tail, head, None, None) for tail, head in graph.edges()]
    entries = [*(node_alone(0, node) for node in nx.isolates(graph)), *as_edges(cells, options)]
    return Reading(lambda: iter(entries))


def _nodes(table: Table, line: int, fields: list[str], has_lists: bool) -> list[str]:
    """Also of `ada: bo, cy`."""
    node, *neighbours = fields
    if match := re.fullmatch(r"([^\s:]+):(?:\s+(.*))?", node):
        node, neighbours = match[1], [text.rstrip(",") for text in (match[2] or "", *neighbours)]
    if not node:
        raise table.source.error(line, Notice("adjacency_node_missing"))
    if has_lists:
        neighbours = [item for text in neighbours for item in _items(text)]
    return [node, *filter(None, neighbours)]
