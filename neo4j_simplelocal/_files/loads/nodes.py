"""Tables of nodes: which columns hold their ids and their labels, and under which label each key is unique."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..._errors import warn
from ..._notices import Notice
from ..._options import DEFAULT_KEY, DEFAULT_LABEL, LoadOptions
from ..._staged.shapes import LONGEST_NAME, MOST_NAMES, Kind
from ..._staged.stage import LINES, Stage
from .. import admin, headings
from ..keys import checked_key, whole_number
from ..tables.cells import Column, is_number
from ..tables.conventions import Firmness, end_pairs
from ..tables.header import TITLE_ROWS, first_full_row
from ..tables.table import Table
from .inputs import Part
from .properties import described, gaps_in, headings_of, properties_of, typed_rows

FEW_LABELS = 10  # So many may each be on one node.


def is_header(fields: list[str]) -> bool:
    called_keys = (headings.is_known(name) and headings.has_word(name, headings.KEYS) for name in fields[:MOST_NAMES])
    return any(called_keys) or any(admin.heading(name).type == "id" for name in fields[:MOST_NAMES])


def header_row(table: Table) -> int:
    """The first that is as full as the rows below it, so that a title is passed over."""
    top, full = table.top[:TITLE_ROWS], first_full_row(table)
    filled = [sum(map(bool, fields)) for fields in top]
    row = next((i for i in range(len(top)) if is_header(top[i]) and (i <= full or filled[i] > filled[full])), full)
    if not top or (any(map(is_number, top[row])) and not is_header(top[row])):
        raise table.source.error(table.sample[row][0] if top else None, Notice("node_header_missing"))
    return row


def add_nodes(stage: Stage, parts: Sequence[Part], options: LoadOptions, ends: set[str], is_alone: bool) -> None:
    """Of tables with one header, each with the labels that the command line gives it.

    Relationships name a node by its id, which is its key unless another is given. `ends` has some of those ids.
    """
    tables = [table for _, table in parts]
    ids, of_labels = _id_columns(tables, options, ends, is_alone), _label_columns(tables[0], options)
    heading = headings_of(tables[0])[ids[0]]
    space, own_name = heading.space if heading.type == "id" else "", heading.name if len(ids) == 1 else ""
    kept = properties_of(tables, of_labels, [own_name, options.key_property or ""], options)
    by_name = {column.field.name: column for column in kept}
    key_name = options.key_property or own_name or ("_" + DEFAULT_KEY if DEFAULT_KEY in by_name else DEFAULT_KEY)
    key = by_name.pop(key_name, None)  # None: the key is the id, under another name
    stored, columns = key or by_name.get(own_name), list(by_name.values())
    are_integers = stored.holds_integers if stored else heading.has_integer_ids
    are_integers = options.key_type == "integer" if options.key_type else are_integers
    fields, kinds = tuple(column.field for column in columns), dict[tuple[str, ...], int]()

    def kind_of(written: tuple[str, ...], place: int) -> int:
        names = [name for text in written for name in labels_in(text, options.array_delimiter)]
        labels = tuple(dict.fromkeys(filter(None, [options.node_label, heading.settings.get("label"), *names])))
        if not (labels or space) and (of_labels or not is_alone):
            if not of_labels:
                raise stage.error(place, Notice("nodes_need_label", file=tables[0].source.name))
            warn(Notice("nodes_unlabelled", place=stage.where(place), default_label=DEFAULT_LABEL))
        if any(len(label) > LONGEST_NAME for label in labels):
            raise stage.error(place, Notice("name_too_long", what="label", most=LONGEST_NAME))
        return stage.kinds.setdefault(Kind(labels or (space or DEFAULT_LABEL,), key_name, fields), len(stage.kinds))

    def nodes(given: str, table: Table) -> Iterator[tuple[int, int, str, str, Any, list[Any]]]:
        gaps = gaps_in(table)
        for place, cells, values in typed_rows(table, columns, stage):
            written = (f":{given}", *(cells[i] for i in of_labels if cells[i] not in gaps))
            if written not in kinds:
                kinds[written] = kind_of(written, place)
            id = admin.joined([cells[i] for i in ids])
            text = cells[key.position] if key and id else id
            checked = checked_key(text, are_integers, "key" if id else "id", table.source, place % LINES)
            yield place, kinds[written], space, id, checked, values

    for given, table in parts:
        what, names = f"the key {key_name!r} as {'an integer' if are_integers else 'text'}", described(columns)
        table.source.note(Notice("nodes_read", ids=[table.header[i] for i in ids], key=what, properties=names))
        stage.add_nodes(nodes(given, table))
    # Before 2025.07, neo4j-admin has the parts of an end in one column. And pandas writes 2.0 for 2.
    stage.add_alias(kinds.values(), lambda id, _: id.replace("|", "") if ids[1:] else whole_number(id))
    classes = [name for name in tables[0].header if headings.plain(name) in ("type", "kind", "category", "class")]
    if classes and all(kind.labels == (DEFAULT_LABEL,) for kind in stage.kinds):  # Under that they are found again.
        settings = {"label_column": classes[0], "node_label": DEFAULT_LABEL}
        tables[0].source.note(Notice("label_column_offer", column=classes[0], settings=settings))


def labels_in(text: str, delimiter: str | None = None) -> list[str]:
    """Of `A;B`, and of how APOC, Neo4j Browser and Parquet write several: `:A:B` and `["A", "B"]`."""
    if text.startswith("[") and text.endswith("]"):
        return [name for part in text[1:-1].split(",") if (name := part.strip(" '\""))]
    marks = ":" if text.startswith(":") else re.escape(delimiter) if delimiter else "[;|]"
    return [name for part in re.split(marks, text) if (name := part.strip())]


def _label_columns(table: Table, options: LoadOptions) -> list[int]:
    if options.label_column:
        return [column.index for column in table.chosen(options, "label_column")]
    marked = admin.columns_of(table, "label") + admin.columns_of(table, "+label")
    if marked or admin.columns_of(table, "id"):
        return marked
    named = [one for one in table.columns if re.fullmatch("(?:node)?labels?", headings.plain(one.name)) and one.values]
    return [column.index for column in named[:1] if column.name == "~label" or not _holds_captions(table, column)]


def _holds_captions(table: Table, column: Column) -> bool:
    """As Gephi's `Label` does, which is what a node is called; or classes, as numbers."""
    labels = {label for text in column.values for label in labels_in(text)}
    is_varied = 2 * len(set(column.values)) > len(table.top)
    is_copy = any(other.values == column.values for other in table.columns if other != column)
    if column.is_numeric or (is_varied and (is_copy or table.header[:2] == ["Id", "Label"])):
        return True
    if are_captions := len(labels) > max(FEW_LABELS, len(table.top) // 4) or (is_varied and " " in "".join(labels)):
        table.source.guess(Notice("label_column_as_captions", column=column))
    return are_captions


def _id_columns(tables: Sequence[Table], options: LoadOptions, ends: set[str], is_alone: bool) -> list[int]:
    """The one called `id`, or else the first that is called a key, unless the relationships refer to another."""
    table = tables[0]
    if marked := [one.index for one in table.chosen(options, "key_column")] or admin.columns_of(table, "id"):
        return marked
    names = {column: heading.name for column, heading in zip(table.columns, headings_of(table), strict=False)}
    called_id = [column for column in names if headings.plain(names[column]) == "id"]
    if not called_id and any(pair.firmness == Firmness.PLAIN for pair in end_pairs(table.header)):
        raise table.source.error(table.header_line, Notice("relationships_as_nodes"))
    given_key = [column for column in names if names[column] == options.key_property]
    called_keys = [column for column in names if headings.has_word(names[column], headings.KEYS - {"name"})]
    first, *others = dict.fromkeys([*called_id, *given_key, *called_keys, *sorted(names, key=lambda one: not one.name)])
    hits: dict[Column, set[str]] = {column: set() for column in [first, *others] if column is first or column.is_unique}
    for _, fields in (row for part in tables if len(hits) > 1 and ends for row in part.full_rows()):
        for column in hits:
            if fields[column.index] in ends:
                hits[column].add(fields[column.index])
    if not is_alone and (called_id or hits[first]):  # Another column may have more because it refers to other nodes.
        return [first.index]
    most = max(map(len, hits.values()))
    best = [column for column in hits if len(hits[column]) == most]
    if rivals := [one for one in best if one in called_keys and most and not (called_id or given_key)][1:]:
        answers = [{"key_column": table.reference(column)} for column in (best[0], *rivals)]
        raise table.question(Notice("which_id_column", column=best[0], other=rivals[0]), answers)
    return [best[0].index]
