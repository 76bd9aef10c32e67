"""A Parquet file as a table of text, with the types of its columns beside it."""

from __future__ import annotations

import datetime
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from .._errors import SimpleLocalError, optional
from .._notices import Notice
from .rows import Row, trimmed
from .tables.table import Table
from .text import Source

BATCH = 1024  # rows
BUFFER = 1 << 16  # bytes of each column; without a buffer, a whole group of rows is read at once
PANDAS_INDEX = "__index_level_0__"


def is_parquet(source: Source) -> bool:
    """A text may begin with the same letters, as PAR1 is also a gene."""
    return source.head[:5] in (b"PAR1\x15", b"PAR1\0")


def read(source: Source) -> Table:
    """Its rows are numbered from 1."""
    source.unit = "row"
    with _opened(source) as file:
        schema = file.schema_arrow
    ranges = _ranges(schema)
    header = [*ranges, *("" if name == PANDAS_INDEX else name for name in schema.names)]
    table = Table.of(source, partial(_rows, source, list(ranges.values())))
    return replace(table, header=header, types=["long"] * len(ranges) + list(map(_type_name, schema.types)))


def _ranges(schema: Any) -> dict[str, range]:
    """pandas stores an index that counts up as its bounds alone. One that has a name is a column."""
    try:
        indexes = [index for index in schema.pandas_metadata["index_columns"] if isinstance(index, dict)]
        return {str(one["name"]): range(one["start"], one["stop"], one["step"]) for one in indexes if one["name"]}
    except (TypeError, KeyError, ValueError):  # Another program wrote the file.
        return {}


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    parquet = optional("pyarrow.parquet", "parquet")
    try:
        with source.open() as file:
            yield parquet.ParquetFile(file, buffer_size=BUFFER, pre_buffer=False)
    except (SimpleLocalError, MemoryError):
        raise
    except Exception as error:  # pyarrow raises its own errors, and many of Python's.
        raise source.error(None, Notice("unreadable_parquet", error=error)) from None


def _rows(source: Source, ranges: list[range]) -> Iterator[Row]:
    with _opened(source) as file:
        batches = file.iter_batches(BATCH, use_threads=False)
        rows = (row for batch in batches for row in zip(*map(_texts, batch.columns), strict=True))
        for number, row in enumerate(rows, 1):
            if fields := trimmed([*(str(index[number - 1]) for index in ranges), *row]):
                yield number, fields


def _texts(column: Any) -> list[str]:
    import pyarrow as pa

    kind = column.type
    # Arrow's own text keeps nanoseconds, and gives a short float no digits that it did not have.
    if pa.types.is_timestamp(kind) or pa.types.is_time(kind) or pa.types.is_float32(kind):
        column = column.cast(pa.string())
    return list(map(_text, column.to_pylist()))


def _text(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bytes):
        return value.decode() if value.isascii() and value.decode().isprintable() else value.hex()
    if isinstance(value, datetime.timedelta):
        return f"PT{value.total_seconds():f}S"
    if isinstance(value, list):
        return json.dumps(list(map(_text, value)))
    return json.dumps(value, default=_text, ensure_ascii=False) if isinstance(value, dict | tuple) else str(value)


def _type_name(kind: Any) -> str:
    """As neo4j-admin calls it. What Neo4j cannot store, such as a map, is text."""
    from pyarrow import types

    if types.is_dictionary(kind):
        return _type_name(kind.value_type)
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        item = _type_name(kind.value_type)
        return "string[]" if item.endswith("[]") else f"{item}[]"
    if types.is_timestamp(kind):
        return "datetime" if kind.tz else "localdatetime"
    tests = {
        "long": types.is_integer,
        "double": lambda kind: types.is_floating(kind) or types.is_decimal(kind),
        "boolean": types.is_boolean,
        "date": types.is_date,
        "localtime": types.is_time,
        "duration": types.is_duration,
    }
    return next((name for name, test in tests.items() if test(kind)), "string")
