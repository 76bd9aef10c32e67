"""A batch's results as cases: one for each group of overlapping communities, the strongest first."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

from .._community import Case, Community, in_order, is_found, origin_of
from .._errors import SimpleLocalError
from .._keywords import CaseKeywords
from .._names import listed
from .._notices import Notice
from .._options import CASE_MERGE, CaseOptions
from .._overlap import Group, grouped


def cases(results: Iterable[Community | SimpleLocalError], **options: Unpack[CaseKeywords]) -> list[Case]:
    """Join the results whose Jaccard overlap reaches `merge`, and rank them by strength.

    `merge` is 0.5 unless it is given, and None joins only equal ones.
    Errors and results whose verdict is `none` or `unknown` are left out. It reads no graph.
    """
    least, given = CaseOptions.of({"merge": CASE_MERGE, **options}).merge, listed(results, "results")
    for result in given:
        if not isinstance(result, Community | SimpleLocalError):
            raise SimpleLocalError(Notice("not_results", result=result))
    return [case for case, _ in ranked([result for result in given if isinstance(result, Community)], least)]


def ranked(communities: Iterable[Community], merge: float | None) -> list[tuple[Case, Group]]:
    """Each case with what it was made of."""
    pairs = [(_case(group), group) for group in grouped(list(filter(is_found, communities)), merge)]
    return sorted(pairs, key=lambda pair: (-(pair[0].strength or 0.0), pair[0].id))


def _case(group: Group) -> Case:
    strongest = max(group.communities, key=lambda community: community.strength or 0.0)
    seeds = {seed for community in group.communities for seed in origin_of(community).seeds}
    nodes = in_order([ref.name for ref in group.members])
    return Case(group.id, in_order(list(seeds)), nodes, strongest.verdict, strongest.strength)
