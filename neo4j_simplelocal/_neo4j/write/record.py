"""The (:SimpleLocalRun {label}) record, which says that a label is ours and how its community was found."""

from __future__ import annotations

import hashlib
import json
from typing import Any, NamedTuple

from ..._community import origin_of
from ..._errors import SimpleLocalError
from ..._options import camel
from ..._values import as_text
from ..._version import __version__
from ..definition import Definition
from ..names import RUN_LABEL, WRITTEN_LABELS, without_colon
from ..session.database import Cypher
from .labelling import Labelling, Membership

FORMAT_VERSION = 1
RECORDS = f"MATCH (run:{RUN_LABEL} {{label: $label}})"
OPTIONAL_FIELDS = ("writeProperty", "method", "conductance", "stopReason")


class Record(NamedTuple):
    element_id: str
    fields: dict[str, Any]


def lock(cypher: Cypher, label: str) -> list[Record]:
    """Lock the label's record and read it. There are several only after first writers that could not take turns."""
    # An empty update locks its node, needs no new property name, and passes over a node deleted in the meantime.
    locking = f"{RECORDS} WITH run ORDER BY elementId(run) SET run += {{}} RETURN elementId(run)"
    reading = f"{RECORDS} RETURN elementId(run), properties(run) ORDER BY elementId(run)"
    while True:
        locked = {row[0] for row in cypher(locking, label=label)}
        if not locked:
            return []
        records = [Record(*row) for row in cypher(reading, label=label)]  # The last holder may have changed them.
        if all(record.element_id in locked for record in records):
            break
    if any(record.fields.get("formatVersion", 0) > FORMAT_VERSION for record in records):
        raise SimpleLocalError(f"The label {label!r} was written by a later release. Upgrade neo4j-simplelocal.")
    return records


def count(cypher: Cypher, label: str) -> int:
    return int(cypher(f"{RECORDS} RETURN count(run)", label=label)[0][0])


def meant_label(cypher: Cypher, typed: str) -> str:
    """:Ring means the label Ring, unless an earlier release has written a label with the colon in its name."""
    return typed if not typed.lstrip().startswith(":") or count(cypher, typed) else without_colon(typed)


def labels(cypher: Cypher) -> list[str]:
    """All labels that have a record."""
    return [row[0] for row in cypher(WRITTEN_LABELS)]


def store(cypher: Cypher, locked: list[Record], fields: dict[str, Any]) -> None:
    """Leave one record with these fields."""
    stamp = "SET run = $fields, run.writtenAt = datetime()"
    if not locked:
        # This creates every property name that a later write may need, whose user may have no right to create one.
        names = dict.fromkeys(OPTIONAL_FIELDS, "")
        cypher(f"CREATE (run:{RUN_LABEL}) SET run += $names WITH run {stamp}", names=names, fields=fields)
        return
    kept, *surplus = locked
    delete(cypher, surplus)
    if kept.fields.get("runId") != fields["runId"]:  # If it is, this is a repeat, or a lost commit that did go through.
        cypher(f"MATCH (run) WHERE elementId(run) = $id {stamp}", id=kept.element_id, fields=fields)


def delete(cypher: Cypher, locked: list[Record]) -> None:
    for record in locked:
        cypher("MATCH (run) WHERE elementId(run) = $id DETACH DELETE run", id=record.element_id)


def fields_of(graph: Definition, labelling: Labelling, membership: Membership) -> dict[str, Any]:
    communities, settings = labelling.communities, graph.settings()
    fields: dict[str, Any] = {
        "label": labelling.label,
        "formatVersion": FORMAT_VERSION,
        "writeProperty": labelling.write_property,
        "nodeCount": membership.member_count,
        "communityCount": len(membership.community_ids),
        "optimal": all(community.optimal for community in communities),
        "productVersion": __version__,
    }
    if len(communities) == 1:
        (only,) = communities
        origin = origin_of(only)
        settings |= dict(origin.settings)
        fields |= {"method": origin.method, "conductance": only.conductance, "stopReason": only.stop_reason}
    fields["settings"] = json.dumps({camel(name): value for name, value in settings.items()}, default=as_text)
    return fields | {"runId": _run_id(fields, membership.community_ids)}


def _run_id(fields: dict[str, Any], community_ids: list[str]) -> str:
    """The same for two writes of the same result."""
    content = [community_ids, fields["writeProperty"], fields["settings"], fields.get("method"), fields["optimal"]]
    conductance = f"{fields.get('conductance') or 0:.6g}"
    return hashlib.sha256((json.dumps(content) + conductance).encode()).hexdigest()[:16]
