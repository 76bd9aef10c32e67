"""A job's properties: the request that they make, and the result in a form that they can hold."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Sequence
from typing import Any

from .. import _options
from .._community import Community, Reason, in_order, member_refs
from .._errors import SimpleLocalError, suggestion, warn
from .._neo4j import each_seed, spelling
from .._values import as_json_text
from .queue import FORMAT_VERSION, RESULTS

OPERATIONS = ("detect", "detectMany", "improve", "pagerank", "clear")
RESERVED = {"status", "operation", "nodes", "formatVersion", "attempts", "claim", "leaseUntil", "startedAt", *RESULTS}
LIKENESS = 0.75  # from which a property is taken for a misspelt option
# These hold words that a job's own notes may well be called, such as filter and weights, so it takes more.
HOLDING_COMMON_WORDS = {
    "nodefilter",
    "relationshipfilter",
    "maxdegree",
    "typeweights",
    "memberlabels",
    "parameters",
    "exclude",
}
CLOSE_LIKENESS = 0.85
OPTION_GROUPS = (
    _options.GRAPH,
    *_options.METHODS.values(),
    (_options.WRITE_LABEL, _options.WRITE_PROPERTY, _options.DATABASE),
)
OPTION_KEYS = {_options.camel(option.name).lower() for group in OPTION_GROUPS for option in group}


def request(fields: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """A job's operation and options. A property that resembles no option is its author's own note."""
    if fields.get("formatVersion", FORMAT_VERSION) != FORMAT_VERSION:
        raise SimpleLocalError("The job's formatVersion is from a later release. Upgrade this worker.")
    operation = fields.get("operation")
    if operation not in OPERATIONS:
        hint = suggestion(str(operation), OPERATIONS) or f" Choose from {', '.join(OPERATIONS)}."
        raise SimpleLocalError(f"There is no operation {operation!r}.{hint}")
    config = {key: value for key, value in fields.items() if _resembles_option(key)}
    if operation == "detectMany":  # In any other job, `merge` is a note.
        config |= {key: value for key, value in fields.items() if key.lower() == "merge"}
    if not any(key.lower().endswith("filter") for key in config):  # Without a filter, `parameters` is a note too.
        config = {key: value for key, value in config.items() if key.lower() != "parameters"}
    return operation, spelling.from_config(_declared(operation), config)


def result(community: Community, options: dict[str, Any], reasons: list[Reason] | None) -> dict[str, Any]:
    stored = spelling.stats(community) | {"members": _of_one_type(community.nodes, "members")}
    if options.get("member_labels"):
        stored["connectors"] = _of_one_type(community.connectors, "connectors")
    if reasons is not None:
        stored["explanation"] = as_json_text(_explanation(reasons))
    return stored


def batch_result(
    outcomes: Sequence[each_seed.Outcome], reasons: Callable[[Community], list[Reason]] | None
) -> dict[str, Any]:
    rows = []
    for outcome in outcomes:
        row = {"seed": outcome.seed} | outcome.row()
        if outcome.community is not None:
            row["connectors"] = outcome.community.connectors
            if reasons is not None:
                row["explanation"] = _explanation(reasons(outcome.community))
        rows.append(row)
    distinct = {frozenset(member_refs(one.community)) for one in outcomes if one.community is not None}
    members = in_order([ref.name for ref in frozenset().union(*distinct)])
    return {
        "members": _of_one_type(members, "members"),
        "nodeCount": len(members),
        "communityCount": len(distinct),
        "failedCount": each_seed.failures(outcomes),
        "results": as_json_text(rows),
    }


def _declared(operation: str) -> Sequence[_options.Option]:
    if operation == "clear":
        return [_options.WRITE_LABEL]
    if operation == "detectMany":
        return [*_options.GRAPH, *_options.METHODS["detect"], *each_seed.WRITING]
    return [*_options.GRAPH, *_options.METHODS[operation], _options.WRITE_LABEL]


def _explanation(reasons: list[Reason]) -> list[dict[str, Any]]:
    return [{_options.camel(name): value for name, value in vars(reason).items()} for reason in reasons]


def _resembles_option(key: str) -> bool:
    return key not in RESERVED and bool(
        difflib.get_close_matches(key.lower(), OPTION_KEYS - HOLDING_COMMON_WORDS, cutoff=LIKENESS)
        or difflib.get_close_matches(key.lower(), HOLDING_COMMON_WORDS, cutoff=CLOSE_LIKENESS)
    )


def _of_one_type(names: Sequence[Any], field: str) -> list[Any]:
    """A stored list cannot mix text and numbers, as the names do if only some nodes have a numeric key."""
    if len({float if type(name) is int else type(name) for name in names}) < 2:
        return list(names)
    warn(f"The names are of several types, such as numbers and text, so {field} holds them all as text.")
    return list(map(str, names))
