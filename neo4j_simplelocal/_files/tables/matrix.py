"""An adjacency matrix, with or without labels; or a two-mode one, whose rows and columns are different nodes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..mirrored import as_edges
from ..numbers import Weights
from ..reading import Entry, Reading, Sides, node_alone, refuse_options
from .cells import ONE, WHOLE, ZERO, is_number
from .table import Table

TITLE_ROWS = 6
NO_EDGE = frozenset(("", "-", ".", "NA", "NaN", "nan", "FALSE", "False", "false"))
EDGE = frozenset(("x", "X", "TRUE", "True", "true"))
TOTALS = re.compile(r"(?:grand )?total|sum|all", re.IGNORECASE)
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
        return all(_is_empty(text) or text in EDGE or ONE.fullmatch(text) for cells in self.top for text in cells)

    @property
    def is_like_similarities(self) -> bool:
        """Symmetric, with one value all along the diagonal."""
        top = self.top
        return self.is_square and all(
            cells[i] == top[0][0] and all(cells[j] == top[j][i] for j in range(i)) for i, cells in enumerate(top)
        )


def _is_empty(text: str) -> bool:
    return text in NO_EDGE or bool(ZERO.fullmatch(text))


def _is_cell(text: str) -> bool:
    return text in NO_EDGE or text in EDGE or is_number(text)


def find_grid(table: Table, options: FileOptions) -> Grid | None:
    """The table as a grid of numbers, with any labels set apart."""
    top = table.top
    wordy = [i for i, fields in enumerate(top) if not all(map(_is_cell, fields[1:]))]
    first = wordy[-1] if wordy else next((i for i, fields in enumerate(top[:TITLE_ROWS]) if len(fields) > 1), 0)
    if first > TITLE_ROWS or first + 1 >= len(top):
        return None
    header, body = top[first], top[first + 1 :]
    widest = max(map(len, body))
    if options.header == "no" or not (options.header == "yes" or wordy or _heads_columns(header, body)):
        has_labels = not all(_is_cell(fields[0]) for fields in top[first:])
        return Grid(table.without_top(first), [], has_labels, max(widest, len(header)) - has_labels)
    lacks_corner = len(header) == widest - 1 and bool(header[0])
    are_words = not all(_is_cell(fields[0]) for fields in body)
    has_labels = are_words or not header[0] or lacks_corner or _repeats_labels(header[1:], body)
    column_labels = header[1:] if has_labels and not lacks_corner else header
    return Grid(table.without_top(first + 1), column_labels, has_labels, len(column_labels))


def _repeats_labels(labels: list[str], body: list[list[str]]) -> bool:
    return len(set(labels)) == len(labels) > 1 and labels[: len(body)] == [fields[0] for fields in body]


def _heads_columns(numbers: list[str], body: list[list[str]]) -> bool:
    """Whether a first row of numbers labels the columns. An adjacency list may begin with all its nodes too."""
    if not numbers[0] or (not _is_cell(numbers[0]) and all(is_number(fields[0]) for fields in body)):
        return True
    widths = {len(fields) for fields in body}
    if len(set(numbers)) < len(numbers) or len(numbers) < 3 or len(widths) > 1:
        return False
    if widths == {len(numbers) + 1}:
        return _repeats_labels(numbers, body)
    if widths != {len(numbers)}:
        return False
    if _repeats_labels(numbers[1:], body):
        are_whole = all(map(WHOLE.fullmatch, numbers[1:]))
        return are_whole and all(_is_empty(fields[i]) for i, fields in enumerate(body, 1))
    has_empty_diagonal = len(body) == len(numbers) and all(_is_empty(fields[i]) for i, fields in enumerate(body))
    return has_empty_diagonal or (headings.are_defaults(numbers) and len(body) == len(numbers) > 3)


def is_matrix(grid: Grid) -> bool:
    """Only the same labels on rows and columns prove it. Where a grid merely looks like one, this asks."""
    if grid.width < 2 or (grid.has_row_labels and len({fields[0] for fields in grid.body.top}) < len(grid.top)):
        return False
    if not any(text for cells in grid.top for text in cells):  # like the last rows of an adjacency list
        return False
    if grid.is_labelled_alike:
        if grid.width > 4 or grid.has_empty_diagonal or not headings.are_defaults(grid.column_labels):
            return True
        # R and pandas number the rows and the columns of a few edges just so.
        if not (grid.is_like_similarities or any(_is_empty(cells[-1]) for cells in grid.top)):
            return False
    elif not _looks_like_matrix(grid):
        return False
    raise grid.body.question(Notice("matrix_or_edges"), ANSWERS)


def _looks_like_matrix(grid: Grid) -> bool:
    top, width = grid.top, grid.width
    if not grid.has_row_labels and width < 3:
        return False
    if len(top) > 2 and grid.is_binary:
        return any(text for cells in top for text in cells[1:])
    if width < 3:
        return False
    if not grid.has_row_labels and not grid.column_labels and {len(fields) for fields in grid.body.top} != {width}:
        return False
    if grid.is_square and (width > 5 or grid.has_empty_diagonal or grid.is_like_similarities):
        return True
    if grid.has_row_labels:
        empty = sum(_is_empty(text) for cells in top for text in cells)
        return not grid.body.columns[0].is_numeric and 4 * empty > width * len(top)
    # A list of edges could have zeros elsewhere, but few for its ends.
    return width > 3 and all(3 * sum(_is_empty(cells[i]) for cells in top) >= len(top) > 1 for i in (0, 1))


def read(table: Table, grid: Grid | None, options: FileOptions) -> Reading:
    source = table.source
    refuse_options(source, options, "a matrix", "source_column", "target_column", "type_column")
    if grid is None or not grid.width:
        raise source.error(None, Notice("not_a_matrix"))
    tails, heads = _names(grid)
    for labels in (tails, heads):
        if not all(labels):
            raise source.error(None, Notice("matrix_label_missing"))
        if len(set(labels)) < len(labels):
            raise source.error(None, Notice("matrix_labels_repeated"))
    if TOTALS.fullmatch(tails[-1]) or TOTALS.fullmatch(heads[-1]):
        source.guess(Notice("matrix_totals_as_node"))
    corner = table.top[0][0] if grid.has_row_labels and len(table.top[0]) > len(grid.column_labels) > 0 else ""
    if is_number(corner) and options.header is None:
        source.guess(Notice("matrix_labels_guessed"))
    one_mode = set(tails) == set(heads)
    numbered = "" if grid.column_labels or grid.has_row_labels else "; nodes are numbered from 1"
    source.note(Notice("matrix_read", rows=len(tails), columns=len(heads), numbered=numbered))
    edges = as_edges(list(_cells(grid, options, tails, heads)), options, one_mode)
    entries = [*(node_alone(0, label) for label in tails), *edges]
    if one_mode and options.two_mode != "yes":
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


def _cells(grid: Grid, options: FileOptions, tails: list[str], heads: list[str]) -> Iterator[Entry]:
    source = grid.body.source

    def all_cells() -> Iterator[str]:
        return (text for _, fields in grid.body.rows() for text in grid.cells(fields))

    weights = Weights(source, options.decimal, None, all_cells, grid.body.delimiter == ";")
    for tail, (line, fields) in zip(tails, grid.body.rows(), strict=True):
        cells = grid.cells(fields)
        if len(cells) > len(heads):
            raise source.error(line, Notice("matrix_cell_count", count=len(cells), total=len(heads)))
        for head, text in zip(heads, cells, strict=False):
            if text == "0" or text in NO_EDGE:
                continue
            if weight := 1.0 if text in EDGE else weights.read(text, line):
                yield line, tail, head, weight, None
