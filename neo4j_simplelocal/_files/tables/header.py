"""Where a table starts, and whether its first row is a header or an edge.

Names such as `source` and `target` prove a header, and so do words above a column of numbers. A key that comes again
further down proves an edge.
"""

import re
from collections import Counter
from dataclasses import replace

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..rows import WHITESPACE
from .cells import WHOLE, is_number
from .conventions import Firmness, end_pairs
from .table import Table

YES_OR_NO = [{"header": "yes"}, {"header": "no"}]
NAMED_WITHIN, TITLE_ROWS = 30, 10  # rows from the top in which a header is looked for
COULD_BE_A_NAME = re.compile(r"[^\d@]{1,60}\d{0,2}(?:\D{1,20})?")


def names_ends(options: FileOptions, fields: list[str]) -> bool:
    given = [name for end in (options.source_column, options.target_column) for name in (end or "").split(",")]
    if given := [name for name in given if name and not name.isdecimal()]:
        return all(any(headings.plain(name) in headings.plain(field) for field in fields) for name in given)
    pairs = end_pairs(fields) if options.header != "no" else []
    return any(len(pair.role) > 1 or (pair.firmness < Firmness.LOOSE and pair.role) for pair in pairs)


def naming_row(table: Table, options: FileOptions) -> int | None:
    """The first that names both ends. Under rows like it, `from,to` is an edge; and a title may have any words."""
    top = table.top
    for row, fields in enumerate(top[:NAMED_WITHIN]):
        is_prose = table.delimiter == WHITESPACE and len(fields) > max(map(len, top[row + 1 :]), default=len(fields))
        if names_ends(options, fields) and sum(len(above) == len(fields) for above in top[:row]) < 4 and not is_prose:
            is_a_series = any(map(str.isdigit, fields[0])) and not _stands_apart(table, row)  # node1, node2, node3
            return None if is_a_series else row
    return None


def first_full_row(table: Table) -> int:
    """Above it there is only a title."""
    return next((row for row, fields in enumerate(table.top[:TITLE_ROWS]) if len(fields) > 1), 0)


def header_row(table: Table, options: FileOptions) -> int | None:
    """Where there is a sign of one."""
    if options.header == "no":
        return None
    if (row := naming_row(table, options)) is not None:
        return row
    for row in range(first_full_row(table), min(TITLE_ROWS, len(table.top) - 1)):
        if _is_of_a_program(table, row) or _is_worded(table, row):
            return row
        if _recurs(table, row) or all(map(is_number, table.top[row][:2])):
            break
    return first_full_row(table) if options.header == "yes" else None


def with_header(table: Table, options: FileOptions, row: int | None) -> Table:
    """Without its title, and with this row set apart as its header."""
    if row is None:
        if start := first_full_row(table):
            table.source.guess(Notice("lone_field_as_title", line=table.sample[0][0]))
        body = table.without_top(start)
        if options.header is None:
            _doubt_first_row(body)
        return body
    fields = table.top[row]
    body = table.headed(row)
    are_known = all(map(headings.is_known, fields)) and (fields[2:] or body.column(0).is_numeric)
    is_sure = _is_of_a_program(table, row) or end_pairs(fields) or are_known
    if not (is_sure or options.header or names_ends(options, fields)):
        table.source.guess(Notice("header_guessed", line=table.sample[row][0]))
    return replace(body, header=["", *fields]) if _has_row_names(table, row) else body


def _has_row_names(table: Table, row: int) -> bool:
    """R's `write.table` heads every column but the first, which numbers the rows."""
    body = table.without_top(row + 1)
    is_one_short = {len(fields) for fields in body.top} == {len(table.top[row]) + 1}
    return is_one_short and body.columns[0].is_unique and body.opening[-1].startswith('"') and body.width > 2


