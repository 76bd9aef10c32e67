"""Nodes as users name them, and the keys that each name may stand for.

The classes of NumPy, pandas and the driver are known by their attributes, so that none has to be imported.
"""

from __future__ import annotations

import datetime
import decimal
import re
import uuid
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ._community import NodeRef
from ._errors import SimpleLocalError, warn
from ._notices import Notice
from ._values import is_temporal, is_uuid_text, plain_scalar

SHORTEST_INDICATOR = 8  # A shorter list of 0s and 1s may well be those two nodes, repeated.
FIGURES = ("count", "proportion", "score", "size", "weight")  # what a Series of figures by node is called
WHOLE = "0|-?[1-9][0-9]{0,18}"
FRACTIONAL = r"-?(0|[1-9][0-9]*)(\.[0-9]+([eE][-+]?[0-9]+)?|[eE][-+][0-9]+)"
ISO_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
ESCAPED = r"\\[ntr]|\\x[01789][0-9a-f]"  # a control character, as the command line prints it


class Typed(str):
    """A node's name as typed at a shell or in a list, where 42 may be the key 42 or the key "42"."""

    def ambiguous(self) -> SimpleLocalError:
        return SimpleLocalError(Notice("typed_name_ambiguous", name=self))


def nodes(values: Any, what: str) -> tuple[Any, ...]:
    """Distinct node names, from one or from any collection of them. `what` is the argument that held it."""
    if is_table(values):
        values = _only_column(values, what)
    if is_from_driver(values, "EagerResult"):
        values = values.records
    if is_series_by_node(values):
        raise SimpleLocalError(Notice("series_by_node", option=what))
    names = listed(values, what)
    if not set(map(type, names)) <= {int, str, Typed}:
        names = list(map(_plain_name, names))
    try:
        distinct = tuple(dict.fromkeys(names))
    except TypeError as error:
        hint = refusal_of_objects([name for name in names if not isinstance(name, Hashable)])
        raise SimpleLocalError(Notice("nested_nodes", option=what, error=error, hint=hint or "")) from None
    if len(distinct) <= 2:
        _refuse_mask(names, what)
    return distinct


def listed(values: Any, what: str) -> list[Any]:
    """One value stands for a list of one."""
    is_one = isinstance(values, str | bytes) or is_driver_node(values) or _is_mapped_node(values)
    if is_one or not isinstance(values, Iterable) or getattr(values, "ndim", None) == 0:
        return [values]
    if is_table(values):
        raise SimpleLocalError(Notice("table_not_list", option=what))
    if isinstance(values, Mapping) and not isinstance(values, tuple):  # The driver's Record is both.
        return _keys(values, what)
    holds_dates = getattr(getattr(values, "dtype", None), "kind", "") == "M"  # `tolist` would make integers of them.
    if getattr(values, "ndim", 0) == 1 and hasattr(values, "tolist") and not holds_dates:
        return list(values.tolist())
    return list(values)


def printable(value: object, keep: str = "") -> str:
    """A name must not be able to steer the terminal."""
    return re.sub(
        r"[\x00-\x1f\x7f-\x9f]", lambda match: match[0] if match[0] in keep else repr(match[0])[1:-1], str(value)
    )


def spellings(name: Any) -> list[Any]:
    """The keys that a name may stand for, with the name itself first."""
    if type(name) is int:
        return [name]
    if isinstance(name, Typed):
        return [str(name), *_read_from(name), *_uuid_from(name)]
    if isinstance(name, str):
        return [name, *_temporal_from(name), *_uuid_from(name)]
    if isinstance(name, uuid.UUID):
        return [name, str(name), name.hex, str(name).upper()]
    if isinstance(name, decimal.Decimal) and name.is_finite():
        return [name, int(name) if name == name.to_integral_value() else float(name)]
    if isinstance(name, tuple) and len(name) == 1:  # a row of a query's answer
        return [name, *spellings(_plain_name(name[0]))]
    if is_driver_node(name):
        return [name, name.element_id]
    if is_temporal(name) and name == name:  # pandas' missing date equals nothing
        return [name, *_same_moment(name)] if native(name) is name else [name, *spellings(native(name))]
    return [name]


def matches(name: Any, nodes_with: Callable[[Any], list[Any]]) -> list[Any]:
    """The nodes that a name stands for. Typed text may be any of its spellings; else the first that fits counts."""
    by_spelling = filter(None, map(nodes_with, spellings(name)))
    return [node for found in by_spelling for node in found] if isinstance(name, Typed) else next(by_spelling, [])


def refusal_of_objects(names: Sequence[Any]) -> Notice | None:
    """Advice for the first of these that is a row or an object, where checking its spelling would lead nowhere."""
    for name in names:
        if isinstance(name, tuple | list | dict) and len(name) > 1:
            headings = name.keys() if hasattr(name, "keys") else [0]
            column = f"row[{next(iter(headings))!r}]"
            return Notice("rows_advice", column=column)
        if hasattr(name, "__dict__") and not _may_be_a_name(name):
            return Notice("objects_advice", kind=type(name).__name__)
    return None


def is_driver_node(value: Any) -> bool:
    return is_from_driver(value, "Node")


