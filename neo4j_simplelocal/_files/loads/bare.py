"""Edges with bare nodes, which are their ends and those that stand alone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from tqdm import tqdm

from ..._errors import warn
from ..._notices import Notice
from ..._staged import Field, Key, Route, Shape
from .. import lookalikes
from ..edges import Edge
from .staging import Relationship, Stage, packed

WEIGHT = Field("weight")


class BareGraph:
    def __init__(self, stage: Stage, key: Key, default_type: str) -> None:
        self._stage, self._key, self._default_type = stage, key, default_type
        stage.shapes.append(Shape(key, (key.label,), ()))
        stage.file.execute("CREATE TABLE alone (key)")

    def add(self, edges: Iterable[Edge], type: str | None = None) -> None:
        """Those of one file, which all have a weight or all have none. `type` is for those that have no type."""
        rows = self._relationships(edges, type)
        if first := next(rows, None):
            self._stage.add_relationships(chain([first], rows), [] if first.values[0] is None else [WEIGHT])

    def _relationships(self, edges: Iterable[Edge], type: str | None) -> Iterator[Relationship]:
        typed = untyped = 0
        for edge in tqdm(edges, "Checking", unit=" rows", disable=None):
            if edge.target is None:
                self._stage.file.execute("INSERT INTO alone VALUES (?)", [edge.source])
                continue
            typed, untyped = typed + bool(edge.type), untyped + (not edge.type)
            route = Route(edge.type or type or self._default_type, self._key, self._key)
            yield Relationship(route, edge.source, edge.target, (edge.weight,))
        if typed and untyped and not type:
            warn(Notice("rows_untyped", count=untyped, default=self._default_type))

    def finish(self) -> None:
        self._stage.file.execute(
            "INSERT INTO nodes SELECT 0, key, ? FROM "
            "(SELECT key FROM alone UNION SELECT source FROM relationships UNION SELECT target FROM relationships)",
            [packed([])],
        )
        self._stage.finish()

    def warn_of_lookalikes(self) -> None:
        """For keys that are text."""
        self._stage.file.create_function("folded", 1, lookalikes.folded, deterministic=True)
        query = "SELECT min(key), max(key) FROM nodes GROUP BY folded(key) HAVING count(*) > 1"
        if pair := self._stage.file.execute(query).fetchone():
            lookalikes.warn_of(*pair)
