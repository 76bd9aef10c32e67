"""A batch's results as cases: one for each group of overlapping communities, the strongest first."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, Unpack

from .._community import WEAK, Case, Community, NodeRef, in_order, is_found, origin_of
from .._errors import SimpleLocalError
from .._keywords import CaseKeywords
from .._names import listed
from .._notices import Notice
from .._options import CASE_MERGE, CaseOptions
from .._overlap import Group, grouped, members_of
from .._strength import batch_unit, check_judgeable, reaches, strength_in


class Ranked(NamedTuple):
    case: Case
    communities: list[Community]  # that it was made of
    members: list[NodeRef]


def cases(results: Iterable[Community | SimpleLocalError], **options: Unpack[CaseKeywords]) -> list[Case]:
    """Join the results whose Jaccard overlap reaches `merge`, and rank them by strength.

    `merge` is 0.5 unless it is given, and None joins only equal ones. Strengths are first put in one unit of weight,
    the median `weight_unit` of the results. A case has the members that a write would label: those of its results of
    at least `min_strength`, or without that of its clear results, if it has any.
    Errors and results whose verdict is `none` or `unknown` are left out. It reads no graph.
    """
    asked, given = CaseOptions.of({"merge": CASE_MERGE, **options}), listed(results, "results")
    for result in given:
        if not isinstance(result, Community | SimpleLocalError):
            raise SimpleLocalError(Notice("not_results", result=result))
    communities = [result for result in given if isinstance(result, Community)]
    return [one.case for one in ranked(communities, asked.merge, asked.min_strength)]


def ranked(communities: Iterable[Community], merge: float | None, min_strength: float | None) -> list[Ranked]:
    found = list(filter(is_found, communities))
    check_judgeable(min_strength, found)
    unit, cases = batch_unit(found), []
    for group in grouped(found, merge):
        if counted := _counted(group.communities, unit, min_strength):
            cases.append(_ranked(group, members_of(counted), unit))
    return sorted(cases, key=lambda one: (-(one.case.strength or 0.0), one.case.id))


def _counted(communities: list[Community], unit: float | None, min_strength: float | None) -> list[Community]:
    if min_strength is None:
        return [one for one in communities if one.verdict != WEAK] or communities
    return [one for one in communities if reaches(min_strength, unit, one)]


def _ranked(group: Group, members: list[NodeRef], unit: float | None) -> Ranked:
    strongest = max(group.communities, key=lambda community: strength_in(unit, community) or 0.0)
    seeds = {seed for community in group.communities for seed in origin_of(community).seeds}
    nodes = in_order([ref.name for ref in members])
    case = Case(group.id, in_order(list(seeds)), nodes, strongest.verdict, strength_in(unit, strongest))
    return Ranked(case, group.communities, members)
