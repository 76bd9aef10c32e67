"""Loading edges into Neo4j so that each row is one relationship, however often the load is cut short or repeated.

The edges go through a temporary SQLite file, which checks the whole input before anything is written, and counts equal
rows in bounded memory. The database then gets as many relationships of each type, source, target and weight as it
lacks. No record of past loads is kept, so none can be wrong.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import groupby, islice
from typing import Any

from tqdm import tqdm

from .._errors import SimpleLocalError, listing, warn
from .._files import lookalikes
from .._files.edges import Edge
from .database import BATCH, Cypher, Database, in_pieces
from .labelling import checked_label
from .names import quote

BULK = 20_000_000
KEY_BYTES = 8164  # the longest text, in UTF-8, that Neo4j's index takes
MOST_TYPES = 5000  # Neo4j never frees a type's name, and a store has room for 65,535.

Row = tuple[Any, ...]


@dataclass(frozen=True)
class Loaded:
    nodes: int
    rows: int
    relationships_created: int
    weighted: bool


@dataclass(frozen=True)
class Target:
    node_label: str
    relationship_type: str  # of the edges that have none of their own
    key_property: str

    def node(self, variable: str, key: str) -> str:
        return f"({variable}:{quote(self.node_label)} {{{quote(self.key_property)}: {key}}})"


def load(database: Database, edges: Iterable[Edge], target: Target, doubt_keys: bool = False) -> Loaded:
    """With `doubt_keys`, the keys are text, and two that look alike are warned of."""
    checked_label(target.node_label)
    with closing(sqlite3.connect("")) as stage:
        try:
            _fill(stage, edges)
            rows, weights = stage.execute("SELECT count(target), count(weight) FROM edges").fetchone()
            nodes = stage.execute("SELECT count(key) FROM nodes").fetchone()[0]
            _check_types(stage, target)
            if doubt_keys:
                _check_lookalikes(stage)
            if rows > BULK:
                warn(f"For {rows:,} rows the bulk importer is far faster: simplelocal sandbox admin -- database import")
            _write_nodes(database, target, stage, nodes)
            return Loaded(nodes, rows, _write_relationships(database, target, stage, rows, weights > 0), weights > 0)
        except sqlite3.OperationalError as error:
            raise SimpleLocalError(f"Could not stage the rows ({error}). Make room in the temporary folder.") from None


def _fill(stage: sqlite3.Connection, edges: Iterable[Edge]) -> None:
    stage.execute("PRAGMA journal_mode = OFF")
    stage.execute("CREATE TABLE edges (source, target, weight, type)")
    stage.executemany("INSERT INTO edges VALUES (?, ?, ?, ?)", tqdm(edges, "Checking", unit=" rows", disable=None))
    stage.execute("CREATE TABLE nodes AS SELECT source AS key FROM edges UNION SELECT target FROM edges")


def _check_types(stage: sqlite3.Connection, target: Target) -> None:
    query = "SELECT DISTINCT type FROM edges WHERE type IS NOT NULL LIMIT ?"
    types = [name for (name,) in stage.execute(query, [MOST_TYPES + 1])]
    if len(types) > MOST_TYPES:
        raise SimpleLocalError(
            f"`type_column` holds over {MOST_TYPES:,} types, such as {listing(types[:3])}, "
            "and Neo4j never frees a type's name. Is this the right column?"
        )
    untyped = stage.execute("SELECT count(target) FROM edges WHERE type IS NULL").fetchone()[0] if types else 0
    if untyped:
        warn(f"{untyped:,} of the rows have no type, and get {target.relationship_type!r}. See --relationship-type.")


def _check_lookalikes(stage: sqlite3.Connection) -> None:
    stage.create_function("folded", 1, lookalikes.folded, deterministic=True)
    query = "SELECT min(key), max(key) FROM nodes WHERE key IS NOT NULL GROUP BY folded(key) HAVING count(*) > 1"
    if pair := stage.execute(query).fetchone():
        lookalikes.warn_of(*pair)


def _batches(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while batch := list(islice(rows, BATCH)):
        yield batch


def _write_nodes(database: Database, target: Target, stage: sqlite3.Connection, count: int) -> None:
    label, key = quote(target.node_label), quote(target.key_property)
    try:
        database.write(
            lambda cypher: cypher(f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{label}) REQUIRE n.{key} IS UNIQUE")
        )
    except SimpleLocalError as error:
        if "IndexAlreadyExists" not in str(error):  # The user's own index serves as well.
            raise SimpleLocalError(f"Could not make {target.key_property!r} a unique key. {error}") from None

    def merge(rows: Sequence[Row]) -> None:
        query = f"UNWIND $keys AS key MERGE {target.node('n', 'key')}"
        database.write(lambda cypher: cypher(query, keys=[key for (key,) in rows]))

    with tqdm(desc="Nodes", total=count, unit=" nodes", disable=None) as bar:
        for batch in _batches(stage.execute("SELECT key FROM nodes WHERE key IS NOT NULL")):
            in_pieces(batch, merge)
            bar.update(len(batch))


def _write_relationships(
    database: Database, target: Target, stage: sqlite3.Connection, rows: int, weighted: bool
) -> int:
    query = (
        "SELECT coalesce(type, ?), source, target, weight, count(*) FROM edges WHERE target IS NOT NULL "
        "GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4"
    )
    created = 0
    with tqdm(desc="Relationships", total=rows, unit=" rows", disable=None) as bar:
        for kind, of_kind in groupby(stage.execute(query, [target.relationship_type]), key=lambda row: row[0]):
            writer = _TypeWriter(database, target, kind, weighted)
            for batch in _batches(of_kind):
                bar.update(sum(in_pieces(batch, writer.write)))
            created += writer.created
    return created


class _TypeWriter:
    """Writes the relationships of one type. A type cannot be a parameter, so each has queries of its own."""

    def __init__(self, database: Database, target: Target, kind: str, weighted: bool) -> None:
        self._database, self._target, self._kind, self._weighted = database, target, quote(kind), weighted
        self._before = database.write(self._count)
        self._loaded = 0
        self.created = 0

    def write(self, rows: Sequence[Row]) -> int:
        """One transaction. Returns how many of the file's rows it stands for."""
        # The driver packs columns faster than rows.
        _, sources, targets, weights, counts = map(list, zip(*rows, strict=True))
        columns = {"sources": sources, "targets": targets, "weights": weights, "counts": counts}
        self.created = self._database.write(partial(self._create_lacking, columns)) - self._before
        self._loaded += sum(counts)
        return int(sum(counts))

    def _count(self, cypher: Cypher) -> int:
        return int(cypher(f"RETURN COUNT {{ (:{quote(self._target.node_label)})-[:{self._kind}]->() }}")[0][0])

    def _create_lacking(self, columns: dict[str, Any], cypher: Cypher) -> int:
        weight = " {weight: $weights[i]}" if self._weighted else ""
        relationship = f"(a)-[:{self._kind}{weight}]->(b)"
        ends = f"MATCH {self._target.node('a', '$sources[i]')} MATCH {self._target.node('b', '$targets[i]')}"
        # While the database holds only what this load has put there, no row needs looking up.
        only_ours = self._before == 0 and self._count(cypher) == self._loaded
        lacking = "$counts[i]" if only_ours else f"$counts[i] - COUNT {{ {relationship} }}"
        cypher(
            f"UNWIND range(0, size($sources) - 1) AS i {ends} WITH a, b, i, {lacking} AS lacking "
            f"UNWIND range(1, lacking) AS copy CREATE {relationship}",
            **columns,
        )
        return self._count(cypher)
