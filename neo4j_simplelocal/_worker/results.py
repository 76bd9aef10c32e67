"""A job's result, in a form that its properties can hold."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .. import _options
from .._calls import many, spelling
from .._calls.dispatch import BATCH
from .._community import Community, Reason, in_order, is_found, listing_order, member_refs
from .._errors import warn
from .._methods.batch.tasks import Outcome
from .._neo4j.write.plan import Written
from .._reading.reasons import fields_of
from .._values import as_json_text
from . import queue


def of_community(community: Community, options: dict[str, Any], reasons: list[Reason] | None) -> dict[str, Any]:
    order = listing_order(community)
    members = _of_one_type([community.nodes[i] for i in order], "members")
    stored = spelling.stats(community) | {"members": members, "scores": [community.scores[i] for i in order]}
    if options.get("member_labels") or options.get("via"):
        stored["connectors"] = _of_one_type(community.connectors, "connectors")
    if reasons is not None:
        stored["explanation"] = as_json_text(_explanation(reasons))
    return stored


def of_write(written: Written | None, operation: str) -> dict[str, Any]:
    """What a job's write, refresh or clear adds to its result."""
    if written is None or operation == "clear":
        return spelling.cleared(written)
    stored: dict[str, Any] = spelling.batch_written(written) if operation == BATCH else spelling.written(written)
    if operation == "refresh":
        stored["nodeCount"] = written.change.node_count
        if written.failure is not None:
            stored |= queue.failure(*spelling.notes([written.failure]))
    return stored | {name: _of_one_type(getattr(written.change, name), name) for name in ("joined", "left", "moved")}


def of_batch(seeds: Sequence[Any], outcomes: Sequence[Outcome]) -> dict[str, Any]:
    rows = []
    for seed, outcome in zip(seeds, outcomes, strict=True):
        row = {"seed": seed} | many.row(outcome)
        if isinstance(outcome.result, Community):
            row["connectors"] = outcome.result.connectors
        if outcome.reasons is not None:
            row["explanation"] = _explanation(outcome.reasons)
        rows.append(row)
    distinct = {frozenset(member_refs(community)) for community in many.communities(outcomes) if is_found(community)}
    members = in_order([ref.name for ref in frozenset().union(*distinct)])
    return {
        "members": _of_one_type(members, "members"),
        "nodeCount": len(members),
        "communityCount": len(distinct),
        "failedCount": many.failed_count(outcomes),
        "results": as_json_text(rows),
    }


def _explanation(reasons: list[Reason]) -> list[dict[str, Any]]:
    return [{_options.camel(name): value for name, value in fields_of(reason).items()} for reason in reasons]


def _of_one_type(names: Sequence[Any], field: str) -> list[Any]:
    """A stored list cannot mix text and numbers, as the names do if only some nodes have a numeric key."""
    if len({float if type(name) is int else type(name) for name in names}) < 2:
        return list(names)
    warn(f"The names are of several types, such as numbers and text, so {field} holds them all as text.")
    return list(map(str, names))
