"""How a label stands before a write: who its members were, and which of its holders got it from us. It does no I/O."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..._notices import Notice
from .known import Known, by_name, signs_of
from .record import Record, ids_in
from .roster import Answer, Member
from .sight import Sight

UNGROUPED = ""  # in place of a community's id, for members of whom a record does not say which they are in


@dataclass(frozen=True)
class Standing:
    """Nodes go by their element ids of today."""

    holders: set[str]  # of the label, or of our ids if a property was written alone
    former: dict[str, Member]  # the members of the last write that are still there
    gone: list[Known]  # the rest of them
    ours: set[str]  # the holders that got it from us
    presumed: set[str]  # those of them that no record accounts for
    doubt: Notice | None  # why any are presumed
    answers: list[Answer]

    @classmethod
    def of(cls, records: Sequence[Record], sight: Sight) -> Standing:
        recorded = {member.known: member for one in records if one.roster for member in one.roster.members}
        marked = {id for id, node in sight.nodes.items() if any(one.has_marked(node) for one in records)}
        holders = {id for id in marked if records[0].only_property or records[0].label in sight.nodes[id].labels}
        today = sight.recognised(recorded, marked)
        former = {id: recorded[known] for known, id in today.items()}
        gone = [known for known in recorded if known not in today]
        ours = {id for id in holders & former.keys() if _got_it_from_us(id, former[id], records, sight)}

        doubt = _why_in_doubt(records, gone)
        presumed = holders - former.keys() if doubt else set()
        if doubt:
            former |= {id: Member(sight.nodes[id].known) for id in presumed}
            gone = [known for known in gone if known.has_key]
        answers = [answer for one in records for answer in _answers(one, today, former, sight)]
        return cls(holders, former, gone, ours | presumed, presumed, doubt, answers)

    def warnings(self, what: str, members: Collection[str], sight: Sight) -> Iterator[Notice]:
        """Of the holders that a write leaves alone or cannot be sure of, and of members that lost the label."""

        def told(ids: set[str]) -> tuple[str, list[Known]]:
            return f"{len(ids):,} node{'s' * (len(ids) != 1)}", by_name(sight.nodes[id].known for id in ids)

        if others := self.holders.difference(self.ours, members):
            count, names = told(others)
            yield Notice("foreign_holders", what=what, count=count, names=names)
        if stripped := self.presumed.difference(members):
            count, names = told(stripped)
            yield Notice("holders_in_doubt", doubt=self.doubt, what=what, count=count, names=names)
        if lost := (self.former.keys() & members) - self.holders:
            count, names = told(lost)
            yield Notice("label_put_back", what=what, count=count, names=names)


def _got_it_from_us(id: str, member: Member, records: Sequence[Record], sight: Sight) -> bool:
    """A node that was loaded again got the label from whoever loaded it, unless our ids came with it."""
    if member.had_label:
        return False
    return id == member.known.element_id or any(one.is_renumbered or one.ids_on(sight.nodes[id]) for one in records)


def _why_in_doubt(records: Sequence[Record], gone: Sequence[Known]) -> Notice | None:
    if any(one.roster is None for one in records):
        is_old = any(one.is_old for one in records)
        return Notice("record_is_old") if is_old else Notice("roster_damaged")
    if any(one.is_renumbered for one in records) and not all(known.has_key for known in gone):
        return Notice("store_renumbered")
    return None


def _answers(record: Record, today: Mapping[Known, str], former: Collection[str], sight: Sight) -> list[Answer]:
    if record.roster is None or record.roster.answers is None:
        return _answers_by_stored_ids(record, today, former, sight)
    ids = {known.element_id: id for known, id in today.items()}
    return [
        one._replace(members=frozenset(ids[id] for id in one.members & ids.keys())) for one in record.roster.answers
    ]


def _answers_by_stored_ids(
    record: Record, today: Mapping[Known, str], former: Collection[str], sight: Sight
) -> list[Answer]:
    """For a record that lists none.

    A seed may have found each community that it is in. One that has gone found those with no seed left, or else any.
    """
    sole_id = min(record.community_ids) if len(record.community_ids) == 1 else UNGROUPED
    communities: dict[str, set[str]] = defaultdict(set)
    for id in former:
        stored = ids_in(sight.nodes[id].properties.get(record.write_property or "")) or []
        for community_id in [one for one in stored if record.is_old or one in record.community_ids] or [sole_id]:
            communities[community_id].add(id)
    seeds = record.question.seeds if record.question else []
    recorded = record.roster.members if record.roster else ()
    gone = signs_of(member.known for member in recorded if member.known not in today)
    inside = {name: signs_of(sight.nodes[id].known for id in members) for name, members in communities.items()}
    of_seeds = signs_of(seeds)
    seedless = [name for name, signs in inside.items() if signs.isdisjoint(of_seeds)]
    for name in seedless or communities:
        inside[name] |= gone
    return [
        Answer(name, tuple(seed for seed in seeds if seed.signs & inside[name]), frozenset(members))
        for name, members in communities.items()
    ]
