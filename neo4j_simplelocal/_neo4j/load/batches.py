"""What the steps of a load share: its rules, and a batch of staged rows as the parameters of a query."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..._staged.shapes import Field, Key
from ..._staged.stage import Row
from ..names import quote
from ..session.database import Database

EVERY_ROW = "UNWIND range(0, size($places) - 1) AS i"


class Rules(NamedTuple):
    update: bool = False
    replaced: Sequence[str] = ()  # types, whose relationships between the rows' ends are deleted first
    is_key_type_given: bool = False
    readings: Callable[[str], Iterable[Any]] = lambda text: ()  # what a cell is in a column of another type


def run_alone(database: Database, query: str, /, **parameters: Any) -> list[Any]:
    """In a write transaction of its own, which in a cluster sees the latest writes."""
    return database.write(lambda cypher: cypher(query, **parameters))


def matching(variable: str, key: Key, value: str) -> str:
    return f"({variable}:{quote(key.label)} {{{quote(key.property)}: {value}}})"


def columns_of(rows: Sequence[Row], first: Sequence[str]) -> dict[str, list[Any]]:
    """The driver packs columns faster than rows. The fields' are called field0 and so on."""
    names = [*first, *(f"field{i}" for i in range(len(rows[0]) - len(first)))]
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def values_of(fields: Sequence[Field]) -> dict[str, str]:
    """By each property's name, Cypher for its value in row i. Files may give one property in several types."""
    alternatives: dict[str, list[str]] = {}
    for number, (name, constructor, is_list, _) in enumerate(fields):
        value = f"$field{number}[i]"
        if constructor:
            value = f"[item IN {value} | {constructor}(item)]" if is_list else f"{constructor}({value})"
        alternatives.setdefault(name, []).append(value)
    return {name: f"coalesce({', '.join(one)})" if one[1:] else one[0] for name, one in alternatives.items()}


def as_list(values: Iterable[str]) -> str:
    return f"[{', '.join(values)}]"


def shown(value: Any) -> str:
    return (repr(value) if isinstance(value, str | list) else str(value))[:60]


def shown_all(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {shown(value)}" for name, value in values.items())
