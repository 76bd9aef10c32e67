"""A table's columns as properties, each of the type that its heading or its format declares, or its cells have."""

import json
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice, repeat
from typing import Any, NamedTuple

from tqdm import tqdm

from ..._errors import nearest
from ..._notices import Notice
from ..._options import LoadOptions
from ..._staged.shapes import MOST_NAMES, Field
from ..._staged.stage import Stage
from .. import admin, headings
from ..admin import Heading
from ..keys import MISSING
from ..rows import Row
from ..tables.table import Table
from ..text import FIELD_LIMIT
from .inference import WAYS, Inference, readings
from .values import CONSTRUCTED, TYPES

ROLES = ("id", "start_id", "end_id", "type", "label", "+label", "ignore", "action")
NO_NAME = re.compile(r"|Unnamed: \d+")  # of the column in which pandas and R number the rows
BATCH_CELLS = 50_000


class Property(NamedTuple):
    position: int
    field: Field
    type: str
    read: Callable[[str], Any]
    is_declared: bool = True
    holds_integers: bool = False  # in every row


def headings_of(table: Table) -> list[Heading]:
    """Outside neo4j-admin's files, a colon may be part of a name, as in dc:title."""
    if len(table.header) > MOST_NAMES or max(map(len, table.header), default=0) > FIELD_LIMIT:
        problem = Notice("header_too_large", most_names=MOST_NAMES, most_characters=FIELD_LIMIT)
        raise table.source.error(table.header_line, problem)
    found = []
    for text in table.header or [f"column{i + 1}" for i in range(table.width)]:
        heading = admin.heading(text.removeprefix("~"))  # Gremlin's CSV has ~id and ~label.
        kind = heading.type.removesuffix("[]")
        if kind not in ("", "vector", *TYPES, *ROLES) and is_of_admin(table):
            problem = Notice("unknown_column_type", text=text, meant=nearest(kind, [*TYPES, *ROLES]))
            raise table.source.error(table.header_line, problem)
        heading = heading._replace(type="double[]") if kind == "vector" else heading
        found.append(heading if kind in ("", "vector", *TYPES, *ROLES) else Heading(text, "", "", {}))
    return found


def is_of_admin(table: Table) -> bool:
    return bool(admin.columns_of(table, "id") or admin.columns_of(table, "start_id"))


def gaps_in(table: Table) -> Collection[str]:
    """What stands for no label or no type."""
    return ("",) if is_of_admin(table) or table.types else MISSING | {""}


def batches(table: Table, doing: str) -> Iterator[list[Row]]:
    rows = iter(tqdm(table.full_rows(), f"{doing} {table.source.name}", unit=" rows", disable=None, leave=False))
    while batch := list(islice(rows, min(BATCH_CELLS // table.width + 1, 2000))):
        yield batch


def properties_of(
    tables: Sequence[Table], taken: Collection[int], keys: Collection[str], options: LoadOptions
) -> list[Property]:
    """Of tables with one header, which are judged together. `columns` leaves out none of the `keys`."""
    table, wanted = tables[0], options.columns and [*options.columns, *keys]
    named = {
        i: heading
        for i, heading in enumerate(headings_of(table))
        if i not in taken and not NO_NAME.fullmatch(heading.name) and heading.type not in ROLES[1:]
        if not wanted or headings.find(wanted, heading.name) is not None
    }
    names = [heading.name for heading in named.values()]
    if len(set(names)) < len(names):
        repeated = sorted({name for name in names if names.count(name) > 1})
        raise table.source.error(table.header_line, Notice("columns_repeated", names=repeated))
    # As in neo4j-admin, a column of its files with no type is text, unless it is the weight.
    undeclared = [i for i, one in named.items() if not (one.type or table.types)]
    inferred = [i for i in undeclared if not is_of_admin(table) or named[i].name.lower() == "weight"]
    inferences = {i: Inference(named[i].name) for i in inferred}
    for part in tables if inferences else ():
        for batch in batches(part, "Reading"):
            lines, rows = zip(*batch, strict=True)
            for i, inference in inferences.items():
                inference.add(part.source, lines, [fields[i] for fields in rows])
    for column in map(table.column, named):
        if column.all_match(re.compile("'.*'")) and options.quote is None and table.delimiter:
            table.source.guess(Notice("apostrophes_kept", column=column))
    columns = {i: _inferred(i, named[i], inferences[i], table, options) for i in inferred}
    return [columns.get(i) or _declared(i, heading, table, options) for i, heading in named.items()]


def _inferred(position: int, heading: Heading, inference: Inference, table: Table, options: LoadOptions) -> Property:
    way = inference.way(options.decimal, commas_likely=table.delimiter == ";")
    type = WAYS[way] if way else "string"
    field = Field(heading.name, type if type in CONSTRUCTED else None)
    read = (lambda text: readings(text).get(way)) if way else str
    return Property(
        position, field, type, read, way == "zoned", inference.fits("whole") and not inference.fitting["gap"]
    )


def _declared(position: int, heading: Heading, table: Table, options: LoadOptions) -> Property:
    stored = table.types[position] if table.types else "string"
    type = "long" if heading.has_integer_ids else stored if heading.type in ("", "id") else heading.type
    if type == "date" and table.column(position).all_match(re.compile(r".*\dT\d.*")):  # as Neptune's Date may
        type = "datetime"
    item, is_list = type.removesuffix("[]"), type.endswith("[]")
    settings = {**heading.settings, "decimal": "," if options.decimal == "comma" and not table.types else "."}

    def read_list(text: str) -> list[Any]:
        """A stored list can have no gaps."""
        parts = json.loads(text) if stored.endswith("[]") else text.split(options.array_delimiter or ";")
        if None in parts:
            table.source.guess(Notice("list_gaps_left_out", name=heading.name))
        if None in (values := [TYPES[item](part.strip(), settings) for part in parts if part is not None]):
            raise ValueError(text)
        return values

    field = Field(heading.name, item if item in CONSTRUCTED else None, is_list, settings.get("identifier") == "true")
    read = read_list if is_list else lambda text: TYPES[item](text, settings)
    return Property(position, field, type, read, True, TYPES.get(type) is TYPES["long"])


def typed_rows(table: Table, columns: Sequence[Property], stage: Stage) -> Iterator[tuple[int, list[str], Any]]:
    """Each row's place, its cells, and a value or None for each of the columns."""
    first = stage.first_place(table.source)
    for batch in batches(table, "Checking"):
        places, rows, typed = [first + row[0] for row in batch], [row[1] for row in batch], list[list[Any]]()
        for position, field, type, read, is_declared, _ in columns:
            typed.append(values := list[Any]())
            try:
                values.extend(read(cells[position]) if cells[position] else None for cells in rows)
            except (ValueError, KeyError, OverflowError):
                text, heading = rows[len(values)][position][:40], f"{field.name}:string"
                problem = Notice("value_of_wrong_type", name=field.name, text=text, type=type, heading=heading)
                raise stage.error(places[len(values)], problem) from None
            if field.constructor and is_declared:
                stage.add_unparsed(field, zip(places, values, strict=True))
        yield from zip(places, rows, zip(*typed, strict=True) if typed else repeat(()), strict=False)


def described(columns: Sequence[Property]) -> str:
    typed = [column.field.name + ("" if column.type == "string" else f":{column.type}") for column in columns]
    return Notice("properties_read", names=typed) if typed else "no properties"
