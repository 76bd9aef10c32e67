"""A table's columns as properties, each of the type that its heading or its format declares, or its cells have."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from tqdm import tqdm

from ..._errors import nearest
from ..._notices import Notice
from ..._options import LoadOptions
from ..._staged import Field
from .. import admin, headings
from ..admin import Heading
from ..keys import whole_number
from ..rows import Row
from ..tables.table import Table
from ..text import FIELD_LIMIT, Source
from .dates import in_iso
from .inference import NO_VALUES, Forms
from .staging import MOST_NAMES
from .values import TYPES, Settings, read_list

ROLES = ("id", "start_id", "end_id", "type", "label", "+label", "ignore", "action")
NO_NAME = re.compile(r"|Unnamed: \d+")  # of the column in which pandas and R number the rows


class Property(NamedTuple):
    position: int
    field: Field
    type: str
    read: Callable[[str], Any]


def headings_of(table: Table) -> list[Heading]:
    """Outside neo4j-admin's files, a colon may be part of a name, as in dc:title."""
    if len(table.header) > MOST_NAMES or max(map(len, table.header), default=0) > FIELD_LIMIT:
        problem = Notice("header_too_large", most_names=MOST_NAMES, most_characters=FIELD_LIMIT)
        raise table.source.error(table.header_line, problem)
    found = []
    for text in table.header or [f"column{i + 1}" for i in range(table.width)]:
        heading = admin.heading(text.removeprefix("~"))  # Gremlin's CSV has ~id and ~label.
        kind = heading.type.removesuffix("[]")
        if kind == "vector":
            heading = heading._replace(type="double[]")
        elif kind and kind not in (*TYPES, *ROLES):
            if is_of_admin(table):
                problem = Notice("unknown_column_type", text=text, meant=nearest(kind, [*TYPES, *ROLES]))
                raise table.source.error(table.header_line, problem)
            heading = Heading(text, "", "", {})
        found.append(heading)
    return found


def is_of_admin(table: Table) -> bool:
    return bool(admin.columns_of(table, "id") or admin.columns_of(table, "start_id"))


def gaps_in(table: Table) -> Collection[str]:
    """What stands for no label or no type."""
    return () if is_of_admin(table) or table.types else NO_VALUES


def full_rows(table: Table, doing: str) -> Iterator[Row]:
    width = len(table.header) or table.width
    for line, fields in tqdm(table.rows(), f"{doing} {table.source.name}", unit=" rows", disable=None, leave=False):
        if len(fields) > width:
            raise table.source.error(line, Notice("field_count", count=len(fields), width=width))
        yield line, fields if len(fields) == width else fields + [""] * (width - len(fields))


class Properties:
    """Of tables with one header. They are judged together, so that a column has one type in all of them."""

    def __init__(self, tables: Sequence[Table], taken: Collection[int], options: LoadOptions) -> None:
        """The columns that are `taken` are none."""
        self._table, self._options = tables[0], options
        self._headings = {
            i: heading
            for i, heading in enumerate(headings_of(self._table))
            if i not in taken and not NO_NAME.fullmatch(heading.name) and heading.type not in ROLES[1:]
        }
        self._refuse_repeated_names()
        self._forms = {i: Forms(heading.name) for i, heading in self._headings.items() if self._is_undeclared(i)}
        for table in tables if self._forms else ():
            for line, fields in full_rows(table, "Reading"):
                for i, forms in self._forms.items():
                    if fields[i]:
                        forms.add(table.source, line, fields[i])
        self.columns = [self._property(i, heading) for i, heading in self._headings.items()]
        self._doubt_quotes()

    def _refuse_repeated_names(self) -> None:
        names = [heading.name for heading in self._headings.values()]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise self._table.source.error(self._table.header_line, Notice("columns_repeated", names=repeated))

    def _is_undeclared(self, index: int) -> bool:
        """As in neo4j-admin, a column of its files with no type is text, unless it is the weight.

        Neptune's `Date` may hold moments.
        """
        name, declared, _, _ = self._headings[index]
        is_text = is_of_admin(self._table) and headings.plain(name) != "weight"
        return declared == "date" or not (declared or self._table.types or is_text)

    def _type_of(self, index: int, heading: Heading) -> tuple[str, Settings]:
        decimal = self._options.decimal
        settings = {**heading.settings, "decimal": "," if decimal == "comma" and not self._table.types else "."}
        if heading.type == "id":
            return "long" if heading.has_integer_ids else "string", settings
        if index not in self._forms:
            return heading.type or (self._table.types[index] if self._table.types else "string"), settings
        found, its_settings = self._forms[index].type(decimal, commas_likely=self._table.delimiter == ";")
        if heading.type:
            return found if found in ("localdatetime", "datetime") and not its_settings else heading.type, settings
        if found == "string":
            self._forms[index].doubt_text()
        return found, its_settings

    def _property(self, index: int, heading: Heading) -> Property:
        name, settings = self._type_of(index, heading)
        kind, is_list = TYPES[name.removesuffix("[]")], name.endswith("[]")
        read = kind.read
        if is_list:
            is_json = bool(self._table.types) and self._table.types[index].endswith("[]")
            read = partial(read_list, kind, None if is_json else self._options.array_delimiter or ";")
        gaps = NO_VALUES if index in self._forms and not heading.type and name != "string" else ()
        field = Field(heading.name, kind.constructor, is_list)
        order = None if heading.type else settings.get("order")

        def value(text: str) -> Any:
            return None if text in gaps else read(in_iso(text, order) if order else text, settings)

        return Property(index, field, name, value)

    def _doubt_quotes(self) -> None:
        columns = [self._table.column(column.position) for column in self.columns if column.type.startswith("string")]
        quoted = [column for column in columns if column.all_match(re.compile("'.*'"))]
        if quoted and self._options.quote is None and self._table.delimiter:
            self._table.source.guess(Notice("apostrophes_kept", column=quoted[0]))

    def holds_integers(self, column: Property) -> bool:
        """In every row. pandas writes them as floats if the column once had a gap."""
        if column.position in self._forms and self._forms[column.position].has_gaps:
            return False
        sampled = self._table.column(column.position).distinct
        are_whole = column.type == "double" and bool(sampled) and all(map(whole_number, sampled))
        return are_whole or TYPES.get(column.type) == TYPES["long"]

    def describe(self, without: Collection[int] = ()) -> str:
        columns = [column for column in self.columns if column.position not in without]
        typed = [column.field.name + ("" if column.type == "string" else f":{column.type}") for column in columns]
        return Notice("properties_read", names=typed) if typed else "no properties"


def values_of(columns: Sequence[Property], source: Source, line: int, fields: list[str]) -> list[Any]:
    values = []
    for index, field, type, read in columns:
        try:
            values.append(read(fields[index]) if fields[index] else None)
        except (ValueError, OverflowError):
            text, example = fields[index][:40], TYPES[type.removesuffix("[]")].example
            as_text = "save it as text" if source.unit == "row" else f"head the column {field.name + ':string'!r}"
            problem = Notice("value_of_wrong_type", name=field.name, text=text, type=type, example=example, fix=as_text)
            raise source.error(line, problem) from None
    return values
