"""From a few nodes to their community, with nothing to tune."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .._community import Community
from .._options import MAX_READS
from .._reading.budget import Allowance, Progress
from .._reading.graph import Graph, backend_of
from .._reading.reader import Backend, Reading
from . import advice
from .ladder import ladder
from .proof import improved_near_size
from .run import Finding, Run, carrying_warnings, checked, named, running
from .search import Search


@carrying_warnings
def detect(
    graph: Graph,
    seeds: Iterable[Any],
    *,
    size: int | None = None,
    keep: Iterable[Any] = (),
    exclude: Iterable[Any] = (),
    member_labels: Iterable[str] | None = None,
    max_reads: int = MAX_READS,
    timeout: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> Community:
    """The community around one node or a few. It warns if it finds none.

    It holds its seeds and `keep`, and none of `exclude`. Those two are also evidence of its scale, as is `size`, a
    hint of how many members to expect. With `member_labels`, only nodes that have one are members, and the rest of
    the set is `connectors`. `optimal` says that the set is the exact optimum for the reference set that was grown at
    its scale; the choice of scale is a rule of thumb.
    """
    given = {"size": size, "member_labels": member_labels, "max_reads": max_reads, "timeout": timeout}
    options = checked("detect", given | {"keep": keep, "exclude": exclude} | unknown)
    return communities("detect", backend_of(graph), seeds, options, progress)[0]


@carrying_warnings
def explore(
    graph: Graph,
    seeds: Iterable[Any],
    *,
    size: int | None = None,
    keep: Iterable[Any] = (),
    exclude: Iterable[Any] = (),
    member_labels: Iterable[str] | None = None,
    max_reads: int = MAX_READS,
    timeout: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> list[Community]:
    """Up to five communities around the seeds, each at least twice the size of the one before.

    The one that `detect` returns is `chosen`. They share one `work`, which is that of the whole run.
    """
    given = {"size": size, "member_labels": member_labels, "max_reads": max_reads, "timeout": timeout}
    options = checked("explore", given | {"keep": keep, "exclude": exclude} | unknown)
    return communities("explore", backend_of(graph), seeds, options, progress)


def communities(
    method: str,
    backend: Backend,
    seeds: Iterable[Any],
    options: dict[str, Any],
    progress: Progress | None,
    reading: Reading | None = None,
    allowance: Allowance | None = None,
) -> list[Community]:
    """What `detect` or `explore` finds, given checked options."""
    names = named(seeds, "seeds")
    with running(method, backend, options, progress, reading, allowance) as run:
        start = run.start(names)
        isolated = run.warn_of_isolation()
        search = Search(run, start)
        found, searches = _community(run, search)
        findings = ladder(run, search, found) if method == "explore" else [found]
        if not isolated:
            advice.warn_if_doubtful(run, searches, found.members)
        held = run.region.nodes
        run.meter.expanded_volume = float(held["degree"][held["held"]].sum())
        profile = tuple(sorted({(len(one.members), one.conductance) for one in search.candidates}))
        return run.report(findings, profile)


def _community(run: Run, search: Search) -> tuple[Finding, list[Search]]:
    """The answer, and the searches that its parts came from."""
    if search.chosen.parts > 1 and not (run.options["size"] or run.stop):
        return _community_of_each_part(run, search)
    return _community_of_one_part(run, search)


def _community_of_one_part(run: Run, search: Search) -> tuple[Finding, list[Search]]:
    found = improved_near_size(run, search.around, search.chosen)
    return replace(found, optimal=found.optimal and len(found.members) > len(search.around.seeds)), [search]


def _community_of_each_part(run: Run, search: Search) -> tuple[Finding, list[Search]]:
    """Seeds that do not belong together get a search each. Once the run has stopped, the parts stay as they are."""
    members = np.sort(search.chosen.members)
    part_of_member = run.region.measure(members)[2]
    seeds = search.around.seeds
    part_of_seed = part_of_member[np.searchsorted(members, seeds)]
    parts = np.unique(part_of_seed)
    if len(parts) == 1:  # Kept nodes join them.
        return _community_of_one_part(run, search)

    findings, searches = [], []
    for done, part in enumerate(parts):
        if run.has_stopped():
            findings.append(Finding(np.union1d(members[np.isin(part_of_member, parts[done:])], run.kept)))
            break
        found, of_part = _community(run, Search(run, seeds[part_of_seed == part]))
        findings.append(found)
        searches += of_part
    union = np.unique(np.concatenate([found.members for found in findings]))
    return Finding(union, None, all(found.optimal for found in findings)), searches