def _is_of_a_program(table: Table, row: int) -> bool:
    """`V1,V2` from R, `0,1,2` or an unnamed index from pandas, or `a.name,b.name` from Neo4j Browser."""
    fields, body = table.top[row], table.without_top(row + 1)
    if headings.are_defaults(fields) and fields[0] == "0":  # So does many an edge list begin.
        has_text = any(not any(map(is_number, column.values)) for column in body.columns)
        has_floats = any(all("." in text for text in column.values) for column in body.columns)
        return body.width == len(fields) and (has_text or has_floats)
    if len(fields) > 2 and fields[0] in ("", "Unnamed: 0") and all(fields[1:]):
        return headings.are_defaults(fields) or _stands_apart(table, row)
    is_of_a_query = 2 * sum(map(headings.is_from_cypher, fields)) >= len(fields)
    is_written = headings.are_defaults(fields) or is_of_a_query or _has_row_names(table, row)
    return is_written and _stands_apart(table, row)


def _is_worded(table: Table, row: int) -> bool:
    """Whether it has words above a column of numbers, or the words that head columns."""
    names, body = table.top[row], table.without_top(row + 1)
    if any(map(is_number, names)) or not body.width - 1 <= len(names) <= 2 * body.width:
        return False
    below = [fields for fields in body.top[:20] if any(fields[:2])]  # A row of units has nothing for the keys.
    numbers = Counter(i for fields in below for i, text in enumerate(fields[: len(names)]) if is_number(text))
    if any(5 * count >= 4 * len(below) for count in numbers.values()):
        return len(names) > 1
    known = [headings.is_known(name) for name in names if name]
    are_known = 3 * sum(known) >= 2 * len(known) or (known[0] and headings.has_word(names[0], headings.KEYS))
    is_hinted = bool(end_pairs(names)) and _looks_different(table, row)
    return len(known) > 1 and (are_known or is_hinted) and _stands_apart(table, row)


def _doubt_first_row(table: Table) -> None:
    """It is about to be taken for an edge."""
    first, body = table.top[0], table.without_top(1)
    if len(body.top) < 2 and (is_number(first[0]) or not headings.are_defaults(first)):
        return
    counts = [int(text) for text in first] if len(first) <= 3 and all(map(WHOLE.fullmatch, first)) else []
    if len(set(counts[:-1])) == 1 and counts[-1] >= len(body.top) > 6 - 2 * len(counts):  # `34 78`, or `34 34 78`
        keys = [key for fields in body.top for key in fields[:2]]
        if all(key.isdecimal() and int(key[:19]) <= counts[0] for key in keys) and counts[-1] == len([*body.rows()]):
            raise table.question(Notice("counts_or_edge"), YES_OR_NO)
    if all(map(is_number, first)) and not any(is_number(key) for fields in body.top for key in fields[:2]):
        raise table.question(Notice("header_or_edge"), YES_OR_NO)
    if all(map(COULD_BE_A_NAME.fullmatch, first[:1])) and _stands_apart(table, 0):
        if _looks_different(table, 0) or any(map(headings.is_known, first[:2])):
            raise table.question(Notice("header_or_edge"), YES_OR_NO)
        table.source.guess(Notice("first_line_as_edge", line=table.sample[0][0]))


def _stands_apart(table: Table, row: int) -> bool:
    """Whether no key is like those of this row but for its digits, as `n3` is like `n1`, and none is the same."""
    own = table.top[row]
    numbered = {re.sub(r"\d+", "0", name) for name in own[:2] if re.search(r"\d", name)}
    others = (re.sub(r"\d+", "0", text) for fields in table.top[row + 1 :] if fields != own for text in fields[:3])
    return numbered.isdisjoint(others) and not _recurs(table, row)


def _looks_different(table: Table, row: int) -> bool:
    """Whether the first two fields are each spelled as nothing below them is."""

    def shape(text: str) -> str:
        classes = ("0" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in text[:100])
        return re.sub(r"(.)\1+", r"\1\1", "".join(classes))

    pairs = zip(table.top[row], table.without_top(row + 1).columns[:2], strict=False)
    return all(shape(name) not in map(shape, column.values) for name, column in pairs)


def _recurs(table: Table, row: int) -> bool:
    """Whether one of the row's first two fields is a key of a later row that is not a copy of it."""
    own = table.top[row]
    names, compared = set(own[:2]) - {""}, 2 if all(map(headings.is_known, own)) else 3
    below = (fields for _, fields in table.without_top(row + 1).rows() if fields != own)
    return any(not names.isdisjoint(fields[:compared]) for fields in below)
