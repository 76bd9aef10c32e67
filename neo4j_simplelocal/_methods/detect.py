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
from . import choice
from .run import Finding, Run, checked, named, running
from .scales import Candidate, Scales

MOST_SCALES = 48  # On a long thin graph a scale adds only a few nodes.
EXPLORE_REACH = 8


def detect(
    graph: Graph,
    seeds: Iterable[Any],
    *,
    size: int | None = None,
    member_labels: Iterable[str] | None = None,
    max_reads: int = MAX_READS,
    timeout: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> Community:
    """The community around one node or a few. It holds its seeds, and each of its components holds one.

    `size` is a hint of how many members to expect. With `member_labels`, only nodes that have one are members, and
    the rest of the set is `connectors`. `optimal` says that the set is the exact optimum for the reference set that
    was grown at its scale; the choice of scale is a rule of thumb.
    """
    given = {"size": size, "member_labels": member_labels, "max_reads": max_reads, "timeout": timeout}
    options = checked("detect", given | unknown)
    return communities("detect", backend_of(graph), seeds, options, progress)[0]


def explore(
    graph: Graph,
    seeds: Iterable[Any],
    *,
    size: int | None = None,
    member_labels: Iterable[str] | None = None,
    max_reads: int = MAX_READS,
    timeout: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> list[Community]:
    """The distinct good communities around the seeds, from small to large. The one `detect` returns is `chosen`.

    They share one `work`, which is that of the whole run.
    """
    given = {"size": size, "member_labels": member_labels, "max_reads": max_reads, "timeout": timeout}
    options = checked("explore", given | unknown)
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
        run.warn_of_isolation()
        candidates, chosen = _search(run, start, EXPLORE_REACH if method == "explore" else 1)
        if options["size"] is None:
            chosen = _split_unrelated_seeds(run, start, chosen)
        held = run.region.nodes
        run.meter.expanded_volume = float(held["degree"][held["held"]].sum())
        profile = tuple(sorted({(len(one.members), one.conductance) for one in candidates}))
        shown = choice.noteworthy(candidates, chosen) if method == "explore" else [chosen]
        findings = [Finding(one.members, one.relative_conductance, one.proved, one is chosen) for one in shown]
        return run.report(findings, profile)


def _split_unrelated_seeds(run: Run, seeds: Array, chosen: Candidate) -> Candidate:
    """If the seeds turn out not to belong together, the union of the communities of their groups."""
    groups = choice.seed_groups(run.region, seeds, chosen)
    if len(groups) == 1 or chosen.closed or run.stop:
        return chosen
    parts = [_split_unrelated_seeds(run, group, _search(run, group, 1)[1]) for group in groups]
    members = np.unique(np.concatenate([part.members for part in parts]))
    return replace(chosen, members=members, relative_conductance=None, proved=all(part.proved for part in parts))


def _search(run: Run, seeds: Array, reach: float) -> tuple[list[Candidate], Candidate]:
    """All candidates, and the choice as it stood when `detect` would have stopped."""
    scales, size = Scales(run, seeds), run.options["size"]
    candidates = [scales.candidate() or scales.unimproved()]
    chosen, settled = candidates[0], False
    with run.stoppable():
        for _ in range(MOST_SCALES + (size or 0)):
            if run.stop or candidates[-1].closed:
                break
            run.meter.check_clock()
            if not scales.grow(size):
                break
            if (candidate := scales.candidate()) is not None:
                candidates.append(candidate)
                chosen = chosen if settled else choice.choose(candidates, size)
            nodes = run.member_count(scales.reference) if size else len(scales.reference)
            progress = chosen, nodes, scales.entries, size
            settled = settled or choice.far_enough(*progress)
            if choice.far_enough(*progress, reach):
                break
    return candidates, chosen
