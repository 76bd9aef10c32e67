"""The (:SimpleLocalRun {label}) record, which says that a label is ours, what it answers, and who its members are.

A write of a property alone has a record too, whose `label` is the property's name.
"""

from __future__ import annotations

import zlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ..._errors import SimpleLocalError
from ..._notices import Notice
from ..._options import WriteOptions
from ..lookup.queries import database_of
from ..names import RUN_LABEL, WRITTEN_LABELS, without_colon
from ..session import temporals
from ..session.database import Cypher
from .known import Known
from .question import Question
from .roster import Roster
from .sight import Node

FORMAT_VERSION = 3
RECORDS = f"MATCH (run:{RUN_LABEL} {{label: $label}})"
WITH_SHARERS = f"""WITH COLLECT {{ {RECORDS} RETURN run.writeProperty }} + [$property] AS properties
MATCH (run:{RUN_LABEL}) WHERE run.label = $label OR run.writeProperty IN properties"""
ANSWER = ("runId", "question", "members")  # If these are the same, a record is left as it is.
OPTIONAL_FIELDS = ("writeProperty", "method", "conductance", "stopReason", "writtenBy", "merge", "minStrength")
DAMAGE = (LookupError, TypeError, ValueError, zlib.error)  # what reading a field raises if it is missing or was edited


@dataclass(frozen=True)
class Record:
    element_id: str
    fields: dict[str, Any]

    @property
    def label(self) -> str:
        return str(self.fields["label"])

    @property
    def is_old(self) -> bool:
        """Format 1 has neither the members nor the seeds."""
        return bool(self.fields.get("formatVersion", 1) < 2)

    @cached_property
    def is_renumbered(self) -> bool:
        """Whether the store is a copy in which the nodes have other numbers, as the record itself then has."""
        return self._here(self.fields.get("recordId", self.element_id)) != self.element_id

    @property
    def only_property(self) -> bool:
        return bool(self.fields.get("onlyProperty"))

    @property
    def write_property(self) -> str | None:
        return self.fields.get("writeProperty")

    @property
    def options(self) -> WriteOptions:
        return WriteOptions(
            write_label=None if self.only_property else self.label,
            write_property=self.label if self.only_property else self.write_property,
            merge=self.fields.get("merge"),
            min_strength=self.fields.get("minStrength"),
        )

    @cached_property
    def community_ids(self) -> frozenset[str]:
        return frozenset(self.fields.get("communityIds", ()))

    @property
    def key_property(self) -> str | None:
        try:
            return str(temporals.loads(self.fields["settings"])["keyProperty"])
        except DAMAGE:
            return None

    @cached_property
    def question(self) -> Question | None:
        try:
            return Question.from_json(self.fields["question"], self._known)
        except DAMAGE:
            return None

    @cached_property
    def roster(self) -> Roster | None:
        try:
            return Roster.unpacked(self.fields["members"], self._known)
        except DAMAGE:
            return None

    def ids_on(self, node: Node) -> frozenset[str]:
        """Those of its communities that a node's property holds."""
        return self.community_ids.intersection(ids_in(node.properties.get(self.write_property or "")) or ())

    def has_marked(self, node: Node) -> bool:
        """Whether a node carries the label, or the id of one of its communities."""
        return (not self.only_property and self.label in node.labels) or bool(self.ids_on(node))

    def _known(self, fields: list[Any]) -> Known:
        node = Known.from_json(fields)
        if node.element_id is None or self.fields.get("recordId", self.element_id) == self.element_id:
            return node
        return node._replace(element_id=self._here(node.element_id), id_holds=node.id_holds and not self.is_renumbered)

    def _here(self, element_id: str) -> str:
        """A backup keeps the nodes' numbers, under the id of another database."""
        there, here = database_of(element_id), database_of(self.element_id)
        return element_id.replace(there, here) if there and here else element_id


def ids_in(value: Any) -> list[str] | None:
    """The community ids that a property's value may be; None if it is of another kind."""
    if value is None:
        return []
    return value if isinstance(value, list) and value and all(isinstance(id, str) for id in value) else None


