"""The (:SimpleLocalRun {label}) record, which says that a label is ours, what it answers, and who its members are.

A write of a property alone has a record too, whose `label` is the property's name.
"""

from __future__ import annotations

import base64
import zlib
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from ..._errors import SimpleLocalError
from ..names import RUN_LABEL, WRITTEN_LABELS, without_colon
from ..session import temporals
from ..session.database import Cypher
from .identity import Identity
from .question import Question

FORMAT_VERSION = 2
RECORDS = f"MATCH (run:{RUN_LABEL} {{label: $label}})"
WITH_SHARERS = f"""WITH COLLECT {{ {RECORDS} RETURN run.writeProperty }} + [$property] AS properties
MATCH (run:{RUN_LABEL}) WHERE run.label = $label OR run.writeProperty IN properties"""
OPTIONAL_FIELDS = ("writeProperty", "method", "conductance", "stopReason", "writtenBy", "merge", "minStrength")
DAMAGE = (KeyError, TypeError, ValueError, zlib.error)  # what reading a field raises if it is missing or was edited


class Member(NamedTuple):
    identity: Identity
    had_label: bool = False  # from someone else, before it joined


class Record(NamedTuple):
    element_id: str
    fields: dict[str, Any]

    @property
    def is_old(self) -> bool:
        """Format 1 has neither the members nor the seeds."""
        return bool(self.fields.get("formatVersion", 1) < 2)

    @property
    def is_restored(self) -> bool:
        """Whether the store's element ids have changed since the write."""
        return bool(self.fields.get("recordId", self.element_id) != self.element_id)

    @property
    def only_property(self) -> bool:
        return bool(self.fields.get("onlyProperty"))

    @property
    def write_property(self) -> str | None:
        return self.fields.get("writeProperty")

    @property
    def community_ids(self) -> list[str]:
        return list(self.fields.get("communityIds", ()))

    def key_property(self) -> str | None:
        try:
            return str(temporals.loads(self.fields["settings"])["keyProperty"])
        except DAMAGE:
            return None

    def question(self) -> Question | None:
        try:
            return Question.from_json(self.fields["question"])
        except DAMAGE:
            return None

    def members(self) -> list[Member] | None:
        try:
            rows = temporals.loads(zlib.decompress(base64.b64decode(self.fields["members"])).decode())
            return [Member(Identity(*identity), had_label) for identity, had_label in rows]
        except DAMAGE:
            return None


class Locked(NamedTuple):
    own: list[Record]  # There are several only after first writers that could not take turns.
    sharers: list[Record]  # of other labels that write the same property; only its name and their ids were read


def packed(members: Iterable[Member]) -> str:
    """For `Record.members`. Element ids are long and alike, so they shrink to a tenth."""
    return base64.b64encode(zlib.compress(temporals.dumps(list(members)).encode(), level=1)).decode()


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


def _known_format(label: str, records: list[Record]) -> list[Record]:
    if any(record.fields.get("formatVersion", 0) > FORMAT_VERSION for record in records):
        raise SimpleLocalError(f"The label {label!r} was written by a later release. Upgrade neo4j-simplelocal.")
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


def store(cypher: Cypher, locked: list[Record], fields: dict[str, Any], moment: int) -> None:
    """Leave one record with these fields. `moment` is in milliseconds since 1970."""
    stamp = "SET run = $fields, run.writtenAt = datetime({epochMillis: $moment}), run.recordId = elementId(run)"
    if not locked:
        # This creates every property name that a later write may need, whose user may have no right to create one.
        create = f"CREATE (run:{RUN_LABEL}) SET run += $names WITH run {stamp}"
        cypher(create, names=dict.fromkeys(OPTIONAL_FIELDS, ""), fields=fields, moment=moment)
        return
    kept, *surplus = locked
    delete(cypher, surplus)
    if kept.is_restored or any(kept.fields.get(name) != fields[name] for name in ("runId", "members")):
        cypher(f"MATCH (run) WHERE elementId(run) = $id {stamp}", id=kept.element_id, fields=fields, moment=moment)


def delete(cypher: Cypher, locked: Collection[Record]) -> None:
    for record in locked:
        cypher("MATCH (run) WHERE elementId(run) = $id DETACH DELETE run", id=record.element_id)
