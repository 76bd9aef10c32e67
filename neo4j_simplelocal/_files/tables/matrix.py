"""An adjacency matrix, with or without labels; or a two-mode one, whose rows and columns are different nodes."""

import re
from itertools import chain
from operator import eq
from typing import NamedTuple

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..numbers import Weights
from ..reading import Entry, Reading, of_cells
from .cells import ONE, ZERO, is_number
from .header import YES_OR_NO, first_full_row
from .table import Table

TITLE_ROWS = 6
NO_EDGE = frozenset(("", "0", "-", ".", "NA", "NaN", "nan", "FALSE", "False", "false"))
EDGE = frozenset(("x", "X", "TRUE", "True", "true"))
TOTALS = re.compile(r"(?:grand )?total|sum|all", re.IGNORECASE)


class Grid(NamedTuple):
    body: Table
    column_labels: list[str]  # empty if there are none
    has_row_labels: bool
    width: int  # in cells
    corner: str = ""

    def labels(self) -> tuple[list[str], list[str]]:
        """Of the rows and of the columns. R heads the column of `1` with `X1`, and that of `A B` with `A.B`."""
        rows = [fields[0] if self.has_row_labels else str(i) for i, (_, fields) in enumerate(self.body.rows(), 1)]
        columns = self.column_labels or [str(i) for i in range(1, self.width + 1)]
        if len(rows) != len(columns):
            return rows, columns
        if not self.has_row_labels:
            return columns, columns
        pairs = zip(map(headings.plain, rows), map(headings.plain, columns), strict=True)
        is_respelled = all(column in (row, f"x{row}", f"v{row}") for row, column in pairs)
        return rows, rows if is_respelled or not self.column_labels else columns


def _is_empty(text: str) -> bool:
    return text in NO_EDGE or bool(ZERO.fullmatch(text))


def _is_cell(text: str) -> bool:
    return text in NO_EDGE or text in EDGE or is_number(text)


def find_grid(table: Table, options: FileOptions) -> Grid | None:
    """The table as a grid of numbers, with any labels set apart."""
    wordy = [i for i, fields in enumerate(table.top) if not all(map(_is_cell, fields[1:]))]
    first = wordy[-1] if wordy else first_full_row(table)
    if first > TITLE_ROWS or first + 1 >= len(table.top):
        return None
    header, *body = table.top[first:]
    firsts, widest = [fields[0] for fields in body], max(map(len, body))
    are_words, is_one_more = not all(map(_is_cell, firsts)), len(body) == len(set(header)) == widest
    repeats_labels = len(set(firsts)) == len(body) > 2 and firsts in (header[: len(body)], header[1:][: len(body)])
    is_header = wordy or not header[0] or (not _is_cell(header[0]) and not are_words) or repeats_labels or is_one_more
    if options.header == "no" or not (options.header == "yes" or is_header):
        has_labels = are_words or not _is_cell(header[0])
        return Grid(table.without_top(first), [], has_labels, max(widest, len(header)) - has_labels)
    lacks_corner = len(header) == widest - 1 and bool(header[0])
    has_labels = are_words or not header[0] or lacks_corner or repeats_labels
    labels = header[1:] if has_labels and not lacks_corner else header
    return Grid(table.without_top(first + 1), labels, has_labels, len(labels), "" if lacks_corner else header[0])


def is_matrix(grid: Grid, may_ask: bool) -> bool:
    """Only the same labels on rows and columns prove it. Where a grid merely looks like one, this asks."""
    body, width = grid.body, grid.width
    top = [(fields[grid.has_row_labels :] + [""] * width)[:width] for fields in body.top]
    if width < 2 or (grid.has_row_labels and not body.column(0).is_unique) or not any(map(any, top)):
        return False
    is_square = len(top) <= width == sum(1 for _ in body.rows())
    is_even = is_square and len({"" if _is_empty(cells[i]) else cells[i] for i, cells in enumerate(top)}) == 1
    is_named = width > 4 or is_even or not headings.are_defaults(grid.column_labels)  # as a few edges are not
    is_labelled = grid.has_row_labels and grid.column_labels and not is_number(grid.corner)
    if is_square and is_named and is_labelled and eq(*map(set, grid.labels())):
        return True
    is_bare = is_number(grid.corner) or not (grid.has_row_labels or grid.column_labels)
    is_ragged = is_bare and len(set(map(len, body.top))) > 1
    is_binary = len(top) > 2 and all(_is_empty(text) or text in EDGE or ONE.fullmatch(text) for text in chain(*top))
    is_sparse = width > 3 and all(3 * sum(_is_empty(cells[i]) for cells in top) >= len(top) > 1 for i in (0, 1))
    looks_like_one = is_binary or is_sparse or (is_even and width > 2)
    if may_ask and looks_like_one and width + grid.has_row_labels > 2 and not is_ragged:
        raise body.question(Notice("matrix_or_edges"), [{"layout": "matrix"}, {"layout": "edges"}])
    return False


def read(table: Table, grid: Grid | None, options: FileOptions) -> Reading:
    source = table.source
    if grid is None or not grid.width:
        raise source.error(None, Notice("not_a_matrix"))
    if is_number(grid.corner) and options.header is None:
        raise table.question(Notice("labels_or_cells"), YES_OR_NO)
    source.check_fits_in_memory()
    tails, heads = grid.labels()
    if not all(tails + heads) or len(set(tails)) + len(set(heads)) < len(tails + heads):
        raise source.error(None, Notice("matrix_labels_unfit"))
    if TOTALS.fullmatch(tails[-1]) or TOTALS.fullmatch(heads[-1]):
        source.guess(Notice("matrix_totals_as_node"))
    rows = [(line, fields[grid.has_row_labels :]) for line, fields in grid.body.rows()]
    texts = (text for _, fields in rows for text in fields)
    weights, cells = Weights(source, options.decimal, None, lambda: texts, table.delimiter == ";"), list[Entry]()
    for tail, (line, fields) in zip(tails, rows, strict=True):
        if len(fields) > len(heads):
            raise source.error(line, Notice("field_count", count=len(fields), width=len(heads)))
        for head, text in zip(heads, fields, strict=False):
            if text not in NO_EDGE and (weight := 1.0 if text in EDGE else weights.read(text, line)):
                cells.append((line, tail, head, weight, None))
    return of_cells(cells, options, tails, one_mode=set(tails) == set(heads))
