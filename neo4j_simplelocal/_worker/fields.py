"""A job's properties: the request that they make, and the result in a form that they can hold."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from typing import Any

from .. import _options
from .._calls import many, spelling
from .._calls.dispatch import BATCH, options_of
from .._community import Community, Reason, in_order, listing_order, member_refs
from .._errors import SimpleLocalError, suggestion, warn
from .._methods.batch.tasks import Outcome
from .._neo4j.write.revision import Written
from .._reading.reasons import fields_of
from .._values import as_json_text
from .queue import FORMAT_VERSION, JUDGEMENT, MOVES, RESULTS, asks_for_reasons, notes

OPERATIONS = ("detect", BATCH, "improve", "pagerank", "refresh", "clear")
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
    "minstrength",
}
CLOSE_LIKENESS = 0.85
OPTION_GROUPS = (
    _options.GRAPH,
    *_options.METHODS.values(),
    (_options.WRITE_LABEL, _options.WRITE_PROPERTY, _options.MIN_STRENGTH, _options.DATABASE),
)
LIKE_COMMON_WORDS = {"via", "minties"}  # such as visa and minutes, so only their own spelling is taken for them
OPTION_KEYS = {_options.camel(option.name).lower() for group in OPTION_GROUPS for option in group} - {
    "limit",
    *LIKE_COMMON_WORDS,
}


def request(fields: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """A job's operation and options. A property that resembles no option is its author's own note."""
    if fields.get("formatVersion", FORMAT_VERSION) != FORMAT_VERSION:
        raise SimpleLocalError("The job's formatVersion is from a later release. Upgrade this worker.")
    operation = fields.get("operation")
    if operation not in OPERATIONS:
        hint = suggestion(str(operation), OPERATIONS) or f" Choose from {', '.join(OPERATIONS)}."
        raise SimpleLocalError(f"There is no operation {operation!r}.{hint}")
    config = {key: value for key, value in fields.items() if _resembles_option(key)}
    config |= {key: value for key, value in fields.items() if _is_an_option_here(key.lower(), value, fields)}
    if not any(key.lower().endswith("filter") for key in config):  # Without a filter, `parameters` is a note too.
        config = {key: value for key, value in config.items() if key.lower() != "parameters"}
    config = {key: value for key, value in config.items() if not _is_a_note_called_via(key, value)}
    if operation in ("refresh", "clear"):
        return operation, spelling.from_config([_options.WRITE_LABEL, _options.WRITE_PROPERTY], config)
    declared = [*options_of(operation, may_write=True), _options.PROPERTIES]
    return operation, spelling.from_config(declared, config)


def result(community: Community, options: dict[str, Any], reasons: list[Reason] | None) -> dict[str, Any]:
    order = listing_order(community)
    members = _of_one_type([community.nodes[i] for i in order], "members")
    stored = spelling.stats(community) | {"members": members, "scores": [community.scores[i] for i in order]}
    if options.get("member_labels") or options.get("via"):
        stored["connectors"] = _of_one_type(community.connectors, "connectors")
    if reasons is not None:
        stored["explanation"] = as_json_text(_explanation(reasons))
    return stored


def without_notes(stored: dict[str, Any], fields: dict[str, Any]) -> dict[str, Any]:
    """The result, without what would overwrite a note of the job's author."""
    own = notes(fields)
    if own.intersection(JUDGEMENT):
        warn(
            "The job has a verdict or a strength of its own, which is left alone. "
            f"The result is {stored['verdict']}, with a strength of {stored['strength']:.3g}."
        )
    if "scores" in own:
        warn("The job has scores of its own, which are left alone.")
    return {name: value for name, value in stored.items() if name not in own}


def of_write(written: Written | None, fields: dict[str, Any]) -> dict[str, Any]:
    """What a job's write, refresh or clear adds to its result."""
    if written is None or fields["operation"] == "clear":
        return spelling.cleared(written)
    stored: dict[str, Any] = (
        spelling.batch_written(written) if fields["operation"] == BATCH else spelling.written(written)
    )
    if fields["operation"] == "refresh":
        stored["nodeCount"] = written.change.node_count
    if notes(fields).isdisjoint(MOVES):
        return stored | {name: _of_one_type(getattr(written.change, name), name) for name in MOVES}
    warn("The job has a joined or a left of its own, which is left alone. The label's history says who moved.")
    return stored


def batch_result(seeds: Sequence[Any], outcomes: Sequence[Outcome]) -> dict[str, Any]:
    rows = []
    for seed, outcome in zip(seeds, outcomes, strict=True):
        row = {"seed": seed} | many.row(outcome)
        if isinstance(outcome.result, Community):
            row["connectors"] = outcome.result.connectors
        if outcome.reasons is not None:
            row["explanation"] = _explanation(outcome.reasons)
        rows.append(row)
    distinct = {frozenset(member_refs(community)) for community in many.communities(outcomes)}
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


def _is_an_option_here(key: str, value: Any, fields: dict[str, Any]) -> bool:
    """These common words are options only where they have a use, and else notes."""
    has_a_use: dict[str, bool] = {
        "merge": fields["operation"] == BATCH,
        "limit": fields["operation"] == "pagerank" and not isinstance(value, str),
        "properties": asks_for_reasons(fields) and isinstance(value, list),
    }
    return has_a_use.get(key, False)


def _is_a_note_called_via(key: str, value: Any) -> bool:
    """Such as via: 'email', for how the request came."""
    is_a_note = key.lower() == "via" and not isinstance(value, list) and value != _options.EVERY_LABEL
    if is_a_note:
        warn(f"The job's `via` is no list, so it is taken for a note. If it names a label, write [{value!r}].")
    return is_a_note


def _resembles_option(key: str) -> bool:
    return key not in RESERVED and bool(
        key.lower().replace("_", "") in LIKE_COMMON_WORDS
        or difflib.get_close_matches(key.lower(), OPTION_KEYS - HOLDING_COMMON_WORDS, cutoff=LIKENESS)
        or difflib.get_close_matches(key.lower(), HOLDING_COMMON_WORDS, cutoff=CLOSE_LIKENESS)
    )


def _of_one_type(names: Sequence[Any], field: str) -> list[Any]:
    """A stored list cannot mix text and numbers, as the names do if only some nodes have a numeric key."""
    if len({float if type(name) is int else type(name) for name in names}) < 2:
        return list(names)
    warn(f"The names are of several types, such as numbers and text, so {field} holds them all as text.")
    return list(map(str, names))
