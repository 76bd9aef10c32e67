"""The constraints that give nodes a key, the indexes on `key_property`, and the Cypher that finds nodes by that."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..._errors import SimpleLocalError, warn
from ..._notices import Notice
from ..._reading.budget import NoAnswer, Stop
from ..definition import Definition
from ..names import quote
from ..session.database import Cypher, Database, error_code

ANY_LABEL = None


class Index(NamedTuple):
    label: str
    property_name: str
    kind: str  # RANGE holds every key, TEXT only text, and FULLTEXT whole texts also where they are items of a list
    state: str
    is_unique: bool = False
    name: str = ""


class Constraint(NamedTuple):
    """Of uniqueness, or a node key, on one property."""

    label: str
    property_name: str


class KeyIndexes:
    def __init__(self, graph: Definition, database: Database) -> None:
        self._graph, self._database = graph, database
        self._indexes: list[Index] | None = None
        self._may_look = True
        self.constraints: list[Constraint] = []  # A node's key is that of the first which it falls under.

    def prepare(self, cypher: Cypher) -> int:
        """Learn them once, by a reading's first query, as a refusal ends a transaction. Returns the queries taken."""
        if self._indexes is not None:
            return 0
        try:
            self.refresh(cypher)
        except NoAnswer as stop:
            raise stop.as_outage() from None
        except Stop:
            pass  # The run that is out of time says so itself, before it looks for a node.
        except SimpleLocalError as error:
            if "Security.Forbidden" not in error_code(error.__cause__):
                raise
            self._may_look = False
            key = str(self._graph.key_property)
            self._indexes = [Index(label, key, "RANGE", "ONLINE") for label in self._graph.node_labels or ()]
        return 1

    def refresh(self, cypher: Cypher) -> None:
        """Worth a query before any scan, as the user may just have made the index that a warning asked for."""
        if self._may_look:
            indexes = [Index(*row) for row in self._database.indexes(cypher)]
            unique = (index for index in indexes if index.is_unique and index.state == "ONLINE")
            self.constraints = sorted(Constraint(index.label, index.property_name) for index in unique)
            on_key = (index for index in indexes if index.property_name == self._graph.key_property)
            self._indexes = [index for index in on_key if index.kind != "FULLTEXT"]

    def on(self, cypher: Cypher, properties: Sequence[str], labels: Sequence[str] | None) -> list[Index]:
        """Those on other properties, as they are now. A user who may not look is taken to have them for `labels`."""
        if self._may_look:
            return [
                index for row in self._database.indexes(cypher) if (index := Index(*row)).property_name in properties
            ]
        if not labels:
            raise SimpleLocalError(Notice("indexes_hidden"))
        return [Index(label, name, "RANGE", "ONLINE") for label in labels for name in properties]

    @property
    def takes_uuids(self) -> bool:
        return self._database.takes_uuids

    @property
    def labels(self) -> list[str]:
        return sorted({index.label for index in self._indexes or () if index.state == "ONLINE"})

    def kind(self, label: str | None) -> str | None:
        """Of the label's best index that can be used."""
        kinds = {index.kind for index in self._indexes or () if (index.label, index.state) == (label, "ONLINE")}
        return "RANGE" if "RANGE" in kinds else next(iter(kinds), None)

    def seek(self, label: str) -> str:
        """A subquery for the label's nodes whose key is in $keys, or in $texts if only those are indexed."""
        # Without the hint, the planner would scan on stale statistics, such as after a load.
        match, key = f"MATCH (n:{quote(label)})", quote(str(self._graph.key_property))
        if self.kind(label) == "RANGE":
            return f"{match} USING INDEX SEEK n:{quote(label)}({key}) WHERE n.{key} IN $keys RETURN n"
        hint = f"USING TEXT INDEX SEEK n:{quote(label)}({key})"
        return f"UNWIND $texts AS text {match} {hint} WHERE n.{key} = toString(text) RETURN n"

    def scan(self, label: str | None, for_namesakes: bool = False) -> str:
        """A subquery for the label's nodes whose key is in $keys, and the warning that it needs."""
        warn(self._why_scanned(label, for_namesakes))
        match = "MATCH (n)" if label is ANY_LABEL else f"MATCH (n:{quote(label)})"
        return f"{match} WHERE {self._graph.key('n')} IN $keys RETURN n"

    def _why_scanned(self, label: str | None, for_namesakes: bool) -> Notice:
        key = str(self._graph.key_property)
        if for_namesakes:
            return Notice("scan_for_members", key=key)
        scanned = Notice("label_scanned", label=label) if label else Notice("all_scanned")
        for index in self._indexes or ():
            if index.state == "ONLINE" or label not in (index.label, ANY_LABEL):
                continue
            if index.state == "POPULATING":
                return Notice("index_populating", label=index.label, key=key, scanned=scanned)
            return Notice("index_not_online", label=index.label, key=key, state=index.state.lower(), scanned=scanned)
        create = f"CREATE INDEX FOR (n:{quote(label or 'YourLabel')}) ON (n.{quote(key)})"
        if self.kind(label) == "TEXT":
            return Notice("index_only_text", key=key, scanned=scanned, create=create)
        if self.labels and not label:
            return Notice("no_index_or_label", key=key, scanned=scanned, create=create)
        return Notice("no_index", key=key, scanned=scanned, create=create)
