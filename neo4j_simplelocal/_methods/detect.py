"""From a few nodes to their community, with nothing to tune."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .._community import Community
from .._flow.jit import Array
from .._options import MAX_READS
from .._reading.budget import Progress
from .._reading.graph import Graph, backend_of
from .._reading.reader import Backend
from . import advice
from .candidates import Candidate
from .ladder import ladder
from .proof import improved_near_size
from .run import Finding, Run, checked, named, running
from .search import Search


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
    cache: Any = None,
) -> list[Community]:
    """What `detect` or `explore` finds, given checked options."""
    names = named(seeds, "seeds")
    with running(method, backend, options, progress, cache) as run:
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
    """The answer, and the searches that its parts came from. Seeds that do not belong together get one each."""
    seeds = search.around.seeds
    groups = [seeds] if run.options["size"] or run.stop else _seed_groups(run, seeds, search.chosen)
    if len(groups) == 1:
        found = improved_near_size(run, search.around, search.chosen)
        return replace(found, optimal=found.optimal and len(found.members) > len(seeds)), [search]
    parts = [_community(run, Search(run, group)) for group in groups]
    members = np.unique(np.concatenate([part.members for part, _ in parts]))
    optimal = all(part.optimal for part, _ in parts)
    return Finding(members, None, optimal), [one for _, searches in parts for one in searches]


def _seed_groups(run: Run, seeds: Array, chosen: Candidate) -> list[Array]:
    """The seeds by the part of the set that they are in."""
    if chosen.parts == 1:
        return [seeds]
    order = np.argsort(chosen.members)
    parts = run.region.measure(chosen.members)[2][order[np.searchsorted(chosen.members, seeds, sorter=order)]]
    return [seeds[parts == part] for part in np.unique(parts)]
