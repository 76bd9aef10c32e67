"""Taking a label from the members that its record has to new ones, or to none, within a transaction that holds it."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from ..._community import Change
from ..._errors import GraphChanged, listing
from ..._options import camel
from ..._values import as_text
from ..._version import __version__
from ..session import temporals
from ..session.database import Cypher
from . import history, record
from .edits import Edits
from .history import Stamp
from .identity import Identity, by_name
from .labelling import Labelling, Membership
from .question import respelled
from .record import Locked, Member
from .standing import Standing


@dataclass(frozen=True)
class Written:
    """What a write, a refresh or a clear did."""

    change: Change
    label_count: int  # of the members, or after a clear of the nodes that lost the label; 0 if there is no label
    property_count: int  # the same for the property
    joined_ids: list[str]  # element ids
    left_ids: list[str]  # of those that are still there
    gone: list[Identity]  # the rest of those who left
    community_count: int = 0
    passed_over: int = 0  # results


def not_written(cause: str) -> GraphChanged:
    return GraphChanged(f"{cause} Nothing was written; find the community again.")


class Revision:
    """It reads and plans when it is made. `store` then changes our own nodes, and `apply` the user's."""

    def __init__(self, cypher: Cypher, labelling: Labelling, membership: Membership, locked: Locked) -> None:
        self._cypher, self._labelling, self._membership, self._records = cypher, labelling, membership, locked.own
        members, write_property = membership.by_member, labelling.write_property
        self._standing = standing = Standing(cypher, labelling.label, locked.own, members, write_property)
        label = None if labelling.only_property else labelling.label
        self._edits = Edits(standing, label, write_property, members, locked.sharers)
        self._joined = by_name(node for id, node in membership.identities.items() if id not in standing.former)
        self._leavers = {one.identity: id for id, one in standing.former.items() if id not in members}
        self._left = by_name([*self._leavers, *(member.identity for member in standing.gone)])
        self._former_question = locked.own[0].question() if locked.own else None

    def store(self) -> Written:
        """Bring the record and the history up to date."""
        stamp, membership = Stamp.take(self._cypher), self._membership
        change = self._change(stamp)
        if self._is_worth_keeping(change):
            change = history.add(self._cypher, change)
        if membership.question is None:
            record.delete(self._cypher, self._records)
            count, has_property = len(self._standing.ours), bool(self._standing.property_names)
        else:
            record.store(self._cypher, self._records, self._fields(change), stamp.moment)
            count, has_property = change.node_count, self._labelling.write_property is not None
        return Written(
            change,
            label_count=0 if self._labelling.only_property else count,
            property_count=count if has_property else 0,
            joined_ids=[str(node.element_id) for node in self._joined],
            left_ids=[self._leavers[node] for node in self._left if node in self._leavers],
            gone=[node for node in self._left if node not in self._leavers],
            community_count=len(membership.community_ids),
            passed_over=membership.passed_over,
        )

    def apply(self) -> None:
        """This locks nodes of the user's, so it comes as late as it can."""
        if not self._edits.apply(self._cypher):
            raise not_written("A member was deleted during the write.")

    def _change(self, stamp: Stamp) -> Change:
        labelling, question = self._labelling, self._membership.question
        seeds = question.seeds if question else []
        named = (*(question.nodes if question else ()), *self._joined, *self._left)
        captions = {node.name: node.caption for node in named if node.caption is not None}
        return Change(
            label=labelling.label,
            written_at=stamp.time,
            user=stamp.user,
            method=question.method if question else None,
            seeds=_names(seeds),
            settings=question.settings | labelling.settings if question else {},
            node_count=len(self._membership.by_member),
            joined=_names(self._joined),
            left=_names(self._left),
            operation=labelling.operation,
            captions=dict(sorted(captions.items())),
            warnings=(*labelling.notes, *self._warnings()),
        )

    def _warnings(self) -> list[str]:
        return list(filter(None, [self._membership.warning, self._replacement(), *self._standing.warnings()]))

    def _replacement(self) -> str | None:
        """The warning for a write over the answer to another question."""
        former, question = self._former_question, self._membership.question
        if former is None or question is None or self._labelling.operation != "write":
            return None
        if not (differences := former.differences(question)):
            return None
        replaced = (
            f"{self._labelling.label!r} held the answer to another question, which this write replaces: "
            f"{former.method or 'several methods'} from {listing(former.seeds)}"
        )
        if "seeds" in differences:
            return f"{replaced}. To keep both, use another name, or {self._labelling.batch_advice}."
        others = ", ".join(name if name == "method" else f"`{name}`" for name in differences)
        return f"{replaced}, which differs in {others}."

    def _is_worth_keeping(self, change: Change) -> bool:
        """Whether the members, their grouping, or what was asked have changed."""
        former, question = self._former_question, self._membership.question
        if change.joined or change.left or former is None or question is None:
            return True
        before = self._records[0]
        # Ids are made from names, so those of two writes can differ by `key_property` alone.
        compares_ids = change.operation == "refresh" or self._labelling.write_property is not None
        return (
            (compares_ids and before.community_ids != self._membership.community_ids)
            or self._labelling.settings != Labelling.of_record(before).settings
            or (change.operation == "write" and bool(former.differences(question)))
        )

    def _fields(self, change: Change) -> dict[str, Any]:
        labelling, membership, standing = self._labelling, self._membership, self._standing
        assert membership.question is not None
        others = standing.labelled - standing.ours
        answer = {
            "label": labelling.label,
            "onlyProperty": labelling.only_property,
            "writeProperty": labelling.write_property,
            "merge": labelling.merge,
            "minStrength": labelling.min_strength,
            "question": membership.question.as_json(),
            "communityIds": membership.community_ids,
            "optimal": all(community.optimal for community in labelling.communities),
        }
        only = labelling.communities[0] if len(labelling.communities) == 1 else None
        conductance = only.conductance if only else None
        content = f"{json.dumps(answer)}{conductance or 0:.6g}"
        return answer | {
            "formatVersion": record.FORMAT_VERSION,
            "runId": hashlib.sha256(content.encode()).hexdigest()[:16],  # the same for two writes of the same result
            "method": change.method,
            "seeds": temporals.dumps(change.seeds),
            "settings": json.dumps(respelled(change.settings, camel), default=as_text),
            "members": record.packed(Member(node, id in others) for id, node in membership.identities.items()),
            "nodeCount": change.node_count,
            "communityCount": len(membership.community_ids),
            "conductance": conductance,
            "stopReason": only.stop_reason if only else None,
            "writtenBy": change.user,
            "productVersion": __version__,
        }


def _names(nodes: list[Identity]) -> tuple[Any, ...]:
    return tuple(node.name for node in nodes)
