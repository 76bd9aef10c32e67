"""A table with one edge in each row, also as Neo4j Browser and APOC export it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..._notices import Notice
from ..._options import FileOptions
from .. import admin, headings
from ..documents import attributes
from ..numbers import Weights
from ..reading import Entry, Reading, node_alone, offer_types, refuse_options
from .cells import ONE, ZERO, is_number
from .ends import find_ends
from .table import Table
from .weights import find_sides, find_weight, has_all_pairs

QUOTED = re.compile('".+"', re.DOTALL)
WHOLE_NODE = re.compile(r'\(:[^\s)]+(?: \{.*\})?\).*|\[?\{\s*"?\w+"?\s*:.*\}\]?', re.DOTALL)
WHOLE_RELATIONSHIP = re.compile(r"\[:(\w+)\]")
DICT = re.compile(r"\{.*\}|\[:\w+(?: \{.*\})?\]", re.DOTALL)
DICTS_WEIGHT = re.compile(r"""[{,]\s*['"]?weight['"]?\s*:\s*(?:np\.\w+\()?['"]?([^,})'"\s]+)""")


def read(table: Table, options: FileOptions) -> Reading:
    source, names = table.source, [headings.untyped(name).lower() for name in table.header]
    if {"_id", "_start", "_end"} <= set(names) and not (options.source_column or options.target_column):
        return attributes.read(source, options, attributes.APOC, _apoc_elements(table, names))
    refuse_options(source, options, "a table with no nodes of its own", "key_attribute")
    table = admin.without_deletions(table)
    if not table.sample:
        raise source.error(None, Notice("no_edges"))
    if WHOLE_NODE.fullmatch(table.top[-1][0]) and WHOLE_NODE.fullmatch(table.top[-1][-1]):
        raise source.error(table.sample[-1][0], Notice("export_without_keys"))
    cleaned = _cleaned(table)
    is_of_a_query, table = cleaned is not table, _with_weights_taken_out(cleaned, options)
    tails, heads = ends = find_ends(table, options)
    weight, kind = find_weight(table, options, ends), next(iter(table.chosen(options, "type_column")), None)
    if kind in tails + heads:
        raise source.error(None, Notice("type_column_is_end", column=kind))
    if len(tails + heads) > 2 and not (options.key_type or options.source_column):
        source.guess(Notice("composite_ids_joined"))
    weighted = f"the weight in {weight}" if weight else "no weight"
    source.note(Notice("edges_read", source=tails[0], target=heads[0], weighted=weighted))
    between = [column for column in table.columns[tails[-1].index + 1 : heads[0].index] if not column.is_numeric]
    for column in ([one for one in table.columns if headings.is_type(one.name)] or between)[:1]:
        offer_types(source, options, table.reference(column))
    zero_is_no_edge = bool(weight and weight.has_zeros and has_all_pairs(table, ends))
    is_true_or_false = weight and weight.is_binary and not weight.is_numeric

    def weight_texts() -> Iterator[str]:
        return (fields[weight.index] for _, fields in table.full_rows() if weight)

    def entries() -> Iterator[Entry]:
        weights = Weights(source, options.decimal, options.default_weight, weight_texts, table.delimiter == ";")
        tail_at, head_at, are_composite = tails[0].index, heads[0].index, len(tails + heads) > 2
        for line, fields in table.full_rows():
            tail, head, value = fields[tail_at], fields[head_at], None
            if are_composite:
                tail, head = (admin.joined([fields[column.index] for column in end]) for end in ends)
            if is_of_a_query and not (tail and head):  # An OPTIONAL MATCH has found nothing.
                yield node_alone(line, tail or head)
                continue
            if weight and tail and head:
                text = fields[weight.index]
                is_a_word = is_true_or_false and (ZERO.fullmatch(text) or ONE.fullmatch(text))
                value = float(bool(ONE.fullmatch(text))) if is_a_word else weights.read(text, line)
            if value == 0 and zero_is_no_edge:  # A lone key has no side, so in two modes only the source is declared.
                yield from (node_alone(line, key) for key in (tail, head)[: 1 if options.two_mode == "yes" else 2])
            else:
                yield line, tail, head, value, fields[kind.index] if kind else None

    return Reading(entries, find_sides(table, options, ends))


def _apoc_elements(table: Table, names: list[str]) -> Iterator[attributes.Element]:
    """Its export has nodes and relationships in one table. A property of both has a column for each."""
    for line, fields in table.full_rows():
        values = {name: text for name, text in zip(names, fields, strict=True) if text}
        key, start, end = (values.pop(name, "") for name in ("_id", "_start", "_end"))
        yield (line, start, end, values) if start or end else (line, key, None, values)


def _cleaned(table: Table) -> Table:
    """A query's result without `null`, and without the second pair of quotation marks that Browser may give text."""
    texts = ([text for text in one.values if text != "null" and not is_number(text)] for one in table.columns)
    are_quoted = [all(map(QUOTED.fullmatch, column)) for column in texts if column]
    is_quoted = sum(are_quoted) >= min(len(are_quoted), 2) > 0
    if not is_quoted and not any(map(headings.is_from_cypher, table.header)):
        return table

    def clean(text: str) -> str:
        if is_quoted and QUOTED.fullmatch(text):
            return text[1:-1].replace('\\"', '"')
        return "" if text == "null" else match[1] if (match := WHOLE_RELATIONSHIP.fullmatch(text)) else text

    return table.with_fields(lambda fields: list(map(clean, fields)))


def _with_weights_taken_out(table: Table, options: FileOptions) -> Table:
    """Of a column with each edge's attributes as a dict, as in a DataFrame of NetworkX's edges, or after `RETURN r`."""
    dicts = [column for column in table.columns if column.all_match(DICT)]
    if not dicts or options.weight_column or headings.likeliest_weights(table.header):
        return table
    at, has_weights = dicts[0].index, any(map(DICTS_WEIGHT.search, dicts[0].values))

    def with_weight(fields: list[str]) -> list[str]:
        weight = DICTS_WEIGHT.search("".join(fields[at : at + 1]))
        return [*fields[:at], weight[1] if weight else "", *fields[at + 1 :]]

    header = [*table.header[:at], "weight", *table.header[at + 1 :]] if table.is_named and has_weights else table.header
    return replace(table.with_fields(with_weight), header=header)
