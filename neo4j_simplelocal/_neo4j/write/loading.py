"""Loading edges into Neo4j so that each row is one relationship, however often the load is cut short or repeated.

The database gets as many relationships of each type, source, target and weight as it lacks. No record of past loads is
kept, so none can be wrong.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby, islice
from typing import Any, Protocol

from tqdm import tqdm

from ..._errors import SimpleLocalError, listing, warn
from ..names import quote
from ..session.database import BATCH, Cypher, Database, Item, in_pieces
from .labelling import checked_label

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


class Edges(Protocol):
    """A whole input that has been checked."""

    node_count: int
    row_count: int
    untyped_count: int  # of the rows
    weighted: bool

    def keys(self) -> Iterator[Any]:
        """Of each node, once."""

    def types(self, most: int) -> list[str]:
        """The distinct types that the rows have, or the first so many."""

    def relationships(self, default_type: str) -> Iterator[Row]:
        """Each distinct type, source, target and weight, in that order, with the count of its rows."""


def load(database: Database, edges: Edges, target: Target) -> Loaded:
    checked_label(target.node_label)
    _check_types(edges, target)
    if edges.row_count > BULK:
        warn(
            f"For {edges.row_count:,} rows the bulk importer is far faster: "
            "simplelocal sandbox admin -- database import"
        )
    _write_nodes(database, target, edges)
    created = _write_relationships(database, target, edges)
    return Loaded(edges.node_count, edges.row_count, created, edges.weighted)


def _check_types(edges: Edges, target: Target) -> None:
    types = edges.types(MOST_TYPES + 1)
    if len(types) > MOST_TYPES:
        raise SimpleLocalError(
            f"`type_column` holds over {MOST_TYPES:,} types, such as {listing(types[:3])}, "
            "and Neo4j never frees a type's name. Is this the right column?"
        )
    if types and (untyped := edges.untyped_count):
        warn(f"{untyped:,} of the rows have no type, and get {target.relationship_type!r}. See --relationship-type.")


def _batches(items: Iterator[Item]) -> Iterator[list[Item]]:
    while batch := list(islice(items, BATCH)):
        yield batch


def _write_nodes(database: Database, target: Target, edges: Edges) -> None:
    label, key = quote(target.node_label), quote(target.key_property)
    try:
        database.write(
            lambda cypher: cypher(f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{label}) REQUIRE n.{key} IS UNIQUE")
        )
    except SimpleLocalError as error:
        if "IndexAlreadyExists" not in str(error):  # The user's own index serves as well.
            raise SimpleLocalError(f"Could not make {target.key_property!r} a unique key. {error}") from None

    def merge(keys: Sequence[Any]) -> None:
        query = f"UNWIND $keys AS key MERGE {target.node('n', 'key')}"
        database.write(lambda cypher: cypher(query, keys=keys))

    with tqdm(desc="Nodes", total=edges.node_count, unit=" nodes", disable=None) as bar:
        for batch in _batches(edges.keys()):
            in_pieces(batch, merge)
            bar.update(len(batch))


def _write_relationships(database: Database, target: Target, edges: Edges) -> int:
    created = 0
    with tqdm(desc="Relationships", total=edges.row_count, unit=" rows", disable=None) as bar:
        for kind, of_kind in groupby(edges.relationships(target.relationship_type), key=lambda row: row[0]):
            writer = _TypeWriter(database, target, kind, edges.weighted)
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
