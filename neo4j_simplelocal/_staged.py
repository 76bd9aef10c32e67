"""A checked input, as the reader of files hands it to the writer of a database."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol

Row = tuple[Any, ...]


class Key(NamedTuple):
    """No two nodes with this label have the same value of this property."""

    label: str
    property: str


class Field(NamedTuple):
    """A property, with how its staged values become stored ones."""

    name: str
    constructor: str | None = None  # Cypher's function, such as date
    is_list: bool = False


class Shape(NamedTuple):
    """What some nodes have in common. Each of their rows is a key, and then a value or None for each field."""

    key: Key
    labels: tuple[str, ...]
    fields: tuple[Field, ...]


class Route(NamedTuple):
    """What some relationships have in common."""

    type: str
    start: Key
    end: Key


class Staged(Protocol):
    node_count: int
    row_count: int  # of relationships

    @property
    def shapes(self) -> Sequence[Shape]: ...

    @property
    def routes(self) -> Sequence[Route]: ...

    def fields_of(self, route: Route) -> Sequence[Field]: ...

    def nodes(self, shape: Shape, most: int) -> Iterator[list[Row]]:
        """In batches of at most so many."""

    def relationships(self, route: Route, most: int) -> Iterator[list[Row]]:
        """Each distinct row once: its source, its target, how often it occurs, and a value or None for each field."""

    def first_pairs(self, most: int) -> dict[Route, dict[tuple[Any, Any], int]]:
        """Some of the sources and targets, with how many rows of each route join them."""
