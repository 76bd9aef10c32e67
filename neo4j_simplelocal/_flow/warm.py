"""Compiling the kernels ahead of a run, so that no transaction stays open while the compiler works.

Each kernel has one signature, so one run on a tiny graph compiles them all, or loads them from the cache on disk.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from . import growth
from .cohesion import cohesion
from .push import Push, sweep
from .region import Region, Rows
from .solver import Solver


@cache
def warm_up() -> None:
    """Return once every kernel is ready in this process."""
    pair = np.arange(2)
    seeds = pair[:1]
    one_relationship = Rows(starts=np.arange(3), ids=np.array([1, 0]), weights=np.ones(2))
    region = Region()
    region.reserve(2 * len(region.view.nodes), 0)
    region.add_rows(region.add_nodes(pair), one_relationship, pair)
    view = region.view

    Solver(region, seeds, seeds, epsilon=1.0, penalty=0.0).advance()

    rank = growth.spread(view, seeds, np.ones(2, bool), np.empty(0))
    growth.elect(view, seeds, rank, 2, np.inf)
    growth.ties_to(view, seeds)
    growth.extent(view.nodes, pair)
    _, _, components = region.measure(pair)
    cohesion(view, pair, components, np.arange(2))

    Push(region, seeds, damping=0.5, threshold=0.5).advance()
    sweep(view, pair)
