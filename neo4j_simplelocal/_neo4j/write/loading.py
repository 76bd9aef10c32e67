"""Loading a staged input so that each row is one node or relationship, however often the load is cut short or repeated.

Nodes are merged by their keys. The database gets as many relationships of each type, source, target and properties as
it lacks. No record of past loads is kept, so none can be wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

from tqdm import tqdm

from ..._errors import SimpleLocalError, warn
from ..._notices import Notice
from ..._staged import Field, Key, Route, Row, Shape, Staged
from ..names import quote
from ..session.database import BATCH, Cypher, Database, in_pieces
from . import earlier_loads
from .earlier_loads import matching, run_alone
from .labelling import checked_label

BULK = 20_000_000


@dataclass(frozen=True)
class Loaded:
    nodes: int
    rows: int
    relationships_created: int
    weighted: bool


def load(database: Database, staged: Staged, replaced: Sequence[str] = (), are_keys_guessed: bool = False) -> Loaded:
    """First, the relationships of the `replaced` types between the rows' ends are deleted."""
    for shape in staged.shapes:
        for label in shape.labels:
            checked_label(label)
    if staged.row_count > BULK:
        warn(Notice("bulk_importer_faster", row_count=staged.row_count))
    _index_keys(database, staged.shapes)
    earlier_loads.check_key_types(database, staged, are_keys_guessed)
    has_other_keys = any(shape.labels[1:] or shape.fields for shape in staged.shapes)
    unique = earlier_loads.unique_keys(database) if has_other_keys else []
    earlier_loads.warn_of_other_labels(database, staged, unique)
    with tqdm(desc="Nodes", total=staged.node_count, unit=" nodes", disable=None) as bar:
        for shape in staged.shapes:
            _write_all(staged.nodes(shape, BATCH), partial(_merge_nodes, database, shape, unique), bar)
    if replaced:
        earlier_loads.delete_between_ends(database, staged, replaced)
    created = _write_relationships(database, staged)
    if created:
        earlier_loads.warn_of_doubles(database, staged)
    return Loaded(staged.node_count, staged.row_count, created, weight_property(staged) is not None)


def weight_property(staged: Staged) -> str | None:
    names = (field.name for route in staged.routes for field in staged.fields_of(route))
    return next((name for name in names if name.lower() == "weight"), None)


def _index_keys(database: Database, shapes: Sequence[Shape]) -> None:
    """Under a node's other labels, its key need not be unique."""
    keys = dict.fromkeys(shape.key for shape in shapes)
    for label, name in keys:
        create = f"CREATE CONSTRAINT IF NOT EXISTS FOR (n:{quote(label)}) REQUIRE n.{quote(name)} IS UNIQUE"
        try:
            run_alone(database, create)
        except SimpleLocalError as error:
            if "IndexAlreadyExists" not in str(error):  # The user's own index serves as well.
                raise SimpleLocalError(Notice("constraint_failed", name=name, label=label, error=error)) from None
    for label, name in dict.fromkeys(Key(label, shape.key.property) for shape in shapes for label in shape.labels):
        if (label, name) not in keys:
            run_alone(database, f"CREATE INDEX IF NOT EXISTS FOR (n:{quote(label)}) ON (n.{quote(name)})")


def _write_all(batches: Iterator[list[Row]], write: Callable[[Sequence[Row]], int], bar: tqdm[Any]) -> None:
    """The next batch is made while the server writes this one. `write` returns how many rows it has done."""
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(next, batches, None)
        while batch := pending.result():
            pending = pool.submit(next, batches, None)
            bar.update(sum(in_pieces(batch, write)))


def _columns(rows: Sequence[Row], *first: str) -> dict[str, list[Any]]:
    """The driver packs columns faster than rows. The fields' are called field0 and so on."""
    names = [*first, *(f"field{i}" for i in range(len(rows[0]) - len(first)))]
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def _values(fields: Sequence[Field]) -> dict[str, str]:
    """By each property's name, Cypher for its value in row i. Files may give one property in several types."""
    alternatives: dict[str, list[str]] = {}
    for number, (name, constructor, is_list) in enumerate(fields):
        value = f"$field{number}[i]"
        if constructor:
            value = f"[item IN {value} | {constructor}(item)]" if is_list else f"{constructor}({value})"
        alternatives.setdefault(quote(name), []).append(value)
    return {
        name: f"coalesce({', '.join(values)})" if values[1:] else values[0] for name, values in alternatives.items()
    }


