"""From the clear results of a scan, sets that share no member. Each is still an answer of `detect`.

They are taken from the strongest down. One that shares members with those before it may get one more run:

- If it is nearly as strong as the only one that it overlaps, and has a good part in common with it, the two may be
  stretches of one ring. The run keeps the members of both, and its answer takes the place of the first.
- Else, if most of it is new, the run excludes the shared members.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence

from .._community import Community, NodeRef, member_refs, origin_of, rounded, seed_refs, sort_order
from .._strength import strength_in

Again = Callable[[NodeRef, Sequence[NodeRef], Sequence[NodeRef]], Community | None]  # with `keep` and `exclude`

MOSTLY_NEW = 0.5  # the share of its members that others may have
NEARLY_AS_STRONG = 0.9
GOOD_PART = 0.25  # of the members of both, and two at least


def apart(results: Sequence[Community], unit: float | None, again: Again) -> list[Community]:
    """`again` runs from a seed, and gives the answer if it is clear."""
    ranked = by_strength(results, unit)
    queue = [(-rounded_strength(unit, found), place, found) for place, found in enumerate(ranked)]
    taken: dict[int, Community] = {}  # by place
    place_of: dict[NodeRef, int] = {}
    while queue:
        _, place, found = heapq.heappop(queue)
        members, (seed,) = member_refs(found), seed_refs(found)
        shared = [ref for ref in members if ref in place_of]
        if not shared:
            taken[place] = found
            place_of |= dict.fromkeys(members, place)
        if not shared or len(shared) == len(members) or found is not ranked[place]:
            continue
        first, *others = {place_of[ref] for ref in shared}
        whole = None if others else _as_one(taken[first], found, len(shared), unit, again)
        if whole and all(place_of.get(ref, first) == first for ref in member_refs(whole)):
            taken[first] = whole
            place_of |= dict.fromkeys(member_refs(whole), first)
        elif seed not in place_of and len(shared) < MOSTLY_NEW * len(members) and (rest := again(seed, (), shared)):
            heapq.heappush(queue, (-rounded_strength(unit, rest), place, rest))
    return list(taken.values())


def _as_one(first: Community, second: Community, shared: int, unit: float | None, again: Again) -> Community | None:
    """The answer that holds both, if it is stronger than the first."""
    strength, count = rounded_strength(unit, first), len(first.nodes) + len(second.nodes) - shared
    if shared < max(2, GOOD_PART * count) or rounded_strength(unit, second) < NEARLY_AS_STRONG * strength:
        return None
    whole = again(seed_refs(first)[0], list(dict.fromkeys(member_refs(first) + member_refs(second))), ())
    return whole if whole and rounded_strength(unit, whole) > strength else None


def by_strength(results: Sequence[Community], unit: float | None) -> list[Community]:
    """Equals go by the names of their seeds."""
    by_seed = [results[i] for i in sort_order([origin_of(found).seeds[0] for found in results])]
    return sorted(by_seed, key=lambda found: -rounded_strength(unit, found))


def rounded_strength(unit: float | None, found: Community) -> float:
    return rounded(strength_in(unit, found))
