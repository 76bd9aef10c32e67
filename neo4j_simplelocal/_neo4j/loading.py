"""Loading edges into Neo4j so that each row is one relationship, however often the load is cut short or repeated.

The edges go through a temporary SQLite file, which checks the whole input before anything is written, and counts equal
rows in bounded memory. The database then gets as many relationships of each source, target and weight as it lacks.
No record of past loads is kept, so none can be wrong.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any

from tqdm import tqdm

from .._errors import SimpleLocalError, warn
from .._files.edges import Edge
from .database import BATCH, Cypher, Database
from .labelling import checked_label
from .names import quote

BULK = 20_000_000


@dataclass(frozen=True)
class Loaded:
    nodes: int
    rows: int
    relationships_created: int
    weighted: bool


@dataclass(frozen=True)
class Target:
    node_label: str
    relationship_type: str
    key_property: str

    def node(self, variable: str, key: str) -> str:
        return f"({variable}:{quote(self.node_label)} {{{quote(self.key_property)}: {key}}})"


def load(database: Database, edges: Iterable[Edge], target: Target) -> Loaded:
    checked_label(target.node_label)
    with closing(sqlite3.connect("")) as stage:
        try:
            stage.execute("PRAGMA journal_mode = OFF")
            stage.execute("CREATE TABLE edges (source, target, weight)")
            stage.executemany("INSERT INTO edges VALUES (?, ?, ?)", tqdm(edges, "Checking", unit=" rows", disable=None))
            stage.execute("CREATE TABLE nodes AS SELECT source AS key FROM edges UNION SELECT target FROM edges")
            rows, weights = stage.execute("SELECT count(target), count(weight) FROM edges").fetchone()
            nodes = stage.execute("SELECT count(key) FROM nodes").fetchone()[0]
            if rows > BULK:
                warn(f"For {rows:,} rows the bulk importer is far faster: simplelocal sandbox admin -- database import")
            _write_nodes(database, target, stage, nodes)
            return Loaded(nodes, rows, _write_relationships(database, target, stage, rows, weights > 0), weights > 0)
        except sqlite3.OperationalError as error:
            raise SimpleLocalError(f"Could not stage the rows ({error}). Make room in the temporary folder.") from None


def _batches(cursor: sqlite3.Cursor) -> Iterator[list[list[Any]]]:
    """Column by column, which the driver packs faster than rows."""
    while rows := cursor.fetchmany(BATCH):
        yield list(map(list, zip(*rows, strict=True)))


def _write_nodes(database: Database, target: Target, stage: sqlite3.Connection, count: int) -> None:
    label, key = quote(target.node_label), quote(target.key_property)
    try:
        database.write(
            lambda cypher: cypher(f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{label}) REQUIRE n.{key} IS UNIQUE")
        )
    except SimpleLocalError as error:
        if "IndexAlreadyExists" not in str(error):  # The user's own index serves as well.
            raise SimpleLocalError(f"Could not make {target.key_property!r} a unique key. {error}") from None

    def merge(cypher: Cypher, keys: list[Any]) -> None:
        cypher(f"UNWIND $keys AS key MERGE {target.node('n', 'key')}", keys=keys)

    with tqdm(desc="Nodes", total=count, unit=" nodes", disable=None) as bar:
        for (keys,) in _batches(stage.execute("SELECT key FROM nodes WHERE key IS NOT NULL")):
            database.write(partial(merge, keys=keys))
            bar.update(len(keys))


def _write_relationships(
    database: Database, target: Target, stage: sqlite3.Connection, rows: int, weighted: bool
) -> int:
    kind = quote(target.relationship_type)
    weight = " {weight: $weights[i]}" if weighted else ""
    relationship = f"(a)-[:{kind}{weight}]->(b)"
    ends = f"MATCH {target.node('a', '$sources[i]')} MATCH {target.node('b', '$targets[i]')}"

    def count(cypher: Cypher) -> int:
        return int(cypher(f"RETURN COUNT {{ (:{quote(target.node_label)})-[:{kind}]->() }}")[0][0])

    def write(cypher: Cypher, batch: dict[str, list[Any]], loaded: int) -> int:
        # While the database holds only what this load has put there, no row needs looking up.
        only_ours = before == 0 and count(cypher) == loaded
        lacking = "$counts[i]" if only_ours else f"$counts[i] - COUNT {{ {relationship} }}"
        cypher(
            f"UNWIND range(0, size($sources) - 1) AS i {ends} WITH a, b, i, {lacking} AS lacking "
            f"UNWIND range(1, lacking) AS copy CREATE {relationship}",
            **batch,
        )
        return count(cypher)

    before = after = database.write(count)
    loaded = 0
    query = "SELECT source, target, weight, count(*) FROM edges WHERE target IS NOT NULL GROUP BY 1, 2, 3"
    with tqdm(desc="Relationships", total=rows, unit=" rows", disable=None) as bar:
        for columns in _batches(stage.execute(query)):
            batch = dict(zip(("sources", "targets", "weights", "counts"), columns, strict=True))
            after = database.write(partial(write, batch=batch, loaded=loaded))
            loaded += sum(batch["counts"])
            bar.update(sum(batch["counts"]))
    return after - before
