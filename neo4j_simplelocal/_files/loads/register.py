"""The nodes of a load, by the ids that its relationships name them by."""

from __future__ import annotations

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ..._errors import SimpleLocalError, warn
from ..._notices import Notice
from ..._staged import Field, Key, Shape
from .. import headings, lookalikes
from ..keys import whole_number
from ..text import Source
from .staging import MOST_NAMES, Stage, packed

REMEMBERED = 1 << 15  # ids whose nodes need no second look
BY_ID, BY_ALIAS = (f"SELECT kind, key FROM {table} WHERE space = ? AND id = ?" for table in ("ids", "aliases"))


class Kind(NamedTuple):
    """A shape, before it is known under which of its labels the keys are unique."""

    labels: tuple[str, ...]
    key_property: str
    fields: tuple[Field, ...]


class Found(NamedTuple):
    kind: int
    key: Any


class Register:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._file = stage, stage.file
        self._file.execute(
            "CREATE TABLE ids (space, id, kind, key, node, source, line, PRIMARY KEY (space, id, kind)) WITHOUT ROWID"
        )
        self._file.execute("CREATE TABLE aliases (space, id, kind, key, PRIMARY KEY (space, id, kind, key))")
        self._kinds: dict[Kind, int] = {}
        self._sources: dict[Source, int] = {}
        self._words: dict[int, set[str]] = defaultdict(set)  # by kind, what a column may call it
        self._labels: Counter[str] = Counter()
        self.spaces: set[str] = set()
        self.are_ids_shared = False  # by nodes of several kinds
        self.find = lru_cache(REMEMBERED)(self._find)

    def kind(self, kind: Kind, source: Source, line: int) -> int:
        """Its number."""
        number = self._kinds.setdefault(kind, len(self._kinds))
        self._labels.update(dict.fromkeys(kind.labels, 0))
        if len(self._labels) > MOST_NAMES:
            raise source.error(line, Notice("too_many_labels", most=MOST_NAMES, labels=kind.labels))
        for name in (*kind.labels, kind.key_property, Path(source.name).stem):
            self._words[number].update(headings.words(name))
        return number

    def add(self, space: str, id: str, node: Found, values: Sequence[Any], source: Source, line: int) -> None:
        """A row that is there twice is one node."""
        properties, place = packed(values), (self._sources.setdefault(source, len(self._sources)), line)
        self.spaces.add(space)
        number = self._stage.node_count + 1
        try:
            self._file.execute("INSERT INTO ids VALUES (?, ?, ?, ?, ?, ?, ?)", (space, id, *node, number, *place))
        except sqlite3.IntegrityError:
            key, first_properties, *first = self._file.execute(
                "SELECT ids.key, properties, source, line FROM ids JOIN nodes ON nodes.rowid = node "
                "WHERE space = ? AND id = ? AND kind = ?",
                (space, id, node.kind),
            ).fetchone()
            if (key, first_properties) == (node.key, properties):
                return
            raise source.error(line, Notice("id_repeated", id=id[:40], place=self._place(*first))) from None
        self._file.execute("INSERT INTO nodes VALUES (?, ?, ?)", (*node, properties))
        self._stage.node_count = number

    def add_alias(self, space: str, id: str, node: Found) -> None:
        self._file.execute("INSERT OR IGNORE INTO aliases VALUES (?, ?, ?, ?)", (space, id, *node))

    def _place(self, source: int, line: int) -> str:
        file = list(self._sources)[source]
        return f"{file.name}, {file.place(line)}"

    def finish(self) -> None:
        """A node is looked for by the commonest of its labels under which its key is unique."""
        kinds = list(self._kinds)
        for number, count in self._file.execute("SELECT shape, count(*) FROM nodes GROUP BY shape"):
            self._labels.update(dict.fromkeys(kinds[number].labels, count))
        if pair := lookalikes.first_pair(self._labels):
            warn(Notice("labels_alike", first=pair[0], label=pair[1]))
        faults = self._repeated_keys(kinds) | _keys_among_properties(kinds)
        for kind in kinds:
            keys = [Key(label, kind.key_property) for label in sorted(kind.labels, key=lambda one: -self._labels[one])]
            unique = [key for key in keys if key not in faults]
            if not unique:
                raise SimpleLocalError(Notice("key_property_unfit", fault=faults[keys[0]]))
            self._stage.shapes.append(Shape(unique[0], kind.labels, kind.fields))
        query = "SELECT 1 FROM ids GROUP BY space, id HAVING count(*) > 1"
        self.are_ids_shared = len(kinds) > 1 and bool(self._file.execute(query).fetchone())

    def _repeated_keys(self, kinds: list[Kind]) -> dict[Key, str]:
        """For each label and property that is no key, two nodes that show it."""
        faults: dict[Key, str] = {}
        seen: dict[Key, tuple[int, int]] = {}
        last = None
        repeated = "SELECT key FROM ids GROUP BY key HAVING count(*) > 1"
        query = f"SELECT key, kind, source, line FROM ids WHERE key IN ({repeated}) ORDER BY key, node"
        for key, number, *place in self._file.execute(query):
            seen, last = seen if key == last else {}, key
            for under in (Key(label, kinds[number].key_property) for label in kinds[number].labels):
                if under in seen and under not in faults:
                    faults[under] = (
                        f"{self._place(*place)}: a second {under.label!r} has {key!r} as its {under.property!r}, after "
                        f"that of {self._place(*seen[under])}. If they are one node, delete one row."
                    )
                seen[under] = place[0], place[1]
        return faults

    def _find(self, space: str, id: str) -> list[Found]:
        """pandas writes 2.0 for 2 in a column with gaps."""
        rows = (
            self._file.execute(BY_ID, (space, id)).fetchall()
            or self._file.execute(BY_ALIAS, (space, id)).fetchall()
            or self._file.execute(BY_ID, (space, whole_number(id))).fetchall()
        )
        return [Found(*row) for row in rows]

    def kinds_called(self, name: str) -> set[int]:
        """Those that a column such as `person_id` is named after."""
        words = set(headings.words(name)) - headings.KEYS - headings.ROLE_WORDS
        return {kind for kind, its in self._words.items() if words & its}

    def keys(self) -> list[Key]:
        """By kind."""
        return [shape.key for shape in self._stage.shapes]

    def labels_of(self, kind: int) -> str:
        return ":".join(self._stage.shapes[kind].labels)


def _keys_among_properties(kinds: list[Kind]) -> dict[Key, str]:
    """A key is none under a label whose other nodes have a plain property of that name."""
    keys = {kind.key_property for kind in kinds}
    return {
        Key(label, field.name): f"Some nodes with the label {label!r} have {field.name!r} as their key, and others not."
        for kind in kinds
        for field in kind.fields
        if field.name in keys
        for label in kind.labels
    }
