"""Where a table starts, and whether its first row is a header or an edge.

Names such as `source` and `target` prove a header, and so do words above a column of numbers. A key that comes again
further down proves an edge. Between these, a row is judged by its words and by how unlike the rows below it looks.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice, pairwise

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..reading import given_ends
from ..rows import WHITESPACE
from .cells import WHOLE, is_number, shape
from .table import Table

END_OPTIONS = ("source_column", "target_column")
YES_OR_NO = [{"header": "yes"}, {"header": "no"}]
USUAL_WITHIN, OTHER_WITHIN = 30, 10  # rows from the top in which a header is looked for
COMPARED_ROWS = 200
MOSTLY = 2 / 3
COULD_BE_A_NAME = re.compile(r"[^\d@]{1,60}\d{0,2}(?:\D{1,20})?")


def is_header(options: FileOptions, fields: list[str]) -> bool:
    """Whether the row names both ends."""
    if options.header == "no":
        return False
    given = _given_names(options)
    if any(given):
        return all(
            headings.find(fields, name) is not None if name else headings.usual_ends(fields, side)
            for side, name in enumerate(given)
        )
    return headings.name_both_ends(fields)


def _given_names(options: FileOptions) -> list[str | None]:
    """Of the ends' columns. A column's number is no name."""
    return [end if end and not end.isdecimal() else None for end in given_ends(options)]


def usual_header(table: Table, options: FileOptions) -> int | None:
    """The row that names both ends."""
    top, found = table.top, []
    for i, fields in enumerate(top[:USUAL_WITHIN]):
        # Further down, `from,to` under rows like it is data or a repeated header, and those rows are no title.
        if is_header(options, fields) and (i < 2 or sum(len(above) == len(fields) for above in top[:i]) < 4):
            found.append(i)
    fitting = [i for i in found if len(top[i]) <= max(map(len, top[i + 1 :]), default=0) and top[i + 1 : i + 2]]
    if table.delimiter == WHITESPACE and len(top) > 1:  # There a wider row is a title: "Calls from May to June".
        found = fitting
    return next(iter(fitting or found), None)


def with_header(table: Table, options: FileOptions) -> Table:
    """The table without its title, and with its header set apart."""
    start = next((i for i, fields in enumerate(table.top[:OTHER_WITHIN]) if sum(map(bool, fields)) > 1), 0)
    if options.header == "no":
        return _without_header(table, start)
    if (usual := usual_header(table, options)) is not None:
        return _headed(table, usual, usual=True)
    if (written := _first_row(table, start, _is_of_a_program)) is not None:
        return _headed(table, written)
    is_given = options.header == "yes" or any(_given_names(options))

    above = _words_above_numbers(table, start)
    if above is not None:
        words, body = table.top[above], table.without_top(above + 1)
        ends_are_numbers = [column.is_numeric for column in body.columns[:2]]
        is_worded = any(map(headings.is_known, words)) or _heads_row_numbers(words)
        if not is_given and any(ends_are_numbers) and len(body.top) < 3 and not is_worded:
            raise table.without_top(above).question(Notice("header_or_edge"), YES_OR_NO)
        if all(ends_are_numbers) and len(words) not in (body.width, body.width - 1, len(body.top[0])):
            table.source.note(Notice("title_skipped", line=body.sample[0][0]))
            return body
    row = above if above is not None else _first_row(table, start, _has_known_words)
    if is_given:
        return _headed(table, start if row is None else row)
    if row is None:
        body = _without_header(table, start)
        if not doubt_top_rows(body):
            _doubt_first_row(body)
        return body
    is_sure = all(map(headings.is_known, table.top[row])) and (above is not None or len(table.top[row]) > 2)
    tell = table.source.note if is_sure and row == start else table.source.guess
    tell(Notice("header_guessed", line=table.sample[row][0]))
    return _headed(table, row)


def _heads_row_numbers(fields: list[str]) -> bool:
    """R and pandas leave that column's name empty, and pandas names it so when it reads the file again."""
    return len(fields) > 2 and fields[0] in ("", "Unnamed: 0") and all(fields[1:])


def _without_header(table: Table, start: int) -> Table:
    if start:
        table.source.guess(Notice("lone_field_as_title", line=table.sample[0][0]))
    return table.without_top(start)


def _headed(table: Table, row: int, usual: bool = False) -> Table:
    if row:
        table.source.note(Notice("title_skipped", line=table.sample[row][0]))
    header = table.top[row]
    may_be_an_edge = all(map(is_number, header)) or _recurs(table, row, in_sample=True)
    return _with_row_names(table.without_top(row).headed(drop_repeats=usual or not may_be_an_edge))