class Locked(NamedTuple):
    own: list[Record]  # There are several only after first writers that could not take turns.
    sharers: list[Record]  # of other labels that write the same property; only its name and their ids were read


def lock(cypher: Cypher, label: str, write_property: str | None = None) -> Locked:
    """Lock the label's record and those that share a property with it, and read them."""
    # Neo4j promises a lock for a property that is set from its own value. This one never changes, so the value cannot
    # be stale. That needs no new property name, and passes over a node deleted in the meantime.
    locking = f"{WITH_SHARERS} WITH run ORDER BY elementId(run) SET run.label = run.label RETURN elementId(run)"
    fields = "CASE run.label WHEN $label THEN properties(run) ELSE run {.writeProperty, .communityIds} END"
    reading = f"{WITH_SHARERS} RETURN elementId(run), {fields} ORDER BY elementId(run)"
    while True:
        locked = {row[0] for row in cypher(locking, label=label, property=write_property)}
        if not locked:
            return Locked([], [])
        rows = cypher(reading, label=label, property=write_property)  # The last holder may have changed them.
        if all(id in locked for id, _ in rows):
            break
    records = [Record(id, {name: value for name, value in row.items() if value is not None}) for id, row in rows]
    own = [record for record in records if "label" in record.fields]
    return Locked(_known_format(label, own), [record for record in records if "label" not in record.fields])


def read(cypher: Cypher, label: str) -> Record | None:
    """The label's record without its members, and with no lock."""
    rows = cypher(f"{RECORDS} RETURN elementId(run), run {{.*, members: null}} ORDER BY run.writtenAt", label=label)
    records = _known_format(label, [Record(*row) for row in rows])
    return records[-1] if records else None


def whole(cypher: Cypher, locked: Record) -> Record:
    ((fields,),) = cypher("MATCH (run) WHERE elementId(run) = $id RETURN properties(run)", id=locked.element_id)
    return Record(locked.element_id, fields)


def _known_format(label: str, records: list[Record]) -> list[Record]:
    if any(record.fields.get("formatVersion", 0) > FORMAT_VERSION for record in records):
        raise SimpleLocalError(Notice("record_too_new", label=label))
    return records


def count(cypher: Cypher, label: str) -> int:
    return int(cypher(f"{RECORDS} RETURN count(run)", label=label)[0][0])


def meant_label(cypher: Cypher, typed: str) -> str:
    """:Ring means the label Ring, unless an earlier release has written a label with the colon in its name."""
    return typed if not typed.lstrip().startswith(":") or count(cypher, typed) else without_colon(typed)


def labels(cypher: Cypher) -> list[str]:
    """The labels that we have put on nodes."""
    return [row[0] for row in cypher(WRITTEN_LABELS)]


def names(cypher: Cypher) -> list[str]:
    """Those labels, and the properties that were written alone."""
    query = f"MATCH (run:{RUN_LABEL}) WHERE run.label IS :: STRING NOT NULL RETURN DISTINCT run.label"
    return sorted(row[0] for row in cypher(query))


def store(cypher: Cypher, locked: Sequence[Record], fields: dict[str, Any], moment: int) -> None:
    """Leave one record with these fields. `moment` is in milliseconds since 1970."""
    stamp = "SET run = $fields, run.writtenAt = datetime({epochMillis: $moment}), run.recordId = elementId(run)"
    if not locked:
        # This creates every property name that a later write may need, whose user may have no right to create one.
        create = f"CREATE (run:{RUN_LABEL}) SET run += $names WITH run {stamp}"
        cypher(create, names=dict.fromkeys(OPTIONAL_FIELDS, ""), fields=fields, moment=moment)
        return
    kept, *surplus = locked
    delete(cypher, surplus)
    if kept.fields.get("recordId") != kept.element_id or any(kept.fields.get(name) != fields[name] for name in ANSWER):
        cypher(f"MATCH (run) WHERE elementId(run) = $id {stamp}", id=kept.element_id, fields=fields, moment=moment)


def delete(cypher: Cypher, locked: Collection[Record]) -> None:
    for record in locked:
        cypher("MATCH (run) WHERE elementId(run) = $id DETACH DELETE run", id=record.element_id)
