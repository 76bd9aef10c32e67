"""Subject, type and object. In SIF, several objects may follow, and a node may stand alone."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..._notices import Notice
from ..._options import FileOptions
from ..reading import Entry, Reading, node_alone, offer_types, refuse_options
from .cells import WHOLE, Column
from .table import Table

# ACTED_IN, Cytoscape's pp, an arrow, [:KNOWS], has_part or worksAt
TYPE_NAME = re.compile(
    r"[A-Z]{2,}(?:_[A-Z]{2,})+|pp|pd|pr|rc|cr|gl|pm|mp|<?[-=]+>?|\[:.*\]"
    r"|(?i:(?:has|is)[-_ ].*|.*[-_ ](?:of|in|to|by|with|at|on)|knows|likes|follows|cites|binds|activates|inhibits)"
    r"|(?:has|is)[A-Z]\w*|[a-z]+(?:Of|In|To|By|With|At|On)"
)


def holds_types(first: Column, middle: Column, last: Column) -> bool:
    """Whether the middle one does. Types are few, and no nodes. The columns on either side tend to share theirs."""
    nodes = first.distinct | last.distinct
    if middle.is_numeric or last.has_fractions or 10 * sum(text in nodes for text in middle.values) > middle.rows:
        return False
    are_named = 2 * sum(bool(TYPE_NAME.fullmatch(text[:200])) for text in middle.values) > middle.rows
    are_few = not last.is_numeric and first.shares_values(last) and len(middle.distinct) <= len(nodes) // 2 + 1
    return are_named or are_few


def is_sif(table: Table) -> bool:
    """Triples with rows of several lengths, which no table of edges has."""
    widths = {len(fields) for fields in table.top}
    if 2 in widths or max(widths) < 3:
        return False
    if table.source.suffix == ".sif":
        has_weights = widths == {4} and table.columns[3].is_numeric and not table.columns[2].is_numeric
        return not has_weights
    full = [fields for fields in table.top if len(fields) > 2]
    has_lone_nodes = any(len(fields) == 1 for fields in table.top[table.top.index(full[0]) :])
    cells = (
        [fields[0] for fields in full],
        [fields[1] for fields in full],
        [one for fields in full for one in fields[2:]],
    )
    first, middle, last = (Column(i, "", values, len(full)) for i, values in enumerate(cells))
    further = {text for fields in full for text in fields[3:]}
    are_nodes = not further.isdisjoint(text for fields in table.top for text in (fields[0], *fields[2:3]))
    has_several = are_nodes and (len(widths) > 1 or not any(map(WHOLE.fullmatch, further)))
    return (has_lone_nodes or has_several) and holds_types(first, middle, last)


def read(table: Table, options: FileOptions) -> Reading:
    source = table.source
    refuse_options(source, options, "a list of triples", "source_column", "target_column")
    keep_types = bool(options.type_column)
    if keep_types and table.chosen(options, "type_column") != table.columns[1]:
        raise source.error(None, Notice("triples_type_column"))
    source.note(Notice("triples_read"))
    offer_types(source, options, "2")

    def entries() -> Iterator[Entry]:
        for line, fields in table.rows():
            if len(fields) == 2:
                raise source.error(line, Notice("triple_without_target"))
            if len(fields) == 1:
                yield node_alone(line, fields[0])
            for target in filter(None, fields[2:]):
                yield line, fields[0], target, None, fields[1] if keep_types else None

    return Reading(entries)