def _with_row_names(table: Table) -> Table:
    """R's `write.table` heads every column but the first, which numbers the rows."""
    first = table.columns[0]
    widths = {len(fields) for fields in table.top}
    if widths != {len(table.header) + 1} or not first.is_unique:
        return table
    is_quoted = table.first_line.startswith('"')
    if not (first.all_match(WHOLE) or (table.delimiter == WHITESPACE and is_quoted)):
        return table
    if all(column.is_numeric for column in table.columns) and not is_quoted:
        table.source.guess(Notice("row_numbers_guessed"))
    return replace(table, header=["", *table.header])


def heads_row_names(table: Table, row: int) -> bool:
    """Whether the row has one field fewer than all below it, which begin with R's row numbers in quotation marks."""
    names, body = table.top[row], table.without_top(row + 1)
    if len(names) < 2 or {len(fields) for fields in body.top} != {len(names) + 1} or any(map(is_number, names)):
        return False
    return body.columns[0].is_unique and body.columns[0].all_match(WHOLE) and body.first_line.startswith('"')


def _first_row(table: Table, start: int, has_sign: Callable[[Table, int], bool]) -> int | None:
    """The first with this sign of a header, and with no more than a title above it."""
    rows = range(start, min(start + OTHER_WITHIN, len(table.top)))
    return next((row for row in rows if has_sign(table, row) and _could_be_a_title(table, row)), None)


def _is_of_a_program(table: Table, row: int) -> bool:
    """`V1,V2` from R, `0,1,2` from pandas, or `a.name,b.name` from Neo4j Browser."""
    fields = table.top[row]
    if not table.top[row + 1 :]:  # The query found nothing.
        return len(fields) > 1 and all(map(headings.is_from_cypher, fields)) and not row
    if headings.are_defaults(fields):
        is_written = _is_pandas_header(table, row) if is_number(fields[-1]) else _stands_apart(table, row)
    else:
        is_written = (_heads_row_numbers(fields) or _is_of_a_query(table, row)) and _stands_apart(table, row)
    return is_written or heads_row_names(table, row)


def _is_of_a_query(table: Table, row: int) -> bool:
    """Any `a.iban, b.iban` is, unless it stands above more of its kind, as `a.com, b.com` would."""
    fields = table.top[row]
    if 2 * sum(map(headings.is_from_cypher, fields)) >= len(fields) > 1:
        return True
    are_properties = sum(bool(headings.PROPERTY.fullmatch(name)) for name in fields) > 1
    below = (text for others in table.top[row + 1 :] if others != fields for text in others)
    return are_properties and not any(map(headings.PROPERTY.fullmatch, below))


def _is_pandas_header(table: Table, row: int) -> bool:
    """`0,1` also begins many an edge list."""
    if not table.top[row][0]:
        return True
    body = table.without_top(row + 1)
    if body.width != len(table.top[row]):
        return False
    if any(not any(map(is_number, column.values)) for column in body.columns):
        return not _recurs(table, row, compared=2) or all(map(str.isdigit, body.top[0][:2]))
    fractions = (column.distinct for column in body.columns if all("." in text for text in column.distinct))
    return any(text.endswith(".0") for texts in fractions for text in texts)  # What writes 3.0 would not write 2.


def _words_above_numbers(table: Table, start: int) -> int | None:
    """The last row of words, if a column has little but numbers below it. A row of units has no word for the keys."""
    top = {row: fields for row, fields in enumerate(table.top[:COMPARED_ROWS]) if row >= start and any(fields[:2])}
    for row, below in islice(pairwise(top), OTHER_WITHIN - 1):
        words, body = top[row], [fields for number, fields in top.items() if number >= below]
        if any(map(is_number, words)) or not any(map(is_number, body[0])):
            continue
        columns = range(min(len(words), *map(len, body)))
        share = max(sum(is_number(fields[i]) for fields in body) for i in columns) / len(body)
        if share < 1 and (share < MOSTLY or _recurs(table, row, in_sample=True)):
            return None
        is_set_apart = all(len(above) != len(words) for above in table.top[start:row])
        is_known = any(map(headings.is_known, words))
        return row if row == start or ((is_set_apart or is_known) and _could_be_a_title(table, row)) else None
    return None


def _has_known_words(table: Table, row: int) -> bool:
    names = [name for name in table.top[row] if name]
    if len(names) < 2 or not table.top[row + 1 :]:
        return False
    known = list(map(headings.is_known, names))
    is_keyed = known[0] and headings.has_word(names[0], headings.KEYS)
    is_worded = (
        sum(known) / len(names) >= MOSTLY or is_keyed or (headings.end_pairs(names) and _looks_different(table, row))
    )
    # Under `user,friend,kind` the kind may be `friend`.
    return bool(is_worded) and _stands_apart(table, row, compared=2 if len(names) > 2 and all(known) else 3)


