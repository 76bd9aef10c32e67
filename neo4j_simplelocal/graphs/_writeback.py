"""Communities as labels. Each function is the body of one write transaction, and is safe to repeat.

A label is ours only while a (:SimpleLocalRun {label}) record says so. The record's lock puts its writers in turn.
"""

from __future__ import annotations

import hashlib
import json
from typing import Any

from .. import _options
from .._errors import SimpleLocalError, listing, suggestion, warn
from .._version import __version__
from ._definition import RUN_LABEL, Definition, quote
from ._labelling import Labelling
from ._lookup import Lookup, UnknownNodes
from ._transactions import Cypher

FORMAT_VERSION = 1
BATCH = 20_000
RECORD = f"MATCH (run:{RUN_LABEL} {{label: $label}})"


def write(run: Cypher, graph: Definition, lookup: Lookup, labelling: Labelling) -> int:
    """Leave the label on the members and on no other node. Returns how many members there are."""
    label, name = labelling.label, labelling.write_property
    members = _members(run, lookup, labelling)
    record = _lock(run, label) or _lock_new(run, label)
    former = record.get("writeProperty") if record else None
    if name is not None:
        _check_property(run, list(members), name, f"n:{quote(label)}" if name == former else "false")

    holders = _holders(run, label)
    _strip(run, [id for id in holders if id not in members or former != name], label, former)
    setting = f"n:{quote(label)}" + (f", n.{quote(name)} = member[1]" if name else "")
    pairs = [[id, sorted(ids)] for id, ids in members.items()]
    query = f"UNWIND $items AS member MATCH (n) WHERE elementId(n) = member[0] SET {setting} RETURN count(n)"
    if _in_batches(run, query, pairs) < len(pairs):
        raise _gone("A member was deleted during the write.")

    fields = _record(graph, labelling, len(members))
    if record.get("runId") != fields["runId"]:  # If it is, this is a repeat, or a lost commit that did go through.
        found = RECORD if record else f"CREATE (run:{RUN_LABEL})"
        run(f"{found} SET run = $fields, run.writtenAt = datetime()", label=label, fields=fields)
    return len(members)


def clear(run: Cypher, label: str) -> int:
    """Take off the label and its property, and delete its record. Returns how many nodes had it."""
    record = _lock(run, label)
    if not record:
        _refuse_if_in_use(run, label)
        written = (
            row[0] for row in run(f"MATCH (run:{RUN_LABEL}) WHERE run.label IS :: STRING NOT NULL RETURN run.label")
        )
        warn(f"No community has the label {label!r}, so there is nothing to clear.{suggestion(label, written)}")
        return 0
    holders = _holders(run, label)
    _strip(run, holders, label, record.get("writeProperty"))
    run(f"{RECORD} DETACH DELETE run", label=label)
    return len(holders)


def _members(run: Cypher, lookup: Lookup, labelling: Labelling) -> dict[str, set[str]]:
    """The ids of each member's communities, by element id, in the fixed order in which they are locked."""
    ids: dict[Any, set[str]] = {}
    for id, nodes in labelling.groups.items():
        for node in nodes:
            ids.setdefault(node, set()).add(id)
    try:
        found = lookup.find(run, list(ids))
    except UnknownNodes as error:
        raise _gone(f"A member has gone since the community was found. {str(error).partition('. ')[0]}.") from None
    # An element id is reused after a delete. A member that has lost all its relationships may well be another node.
    isolated = {node for community in labelling.communities for node in community._origin.isolated}
    pairs = list(zip(ids, found, strict=True))
    if bare := [name for name, node in pairs if node.key is None and not node.stored_count and name not in isolated]:
        raise _gone(f"The member {listing(bare)} has no relationships any more, and may have been replaced.")
    return dict(sorted((node.element_id, ids[name]) for name, node in pairs))


def _gone(cause: str) -> SimpleLocalError:
    return SimpleLocalError(f"{cause} Nothing was written; find the community again.")


def _lock(run: Cypher, label: str) -> dict[str, Any]:
    """Lock the label's record and return its fields; none if there is no record."""
    run(f"{RECORD} SET run.lock = true REMOVE run.lock", label=label)
    rows = run(f"{RECORD} RETURN properties(run)", label=label)  # Read afresh: its last holder may have deleted it.
    record: dict[str, Any] = rows[0][0] if rows else {}
    if record.get("formatVersion", 0) > FORMAT_VERSION:
        raise SimpleLocalError(f"The label {label!r} was written by a later release. Upgrade neo4j-simplelocal.")
    return record


def _lock_new(run: Cypher, label: str) -> dict[str, Any]:
    """With no record to lock, first writers take turns at the store's first node, and then look again.

    A uniqueness constraint would need schema rights and a transaction of its own, which a procedure does not have.
    """
    name = quote(label)
    run(f"MATCH (n) WITH n LIMIT 1 WITH n, n:{name} AS had SET n:{name} WITH n WHERE NOT had REMOVE n:{name}")
    record = _lock(run, label)
    if not record:
        _refuse_if_in_use(run, label)
    return record


def _refuse_if_in_use(run: Cypher, label: str) -> None:
    if run(f"MATCH (n:{quote(label)}) RETURN 1 LIMIT 1"):
        raise SimpleLocalError(
            f"The label {label!r} is in use and was not written by SimpleLocal, so it is left alone. "
            "Choose a label of its own for the community."
        )


def _check_property(run: Cypher, members: list[str], name: str, ours: str) -> None:
    test = f"n.{quote(name)} IS NOT NULL AND NOT {ours}"
    if _in_batches(run, f"UNWIND $items AS id MATCH (n) WHERE elementId(n) = id AND {test} RETURN count(n)", members):
        raise SimpleLocalError(
            f"Some members already have the property {name!r}, and it does not belong to this label. "
            "Choose another `write_property`."
        )


def _holders(run: Cypher, label: str) -> list[str]:
    return sorted(run(f"MATCH (n:{quote(label)}) RETURN collect(elementId(n))")[0][0])


def _strip(run: Cypher, nodes: list[str], label: str, name: str | None) -> None:
    removing = f"n:{quote(label)}" + (f", n.{quote(name)}" if name else "")
    _in_batches(run, f"UNWIND $items AS id MATCH (n) WHERE elementId(n) = id REMOVE {removing} RETURN count(n)", nodes)


def _in_batches(run: Cypher, query: str, items: list[Any]) -> int:
    return sum(run(query, items=items[start : start + BATCH])[0][0] for start in range(0, len(items), BATCH))


def _record(graph: Definition, labelling: Labelling, node_count: int) -> dict[str, Any]:
    communities = labelling.communities
    ids = sorted(labelling.groups)
    settings = {name: value for name, value in vars(graph).items() if value is not None}
    fields: dict[str, Any] = {
        "label": labelling.label,
        "formatVersion": FORMAT_VERSION,
        "writeProperty": labelling.write_property,
        "nodeCount": node_count,
        "communityCount": len(ids),
        "optimal": all(community.optimal for community in communities),
    }
    if len(communities) == 1:
        only = communities[0]
        settings |= dict(only._origin.settings)
        fields |= {"method": only._origin.method, "conductance": only.conductance, "stopReason": only.stop_reason}
    fields["settings"] = json.dumps({_options.camel(name): value for name, value in settings.items()}, default=repr)
    content = json.dumps([ids, labelling.write_property, fields["settings"], fields.get("method"), fields["optimal"]])
    conductance = f"{fields.get('conductance') or 0:.6g}"
    run_id = hashlib.sha256((content + conductance).encode()).hexdigest()[:16]
    return fields | {"runId": run_id, "productVersion": __version__}
