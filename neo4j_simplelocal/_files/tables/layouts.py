"""What a table's rows are: edges, triples, neighbours, or the rows of a matrix."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..reading import Entry, Reading, means_no_column, node_alone, of_cells, offer_types, refuse_options
from . import edge_list, matrix
from .cells import WHOLE, is_number
from .ends import END_OPTIONS, TYPE_NAME
from .header import first_full_row, header_row, naming_row, with_header
from .table import Table

NETWORKX_STAMP = re.compile(r"GMT \w{3} \w{3} +\d")  # the second comment that `write_adjlist` writes
WITH_COLON = re.compile(r"([^\s:]+):(?:\s+(.*))?")  # as in `ada: bo, cy`
LIST_MARKS = re.compile(r"""[\s'"]*[,;|\[\]][\s'"]*""")


def read_table(table: Table, options: FileOptions) -> Reading:
    if table.header:  # Its format names its columns, and has numbers of its own.
        return edge_list.read(table, replace(options, decimal=options.decimal or "point"))
    if not table.sample:
        raise table.source.error(None, Notice("no_edges"))
    grid, header = matrix.find_grid(table, options), header_row(table, options)
    layout = options.layout or _find_layout(table, options, grid, header)
    if layout == "edges":
        return edge_list.read(with_header(table, options, header), options)
    unused = ("key_attribute", "weight_column", *END_OPTIONS, *["type_column"] * (layout != "triples"))
    refuse_options(table.source, options, f"a table with the layout {layout!r}", *unused)
    table.source.note(Notice("layout_found", layout=layout))
    if layout == "matrix":
        return matrix.read(table, grid, options)
    body = table.without_top(options.header == "yes")
    return _read_triples(body, options) if layout == "triples" else read_adjacency(body, options)


def _find_layout(table: Table, options: FileOptions, grid: matrix.Grid | None, header: int | None) -> str:
    top = table.without_top(first_full_row(table)).top
    widths, has_weight = set(map(len, top)), options.weight_column and not means_no_column(options.weight_column)
    if options.source_column or options.target_column or has_weight or options.default_weight is not None:
        return "edges"
    is_stamped = table.source.suffix in (".adjlist", ".adj") or any(map(NETWORKX_STAMP.match, table.comments))
    if is_stamped or all(WITH_COLON.fullmatch(fields[0]) for fields in top):
        return "adjacency"
    if widths == {1}:
        raise table.source.error(table.sample[0][0], Notice("one_column"))
    if grid and matrix.is_matrix(grid, may_ask=naming_row(table, options) is None):
        return "matrix"
    if header is not None:
        return "edges"
    if table.width > headings.MOST_NAMES:
        raise table.source.error(None, Notice("too_many_columns", width=table.width))
    is_sif = table.source.suffix == ".sif" or all(TYPE_NAME.fullmatch(fields[1]) for fields in top if fields[1:])
    has_weights = widths == {4} and all(is_number(fields[3]) and not is_number(fields[2]) for fields in top)
    if is_sif and 2 not in widths and not has_weights and (widths != {3} or table.source.suffix == ".sif"):
        return "triples"
    return "adjacency" if _is_adjacency(table, top) else "edges"


def _is_adjacency(table: Table, top: list[list[str]]) -> bool:
    """No node has two rows, and the rows differ in length or hold lists. Unless every node has its row, this asks."""
    widths, firsts = set(map(len, top)), {fields[0] for fields in top}
    counts, lengths = top[0], [len(fields) for fields in top[1:]]
    if len(set(lengths)) > 1 and counts[:2] == [str(len(lengths)), f"{sum(lengths) / 2:g}"]:
        raise table.source.error(None, Notice("format_not_read", name="METIS"))
    items = [item for fields in top if len(fields) == 2 for item in LIST_MARKS.split(fields[1])]
    has_lists = widths == {2} and len(items) > len(top) and 3 * sum(item in firsts for item in items) >= len(items)
    further = [text for fields in top for text in fields[2:]]
    are_nodes = all(map(WHOLE.fullmatch, further)) or not any(map(is_number, further))
    if len(firsts) < len(top) or not (has_lists or (len(widths) > 1 and are_nodes)):
        return False
    firsts = {fields[0] for _, fields in table.rows()}
    if widths != {2, 3} and all(text in firsts for _, fields in table.rows() for text in fields[1:] if text):
        return True
    raise table.question(Notice("adjacency_or_edges"), [{"layout": "adjacency"}, {"layout": "edges"}])


def read_adjacency(table: Table, options: FileOptions) -> Reading:
    """Each row is a node and then its neighbours."""
    table.source.check_fits_in_memory()
    has_lists = all(len(fields) <= 2 and not LIST_MARKS.search(fields[0]) for fields in table.top)
    nodes, cells = [], list[Entry]()
    for line, (node, *neighbours) in table.rows():
        if match := WITH_COLON.fullmatch(node):
            node, neighbours = match[1], [text.rstrip(",") for text in (match[2] or "", *neighbours)]
        if has_lists:
            neighbours = [item for text in neighbours for item in LIST_MARKS.split(text)]
        nodes.append(node)
        cells += [(line, node, other, None, None) for other in neighbours if other]
    return of_cells(cells, options, nodes)._replace(sides=None)


def _read_triples(table: Table, options: FileOptions) -> Reading:
    """Subject, type and object. In SIF, several objects may follow, and a node may stand alone."""
    if table.chosen(options, "type_column") not in ([], table.columns[1:2]):
        raise table.source.error(None, Notice("triples_type_column"))
    offer_types(table.source, options, "2")

    def entries() -> Iterator[Entry]:
        for line, fields in table.rows():
            if len(fields) == 1:
                yield node_alone(line, fields[0])
            for target in filter(None, fields[2:]) if len(fields) != 2 else [""]:
                yield line, fields[0], target, None, fields[1] if options.type_column else None

    return Reading(entries)
