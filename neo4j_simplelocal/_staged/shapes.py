"""What the nodes and relationships of a load have in common."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

MOST_NAMES = 5000  # of labels, of types and of properties. Neo4j never frees one, and has room for 65,535 types.
LONGEST_NAME = 4096  # characters


class Key(NamedTuple):
    """No two nodes with this label have the same value of this property."""

    label: str
    property: str


class Field(NamedTuple):
    """A property, with how its staged values become stored ones."""

    name: str
    constructor: str | None = None  # Cypher's function, such as date
    is_list: bool = False
    identifies: bool = False  # which of several relationships an update is for


class Kind(NamedTuple):
    """What some nodes have in common."""

    labels: tuple[str, ...]
    key_property: str
    fields: tuple[Field, ...]


class Shape(NamedTuple):
    """What the nodes that one query writes have in common."""

    key: Key
    fields: tuple[Field, ...]


class End(NamedTuple):
    """Among which nodes the ids in a column are looked for."""

    space: str = ""
    kinds: Collection[int] = ()  # none stands for all
