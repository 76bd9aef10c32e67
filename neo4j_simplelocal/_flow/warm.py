"""Compiling the kernels ahead of a run, so that no transaction stays open while the compiler works.

Each kernel has one signature, so one run on a tiny graph compiles them all, or loads them from the cache on disk.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from . import growth
from .cohesion import Gauge
from .proposal import Proposer
from .push import Push, sweep
from .region import Region, Rows
from .sealed import seal, spread
from .solver import Solver


@cache
def warm_up() -> None:
    """Return once every kernel is ready in this process."""
    pair = np.arange(2)
    seeds, nobody = pair[:1], pair[:0]
    one_relationship = Rows(starts=np.arange(3), ids=np.array([1, 0]), weights=np.ones(2))
    region = Region()
    region.reserve(2 * len(region.view.nodes), 0)
    region.add_rows(region.add_nodes(pair), one_relationship, pair)
    view = region.view

    Solver(region, seeds, seeds, nobody, epsilon=1.0, penalty=0.0).advance()
    region.measure(pair)
    region.unheld_in_store(pair)

    growth.firmness(view, pair, pair)
    graph = seal(view, pair, entries=2)
    level = spread(graph, np.ones(2), np.empty(0))
    Gauge(graph, seeds=1).measure(Proposer(graph, level, 1, nobody).propose(1, epsilon=1.0, penalty=0.0))

    Push(region, seeds, damping=0.5, threshold=0.5).advance()
    sweep(view, pair)
