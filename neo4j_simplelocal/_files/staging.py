"""A file's edges in a temporary SQLite file, from which they come back distinct, counted and in order.

So the whole input is checked before anything is loaded, and memory stays bounded.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from tqdm import tqdm

from .._errors import SimpleLocalError
from . import lookalikes
from .edges import Edge


class Stage:
    def __init__(self, file: sqlite3.Connection, edges: Iterable[Edge]) -> None:
        self._file = file
        file.execute("PRAGMA journal_mode = OFF")
        file.execute("CREATE TABLE edges (source, target, weight, type)")
        file.executemany("INSERT INTO edges VALUES (?, ?, ?, ?)", tqdm(edges, "Checking", unit=" rows", disable=None))
        file.execute("CREATE TABLE nodes AS SELECT source AS key FROM edges UNION SELECT target FROM edges")
        rows, weights, types = file.execute("SELECT count(target), count(weight), count(type) FROM edges").fetchone()
        self.row_count: int = rows
        self.untyped_count: int = rows - types
        self.weighted: bool = weights > 0
        self.node_count: int = file.execute("SELECT count(key) FROM nodes").fetchone()[0]

    def keys(self) -> Iterator[Any]:
        return (key for (key,) in self._file.execute("SELECT key FROM nodes WHERE key IS NOT NULL"))

    def types(self, most: int) -> list[str]:
        query = "SELECT DISTINCT type FROM edges WHERE type IS NOT NULL LIMIT ?"
        return [name for (name,) in self._file.execute(query, [most])]

    def relationships(self, default_type: str) -> Iterator[tuple[Any, ...]]:
        """Each distinct type, source, target and weight, in that order, with the count of its rows."""
        query = (
            "SELECT coalesce(type, ?), source, target, weight, count(*) FROM edges WHERE target IS NOT NULL "
            "GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4"
        )
        return self._file.execute(query, [default_type])

    def warn_of_lookalikes(self) -> None:
        """For keys that are text."""
        self._file.create_function("folded", 1, lookalikes.folded, deterministic=True)
        query = "SELECT min(key), max(key) FROM nodes WHERE key IS NOT NULL GROUP BY folded(key) HAVING count(*) > 1"
        if pair := self._file.execute(query).fetchone():
            lookalikes.warn_of(*pair)


@contextmanager
def staged(edges: Iterable[Edge]) -> Iterator[Stage]:
    with closing(sqlite3.connect("")) as file:
        try:
            yield Stage(file, edges)
        except sqlite3.OperationalError as error:
            raise SimpleLocalError(f"Could not stage the rows ({error}). Make room in the temporary folder.") from None
