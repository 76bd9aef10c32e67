"""Edges whose nodes have only a label and a key."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from .shapes import End, Field, Key, Kind, Shape
from .stage import Stage


class Edge(NamedTuple):
    source: str | int
    target: str | int | None  # None: a node that is only declared
    weight: float | None  # None: the file has no weights
    type: str | None = None  # None: it has none, or none was asked for
    line: int = 0


def add_edges(stage: Stage, edges: Iterable[Edge], key: Key, default_type: str, first_place: int = 0) -> int:
    """Those of one file, which all have a weight or all have none. Returns how many have no type."""
    kind, untyped = stage.kinds.setdefault(Kind((key.label,), key.property, ()), 0), 0
    stage.shapes[Shape(key, ())] = [kind]

    def rows() -> Iterator[tuple[int, Any, Any, str, bool, list[Any]]]:
        nonlocal untyped
        for source, target, weight, type, line in edges:
            if target is None:
                stage.add_nodes([(first_place, kind, "", source, source, [])])
            else:
                untyped += type is None
                yield first_place + line, source, target, type or default_type, False, [weight]

    first = next(staged := rows())
    stage.add_rows(chain([first], staged), [] if first[5] == [None] else [Field("weight")])
    stage.merge_repeated_nodes()
    stage.add_ends_as_nodes(kind)
    stage.join([End(), End()], str, skips=False)
    return untyped
