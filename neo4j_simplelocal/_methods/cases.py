"""A batch's results as cases: one for each group of overlapping communities, the strongest first."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Unpack

from .._community import (
    WEAK,
    Alerts,
    Case,
    Cases,
    Community,
    NodeRef,
    Origin,
    as_community,
    connector_refs,
    in_order,
    is_cut_short,
    is_found,
    is_unknown,
    origin_of,
    seed_refs,
    sort_order,
    why_cut_short,
)
from .._errors import SimpleLocalError
from .._keywords import CaseKeywords
from .._names import listed
from .._notices import Notice
from .._options import CASE_MERGE, CaseOptions
from .._overlap import Group, grouped, members_of
from .._strength import batch_unit, check_judgeable, reaches, strength_in


def cases(results: Iterable[Community | SimpleLocalError], **options: Unpack[CaseKeywords]) -> list[Case]:
    """Join the results whose Jaccard overlap reaches `merge`, and rank them by strength.

    `merge` is 0.5 unless it is given, and None joins only equal ones. Strengths are first put in one unit of weight,
    the median `weight_unit` of the results. A case has the members that a write would label: those of its results of
    at least `min_strength`, or without that of its clear results, if it has any.
    Errors and results whose verdict is `none` or `unknown` make no case, but the list remembers them for
    `to_html`. It reads no graph.
    """
    asked, given = CaseOptions.of({"merge": CASE_MERGE, **options}), listed(results, "results")
    for result in given:
        if not isinstance(result, Community | SimpleLocalError):
            raise SimpleLocalError(Notice("not_results", result=result))
    communities = [result for result in given if isinstance(result, Community)]
    found = ranked(communities, asked.merge, asked.min_strength)
    alerts = _alerts(given, found, asked)
    listing = Cases(replace(case, _alerts=alerts) for case in found)
    listing.alerts = alerts
    return listing


def ranked(communities: Iterable[Community], merge: float | None, min_strength: float | None) -> list[Case]:
    found = list(filter(is_found, communities))
    check_judgeable(min_strength, found)
    unit, cases = batch_unit(found), []
    for group in grouped(found, merge):
        if counted := _counted(group.communities, unit, min_strength):
            cases.append(_case(group, counted, unit))
    return strongest_first(cases)


def strongest_first(cases: Iterable[Case]) -> list[Case]:
    return sorted(cases, key=lambda case: (-(case.strength or 0.0), case.id))


def _alerts(results: Sequence[Community | SimpleLocalError], found: Sequence[Case], asked: CaseOptions) -> Alerts:
    with_case = {seed for case in found for seed in seed_refs(as_community(case))}
    seed_sets, without_case, failed = [], [], []
    questions: dict[str, Origin] = {}
    for result in results:
        if isinstance(result, SimpleLocalError):
            seed_sets.append(tuple(map(NodeRef, result.seeds)))
            failed.append((seed_sets[-1], result.notice))
            continue
        seed_sets.append(tuple(seed_refs(result)))
        if is_unknown(result):
            failed.append((seed_sets[-1], why_cut_short(result)))
        elif not (is_found(result) and with_case.issuperset(seed_sets[-1])):
            without_case.append(seed_sets[-1])
        if (origin := origin_of(result)).settings:
            questions.setdefault(repr((origin.method, origin.settings, origin.graph_settings)), origin)
    ranking = ("merge", asked.merge), ("min_strength", asked.min_strength)
    return Alerts(tuple(seed_sets), tuple(without_case), tuple(failed), tuple(questions.values()), ranking, len(found))


def _counted(communities: list[Community], unit: float | None, min_strength: float | None) -> list[Community]:
    if min_strength is None:
        return [one for one in communities if one.verdict != WEAK] or communities
    return [one for one in communities if reaches(min_strength, unit, one)]


def _case(group: Group, counted: list[Community], unit: float | None) -> Case:
    strongest = max(group.communities, key=lambda community: strength_in(unit, community) or 0.0)
    seeds = _in_order({seed for community in group.communities for seed in seed_refs(community)})
    members = _in_order(members_of(counted))
    connectors = _in_order({ref.element_id or ref.name: ref for one in counted for ref in connector_refs(one)}.values())
    origin = replace(
        origin_of(strongest),
        seeds=_names(seeds),
        seed_element_ids=_element_ids(seeds),
        names=_names(members) if _element_ids(members) else (),
        element_ids=_element_ids(members),
        keys=(),
        connector_names=_names(connectors) if _element_ids(connectors) else (),
        connector_element_ids=_element_ids(connectors),
    )
    strength = strength_in(unit, strongest)
    whole = replace(strongest, strength=strength, _origin=origin)
    if (nodes := _names(members)) != strongest.nodes or _names(connectors) != strongest.connectors:
        whole = _as_joined(replace(whole, nodes=nodes, connectors=_names(connectors)), counted)
    return Case(group.id, in_order(list(set(origin.seeds))), nodes, strongest.verdict, strength, whole)


def _as_joined(whole: Community, counted: list[Community]) -> Community:
    """No run has found this set, so nothing is proved of it."""
    unread = tuple(dict.fromkeys(hub for one in counted for hub in origin_of(one).unread))
    warnings = [*whole.warnings, *(text for one in counted if is_cut_short(one) for text in one.warnings)]
    origin = replace(origin_of(whole), is_joined=True, unread=unread)
    return replace(whole, scores=(), optimal=False, warnings=tuple(dict.fromkeys(warnings)), _origin=origin)


def _in_order(refs: Iterable[NodeRef]) -> list[NodeRef]:
    by_id = sorted(refs, key=lambda ref: ref.element_id or "")
    return [by_id[i] for i in sort_order(_names(by_id))]


def _names(refs: Sequence[NodeRef]) -> tuple[Any, ...]:
    return tuple(ref.name for ref in refs)


def _element_ids(refs: Sequence[NodeRef]) -> tuple[str, ...]:
    """None unless all have one."""
    ids = tuple(ref.element_id for ref in refs if ref.element_id)
    return ids if len(ids) == len(refs) else ()
