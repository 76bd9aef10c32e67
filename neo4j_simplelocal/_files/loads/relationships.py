"""Tables of relationships, whose ends are looked up among the nodes of the same load."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..._notices import Notice
from ..._options import DEFAULT_TYPE, LoadOptions
from ..._staged.shapes import End
from ..._staged.stage import Stage
from .. import admin, headings
from ..keys import whole_number
from ..tables.cells import Column, is_number
from ..tables.conventions import end_pairs
from ..tables.ends import Ends, find_ends
from ..tables.header import first_full_row, naming_row
from ..tables.table import Table
from .inputs import Part
from .properties import described, gaps_in, headings_of, is_of_admin, properties_of, typed_rows

Callings = Mapping[int, set[str]]  # by kind of node, the words by which a column may call it


def sampled_ends(tables: Sequence[Table], options: LoadOptions) -> set[str]:
    """Of the columns that are named as ends, or else of all. The tables are those of one input, with no header yet."""
    row = None if tables[0].header else naming_row(tables[0], options)
    header = tables[0].header if row is None else tables[0].top[row]
    given = {headings.find(header, name) for name in (options.source_column, options.target_column) if name} - {None}
    named = given or {i for pair in end_pairs(header)[:1] for i in (pair.tail, pair.head)}
    rows = [fields for table in tables[:2] for fields in table.top]
    return {text for fields in rows for i, text in enumerate(fields) if text and (i in named or not named)}


def header_row(table: Table, options: LoadOptions, stage: Stage) -> int | None:
    """Where no row names the ends, the first is a header unless it has a number or a node's id."""
    if options.header == "no" or table.header or not table.sample:
        return None
    if (row := naming_row(table, options)) is not None:
        return row
    is_data = any(is_number(text) or stage.has_id(text) for text in table.top[first_full_row(table)])
    return first_full_row(table) if options.header == "yes" or not is_data else None


def add_relationships(stage: Stage, parts: Sequence[Part], options: LoadOptions, callings: Callings) -> None:
    """Of tables with one header, each with the type that the command line gives it."""
    table = max((table for _, table in parts), key=lambda one: len(one.sample))
    of_type = _type_column(table, options, has_type=bool(options.relationship_type) or all(name for name, _ in parts))
    ends = _find_ends(table, replace(options, type_column=table.reference(of_type) if of_type else None), callings)
    if of_type in ends[0] + ends[1]:
        raise table.source.error(None, Notice("type_column_is_end", column=of_type))
    taken = [column.index for column in (*ends[0], *ends[1], of_type) if column]
    columns = properties_of([part for _, part in parts], taken, (), options)
    actions, spaces = admin.columns_of(table, "action"), stage.spaces()
    # Where all nodes are in one id space, an end need not name it.
    named = [headings_of(table)[end[0].index].space or (spaces[0] if len(spaces) == 1 else "") for end in ends]
    called = [() if end[1:] else _kinds_called(end[0], callings) for end in ends]
    among, labels = list(map(End, named, called)), [kind.labels[-1] for kind in stage.kinds]
    if (ends[0][1:] or ends[1][1:]) and not is_of_admin(table):  # An end such as user|1 may name a node by its label.
        for case in (str, str.lower, str.upper):
            stage.add_alias(range(len(labels)), lambda id, kind, case=case: admin.joined([case(labels[kind]), id]))

    def rows(given: str, part: Table) -> Iterator[tuple[int, str, str, str, bool, list[Any]]]:
        gaps, default, untyped = gaps_in(part), given or options.relationship_type or DEFAULT_TYPE, 0
        tails, heads = ([column.index for column in end] for end in ends)
        for place, cells, values in typed_rows(part, columns, stage):
            type = cells[of_type.index] if of_type else default
            if of_type and type in gaps:
                type, untyped = default, untyped + 1
            source = admin.joined([cells[i] for i in tails]) if tails[1:] else cells[tails[0]]
            target = admin.joined([cells[i] for i in heads]) if heads[1:] else cells[heads[0]]
            yield place, source, target, type, bool(actions) and cells[actions[0]].upper() in admin.UPDATE, values
        if untyped and not given:
            part.source.guess(Notice("rows_untyped", count=untyped, default=default))

    for given, part in parts:
        types, kept = f"types in {of_type}" if of_type else "one type", described(columns)
        part.source.note(Notice("relationships_read", source=ends[0][0], target=ends[1][0], types=types, kept=kept))
        stage.add_rows(rows(given, part), [column.field for column in columns])
        if failed := stage.join(among, whole_number, bool(options.skip_missing)):
            place, side, id, is_ambiguous = failed
            end, (space, kinds) = ("source", "target")[side], among[side]
            nodes = (
                f"that {ends[side][0]} names" if kinds else f"in the id space {space!r}" if space else "of this load"
            )
            if is_ambiguous:
                raise stage.error(place, Notice("id_ambiguous", end=end, id=id[:40]))
            unknown = Notice("end_unknown", end=end, id=id[:40], nodes=nodes)
            raise stage.error(place, unknown if id else Notice("end_missing", end=end))


def _type_column(table: Table, options: LoadOptions, has_type: bool) -> Column | None:
    """One of directions, of numbers, or with a remark on each row holds no types."""
    if options.type_column:
        return next(iter(table.chosen(options, "type_column")), None)
    marked = admin.columns_of(table, "type") or [i for i, name in enumerate(table.header) if name == "~label"]
    if marked or has_type or is_of_admin(table):
        return table.column(marked[0]) if marked else None
    named = [column for column in table.columns if headings.is_type(column.name)]
    for column in named + [column for column in table.columns if headings.plain(column.name) == "label"]:
        distinct = {text.lower() for text in column.values}
        are_remarks = len(distinct) > max(20, len(table.top) // 2)
        if not (column.is_numeric or distinct <= {"directed", "undirected"} or are_remarks):
            return column
    return None


def _find_ends(table: Table, options: LoadOptions, callings: Callings) -> Ends:
    """Two columns that are named after labels are a convention too."""
    called = [column for column in table.columns if _kinds_called(column, callings)]
    if len(called) == 2 and not (options.source_column or options.target_column or end_pairs(table.header)):
        return [called[0]], [called[1]]
    return find_ends(table, options)


def _kinds_called(column: Column, callings: Callings) -> list[int]:
    """As `person_id` and `from_person` call a Person, and `person_age` does not."""
    words = set(headings.words(column.name)) - headings.KEYS - headings.ROLE_WORDS
    return [kind for kind, its in callings.items() if words & its and words.isdisjoint(headings.NO_NODES)]
