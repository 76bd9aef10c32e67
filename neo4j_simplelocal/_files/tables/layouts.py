"""What a table's rows are: edges, triples, neighbours, or the rows of a matrix."""

from __future__ import annotations

from dataclasses import replace

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..reading import Reading, given_ends, is_unweighted, refuse_options
from . import adjacency, apoc, edge_list, matrix, triples
from .header import doubt_top_rows, heads_row_names, usual_header, with_header
from .table import Table


def read_table(table: Table, options: FileOptions) -> Reading:
    table.refuse_empty()
    grid = matrix.find_grid(table, options) if options.layout in (None, "matrix") else None
    layout = options.layout or _find_layout(table, grid, options)
    if layout == "edges":
        table = with_header(table, options)
        if apoc.fits(table) and not any(given_ends(options)):
            return apoc.read(table, options)
    refuse_options(table.source, options, "a table with no nodes of its own", "key_attribute")
    if layout == "edges":
        return edge_list.read(table, options)
    if _names_a_weight(options):
        refuse_options(table.source, options, "no table of edges", "weight_column")
    if layout == "matrix":
        return matrix.read(table, grid, options)
    if options.header is None:
        doubt_top_rows(table)
    body = table.headed(drop_repeats=False) if options.header == "yes" else table
    return triples.read(body, options) if layout == "triples" else adjacency.read(body, options)


def read_columns(table: Table, options: FileOptions) -> Reading:
    """A table whose format names its columns, and has numbers of its own."""
    options = replace(options, decimal=options.decimal or "point")
    refuse_options(table.source, options, "a list of records", "key_attribute")
    return edge_list.read(table, options)


def _names_a_weight(options: FileOptions) -> bool:
    return bool(options.weight_column) and not is_unweighted(options)


def _find_layout(table: Table, grid: matrix.Grid | None, options: FileOptions) -> str:
    if any(given_ends(options)) or _names_a_weight(options):
        return "edges"
    if all(len(fields) == 1 for fields in table.top) and not adjacency.is_declared(table):
        raise table.source.error(table.sample[0][0], Notice("one_column"))
    if usual_header(table, options) is not None:
        # `node1, node2, node3` names no ends, and nor do the labels of a matrix whose nodes are `source` and `target`.
        may_be_labels = grid and (grid.is_labelled_alike or headings.are_a_series(grid.column_labels))
        return "matrix" if grid and may_be_labels and matrix.is_matrix(grid) else "edges"
    if adjacency.is_declared(table):
        return "adjacency"
    if grid and matrix.is_matrix(grid):
        return "matrix"
    if options.header == "yes" or options.default_weight is not None or _has_header(table):
        return "edges"
    if triples.is_sif(table):
        return "triples"
    adjacency.refuse_metis(table)
    if adjacency.is_adjacency(table):
        return "adjacency"
    if table.width > headings.MOST_NAMES:
        raise table.source.error(None, Notice("too_many_columns", width=table.width))
    return "edges"


def _has_header(table: Table) -> bool:
    """Triples with several targets have none, and nor have adjacency lists."""
    if heads_row_names(table, 0):
        return True
    for fields in table.top[:3]:
        is_worded = all(headings.is_known(name) or headings.is_from_cypher(name) for name in fields)
        is_default = headings.are_defaults(fields) and fields[0] != "0"
        if len(fields) > 1 and (is_worded or is_default or headings.are_of_triples(fields)):
            return not any(fields[0] in other or fields[1] in other for other in table.top if other != fields)
    return False
