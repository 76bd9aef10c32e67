"""An adjacency matrix, with or without labels; or a two-mode one, whose rows and columns are different nodes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from .. import headings
from ..mirrored import as_edges
from ..numbers import Weights
from ..reading import Entry, Options, Reading, Sides, node_alone, refuse_options
from .cells import ONE, ZERO, is_number
from .table import Table

TITLE_ROWS = 6
NO_EDGE = ("", "-", ".", "NA")
ANSWERS = [{"layout": "matrix"}, {"layout": "edges"}]


@dataclass(frozen=True)
class Grid:
    body: Table
    column_labels: list[str]  # empty if there are none
    has_row_labels: bool
    width: int  # in cells

    def cells(self, fields: list[str]) -> list[str]:
        return fields[self.has_row_labels :]

    @cached_property
    def top(self) -> list[list[str]]:
        return [self.cells(fields) + [""] * (self.width - len(self.cells(fields))) for fields in self.body.top]

    @cached_property
    def row_labels(self) -> list[str]:
        return [fields[0] if self.has_row_labels else str(i) for i, (_, fields) in enumerate(self.body.rows(), 1)]

    @cached_property
    def is_square(self) -> bool:
        return len(self.top) <= self.width and len(self.row_labels) == self.width

    @cached_property
    def is_labelled_alike(self) -> bool:
        if not (self.has_row_labels and self.column_labels and self.is_square):
            return False
        return set(self.row_labels) == set(self.column_labels) or self.is_respelled

    @property
    def is_respelled(self) -> bool:
        """R heads the column of `1` with `X1`, and that of `Ada Oak` with `Ada.Oak`."""
        pairs = zip(map(headings.plain, self.row_labels), map(headings.plain, self.column_labels), strict=False)
        return all(column in (row, f"x{row}", f"v{row}") for row, column in pairs)

    @property
    def has_empty_diagonal(self) -> bool:
        return all(_is_empty(cells[i]) for i, cells in enumerate(self.top) if i < self.width)

    @property
    def is_binary(self) -> bool:
        return all(_is_empty(text) or ONE.fullmatch(text) for cells in self.top for text in cells)


def _is_empty(text: str) -> bool:
    return text in NO_EDGE or bool(ZERO.fullmatch(text))


def find_grid(table: Table, options: Options) -> Grid | None:
    """The table as a grid of numbers, with any labels set apart."""
    top = table.top
    start = next((i for i, fields in enumerate(top[:TITLE_ROWS]) if len(fields) > 1), 0)
    wordy = [i for i, fields in enumerate(top) if not all(text in NO_EDGE or is_number(text) for text in fields[1:])]
    first = wordy[-1] if wordy else start
    if first > TITLE_ROWS or first + 1 >= len(top):
        return None
    header, body = top[first], top[first + 1 :]
    labels = [fields[0] for fields in body]
    widest = max(map(len, body))
    lacks_corner = len(header) == widest - 1 and bool(header[0])
    repeats_labels = header[not lacks_corner :][: len(labels)] == labels and len(labels) > 1 + is_number(header[0])
    has_corner = not header[0] or (not is_number(header[0]) and all(map(is_number, labels)))
    numbers_columns = headings.are_defaults(header) and len(body) == len(header) > 3
    has_header = bool(wordy) or has_corner or repeats_labels or numbers_columns
    if options["header"] == "no" or not (has_header or options["header"] == "yes"):
        has_labels = not all(is_number(fields[0]) for fields in top[first:])
        return Grid(table.without_top(first), [], has_labels, max(widest, len(header)) - has_labels)
    has_labels = not all(map(is_number, labels)) or not header[0] or lacks_corner or repeats_labels
    column_labels = header[1:] if has_labels and not lacks_corner else header
    return Grid(table.without_top(first + 1), column_labels, has_labels, len(column_labels))


def is_matrix(grid: Grid) -> bool:
    """Only the same labels on rows and columns prove it. Where a grid merely looks like one, this asks."""
    if grid.width < 2 or (grid.has_row_labels and not grid.body.columns[0].is_unique):
        return False
    if grid.is_labelled_alike:
        # pandas numbers the rows and the columns of a few edges just so.
        if grid.width > 4 or grid.has_empty_diagonal or not headings.are_defaults(grid.column_labels):
            return True
    elif not _looks_like_matrix(grid):
        return False
    raise grid.body.question("this could be an adjacency matrix or a list of edges. Give the `layout`.", ANSWERS)


def _looks_like_matrix(grid: Grid) -> bool:
    top, width = grid.top, grid.width
    if not grid.has_row_labels and width < 3:
        return False
    if len(top) > 2 and grid.is_binary:
        return True
    if width < 3:
        return False
    if not grid.has_row_labels and not grid.column_labels and {len(fields) for fields in grid.body.top} != {width}:
        return False
    if grid.is_square:
        is_symmetric = all(cells[j] == top[j][i] for i, cells in enumerate(top) for j in range(i))
        return width > 5 or grid.has_empty_diagonal or (width > 3 and is_symmetric)
    empty = sum(_is_empty(text) for cells in top for text in cells)
    are_names = grid.has_row_labels and not grid.body.columns[0].is_numeric
    return are_names and 4 * empty > width * len(top)


def read(table: Table, grid: Grid | None, options: Options) -> Reading:
    source = table.source
    refuse_options(source, options, "a matrix", "source_column", "target_column", "type_column")
    if grid is None:
        raise source.error(
            None, "a matrix has two rows or more, and only numbers beside its labels. Check the `layout`."
        )
    tails, heads = _names(grid)
    for labels in (tails, heads):
        if len(set(labels)) < len(labels):
            raise source.error(None, "two rows or two columns of the matrix have the same label. Tell them apart.")
    one_mode = set(tails) == set(heads)
    numbered = "" if grid.column_labels or grid.has_row_labels else "; nodes are numbered from 1"
    source.note(f"a matrix of {len(tails):,} by {len(heads):,}, in which 0 is no edge{numbered}")
    edges = as_edges(list(_cells(grid, options, tails, heads)), options, one_mode)
    entries = [*(node_alone(0, label) for label in tails), *edges]
    if one_mode and options["two_mode"] != "yes":
        return Reading(lambda: iter(entries))
    return Reading(lambda: iter(entries), Sides(("row", "column"), "the matrix's rows and columns differ"))


def _names(grid: Grid) -> tuple[list[str], list[str]]:
    rows, columns = grid.row_labels, grid.column_labels
    if grid.is_square and not grid.has_row_labels and columns:
        return columns, columns
    if grid.is_square and (not columns or grid.is_respelled or (headings.are_defaults(columns) and _are_words(rows))):
        return rows, rows
    return rows, columns or [str(i) for i in range(1, grid.width + 1)]


def _are_words(labels: list[str]) -> bool:
    return not any(re.fullmatch(r"\d+", label) for label in labels)


def _cells(grid: Grid, options: Options, tails: list[str], heads: list[str]) -> Iterator[Entry]:
    source = grid.body.source

    def all_cells() -> Iterator[str]:
        return (text for _, fields in grid.body.rows() for text in grid.cells(fields))

    weights = Weights(source, options["decimal"], None, all_cells, grid.body.delimiter == ";")
    for tail, (line, fields) in zip(tails, grid.body.rows(), strict=True):
        cells = grid.cells(fields)
        if len(cells) > len(heads):
            raise source.error(line, f"it has {len(cells):,} cells, but the matrix has {len(heads):,} columns.")
        for head, text in zip(heads, cells, strict=False):
            if text != "0" and text not in NO_EDGE and (weight := weights.read(text, line)):
                yield line, tail, head, weight, None
