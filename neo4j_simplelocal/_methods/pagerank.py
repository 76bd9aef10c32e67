"""The paper's baseline: personalised PageRank by push, and the best cut of a sweep over it."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

import numpy as np

from .._community import Community
from .._flow.jit import Array
from .._flow.push import Push, sweep
from .._flow.selection import TIE
from .._keywords import Nodes, PageRankKeywords
from .._options import PageRankOptions
from .._reading.budget import Allowance, Progress
from .._reading.graph import Graph, backend_of
from .._reading.reader import Backend
from .judging import judged_as_asked
from .ranking import Ranking
from .run import Finding, Profile, Run, carrying_warnings, named, running

PROFILE_POINTS = 64
NEAR_CHANCE = 2 / 3  # The best part of a random group leaks about this share of what chance would, or more.


@carrying_warnings
def pagerank(
    graph: Graph, seeds: Nodes, *, progress: Progress | None = None, **options: Unpack[PageRankKeywords]
) -> Community:
    """The set of least conductance among those of highest rank over degree. It holds the seeds, and is never `optimal`.

    With `limit`, it is instead that many members of highest personalised PageRank, and has no verdict.
    Either way, `scores` has each member's PageRank.

    Without `limit`, each node's rank ends within `tolerance` × its degree of its true personalised PageRank.
    Degrees are counted in units of the mean weight at the seeds, so that scaling all weights changes nothing.
    """
    return best_sweep(backend_of(graph), seeds, PageRankOptions.of(options), progress)[0]


def best_sweep(
    backend: Backend,
    seeds: Nodes,
    options: PageRankOptions,
    progress: Progress | None,
    allowance: Allowance | None = None,
) -> list[Community]:
    """What `pagerank` finds, given checked options."""
    names, options = named(seeds, "seeds"), replace(options, damping=options.chosen_damping)
    with running("pagerank", backend, options, progress, allowance=allowance) as run:
        start = run.start(names)
        run.warn_of_isolation()
        if options.limit is not None:
            found = Ranking(run, start, options, options.limit).find()
            run.meter.expanded_volume = run.region.measure(found.measured)[1]
            return run.report([found], ())
        rank = ranks(run, start, options)
        members, profile, known_volume = _best_prefix(run, start, rank)
        return run.report([judged_as_asked(run, Finding(members, ranks=rank), known_volume)], profile)


def ranks(run: Run, seeds: Array, options: PageRankOptions) -> Array:
    """Each node's rank, by its number in the region."""
    volume, entries = float(run.region.view.nodes["degree"][seeds].sum()), run.region.entries_of(seeds)
    threshold = options.tolerance * (entries / volume if entries else 0.0)
    push = Push(run.region, seeds, options.chosen_damping, threshold)
    with run.stoppable():
        run.feed(push.advance)
    if threshold:
        run.meter.volume_bound = volume + 1 / ((1 - options.chosen_damping) * threshold)
    return push.rank


def _best_prefix(run: Run, seeds: Array, rank: Array) -> tuple[Array, Profile, float]:
    """With the profile of the sweep, and as much of vol(V) as it needed."""
    order, sizes = _sweep_order(run, seeds, rank)
    cuts, volumes = sweep(run.region.view, order)
    cuts, volumes = cuts[sizes - 1], volumes[sizes - 1]
    run.meter.expanded_volume = float(volumes[-1])
    total = 2 * volumes[-1]
    with run.stoppable():
        total = run.reader.total_volume(total)

    smaller_side = 2 * volumes <= total * (1 + TIE)
    whole_component = (cuts == 0) & (volumes < total * (1 - TIE))
    allowed = (volumes > 0) & (smaller_side | whole_component)
    conductances = cuts / np.where(cuts > 0, np.minimum(volumes, total - volumes), 1.0)
    larger_side = ~smaller_side & (cuts > 0)
    allowed |= _larger_groups(conductances, volumes, allowed, larger_side)
    if not allowed.any():
        tiny_and_closed = cuts[-1] == 0 and len(sizes) < 3
        return order[: sizes[-1] if tiny_and_closed else len(seeds)], (), total
    sizes, conductances = sizes[allowed], conductances[allowed]
    best = _first_least(conductances)
    shown = np.union1d(np.geomspace(1, len(sizes), PROFILE_POINTS).round().astype(int) - 1, [best])
    return order[: sizes[best]], tuple(zip(sizes[shown].tolist(), conductances[shown].tolist(), strict=True)), total


def _larger_groups(conductances: Array, volumes: Array, smaller_side: Array, larger_side: Array) -> Array:
    """Which prefixes past half of the graph are one group, and not just all that is left beside a small one.

    They cut far better than the best prefix on the smaller side, and that splits them little better than chance.
    """
    conductance, volume = 1.0, 0.0
    if smaller_side.any():
        best = np.flatnonzero(smaller_side)[_first_least(conductances[smaller_side])]
        conductance, volume = conductances[best], volumes[best]
    cuts_far_better = conductances < conductance / 2 * (1 - TIE)
    is_one_group = conductance * volumes >= NEAR_CHANCE * (volumes - volume) * (1 - TIE)
    groups: Array = larger_side & cuts_far_better & is_one_group
    return groups


def _first_least(conductances: Array) -> int:
    return int(np.argmax(conductances <= conductances.min() * (1 + TIE)))


def _sweep_order(run: Run, seeds: Array, rank: Array) -> tuple[Array, Array]:
    """The seeds and then the nodes by falling rank over degree, and the sizes of the prefixes that split no tie."""
    others = np.setdiff1d(np.flatnonzero(rank), seeds)
    levels = rank[others] / run.region.view.nodes["degree"][others]
    by_level = np.argsort(-levels)
    levels = levels[by_level]
    level_after, level_before = np.append(levels, 0), np.append(np.inf, levels)
    sizes = len(seeds) + np.flatnonzero(level_after < level_before * (1 - TIE))
    return np.concatenate([seeds, others[by_level]]), sizes