def _could_be_a_title(table: Table, rows: int) -> bool:
    """Whether so many rows at the top have nothing to do with the others."""
    width = len(table.top[rows])
    alike = [row for row in range(rows) if len(table.top[row]) == width]
    return len(alike) < 3 and not any(_recurs(table, row, in_sample=True) for row in alike)


def doubt_top_rows(table: Table) -> bool:
    """Warn of rows such as `Exported,2024-03-01` above a table that has no header. Returns whether there are any."""
    lines, top = [line for line, _ in table.sample], table.top
    gaps = [row for row in range(1, len(lines)) if lines[row] > lines[row - 1] + 1]
    worded = [row for row, fields in enumerate(top, 1) if not is_number(fields[0])]
    count = gaps[0] if len(gaps) == 1 else len(worded) if worded and worded[-1] == len(worded) else 0
    if not 1 < count < min(OTHER_WITHIN, len(top) - count):
        return False
    keys = [key for fields in top[:count] for key in fields[:2]]
    if len(set(keys)) < len(keys) or not set(keys).isdisjoint(key for fields in top[count:] for key in fields):
        return False
    table.source.guess(Notice("title_taken_as_edges", line=lines[count]))
    return True


def _doubt_first_row(table: Table) -> None:
    """It is about to be taken for an edge."""
    first, line = table.top[0], table.sample[0][0]
    if len(table.top) < 3:  # too few to compare
        is_worded = all(map(headings.is_known, first[:2])) or (headings.are_defaults(first) and first[0] != "0")
        if not (is_worded and _stands_apart(table, 0)):
            return
    elif _counts_the_rest(table):
        raise table.question(Notice("counts_or_edge"), YES_OR_NO)
    elif all(map(is_number, first)) and not any(is_number(key) for fields in table.top[1:] for key in fields[:2]):
        raise table.question(Notice("header_or_edge"), YES_OR_NO)
    elif headings.are_defaults(first) and first[0] == "0":
        is_repeated = table.top.count(first) == 2 and len(set(map(tuple, table.top))) == len(table.top) - 1
        if table.delimiter == WHITESPACE or not (len(first) > 2 or is_repeated or not _recurs(table, 0)):
            return
    elif not all(map(COULD_BE_A_NAME.fullmatch, first[:2])) or not _stands_apart(table, 0):
        return
    elif _looks_different(table, 0) or any(map(headings.is_known, first[:2])):
        raise table.question(Notice("header_or_edge"), YES_OR_NO)
    table.source.guess(Notice("first_line_as_edge", line=line))


def _counts_the_rest(table: Table) -> bool:
    """`34 78`, or `34 34 78` as in Matrix Market, above 78 edges among 34 nodes."""
    first, body = table.top[0], table.without_top(1)
    if len(first) > 3 or not all(map(WHOLE.fullmatch, first)) or len(set(first[:-1])) != 1:
        return False
    nodes, edges, ends = int(first[0]), int(first[-1]), body.columns[:2]
    if edges < max(len(body.top), 5 if len(first) == 2 else 1) or not all(end.all_match(WHOLE) for end in ends):
        return False
    return all(int(key) <= nodes for end in ends for key in end.distinct) and edges == sum(1 for _ in body.rows())


def _stands_apart(table: Table, row: int, compared: int = 3) -> bool:
    """Whether no key is like those of this row but for its digits, as `n3` is like `n1`, and none is the same."""
    numbered = {_stem(name) for name in table.top[row][:2]} - set(table.top[row])
    others = (text for fields in table.top[row + 1 :] if fields != table.top[row] for text in fields[:3])
    return not (numbered and numbered.intersection(map(_stem, others))) and not _recurs(table, row, compared)


def _stem(text: str) -> str:
    return re.sub(r"\d+", "0", text) + "\0" * any(map(str.isdigit, text))


def _looks_different(table: Table, row: int) -> bool:
    """Whether the first two fields are each spelled as nothing below them is."""
    body = table.without_top(row + 1)
    if all(len(name) == 1 and name.isascii() and name.isalpha() for name in table.top[row]):
        return len(body.top) > 1 and all(len(text) > 1 for column in body.columns[:2] for text in column.distinct)
    pairs = zip(table.top[row], body.columns[:2], strict=False)
    return len(body.top) > 1 and all(shape(name) not in set(map(shape, column.distinct)) for name, column in pairs)


def _recurs(table: Table, row: int, compared: int = 3, in_sample: bool = False) -> bool:
    """Whether one of the row's first two fields is among so many of a later row that is not a copy of it."""
    own, later = table.top[row], table.sample[row + 1 :] if in_sample else table.without_top(row + 1).rows()
    names = set(own[:2]) - {""}
    return any(not names.isdisjoint(fields[:compared]) and fields != own for _, fields in later)