def _merge_nodes(database: Database, shape: Shape, unique: Sequence[Key], rows: Sequence[Row]) -> int:
    """An empty cell takes no property away."""
    values, key, every_row = _values(shape.fields), quote(shape.key.property), "UNWIND range(0, size($keys) - 1) AS i"
    known = values | {key: "$keys[i]"}
    # A node that is there under another of the row's unique keys gets this key first, so that it is merged.
    queries = [
        f"{every_row} MATCH {matching('n', other, known[quote(other.property)])} "
        f"WHERE coalesce(n.{key}, $keys[i]) = $keys[i] SET n:{quote(shape.key.label)}, n.{key} = $keys[i]"
        for other in unique
        if other != shape.key and other.label in shape.labels and quote(other.property) in known
    ]
    changes = [f"n:{quote(label)}" for label in shape.labels if label != shape.key.label]
    changes += [f"n.{name} = coalesce({value}, n.{name})" for name, value in values.items()]
    setting = f"SET {', '.join(changes)}" if changes else ""
    queries.append(f"{every_row} MERGE {matching('n', shape.key, '$keys[i]')} {setting}")
    columns = _columns(rows, "keys")
    database.write(lambda cypher: [cypher(query, **columns) for query in queries])
    return len(rows)


def _write_relationships(database: Database, staged: Staged) -> int:
    created = 0
    with tqdm(desc="Relationships", total=staged.row_count, unit=" rows", disable=None) as bar:
        for route in staged.routes:
            writer = _RouteWriter(database, route, staged.fields_of(route))
            _write_all(staged.relationships(route, BATCH), writer.write, bar)
            created += writer.created
    return created


class _RouteWriter:
    """A type or a label cannot be a parameter, so each route has queries of its own."""

    def __init__(self, database: Database, route: Route, fields: Sequence[Field]) -> None:
        self._database, self._route, self._type, self._values = database, route, quote(route.type), _values(fields)
        # The store keeps a count for each of these, and either holds all of the route's relationships.
        patterns = (
            f"(:{quote(route.start.label)})-[:{self._type}]->()",
            f"()-[:{self._type}]->(:{quote(route.end.label)})",
        )
        self._before, self._counted = min((database.write(partial(_count, one)), one) for one in patterns)
        self._lists = {quote(field.name) for field in fields if field.is_list}
        self._loaded = 0
        self.created = 0

    def write(self, rows: Sequence[Row]) -> int:
        """One transaction. Returns how many of the file's rows it stands for."""
        columns = _columns(rows, "sources", "targets", "counts")
        self.created = self._database.write(partial(self._create_lacking, columns)) - self._before
        self._loaded += sum(columns["counts"])
        return int(sum(columns["counts"]))

    def _create_lacking(self, columns: dict[str, Any], cypher: Cypher) -> int:
        # While the database holds only what this load has put there, no row needs looking up.
        only_ours = self._before == 0 and _count(self._counted, cypher) == self._loaded
        start, end = matching("a", self._route.start, "$sources[i]"), matching("b", self._route.end, "$targets[i]")
        values = f"[{', '.join(self._values.values())}]"
        lacking = f"WITH a, b, {values} AS values, $counts[i] AS lacking" if only_ours else self._less_stored(values)
        properties = ", ".join(f"{name}: values[{i}]" for i, name in enumerate(self._values))
        cypher(
            f"UNWIND range(0, size($sources) - 1) AS i MATCH {start} MATCH {end} {lacking} "
            f"UNWIND range(1, lacking) AS copy CREATE (a)-[:{self._type} {{{properties}}}]->(b)",
            **columns,
        )
        return _count(self._counted, cypher)

    def _less_stored(self, values: str) -> str:
        """Rows count for their values and stored relationships against, so a pair's are gone through only once."""
        stored = f"[(a)-[r:{self._type}]->(b) | [[{', '.join(map(self._stored, self._values))}], -1]]"
        return (
            f"WITH a, b, collect([{values}, $counts[i]]) AS wanted UNWIND wanted + {stored} AS entry "
            "WITH a, b, entry[0] AS values, sum(entry[1]) AS lacking"
        )

    def _stored(self, name: str) -> str:
        """Neo4j groups a stored list of dates apart from an equal one that was computed, so lists are copied."""
        copied = f"CASE WHEN r.{name} IS :: LIST<ANY> THEN [item IN r.{name} | item] ELSE r.{name} END"
        return copied if name in self._lists else f"r.{name}"


def _count(pattern: str, cypher: Cypher) -> int:
    return int(cypher(f"RETURN COUNT {{ {pattern} }}")[0][0])
