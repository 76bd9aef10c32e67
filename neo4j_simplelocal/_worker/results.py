"""A job's result, in a form that its properties can hold."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._calls import many, spelling
from .._calls.procedures import BATCH
from .._community import Case, Community, Reason, in_order, is_found, listing_order, member_refs
from .._errors import warn
from .._fields import as_json, stats
from .._methods.batch.tasks import Outcome
from .._neo4j.write.plan import Written
from .._notices import Notice
from .._options import SCAN, MethodOptions
from .._values import as_json_text
from . import queue


def of_community(community: Community, options: MethodOptions, reasons: list[Reason] | None) -> dict[str, Any]:
    order = listing_order(community)
    members = _of_one_type([community.nodes[i] for i in order], "members")
    stored = stats(community) | {"members": members, "scores": [community.scores[i] for i in order]}
    if options.member_labels or options.goes_by_things:
        stored["connectors"] = _of_one_type(community.connectors, "connectors")
    if reasons is not None:
        stored["explanation"] = as_json_text(_explanation(reasons))
    return stored


def of_write(written: Written | None, operation: str) -> dict[str, Any]:
    """What a job's write, refresh or clear adds to its result."""
    if written is None or operation == "clear":
        return spelling.cleared(written)
    stored: dict[str, Any] = spelling.written(written, is_batch=operation in (BATCH, SCAN))
    if operation == "refresh":
        stored["node_count"] = written.change.node_count
        if written.failure is not None:
            stored |= queue.failure(written.failure)
    return stored | {name: _of_one_type(getattr(written.change, name), name) for name in ("joined", "left", "moved")}


def of_batch(seeds: Sequence[Any], outcomes: Sequence[Outcome], counted: Sequence[Community]) -> dict[str, Any]:
    """Its members are those of the `counted` communities."""
    rows = []
    for seed, outcome in zip(seeds, outcomes, strict=True):
        row = {"seed": seed} | many.row(outcome) | {"warnings": spelling.JOB.word_all(outcome.warnings)}
        if isinstance(outcome.result, Community):
            row["connectors"] = outcome.result.connectors
        else:
            row["error"] = spelling.JOB.word(outcome.result.notice)
        if outcome.reasons is not None:
            row["explanation"] = _explanation(outcome.reasons)
        rows.append(spelling.in_camel_case(row))
    distinct = {frozenset(member_refs(community)) for community in counted if is_found(community)}
    members = in_order([ref.name for ref in frozenset().union(*distinct)])
    return {
        "members": _of_one_type(members, "members"),
        "node_count": len(members),
        "community_count": len(distinct),
        "failed_count": many.failed_count(outcomes),
        "results": as_json_text(rows),
    }


def of_scan(cases: Sequence[Case]) -> dict[str, Any]:
    members = in_order([name for case in cases for name in case.nodes])
    counts = {"node_count": len(members), "community_count": len(cases)}
    return {"members": _of_one_type(members, "members"), "cases": of_cases(cases)} | counts


def of_cases(cases: Sequence[Case]) -> str:
    return as_json_text(list(map(as_json, cases)))


def _explanation(reasons: list[Reason]) -> list[dict[str, Any]]:
    return [spelling.in_camel_case(as_json(reason)) for reason in reasons]


def _of_one_type(names: Sequence[Any], field: str) -> list[Any]:
    """A stored list cannot mix text and numbers, as the names do if only some nodes have a numeric key."""
    if len({float if type(name) is int else type(name) for name in names}) < 2:
        return list(names)
    warn(Notice("names_as_text", field=field))
    return list(map(str, names))
