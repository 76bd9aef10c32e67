"""A column that holds each edge's attributes as a dict, as in a DataFrame of NetworkX's edges, or after `RETURN r`."""

from __future__ import annotations

import re
from dataclasses import replace

from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from .table import Table

DICT = re.compile(r"\{.*\}|\[:\w+(?: \{.*\})?\]", re.DOTALL)
WEIGHT = re.compile(r"""[{,]\s*['"]?weight['"]?\s*:\s*(?:np\.\w+\()?['"]?([^,})'"\s]+)""")


def with_weights_taken_out(table: Table, options: FileOptions) -> Table:
    """With each dict's weight in its place, unless the table has another."""
    if options.weight_column or headings.likeliest_weights(table.header):
        return table
    dicts = (column for column in table.columns if column.all_match(DICT) and any(map(WEIGHT.search, column.values)))
    column = next(dicts, None)
    if column is None:
        return table
    table.source.note(Notice("weights_in_dict", column=column))
    at = column.index

    def with_weight(fields: list[str]) -> list[str]:
        weight = WEIGHT.search(fields[at]) if len(fields) > at else None
        return [*fields[:at], weight[1] if weight else "", *fields[at + 1 :]]

    header = table.header
    if table.is_named:
        header = [*header[:at], "weight", *header[at + 1 :]]
    return replace(table.with_fields(with_weight), header=header)
