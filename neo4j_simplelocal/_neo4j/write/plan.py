"""The second step of a write: from what is asked and what was read, all that is to change. It does no I/O."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..._community import Change
from ..._notices import Notice
from ..._spelling import camel
from ..._values import as_text
from ..._version import __version__
from ..session import temporals
from . import answers, edits, record
from .edits import Edit
from .known import Known, by_name, names
from .labelling import Labelling
from .question import Question, respelled
from .roster import Answer, Member, Roster
from .standing import Standing
from .state import State


@dataclass(frozen=True)
class Written:
    """What a write, a refresh or a clear did."""

    change: Change
    label_count: int  # of the members, or after a clear of the nodes that lost the label; 0 if there is no label
    property_count: int  # the same for the property
    joined_ids: list[str]  # element ids
    left_ids: list[str]  # of those that are still there
    moved_ids: list[str]
    gone: list[Known]  # the rest of those who left
    community_count: int
    passed_over: int  # results
    failure: Notice | None  # says which seeds failed, if any did


@dataclass(frozen=True)
class Plan:
    written: Written
    edits: Sequence[Edit]
    record: dict[str, Any] | None  # its fields; None to delete it
    adds_history: bool


def planned(labelling: Labelling, state: State) -> Plan:
    standing = Standing.of(state.records, state.sight)
    cases = list(answers.cases(labelling, state.members, partial(_as_now, state)))
    found = answers.found(cases, former=standing.answers)
    kept, failed = _kept(labelling, state, standing, found)
    ids, former_ids = answers.ids_by_member([*found, *kept]), answers.ids_by_member(standing.answers)

    def known(element_ids: Iterable[str]) -> list[Known]:
        return by_name(state.sight.nodes[id].known for id in sorted(element_ids))

    joined, left = known(ids.keys() - standing.former.keys()), known(standing.former.keys() - ids.keys())
    moved = known(id for id in ids.keys() & former_ids.keys() if _went_over(former_ids[id], ids[id]))
    if labelling.how.write_property and not any(one.write_property for one in state.records):
        # No node has had the former ids, so those that the user has seen are the cases' own.
        found = answers.found(cases, former=kept)
        ids = answers.ids_by_member([*found, *kept])
    question = labelling.question and _to_record(labelling.question, state, ids)
    failure = _failure(labelling, failed, kept)
    replacement = _replacement(labelling, state, question)
    warnings = (
        _passed_over(labelling, ids),
        failure if kept else None,  # The runs have said why they failed.
        replacement,
        *standing.warnings(labelling.described, ids, state.sight),
    )

    told = _told_apart([*joined, *left, *moved, *by_name(question.nodes if question else ()), *standing.gone, *failed])
    asked = question and question.with_nodes(told.__getitem__)
    change = Change(
        label=labelling.label,
        written_at=state.stamp.time,
        user=state.stamp.user,
        method=asked.method if asked else None,
        seeds=names(asked.seeds) if asked else (),
        settings=asked.settings | labelling.settings if asked else {},
        node_count=len(ids),
        joined=names(joined),
        left=names(by_name(told[node] for node in [*left, *standing.gone])),
        moved=names(moved),
        failed=names(told[seed] for seed in failed),
        operation=labelling.operation,
        captions=dict(sorted((node.name, node.caption) for node in told.values() if node.caption is not None)),
        warnings=(*labelling.notes, *filter(None, warnings)),
    )
    count = len(ids) if question else len(standing.ours)
    written = Written(
        change,
        label_count=0 if labelling.only_property else count,
        property_count=0 if labelling.how.write_property is None else count,
        joined_ids=[str(node.element_id) for node in joined],
        left_ids=[str(node.element_id) for node in left],
        moved_ids=[str(node.element_id) for node in moved],
        gone=by_name(standing.gone),
        community_count=len({answer.community_id for answer in [*found, *kept]}),
        passed_over=len(labelling.communities) - len(labelling.labelled),
        failure=failure,
    )
    users_own = set() if labelling.only_property else standing.holders - standing.ours
    roster = Roster([Member(state.sight.nodes[id].known, id in users_own) for id in sorted(ids)], [*found, *kept])
    is_regrouped = any(ids.get(id) != of_member for id, of_member in former_ids.items())
    has_news = bool(change.joined or change.left or is_regrouped or replacement)
    return Plan(
        written,
        edits.planned(labelling, state, standing, ids),
        _fields(labelling, question, roster, change) if question else None,
        adds_history=has_news or not _repeats(labelling, state),
    )


def _as_now(state: State, node: Known) -> Known:
    """A node of the question, with all that it takes to know it again."""
    id = node.element_id or state.typed.get(node, "")
    has_changed = node.by_key_property and node.element_id and not state.sight.has_key_of(id, node)
    if node.id_holds and id in state.sight.nodes and not has_changed:
        return state.sight.nodes[id].known
    return node._replace(id_holds=False)


def _to_record(question: Question, state: State, members: Mapping[str, list[str]]) -> Question:
    """Only the element id of a node that gets the label will tell that node from a newcomer."""
    question = question.with_nodes(partial(_as_now, state))
    question = question.with_member_labels(
        lambda seeds: state.sight.kinds(str(seed.element_id) for seed in seeds if seed.id_holds)
    )
    excluded = {node for part in question.parts for node in part.exclude}
    return question.with_nodes(
        lambda node: node if node.element_id in members or node in excluded else node._replace(id_holds=False)
    )


def _kept(
    labelling: Labelling, state: State, standing: Standing, found: Sequence[Answer]
) -> tuple[list[Answer], list[Known]]:
    """What the seeds without an answer keep, and those that count as failed.

    A seed that has gone does so only if it had a community that no other seed still finds.
    """
    failed = {_as_now(state, seed) for seeds in labelling.failed for seed in seeds}
    found_ids = {answer.community_id for answer in found}
    unfound = [answer for answer in standing.answers if answer.community_id not in found_ids]
    orphans = answers.kept(unfound, [seed for seeds in labelling.gone for seed in seeds])
    seeds = failed.union(*(answer.seeds for answer in orphans))
    return [*answers.kept(standing.answers, failed), *orphans], by_name(seeds)


def _went_over(before: Sequence[str], after: Sequence[str]) -> bool:
    return bool(set(before) - set(after) and set(after) - set(before))


def _told_apart(nodes: Iterable[Known]) -> dict[Known, Known]:
    """Each node as a change names it. Of two that have had one element id, the first keeps that as its name."""
    told, captions = {}, dict[Any, str | None]()
    for node in nodes:
        shown = node
        while not node.has_key and captions.setdefault(shown.element_id, node.caption) != node.caption:
            shown = shown._replace(element_id=f"{shown.element_id} (earlier)")
        told[node] = shown
    return told


def _passed_over(labelling: Labelling, members: Mapping[str, list[str]]) -> Notice | None:
    message = labelling.passed_over()
    if message and not members:
        return Notice("nobody_labelled", notice=message, described=labelling.described)
    return message


def _failure(labelling: Labelling, failed: Sequence[Known], kept: Sequence[Answer]) -> Notice | None:
    if not failed:
        return None
    cause = next(iter(labelling.failed.values()), Notice("seed_key_gone"))
    count = len(frozenset().union(*(answer.members for answer in kept)))
    keep = Notice("members_kept", count=count, described=labelling.described) if count else ""
    return Notice("seeds_failed", seeds=failed, keep=keep, cause=cause)


def _replacement(labelling: Labelling, state: State, question: Question | None) -> Notice | None:
    """The warning for a write over the answer to another question."""
    former = state.records[0].question if state.records else None
    if former is None or question is None or labelling.operation != "write":
        return None
    if not (differences := former.differences(question)):
        return None
    method = former.method or "several methods"
    asked = Notice("method_from_seeds", method=method, seeds=former.seeds) if former.seeds else method
    replaced = Notice("question_replaced", label=labelling.label, asked=asked)
    if "seeds" in differences:
        return Notice("keep_both_advice", replaced=replaced)
    return Notice("question_differs", replaced=replaced, options=differences)


def _repeats(labelling: Labelling, state: State) -> bool:
    """Whether it writes over the answer to a recorded question, and with the same options."""
    if labelling.question is None or not state.records:
        return False
    return state.records[0].question is not None and state.records[0].options == labelling.how


def _fields(labelling: Labelling, question: Question, roster: Roster, change: Change) -> dict[str, Any]:
    community_ids = sorted({answer.community_id for answer in roster.answers or ()})
    answer = {
        "label": labelling.label,
        "onlyProperty": labelling.only_property,
        "writeProperty": labelling.how.write_property,
        "merge": labelling.how.merge,
        "minStrength": labelling.how.min_strength,
        "question": question.as_json(),
        "communityIds": community_ids,
        "optimal": not change.failed and all(community.optimal for community in labelling.communities),
    }
    only = labelling.communities[0] if len(labelling.communities) == 1 and not change.failed else None
    conductance = only.conductance if only else None
    content = f"{json.dumps(answer)}{conductance or 0:.6g}"
    return answer | {
        "formatVersion": record.FORMAT_VERSION,
        "runId": hashlib.sha256(content.encode()).hexdigest()[:16],  # the same for two writes of the same result
        "method": change.method,
        "seeds": temporals.dumps(change.seeds),
        "settings": json.dumps(respelled(change.settings, camel), default=as_text),
        "members": roster.packed(),
        "nodeCount": change.node_count,
        "communityCount": len(community_ids),
        "conductance": conductance,
        "stopReason": only.stop_reason if only else None,
        "writtenBy": change.user,
        "productVersion": __version__,
    }
