"""The paper's baseline: personalised PageRank by push, and the best cut of a sweep over it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._community import Community
from .._options import MAX_READS
from ..flow._growth import TIE
from ..flow._jit import Array
from ..flow._push import Push, sweep
from ..graphs._reader import Graph, Progress
from ._run import Run, checked, named, running

PROFILE_POINTS = 64


def pagerank(
    graph: Graph,
    seeds: Iterable[Any],
    *,
    damping: float = 0.99,
    tolerance: float = 1e-4,
    max_reads: int = MAX_READS,
    timeout: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> Community:
    """The set of least conductance among those of highest rank over degree. It holds the seeds, and is never `optimal`.

    Each node's rank ends within `tolerance` × its degree of its true personalised PageRank. Degrees are counted in
    units of the mean weight at the seeds, so that scaling all weights changes nothing.
    """
    given = {"damping": damping, "tolerance": tolerance, "max_reads": max_reads, "timeout": timeout}
    options, names = checked("pagerank", given | unknown), named(seeds, "seeds")
    with running("pagerank", graph, options, progress) as run:
        start = run.start(names)
        members, profile = _best_prefix(run, start, ranks(run, start))
        return run.finish(run.community(members, profile=profile))[0]


def ranks(run: Run, seeds: Array) -> Array:
    """Each node's rank, by its number in the region."""
    rows = run.region.view.nodes[seeds]
    volume, entries = float(rows["degree"].sum()), int((rows["last"] - rows["first"]).sum())
    threshold = run.options["tolerance"] * (entries / volume if entries else 0.0)
    push = Push(run.region, seeds, run.options["damping"], threshold)
    with run.stoppable():
        run.feed(push.advance)
    if threshold:
        run.meter.volume_bound = volume + 1 / ((1 - run.options["damping"]) * threshold)
    return push.rank


def _best_prefix(run: Run, seeds: Array, rank: Array) -> tuple[Array, tuple[tuple[int, float], ...]]:
    others = np.setdiff1d(np.flatnonzero(rank), seeds)
    levels = rank[others] / run.region.view.nodes["degree"][others]
    by_level = np.argsort(-levels)
    order, levels = np.concatenate([seeds, others[by_level]]), levels[by_level]
    sizes = len(seeds) + np.flatnonzero(np.append(levels, 0) < np.append(np.inf, levels) * (1 - TIE))
    cuts, volumes = (values[sizes - 1] for values in sweep(run.region.view, order))
    run.meter.expanded_volume = float(volumes[-1])
    total = 2 * volumes[-1]
    with run.stoppable():
        total = run.reader.total_volume(total)
    # The seeds' side must be the smaller one, unless it is a whole component.
    allowed = (volumes > 0) & ((2 * volumes <= total * (1 + TIE)) | ((cuts == 0) & (volumes < total * (1 - TIE))))
    if not allowed.any():
        return order[: sizes[-1] if cuts[-1] == 0 and len(sizes) < 3 else len(seeds)], ()
    sizes, conductances = sizes[allowed], cuts[allowed] / volumes[allowed]
    best = np.flatnonzero(conductances <= conductances.min() * (1 + TIE))[0]
    shown = np.union1d(np.geomspace(1, len(sizes), PROFILE_POINTS).round().astype(int) - 1, [best])
    return order[: sizes[best]], tuple(zip(sizes[shown].tolist(), conductances[shown].tolist(), strict=True))
