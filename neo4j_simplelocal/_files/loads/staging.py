"""An input in a temporary SQLite file, from which its rows come back distinct, counted and in batches.

So the whole input is checked before anything is loaded, and memory stays bounded.
"""

from __future__ import annotations

import marshal
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from ..._errors import SimpleLocalError
from ..._notices import Notice
from ..._staged import Field, Route, Row, Shape

MOST_NAMES = 5000  # of labels, of types and of properties. Neo4j never frees one, and has room for 65,535 types.
BATCH_BYTES = 1 << 22
CANONICAL = 2  # the last version of marshal in which equal values give equal bytes


def packed(values: Any) -> bytes:
    """Several times as fast as JSON. Only this process reads it."""
    return marshal.dumps(values, CANONICAL)


class Relationship(NamedTuple):
    route: Route
    source: Any
    target: Any
    values: Sequence[Any]  # a value or None for each field


class Stage:
    """A node's properties are a packed list in the order of its shape's fields.

    A relationship's are a packed dict by their fields' numbers, so that rows of several files can be equal.
    """

    def __init__(self, file: sqlite3.Connection) -> None:
        self.file = file
        file.execute("PRAGMA journal_mode = OFF")
        file.execute("CREATE TABLE nodes (shape, key, properties)")
        file.execute("CREATE TABLE relationships (route, source, target, properties)")
        self.node_count = self.row_count = 0
        self.shapes: list[Shape] = []
        self._routes: dict[Route, int] = {}
        self._types: set[str] = set()
        self._fields: dict[Field, int] = {}
        self._fields_of: dict[Route, set[Field]] = defaultdict(set)

    @property
    def routes(self) -> list[Route]:
        return list(self._routes)

    def fields_of(self, route: Route) -> list[Field]:
        return [field for field in self._fields if field in self._fields_of[route]]

    def add_relationships(self, rows: Iterable[Relationship], fields: Sequence[Field]) -> None:
        numbers = [self._fields.setdefault(field, len(self._fields)) for field in fields]
        order = sorted(range(len(fields)), key=numbers.__getitem__)
        routes: dict[Route, int] = {}

        def staged() -> Iterator[Row]:
            for route, source, target, values in rows:
                if (number := routes.get(route)) is None:
                    number = routes[route] = self._number_of(route)
                    self._fields_of[route].update(fields)
                properties = {numbers[i]: values[i] for i in order if values[i] is not None}
                yield number, source, target, packed(properties)

        self.row_count += self.file.executemany("INSERT INTO relationships VALUES (?, ?, ?, ?)", staged()).rowcount

    def _number_of(self, route: Route) -> int:
        self._types.add(route.type)
        if len(self._types) > MOST_NAMES:
            raise SimpleLocalError(Notice("too_many_types", most=MOST_NAMES, types=sorted(self._types)[:3]))
        return self._routes.setdefault(route, len(self._routes))

    def finish(self) -> None:
        self.node_count = self.file.execute("SELECT count(*) FROM nodes").fetchone()[0]
        self.file.execute("CREATE INDEX by_shape ON nodes (shape)")
        self.file.execute("CREATE INDEX by_route ON relationships (route, source, target)")

    def nodes(self, shape: Shape, most: int) -> Iterator[list[Row]]:
        rows = self.file.execute("SELECT key, properties FROM nodes WHERE shape = ?", [self.shapes.index(shape)])
        for batch in _batches(rows, most):
            yield [(key, *marshal.loads(properties)) for key, properties in batch]

    def relationships(self, route: Route, most: int) -> Iterator[list[Row]]:
        numbers = [self._fields[field] for field in self.fields_of(route)]
        rows = self.file.execute(
            "SELECT source, target, count(*), properties FROM relationships WHERE route = ? "
            "GROUP BY source, target, properties ORDER BY source, target, properties",
            [self._routes[route]],
        )
        for batch in _batches(rows, most):
            yield [(*row[:3], *map(marshal.loads(row[3]).get, numbers)) for row in batch]

    def first_pairs(self, most: int) -> dict[Route, dict[tuple[Any, Any], int]]:
        query = (
            "SELECT source, target, count(*) FROM relationships WHERE route = ? AND (source, target) IN "
            "(SELECT source, target FROM relationships WHERE rowid <= ?) GROUP BY source, target"
        )
        counts = {route: self.file.execute(query, [number, most]).fetchall() for route, number in self._routes.items()}
        return {route: {row[:2]: row[2] for row in rows} for route, rows in counts.items() if rows}


def _batches(rows: Iterable[Row], most: int) -> Iterator[list[Row]]:
    """They are smaller where the properties, which come last in a row, are long."""
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += len(row[-1])
        if len(batch) == most or size > BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


@contextmanager
def new_stage() -> Iterator[Stage]:
    with closing(sqlite3.connect("", check_same_thread=False)) as file:
        try:
            yield Stage(file)
        except sqlite3.OperationalError as error:
            raise SimpleLocalError(Notice("no_room_to_stage", error=error)) from None
