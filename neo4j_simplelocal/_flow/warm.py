"""Compiling the kernels ahead of a run, so that no transaction stays open while the compiler works.

Each kernel has one signature, so one run on a tiny graph compiles them all, or loads them from the cache on disk.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from .firmness import firmness, ties_to
from .growth import OPEN, Question
from .push import Push, sweep
from .region import Region, Rows
from .search import NOT_BEGUN, advance
from .selection import highest
from .solver import Solver
from .tuning import TUNING
from .verdict import assess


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

    ties_to(view, pair)
    firmness(view, pair, pair)
    search, _, _ = advance(view, NOT_BEGUN, seeds, OPEN, Question(seeds, 1, nobody), TUNING)
    assess(view, pair, seeds, search.around.background, 0.0, TUNING)

    highest(np.ones(2), 1)
    Push(region, seeds, damping=0.5, threshold=0.5).advance()
    sweep(view, pair)
