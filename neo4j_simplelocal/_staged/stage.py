"""A load in a temporary SQLite file, between the reader of files and the writer of a database.

So all of it is checked before anything is written, in bounded memory. The reader adds nodes, and rows that name them.
The writer takes both in batches, and notes here which nodes the database has.
"""

from __future__ import annotations

import marshal
import sqlite3
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any, Protocol

from .._errors import SimpleLocalError
from .._notices import Notice
from .shapes import LONGEST_NAME, MOST_NAMES, End, Field, Kind, Shape

BATCH_BYTES = 1 << 22
LINES = 1 << 40  # A place is the number of a file times this, plus a line.
TABLES = """PRAGMA journal_mode = OFF; PRAGMA cache_size = -8000; PRAGMA threads = 2;
CREATE TABLE nodes (place, kind, space, id, key, properties, element_id);
CREATE INDEX by_id ON nodes (space, id, kind);
CREATE TABLE aliases (space, id, kind, node, PRIMARY KEY (space, id, node)) WITHOUT ROWID;
CREATE TABLE rows (place, source, target, type, is_update, properties);
CREATE TABLE joined (place, source, target, type, is_update, properties);
CREATE TABLE unparsed (constructor, value, place, name, PRIMARY KEY (constructor, value)) WITHOUT ROWID;
CREATE TABLE seen (what, value, place, PRIMARY KEY (what, value)) WITHOUT ROWID"""
Row = tuple[Any, ...]
# The columns of a batch. After them comes a value or None for each field.
NODE_COLUMNS = ("places", "numbers", "keys", "labels")
RELATIONSHIP_COLUMNS = ("places", "sources", "targets", "types", "counts", "are_updates")


class File(Protocol):
    name: str

    def place(self, line: int) -> str: ...

    def error(self, line: int | None, problem: Notice) -> SimpleLocalError: ...


def packed(values: Any) -> bytes:
    """Several times as fast as JSON. In this version of the format, equal values give equal bytes."""
    return marshal.dumps(values, 2)


