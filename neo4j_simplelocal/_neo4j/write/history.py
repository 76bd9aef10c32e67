"""A label's history: a (:SimpleLocalChange {label}) node for each write that changed something.

The nodes have no relationships, which would change the graph. Only the holder of the label's record adds one.
"""

from __future__ import annotations

import datetime
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

from ..._community import Change
from ..._errors import SimpleLocalError, nearest, warn
from ..._notices import Notice
from ..._spelling import camel, snake
from ..names import CHANGE_LABEL, SEEK
from ..session import temporals
from ..session.database import Cypher
from . import record
from .question import respelled

FORMAT_VERSION = 2
MOST_CHANGES = 1000  # of one label
MOST_NAMES = 1_000_000  # in all of a label's changes
OF_NAMES = ("seeds", "joined", "left", "moved", "failed")
IN_FORMAT_1 = {"moved": "[]", "failed": "[]"}
CHANGES = f"MATCH (change:{CHANGE_LABEL} {{label: $label}})"
NEWEST_FIRST = "ORDER BY change.changeNumber DESC, change.writtenAt DESC"
EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
MILLISECOND = datetime.timedelta(milliseconds=1)


class Stamp(NamedTuple):
    """Who is writing and when, by the server's account."""

    user: str | None  # None on a server without logins
    moment: int  # milliseconds since 1970

    @classmethod
    def take(cls, cypher: Cypher) -> Stamp:
        query = "CALL dbms.showCurrentUser() YIELD username RETURN username, datetime.realtime().epochMillis"
        user, moment = cypher(query)[0]
        return cls(user or None, moment)

    @property
    def time(self) -> datetime.datetime:
        return EPOCH + self.moment * MILLISECOND


def add(cypher: Cypher, change: Change) -> Change:
    """Store a change, and drop the oldest that no longer fit. Returns it with its number."""
    query = f"{CHANGES} RETURN elementId(change), coalesce(change.changeNumber, 0), coalesce(change.nameCount, 0)"
    earlier = cypher(f"{query} {NEWEST_FIRST}", label=change.label)
    change = replace(change, number=earlier[0][1] + 1 if earlier else 1)
    fields = _fields(change)
    cypher(
        f"CREATE (change:{CHANGE_LABEL} $fields) SET change.writtenAt = datetime({{epochMillis: $moment}})",
        fields=fields,
        moment=_moment(change),
    )
    name_counts = accumulate(count for *_, count in earlier[: MOST_CHANGES - 1])
    kept = sum(fields["nameCount"] + count <= MOST_NAMES for count in name_counts)
    if dropped := [id for id, *_ in earlier[kept:]]:
        cypher(f"UNWIND $ids AS id {SEEK} DETACH DELETE n", ids=dropped)
    return change


def holds(cypher: Cypher, change: Change) -> bool:
    """Whether this very change is stored."""
    query = f"{CHANGES} WHERE change.changeNumber = $number AND change.writtenAt.epochMillis = $moment RETURN 1"
    return bool(cypher(query, label=change.label, number=change.number, moment=_moment(change)))


def read(cypher: Cypher, typed: str) -> list[Change]:
    """Newest first."""
    label = record.meant_label(cypher, typed)
    fields = "change {.*, writtenAt: change.writtenAt.epochMillis}"
    if rows := cypher(f"{CHANGES} RETURN {fields} {NEWEST_FIRST}", label=label):
        return [_change(label, stored) for (stored,) in rows]
    if (current := record.read(cypher, label)) is not None and current.is_old:
        warn(Notice("history_not_kept", label=label))
    else:
        known = cypher(f"MATCH (change:{CHANGE_LABEL}) RETURN DISTINCT toString(change.label)")
        warn(Notice("no_history", label=label, meant=nearest(label, (name for (name,) in known if name))))
    return []


def _moment(change: Change) -> int:
    return (change.written_at - EPOCH) // MILLISECOND


def _fields(change: Change) -> dict[str, Any]:
    """Names go as JSON, since a stored list cannot mix their types."""
    names = {field: getattr(change, field) for field in OF_NAMES}
    return {field: temporals.dumps(value) for field, value in names.items()} | {
        "label": change.label,
        "formatVersion": FORMAT_VERSION,
        "changeNumber": change.number,
        "operation": change.operation,
        "writtenBy": change.user,
        "method": change.method,
        "settings": temporals.dumps(respelled(change.settings, camel)),
        "nodeCount": change.node_count,
        "captions": temporals.dumps(change.captions),
        "warnings": list(map(str, change.warnings)),
        "nameCount": sum(map(len, names.values())),
    }


def _change(label: str, stored: dict[str, Any]) -> Change:
    if stored.get("formatVersion", 0) > FORMAT_VERSION:
        raise SimpleLocalError(Notice("record_too_new", label=label))
    try:
        names: dict[str, Any] = {field: tuple(temporals.loads((IN_FORMAT_1 | stored)[field])) for field in OF_NAMES}
        return Change(
            label=label,
            written_at=Stamp(None, stored["writtenAt"]).time,
            user=stored.get("writtenBy"),
            method=stored.get("method"),
            settings=respelled(temporals.loads(stored["settings"]), snake),
            node_count=stored["nodeCount"],
            operation=stored["operation"],
            number=stored["changeNumber"],
            captions=temporals.loads(stored["captions"]),
            warnings=tuple(stored["warnings"]),
            **names,
        )
    except record.DAMAGE as error:
        number = stored.get("changeNumber")
        edited = Notice("history_edited", node_label=CHANGE_LABEL, label=label, number=number, error=error)
        raise SimpleLocalError(edited) from None
