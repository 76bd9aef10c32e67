"""A batch's results as cases: one for each group of overlapping communities, the strongest first."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from .. import _options
from .._community import NONE, Case, Community, community_id, in_order, member_refs, origin_of
from .._errors import SimpleLocalError
from .._names import listed
from .._overlap import linked
from .._values import as_text, is_temporal


def cases(
    results: Iterable[Community | SimpleLocalError], merge: float | None = _options.CASE_MERGE, **unknown: Any
) -> list[Case]:
    """Join the results whose Jaccard overlap reaches `merge`, and rank them by strength. With None, only equal ones.

    Errors and results whose verdict is `none` are left out. It reads no graph.
    """
    least = _options.check([_options.MERGE], {"merge": merge} | unknown)["merge"]
    given = [results] if isinstance(results, Community) else listed(results, "results")
    for result in given:
        if not isinstance(result, Community | SimpleLocalError):
            raise SimpleLocalError(f"`results` must be what detect_many returns, and {result!r:.80} is not in that.")
    found = [result for result in given if isinstance(result, Community) and result.verdict != NONE]
    members = _members(found)
    joined = [
        _case([found[i] for i in group], {key: name for i in group for key, name in members[i].items()})
        for group in linked(list(map(frozenset, members)), least)
    ]
    return sorted(joined, key=lambda case: (-(case.strength or 0.0), case.id))


def _members(communities: Sequence[Community]) -> list[dict[Hashable, Any]]:
    """The names of each one's members, by element id if all have one: two nodes may share a name."""
    refs = list(map(member_refs, communities))
    have_ids = all(ref.element_id for of_one in refs for ref in of_one)
    return [{ref.element_id if have_ids else _plain(ref.name): ref.name for ref in of_one} for of_one in refs]


def _plain(name: Any) -> Hashable:
    """A date that was read back from a file is text."""
    plain: Hashable = as_text(name) if is_temporal(name) else name
    return plain


def _case(communities: Sequence[Community], members: dict[Hashable, Any]) -> Case:
    strongest = max(communities, key=lambda community: community.strength or 0.0)
    seeds = {seed for community in communities for seed in origin_of(community).seeds}
    nodes = in_order(list(members.values()))
    return Case(community_id(nodes), in_order(list(seeds)), nodes, strongest.verdict, strongest.strength)