class Stage:
    """A relationship's values are packed by the numbers of their fields, so that rows of several files can be equal."""

    def __init__(self, file: sqlite3.Connection) -> None:
        self.file = file
        file.executescript(TABLES)
        self.node_count = self.row_count = self.skipped = 0
        self.kinds: dict[Kind, int] = {}
        self.shapes: dict[Shape, list[int]] = defaultdict(list)  # each with its kinds
        self.types: dict[str, set[Field]] = defaultdict(set)
        self.layouts: list[tuple[Field, ...]] = []  # the fields that some types have in common
        self._lock = threading.Lock()  # The writer takes the next batch in a thread of its own.
        self._files: list[File] = []
        self._fields: dict[Field, int] = {}

    def first_place(self, file: File) -> int:
        """To which its lines are added."""
        self._files.append(file)
        return (len(self._files) - 1) * LINES

    def where(self, place: int) -> str:
        file = self._files[place // LINES]
        return f"{file.name}, {file.place(place % LINES)}"

    def error(self, place: int, problem: Notice) -> SimpleLocalError:
        return self._files[place // LINES].error(place % LINES, problem)

    def add_nodes(self, nodes: Iterable[tuple[int, int, str, Any, Any, Sequence[Any]]]) -> None:
        """Each has a place, a kind, an id space, an id, a key and values."""
        rows = ((*node[:5], packed(node[5])) for node in nodes)
        self.file.executemany("INSERT INTO nodes VALUES (?, ?, ?, ?, ?, ?, NULL)", rows)

    def add_ends_as_nodes(self, kind: int) -> None:
        self.file.execute(
            """INSERT INTO nodes SELECT min(place), ?, '', id, id, ?, NULL
            FROM (SELECT place, source AS id FROM rows UNION ALL SELECT place, target FROM rows) AS ends
            GROUP BY id HAVING NOT EXISTS (SELECT 1 FROM nodes WHERE space = '' AND nodes.id = ends.id)""",
            [kind, packed([])],
        )

    def add_alias(self, kinds: Iterable[int], alias: Callable[..., str | None]) -> None:
        """Let these kinds of node go by another spelling of their ids too: a function of the id and the kind."""
        self.file.create_function("alias", 2, alias)
        self.file.execute(
            "INSERT OR IGNORE INTO aliases SELECT space, alias(id, kind), kind, rowid FROM nodes "
            f"WHERE kind IN ({', '.join(map(str, kinds))}) AND alias(id, kind) <> id"
        )

    def files_of_kinds(self) -> list[tuple[int, str]]:
        """Each kind, with the name of the first file that has it."""
        places = self.file.execute("SELECT kind, min(place) FROM nodes GROUP BY kind")
        return [(kind, self._files[place // LINES].name) for kind, place in places]

    def spaces(self) -> list[str]:
        return [space for (space,) in self.file.execute("SELECT DISTINCT space FROM nodes")]

    def has_id(self, id: str) -> bool:
        return bool(self.file.execute("SELECT 1 FROM nodes WHERE space = '' AND id = ?", [id]).fetchone())

    def merge_repeated_nodes(self) -> list[tuple[int, int]]:
        """They must be equal. Returns each kind with the number of its nodes."""
        repeats = """FROM nodes AS later JOIN nodes AS first ON first.rowid =
            (SELECT min(rowid) FROM nodes WHERE (space, id, kind) = (later.space, later.id, later.kind))
            WHERE first.rowid < later.rowid"""
        differ = "(later.key, later.properties) <> (first.key, first.properties)"
        for id, place, first in self.file.execute(f"SELECT later.id, later.place, first.place {repeats} AND {differ}"):
            raise self.error(place, Notice("id_repeated", id=str(id)[:40], place=self.where(first)))
        self.file.execute(f"DELETE FROM nodes WHERE rowid IN (SELECT later.rowid {repeats})")
        self.file.execute("DELETE FROM aliases WHERE node NOT IN (SELECT rowid FROM nodes)")
        return self.file.execute("SELECT kind, count(*) FROM nodes GROUP BY kind").fetchall()

    def nodes_with_one_key(self) -> Iterator[Row]:
        """The key, kind and place of each that shares its key with another. Those that do are together."""
        repeated = "SELECT key FROM nodes GROUP BY key HAVING count(*) > 1"
        return self.file.execute(f"SELECT key, kind, place FROM nodes WHERE key IN ({repeated}) ORDER BY key, rowid")

    def keys_alike(self, folded: Callable[[str], str]) -> tuple[str, str] | None:
        self.file.create_function("folded", 1, folded)
        query = "SELECT min(key), max(key) FROM nodes GROUP BY folded(key) HAVING count(*) > 1"
        pair: tuple[str, str] | None = self.file.execute(query).fetchone()
        return pair

    def add_unparsed(self, field: Field, values: Iterable[tuple[int, Any]]) -> None:
        """With their places, for the server to say if its function takes them."""
        lists = ((place, value if field.is_list else [value]) for place, value in values if value is not None)
        rows = ((field.constructor, packed(items), place, field.name) for place, items in lists)
        self.file.executemany("INSERT OR IGNORE INTO unparsed VALUES (?, ?, ?, ?)", rows)

    def add_rows(self, rows: Iterable[tuple[int, Any, Any, str, bool, Sequence[Any]]], fields: Sequence[Field]) -> None:
        """Each has a place, the ids of its ends, a type, whether it is an update, and values. `join` must follow."""
        order = sorted((self._fields.setdefault(field, len(self._fields)), i) for i, field in enumerate(fields))
        staged = (
            (*row[:5], packed({number: value for number, i in order if (value := row[5][i]) is not None}))
            for row in rows
        )
        self.file.executemany("INSERT INTO rows VALUES (?, ?, ?, ?, ?, ?)", staged)
        for type, place in self.file.execute("SELECT type, min(place) FROM rows GROUP BY type"):
            self.types[type].update(fields)
            if len(type) > LONGEST_NAME:
                raise self.error(place, Notice("name_too_long", what="type", most=LONGEST_NAME))
            if len(self.types) > MOST_NAMES:
                raise self.error(place, Notice("too_many_types", most=MOST_NAMES, types=list(self.types)[:3]))

    def join(self, ends: Sequence[End], respelled: Callable[[str], str | None], skips: bool) -> Row | None:
        """Find the nodes of the rows that were added last.

        Returns a row that fails: its place, the side, the id, and whether several nodes have that.
        """
        self.file.create_function("respelled", 1, respelled)
        source, target = (_node_called(name, end) for name, end in zip(("source", "target"), ends, strict=True))
        spaces = {"source": ends[0].space, "target": ends[1].space}
        (before,) = self.file.execute("SELECT coalesce(max(rowid), 0) FROM joined").fetchone()
        joining = f"INSERT INTO joined SELECT place, {source}, {target}, type, is_update, properties FROM rows"
        self.file.execute(joining, spaces)
        for side, column in enumerate(spaces):
            fails = f"{column} = 0" if skips else f"coalesce({column}, 0) = 0"
            query = f"SELECT rowid, {column} FROM joined WHERE rowid > ? AND {fails}"
            for number, node in self.file.execute(query, [before]).fetchmany(1):
                query = f"SELECT place, {column} FROM rows WHERE rowid = ?"
                place, id = self.file.execute(query, [number - before]).fetchone()
                return place, side, id, node == 0
        self.file.execute("DELETE FROM rows")
        return None

    def finish(self) -> None:
        """Equal rows become one with a count, in the order in which they are written."""
        layouts = {type: tuple(filter(fields.__contains__, self._fields)) for type, fields in self.types.items()}
        numbers = {layout: number for number, layout in enumerate(dict.fromkeys(layouts.values()))}
        self.layouts, of_type = list(numbers), {type: numbers[layout] for type, layout in layouts.items()}
        self.file.create_function("layout_of", 1, of_type.__getitem__)
        self.file.executescript(
            """CREATE TABLE relationships AS
            SELECT layout_of(type) AS layout, min(place) AS place, source, target, type, count(*) AS count, is_update,
              properties
            FROM joined WHERE source AND target GROUP BY layout, source, target, type, is_update, properties;
            CREATE INDEX by_layout ON relationships (layout)"""
        )
        (self.node_count,) = self.file.execute("SELECT count(*) FROM nodes").fetchone()
        (self.row_count,) = self.file.execute("SELECT coalesce(sum(count), 0) FROM relationships").fetchone()
        self.skipped = self.file.execute("SELECT count(*) FROM joined").fetchone()[0] - self.row_count

    def nodes(self, shape: Shape, most: int) -> Iterator[list[Row]]:
        """In batches of at most so many, with NODE_COLUMNS."""
        labels, kinds = [list(kind.labels) for kind in self.kinds], ", ".join(map(str, self.shapes[shape]))
        query = f"SELECT rowid, place, key, kind, properties FROM nodes WHERE rowid > ? AND +kind IN ({kinds})"
        for batch in self._batches(query, most):
            yield [
                (place, number, key, labels[kind], *marshal.loads(values)) for number, place, key, kind, values in batch
            ]

    def note_element_ids(self, found: Iterable[Sequence[Any]]) -> None:
        """Each is the number of a node, and its element id."""
        with self._lock:
            self.file.executemany("UPDATE nodes SET element_id = ?2 WHERE rowid = ?1", found)

    def relationships(self, layout: Sequence[Field], most: int) -> Iterator[list[Row]]:
        """With RELATIONSHIP_COLUMNS. An end is its element id or None, the name of its key, and the key."""
        numbers, names = [self._fields[field] for field in layout], [kind.key_property for kind in self.kinds]
        query = (
            "SELECT r.rowid, r.place, a.element_id, a.kind, a.key, b.element_id, b.kind, b.key, type, count, "
            "is_update, r.properties FROM relationships AS r CROSS JOIN nodes AS a CROSS JOIN nodes AS b "
            f"WHERE r.rowid > ? AND layout = {self.layouts.index(tuple(layout))} "
            "AND a.rowid = source AND b.rowid = target"
        )
        for batch in self._batches(query, most):
            rows = []
            for _, place, a, a_kind, a_key, b, b_kind, b_key, type, count, is_update, values in batch:
                source, target = (a, names[a_kind], a_key), (b, names[b_kind], b_key)
                rows.append((place, source, target, type, count, is_update, *map(marshal.loads(values).get, numbers)))
            yield rows

    def first_pairs(self, most: int) -> dict[tuple[str, str], Counter[str]]:
        """Some pairs of ends by their element ids, with how many rows of each type join them."""
        pairs: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for source, target, type, count in self.file.execute(
            "SELECT a.element_id, b.element_id, type, count FROM relationships JOIN nodes AS a ON a.rowid = source "
            "JOIN nodes AS b ON b.rowid = target WHERE (source, target) IN (SELECT source, target FROM joined LIMIT ?)",
            [most],
        ):
            pairs[source, target][type] += count
        return pairs

    def unparsed(self, most: int) -> Iterator[tuple[str, list[Row]]]:
        """A function of Cypher's, with some rows for it: a list of values, their place, and their property."""
        for (constructor,) in self.file.execute("SELECT DISTINCT constructor FROM unparsed").fetchall():
            rows = self.file.execute("SELECT value, place, name FROM unparsed WHERE constructor = ?", [constructor])
            while batch := rows.fetchmany(most):
                yield constructor, [(marshal.loads(value), place, name) for value, place, name in batch]

    def seen_before(self, what: str, value: str, place: int) -> int | None:
        """The place of an earlier call with the same."""
        with self._lock:
            if self.file.execute("INSERT OR IGNORE INTO seen VALUES (?, ?, ?)", (what, value, place)).rowcount:
                return None
            (earlier,) = self.file.execute("SELECT place FROM seen WHERE (what, value) = (?, ?)", (what, value))
        return int(earlier[0])

    def _batches(self, query: str, most: int) -> Iterator[list[Row]]:
        """A row begins with its rowid. Batches are smaller where the properties, which end it, are long."""
        last = 0
        while True:
            batch, size = [], 0
            with self._lock, closing(self.file.execute(f"{query} ORDER BY 1 LIMIT {most}", [last])) as rows:
                for row in rows:
                    batch.append(row)
                    if (size := size + len(row[-1])) > BATCH_BYTES:
                        break
            if not batch:
                return
            last = batch[-1][0]
            yield batch


def _node_called(column: str, end: End) -> str:
    """SQL for the number of the node that has a row's id: NULL if none has, and 0 if several have."""
    kinds = f"AND +kind IN ({', '.join(map(str, end.kinds))})" if end.kinds else ""
    tries = ("rowid", "nodes", column), ("node", "aliases", column), ("rowid", "nodes", f"respelled({column})")
    lookups = (
        f"(SELECT iif(count(*) > 1, 0, min({number})) FROM {table} WHERE space = :{column} AND id = {id} {kinds})"
        for number, table, id in tries
    )
    return f"coalesce({', '.join(lookups)})"


@contextmanager
def new_stage() -> Iterator[Stage]:
    with closing(sqlite3.connect("", check_same_thread=False)) as file:
        try:
            yield Stage(file)
        except sqlite3.OperationalError as error:
            raise SimpleLocalError(Notice("no_room_to_stage", error=error)) from None
