"""A table with one edge in each row."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..._notices import Notice
from ..._options import FileOptions
from .. import admin, headings
from ..numbers import Weights
from ..reading import Entry, Reading, given_ends, node_alone, offer_types
from ..rows import Row
from . import adjacency, browser, dicts
from .cells import ONE, ZERO, Column
from .columns import find_sides, find_weight, has_all_pairs
from .ends import Ends, find_ends
from .table import Table


def read(table: Table, options: FileOptions) -> Reading:
    table = admin.without_deletions(table)
    table.refuse_empty()
    ends_are_given = any(given_ends(options))
    if not ends_are_given:
        browser.refuse_whole_nodes(table)
        table = admin.with_ends_joined(table, quietly=options.key_type is not None)
    table = dicts.with_weights_taken_out(browser.cleaned(table), options)
    ends = (None if ends_are_given else _ends_in_comment(table)) or find_ends(table, options)
    if options.layout is None:
        adjacency.doubt_lists(table, *ends)
    weight, kind = find_weight(table, options, ends), table.chosen(options, "type_column")
    if kind in ends:
        raise table.source.error(None, Notice("type_column_is_end", column=kind))
    _describe(table, options, ends, weight)

    reading = Reading(lambda: _entries(table, options, ends, weight, kind), find_sides(table, options, ends))
    if weight and weight.has_zeros and has_all_pairs(table, ends):
        table.source.note(Notice("zeros_are_no_edges"))
        reading = _without_zeros(reading, options.two_mode == "yes")
    return reading


def _ends_in_comment(table: Table) -> Ends | None:
    """`# time source target`, just above a table that has no header."""
    names = [] if table.header else table.commented_names
    pairs = headings.end_pairs(names)
    if len(pairs) != 1 or pairs[0].certainty > headings.Certainty.MATCHED or {pairs[0].tail, pairs[0].head} == {0, 1}:
        return None
    is_prose = not all(headings.is_known(name) or len(name) == 1 for name in names)
    return None if is_prose else (table.columns[pairs[0].tail], table.columns[pairs[0].head])


def _describe(table: Table, options: FileOptions, ends: Ends, weight: Column | None) -> None:
    weighted = f"the weight in {weight}" if weight else "no weight"
    header = "" if table.header else "no header; "
    table.source.note(Notice("edges_read", header=header, source=ends[0], target=ends[1], weighted=weighted))
    named = [column for column in table.columns if headings.is_type(column.name) and column not in ends]
    between = [column for column in table.columns[ends[0].index + 1 : ends[1].index] if not column.is_numeric]
    for column in (named or between)[:1]:
        if not column.is_directions:
            offer_types(table.source, options, table.reference(column))


def _entries(
    table: Table, options: FileOptions, ends: Ends, weight: Column | None, kind: Column | None
) -> Iterator[Entry]:
    def all_weights() -> Iterator[str]:
        return (fields[weight.index] for _, fields in _full_rows(table)) if weight else iter(())

    weights = Weights(table.source, options.decimal, options.default_weight, all_weights, table.delimiter == ";")
    is_true_or_false = weight and weight.is_binary and not weight.is_numeric
    tail_at, head_at = ends[0].index, ends[1].index
    for line, fields in _full_rows(table):
        tail, head, value = fields[tail_at], fields[head_at], None
        if not (tail and head) and table.may_lack_ends:
            yield node_alone(line, tail or head)
            continue
        if weight:
            value = weights.read(_as_digit(fields[weight.index]) if is_true_or_false else fields[weight.index], line)
        yield line, tail, head, value, fields[kind.index] if kind else None


def _as_digit(text: str) -> str:
    return "0" if ZERO.fullmatch(text) else "1" if ONE.fullmatch(text) else text


def _full_rows(table: Table) -> Iterator[Row]:
    width = table.width
    for row in table.rows():
        line, fields = row
        if len(fields) > width:
            remedy = "" if table.header else Notice("layout_advice")
            raise table.source.error(line, Notice("edge_field_count", count=len(fields), width=width, remedy=remedy))
        yield row if len(fields) == width else (line, fields + [""] * (width - len(fields)))


def _without_zeros(reading: Reading, is_two_mode: bool) -> Reading:
    def entries() -> Iterator[Entry]:
        unjoined: set[str] = set()
        for entry in reading.entries():
            line, tail, head, weight, _ = entry
            if weight != 0:
                yield entry
                continue
            # A lone key has no side, so in a two-mode table only the source can be declared.
            for key in (tail,) if is_two_mode else (tail, head or ""):
                if key not in unjoined:
                    unjoined.add(key)
                    yield node_alone(line, key)

    return replace(reading, entries=entries)
