"""How a table of nodes is laid out: its header's row, and the columns that hold its ids and its labels."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..._notices import Notice
from ..._options import LoadOptions
from .. import admin, headings
from ..reading import means_no_column
from ..tables.cells import Column, is_number
from ..tables.table import Table
from .inputs import TITLE_ROWS
from .properties import full_rows, headings_of

FEW_LABELS = 10  # So many may each be on one node.
LABEL_NAMES = ("label", "labels", "nodelabel", "nodelabels")


def is_header(fields: list[str]) -> bool:
    return any(_is_called_key(name) for name in fields[: headings.MOST_NAMES])


def _is_called_key(name: str) -> bool:
    return admin.heading(name).type == "id" or (headings.is_known(name) and headings.has_word(name, headings.KEYS))


def header_row(table: Table) -> int:
    """The first that is as full as the rows below it, so that a title is passed over."""
    if not table.sample:
        raise table.source.error(None, Notice("node_file_empty"))
    top = table.top[:TITLE_ROWS]
    least_fields = min(2, max(map(len, top)))
    full = next(row for row, fields in enumerate(top) if is_header(fields) or len(fields) >= least_fields)
    below_a_title = (row for row in range(full, len(top)) if is_header(top[row]) and len(top[row]) > len(top[full]))
    row = full if is_header(top[full]) else next(below_a_title, full)
    if any(map(is_number, top[row])) and not is_header(top[row]):
        raise table.source.error(table.sample[row][0], Notice("node_header_missing"))
    return row


def label_columns(table: Table, options: LoadOptions) -> list[int]:
    if means_no_column(options.label_column):
        return []
    if given := table.chosen(options, "label_column"):
        return [given.index]
    if marked := admin.columns_of(table, "label") + admin.columns_of(table, "+label"):
        return marked
    if admin.columns_of(table, "id"):
        return []
    named = [column for column in table.columns if headings.plain(column.name) in LABEL_NAMES]
    return [column.index for column in named if not _holds_captions(table, column)][:1]


def _holds_captions(table: Table, column: Column) -> bool:
    """As Gephi's `Label` does, which is what a node is called; or classes, as numbers."""
    if column.name.startswith("~") or not column.values:
        return not column.values and table.is_all_sampled
    is_copy = any(other.values == column.values for other in table.columns if other != column)
    is_varied = 2 * len(column.distinct) > column.rows
    if column.is_numeric or (is_varied and (is_copy or table.header[:2] == ["Id", "Label"])):
        return True
    labels = {label for text in column.distinct for label in labels_in(text)}
    are_many = len(labels) > max(FEW_LABELS, column.rows // 4)
    if are_captions := are_many or (is_varied and any(" " in label for label in labels)):
        table.source.guess(Notice("label_column_as_captions", column=column))
    return are_captions


def labels_in(text: str) -> list[str]:
    """Of `A;B`, and of how APOC, Neo4j Browser and Parquet write several: `:A:B` and `["A", "B"]`."""
    if text.startswith("[") and text.endswith("]"):
        return [name for part in text[1:-1].split(",") if (name := part.strip(" '\""))]
    return [name for part in re.split(":" if text.startswith(":") else "[;|]", text) if (name := part.strip())]


def id_columns(tables: Sequence[Table], options: LoadOptions, ends: set[str], is_alone: bool) -> list[int]:
    """`ends` has some of the ids that relationships name. Among several kinds of table, it may have none of these."""
    table = tables[0]
    if given := table.chosen(options, "key_column"):
        return [given.index]
    if marked := admin.columns_of(table, "id"):
        return marked

    names = {column: heading.name for column, heading in zip(table.columns, headings_of(table), strict=False)}
    called_id = [column for column, name in names.items() if headings.plain(name) == "id"][:1]
    given_key = [column for column, name in names.items() if name == options.key_property]
    called_keys = [column for column, name in names.items() if headings.has_word(name, headings.KEYS - {"name"})]
    first, *others = dict.fromkeys([*called_id, *given_key, *called_keys, *sorted(names, key=lambda one: not one.name)])
    rivals = [column for column in others if column.is_unique]
    if not rivals or (called_id and not is_alone):
        return [first.index]
    hits = _hits(tables, [first, *rivals], ends)
    # Where there are other tables, a column may have more hits because it refers to one of them.
    keys_with_hits = [] if is_alone else [column for column in hits if hits[column] and column in called_keys]
    best = keys_with_hits[0] if keys_with_hits else max(hits, key=hits.__getitem__)
    if called_id:
        passed_over = [first] if best != first and hits[first] else []
    else:
        passed_over = [column for column in called_keys if column != best and hits.get(column, 0) >= hits[best] > 0]
    if passed_over:
        table.source.guess(Notice("id_column_guessed", column=best, other=passed_over[0]))
    return [best.index]


def _hits(tables: Sequence[Table], columns: list[Column], ends: set[str]) -> dict[Column, int]:
    found: dict[int, set[str]] = {column.index: set() for column in columns}
    for table in tables:
        for _, fields in full_rows(table, "Reading"):
            for index, ids in found.items():
                if fields[index] in ends:
                    ids.add(fields[index])
    return {column: len(found[column.index]) for column in columns}
