"""Matrix Market. SciPy's reader would hold the whole matrix, mirror a symmetric one, and name no line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from .._notices import Notice
from .._options import FileOptions
from . import rows
from .mirrored import as_edges, has_mirrors
from .numbers import Weights
from .reading import Entry, Reading, Sides, is_unweighted, refuse_options
from .text import STRAY, Source

FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern")
COUNT = re.compile("[0-9]{1,18}")


@dataclass(frozen=True)
class Banner:
    dense: bool
    has_values: bool
    symmetric: bool
    rows: int
    columns: int
    entries: int


def read(source: Source, options: FileOptions) -> Reading:
    refuse_options(source, options, "a Matrix Market file", "type_column", "key_attribute")
    banner = _banner(source)
    source.note(Notice("market_read", rows=banner.rows, columns=banner.columns))
    weighted = banner.has_values and not is_unweighted(options)
    # SciPy does not look for symmetry in a matrix of 100 rows or more, and calls it general.
    may_be_mirrored = banner.rows == banner.columns and not (banner.dense or banner.symmetric)
    is_mirrored = may_be_mirrored and options.two_mode != "yes" and has_mirrors(_coordinates(source, banner, weighted))
    if is_mirrored:
        source.note(Notice("mirrored_entries"))

    def entries() -> Iterator[Entry]:
        if banner.dense:
            return iter(as_edges(list(_array(source, banner)), options, banner.rows == banner.columns))
        cells = _coordinates(source, banner, weighted)
        return (cell for cell in cells if int(cell[1]) >= int(cell[2] or 0)) if is_mirrored else cells

    if banner.rows == banner.columns:
        return Reading(entries)
    return Reading(entries, Sides(("row", "column"), "the matrix is not square"))


def _banner(source: Source) -> Banner:
    first = next(line for line in source.lines() if line.strip(STRAY))
    words = first.strip(STRAY + "%").lower().split()[1:]
    if len(words) < 3 or words[0] != "matrix" or words[1] not in ("coordinate", "array") or words[2] not in FIELDS:
        raise source.error(1, Notice("market_field"))
    if words[3:] not in ([], ["general"], ["symmetric"]):
        raise source.error(1, Notice("market_symmetry"))
    dense, symmetric = words[1] == "array", words[3:] == ["symmetric"]
    line, sizes = next(rows.delimited(source, rows.WHITESPACE), (1, []))
    if len(sizes) != (2 if dense else 3) or not all(map(COUNT.fullmatch, sizes)):
        raise source.error(line, Notice("market_size_line", more=" and columns" if dense else ", columns and entries"))
    height, width = int(sizes[0]), int(sizes[1])
    if symmetric and height != width:
        raise source.error(line, Notice("market_not_square"))
    cells = height * (height + 1) // 2 if symmetric else height * width
    return Banner(dense, words[2] != "pattern", symmetric, height, width, cells if dense else int(sizes[2]))


def _counted(source: Source, banner: Banner) -> Iterator[rows.Row]:
    """The entries' rows, which must be as many as the file declares."""
    line = count = 0
    for line, fields in islice(rows.delimited(source, rows.WHITESPACE), 1, None):
        count += 1
        yield line, fields
    if count != banner.entries:
        raise source.error(line, Notice("market_cut_short", count=count, entries=banner.entries))


def _coordinates(source: Source, banner: Banner, weighted: bool) -> Iterator[Entry]:
    weights, width = Weights(source, "point", None), 3 if banner.has_values else 2
    for line, fields in _counted(source, banner):
        ends = [int(field) if COUNT.fullmatch(field) else 0 for field in fields[:2]]
        if len(fields) != width or not (1 <= ends[0] <= banner.rows and 1 <= ends[1] <= banner.columns):
            raise source.error(line, Notice("market_entry", width=width, rows=banner.rows, columns=banner.columns))
        yield line, str(ends[0]), str(ends[1]), weights.read(fields[2], line) if weighted else None, None


def _array(source: Source, banner: Banner) -> Iterator[Entry]:
    """The cells that are not 0. They come column by column, from the diagonal down if the matrix is symmetric."""
    weights = Weights(source, "point", None)
    row = column = 1
    for line, fields in _counted(source, banner):
        if len(fields) != 1:
            raise source.error(line, Notice("market_array_line"))
        if weight := weights.read(fields[0], line):
            yield line, str(row), str(column), weight, None
        row += 1
        if row > banner.rows:
            column += 1
            row = column if banner.symmetric else 1