def native(value: Any) -> Any:
    """A date or a time of the driver's as Python's own, where that loses nothing."""
    if not hasattr(type(value), "to_native") or getattr(value, "nanosecond", 0) % 1000:
        return value
    try:
        return value.to_native()
    except ValueError:  # The driver's zero date has no equal.
        return value


def _plain_name(name: Any) -> Any:
    is_row = isinstance(name, list | dict) or is_from_driver(name, "Record") or getattr(name, "ndim", 0) == 1
    if is_row and len(name) == 1:
        (only,) = name.values() if isinstance(name, dict) else name
        return _plain_name(only)
    if is_row or isinstance(name, tuple):  # such as a search's node and score
        cells = name.values() if isinstance(name, dict) else name
        if len(found := [cell for cell in cells if is_driver_node(cell) or _is_mapped_node(cell)]) == 1:
            return _plain_name(found[0])
    return name.element_id if _is_mapped_node(name) else plain_scalar(name)


def _is_mapped_node(value: Any) -> bool:
    """A stored node of an object mapper's, such as neomodel's."""
    if is_driver_node(value) or not hasattr(type(value), "element_id") or hasattr(type(value), "start_node"):
        return False
    return not isinstance(value, NodeRef | tuple) and isinstance(value.element_id, str)


def _may_be_a_name(value: Any) -> bool:
    is_missing_value = type(value).__module__.startswith("pandas")
    return isinstance(value, str | uuid.UUID) or is_temporal(value) or is_driver_node(value) or is_missing_value


def is_from_driver(value: Any, class_name: str) -> bool:
    return type(value).__name__ == class_name and type(value).__module__.startswith("neo4j.")


def is_table(values: Any) -> bool:
    return hasattr(type(values), "columns") and hasattr(type(values), "shape")


def _only_column(table: Any, what: str) -> Any:
    headings = list(table.column_names if hasattr(type(table), "column_names") else table.columns)
    if len(headings) != 1:
        raise SimpleLocalError(
            Notice("table_of_several_columns", option=what, columns=headings, first=next(iter(headings), "node"))
        )
    return table[headings[0]]


def _keys(values: Mapping[Any, Any], what: str) -> list[Any]:
    entries = list(map(plain_scalar, values.values()))
    if all(isinstance(entry, bool) for entry in entries):
        return [key for key, is_chosen in zip(values, entries, strict=True) if is_chosen]
    are_attributes = all(entry is None or isinstance(entry, Mapping) for entry in entries)  # as in NetworkX's views
    are_even = all(isinstance(entry, int | float) and 0 < entry == entries[0] for entry in entries)
    if not are_attributes and not are_even:
        warn(Notice("map_values_unused", option=what))
    return list(values)


def is_series_by_node(values: Any) -> bool:
    """A Series gives its values, so sums or weights by node would be taken for the nodes 2 and 3, or 0 and 1."""
    if not hasattr(type(values), "between") or values.dtype.kind not in "iuf" or not len(values):
        return False
    is_by_group = any(name is not None for name in values.index.names)
    is_plain_list = not is_by_group and list(values.index) == list(range(len(values)))
    is_column = values.name is not None and (not is_by_group or values.index.inferred_type == "string")
    return values.name in FIGURES or not (is_plain_list or is_column)


def _refuse_mask(names: list[Any], what: str) -> None:
    are_booleans = len(names) > 1 and all(isinstance(name, bool) for name in names)
    if are_booleans or (len(names) >= SHORTEST_INDICATOR and set(names) == {0, 1}):
        raise SimpleLocalError(Notice("mask", option=what))


def _read_from(text: str) -> Iterator[Any]:
    """The keys of other types that the command line, a spreadsheet or Browser writes as this text."""
    if re.fullmatch(WHOLE, text):
        yield int(text)
    elif re.fullmatch(FRACTIONAL, text):
        yield float(text)
    elif text.lower() in ("true", "false"):
        yield text.lower() == "true"
    elif re.search(ESCAPED, text):
        yield re.sub(ESCAPED, lambda escape: escape[0].encode().decode("unicode_escape"), text)
    else:
        yield from _temporal_from(text)


def _uuid_from(text: str) -> list[uuid.UUID]:
    return [uuid.UUID(text)] if is_uuid_text(text) else []


def _temporal_from(text: str) -> Iterator[datetime.date]:
    if re.match(ISO_DATE, text):
        with suppress(ValueError):
            yield (datetime.date if len(text) == 10 else datetime.datetime).fromisoformat(text)


def _same_moment(name: Any) -> Iterator[Any]:
    if not isinstance(name, datetime.date):
        return
    if not isinstance(name, datetime.datetime):
        yield from (datetime.datetime.combine(name, datetime.time()), name.isoformat())
    elif (offset := name.utcoffset()) is not None:  # Neo4j tells a zone's name from its offset.
        yield from (name.astimezone(datetime.timezone(offset)), name.isoformat())
    elif name.time() == datetime.time():  # pandas holds a date as its midnight.
        yield from (name.date(), name.isoformat(), name.date().isoformat())
    else:
        yield name.isoformat()
