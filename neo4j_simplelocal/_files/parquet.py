"""A Parquet file as a table of text, with the types of its columns beside it."""

import datetime
import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from .._errors import optional
from .rows import Row, trimmed
from .tables.table import Table
from .text import BLOCK, Source

BATCH, VALUE_BYTES = 1024, 8  # rows; and what a value counts as at least, however well it is packed
# As neo4j-admin calls them, by how Arrow's names begin. What Neo4j cannot store, such as a map, is text.
TYPES = {
    **{"int": "long", "uint": "long", "halffloat": "double", "float": "double", "double": "double"},
    **{"decimal": "double", "bool": "boolean", "date": "date", "timestamp": "localdatetime", "time": "localtime"},
    "duration": "duration",
}


def is_parquet(source: Source) -> bool:
    """A text may begin with the same letters, as PAR1 is also a gene."""
    return source.head[:5] in (b"PAR1\x15", b"PAR1\0")


def read(source: Source) -> Table:
    """Its rows are numbered from 1."""
    parquet, source.unit = optional("pyarrow.parquet", "parquet"), "row"
    with source.explaining("Parquet"):
        metadata = parquet.read_metadata(source.path)
        groups = list(map(metadata.row_group, range(metadata.num_row_groups)))
        chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
        source.check_unfolded(sum(one.total_uncompressed_size + VALUE_BYTES * one.num_values for one in chunks))
        # Read as dictionaries, repeated texts can be measured before they are unfolded.
        repeated = {one.path_in_schema for one in chunks if one.has_dictionary_page}
        settings = {"read_dictionary": list(repeated), "coerce_int96_timestamp_unit": "us", "pre_buffer": False}
        file = parquet.ParquetFile(source.path, buffer_size=BLOCK, **settings)
        schema = file.schema_arrow
        # pandas stores an index that counts up as its bounds alone. One that has a name is a column.
        indexes = [one for one in (schema.pandas_metadata or {}).get("index_columns", ()) if isinstance(one, dict)]
        ranges = {str(one["name"]): range(one["start"], one["stop"], one["step"]) for one in indexes if one["name"]}
    header = [*ranges, *("" if name == "__index_level_0__" else name for name in schema.names)]
    table = Table.of(source, partial(_rows, source, file, list(ranges.values())))
    return replace(table, header=header, types=["long"] * len(ranges) + list(map(_type_name, schema.types)))


def _rows(source: Source, file: Any, ranges: list[range]) -> Iterator[Row]:
    size = number = 0
    with source.explaining("Parquet"):
        for batch in file.iter_batches(BATCH, use_threads=False):
            source.check_unfolded(size := size + sum(map(_unfolded, batch.columns)))
            for row in zip(*map(_texts, batch.columns), strict=True):
                fields = trimmed([*(str(index[number]) for index in ranges), *row])
                number += 1
                if fields:
                    yield number, fields


def _unfolded(column: Any) -> int:
    """About how many bytes its values have."""
    import pyarrow as pa
    import pyarrow.compute as compute

    if pa.types.is_dictionary(column.type) and str(column.type.value_type).endswith(("string", "binary")):
        return int(compute.sum(compute.binary_length(column.dictionary).take(column.indices)).as_py() or 0)
    if pa.types.is_struct(column.type):
        return sum(map(_unfolded, column.flatten()))
    return _unfolded(column.values) if pa.types.is_nested(column.type) else int(column.nbytes)


def _texts(column: Any) -> list[str]:
    import pyarrow as pa

    kind = column.type
    if getattr(kind, "tz", None):  # Python finds the zone, as Arrow cannot on every system.
        moments = column.cast(pa.timestamp("s", kind.tz), safe=False).to_pylist()
        pairs = zip(moments, _texts(column.cast(pa.timestamp(kind.unit))), strict=True)
        return [f"{one:%Y-%m-%dT%H:%M:%S}{in_utc[19:]}{one:%z}" if one else "" for one, in_utc in pairs]
    # Arrow's own text keeps nanoseconds, and gives a short float no digits that it did not have.
    if pa.types.is_timestamp(kind) or pa.types.is_time(kind) or pa.types.is_float32(kind):
        column = column.cast(pa.string())
    return list(map(_text, column.to_pylist(maps_as_pydicts="lossy")))


def _text(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bytes):
        return value.decode() if value.isascii() and value.decode().isprintable() else value.hex()
    if isinstance(value, datetime.timedelta):
        return f"PT{value.total_seconds():f}S"
    if isinstance(value, list):
        return json.dumps([None if item is None or item != item else _text(item) for item in value])
    return json.dumps(value, default=_text, ensure_ascii=False) if isinstance(value, dict) else str(value)


def _type_name(kind: Any) -> str:
    if str(kind).startswith("dictionary"):
        return _type_name(kind.value_type)
    if "list" in str(kind).partition("<")[0]:
        item = _type_name(kind.value_type)
        return "string[]" if item.endswith("[]") else f"{item}[]"
    named = (name for start, name in TYPES.items() if str(kind).startswith(start))
    return "datetime" if getattr(kind, "tz", None) else next(named, "string")
