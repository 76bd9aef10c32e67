"""The communities that a write leaves: those that were found, and those that failed seeds keep. It does no I/O.

A community has the id of its former self if the two overlap by half (Jaccard). The closest pairs are matched first, so
one part of a community that splits keeps its id. Any other has the id of its case.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..._community import NodeRef, community_id, is_found, member_refs
from ..._overlap import grouped
from .known import Known, by_name, signs_of
from .labelling import Labelling
from .question import seeds_of
from .roster import Answer
from .standing import UNGROUPED

SAME_COMMUNITY = 0.5


class Case(NamedTuple):
    id: str
    seeds: Mapping[frozenset[str], set[Known]]  # by each set of members that they found


def cases(labelling: Labelling, ids: Mapping[NodeRef, str], known: Callable[[Known], Known]) -> Iterator[Case]:
    """A result that is too weak to be labelled still joins those that it overlaps, as in the public `cases`."""
    considered = list(filter(is_found, labelling.communities)) if labelling.how.merge else labelling.labelled
    for group in sorted(grouped(considered, labelling.how.merge), key=lambda group: group.id):
        seeds: dict[frozenset[str], set[Known]] = defaultdict(set)
        for community in filter(labelling.labels, group.communities):
            members = frozenset(map(ids.__getitem__, member_refs(community)))
            seeds[members].update(map(known, seeds_of(community, labelling.key_property)))
        if seeds:
            yield Case(group.id, seeds)


def found(cases: Sequence[Case], former: Sequence[Answer]) -> list[Answer]:
    inherited = _inherited([frozenset().union(*case.seeds) for case in cases], former)
    taken, answers = {answer.community_id for answer in former}, list[Answer]()
    for position, (own_id, seeds) in enumerate(cases):
        id = inherited.get(position) or _unused(own_id, taken)
        taken.add(id)
        answers += [Answer(id, tuple(by_name(seeds[members])), members) for members in sorted(seeds, key=sorted)]
    return answers


def kept(former: Sequence[Answer], seeds: Collection[Known]) -> list[Answer]:
    """What these seeds had."""
    by_sign = {sign: seed for seed in seeds for sign in seed.signs}
    answers = []
    for answer in former:
        if answer.members and (finders := {by_sign[sign] for sign in signs_of(answer.seeds) & by_sign.keys()}):
            id = answer.community_id or community_id(answer.members)
            answers.append(Answer(id, tuple(by_name(finders)), answer.members))
    return answers


def _members_by_id(answers: Sequence[Answer]) -> dict[str, set[str]]:
    members: dict[str, set[str]] = defaultdict(set)
    for answer in answers:
        if answer.community_id != UNGROUPED:
            members[answer.community_id] |= answer.members
    return members


def ids_by_member(answers: Sequence[Answer]) -> dict[str, list[str]]:
    """Each member's community ids, sorted."""
    ids: dict[str, list[str]] = defaultdict(list)
    for id, members in sorted(_members_by_id(answers).items()):
        for member in members:
            ids[member].append(id)
    return dict(ids)


def _inherited(communities: Sequence[frozenset[str]], former: Sequence[Answer]) -> dict[int, str]:
    """By a community's position, the id of its former self."""
    former_ids, former_members = ids_by_member(former), _members_by_id(former)
    pairs = []
    for position, members in enumerate(communities):
        for id, shared in Counter(id for member in members for id in former_ids.get(member, ())).items():
            overlap = shared / (len(members) + len(former_members[id]) - shared)
            if overlap >= SAME_COMMUNITY:
                pairs.append((-overlap, id, position))
    inherited: dict[int, str] = {}
    passed_on = set()
    for _, id, position in sorted(pairs):
        if position not in inherited and id not in passed_on:
            inherited[position] = id
            passed_on.add(id)
    return inherited


def _unused(id: str, taken: Collection[str]) -> str:
    """The community that first had just these members may have drifted away, and still have their id."""
    while id in taken:
        id = community_id([id])
    return id
