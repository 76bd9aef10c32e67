"""The nodes that a search has taken in around its seeds. Each round about doubles them, with one batch of reads.

What is taken in depends only on the seeds' own component. It never depends on what else happens to be held, or on a
degree that one kind of graph knows sooner than another.
"""

from __future__ import annotations

import math

import numpy as np

from .._flow import growth
from .._flow.growth import TIE
from .._flow.jit import Array
from .._flow.sealed import seal, spread
from .run import NO_NODES, Run
from .verdict import background_of

LEAST_INTAKE = 12
POOL = 3  # Degrees are asked for among this many times the nodes that are wanted: those best tied to the rest.
HUB = 500  # A node with this many typical relationships beyond a quarter of the volume so far is not taken in.


class Surroundings:
    """`graph` is numbered like `nodes`: first the seeds, then the kept nodes, then the rest."""

    def __init__(self, run: Run, seeds: Array, size: int | None) -> None:
        self._run, self._most_neighbours = run, HUB + (size or 0)
        self.seeds = seeds
        self.fixed = np.concatenate([seeds, np.setdiff1d(run.kept, seeds)]) if len(run.kept) else seeds
        self.nodes, self.level = NO_NODES, np.empty(0)
        self.entries = self.rounds = 0
        self.growth = 2.0  # to expect of the next round; ties can make it more than double
        self.walled_in = False  # by hubs
        self._take_in(self.fixed)

    @property
    def complete(self) -> bool:
        return self.cut == 0 or self.walled_in

    @property
    def known_volume(self) -> float:
        """The least that the seeds' components can have. It stands in for vol(V), which unrelated data would change."""
        return self.volume + self.cut

    def level_from(self, members: Array) -> Array:
        """That of walks from all of a set, in place of the seeds."""
        sources = np.isin(self.nodes, members) * self.graph.degrees
        return spread(self.graph, sources, spread(self.graph, sources, np.empty(0)))

    def grow(self, goal: float) -> None:
        """Double the nodes, or add as few as half as many again if that reaches `goal`."""
        support = growth.ties_to(self._run.region.view, self.nodes)
        support[self.nodes] = 0.0
        count = len(self.nodes)
        wanted = math.ceil(max(min(goal - count, count), count / 2, LEAST_INTAKE))
        pool_size = POOL * wanted
        while True:
            pool = growth.highest(support, pool_size)
            chosen = self._hold_best(pool, support, wanted)
            if len(chosen) >= wanted or len(pool) < pool_size:
                break
            pool_size *= POOL  # Hubs have crowded out the rest.
        if not len(chosen):
            chosen = self._hold_best_of_the_heavy(pool, support, wanted)
        self.rounds += 1
        self.growth = min(max(1 + len(chosen) / count, 2), 4)
        self.walled_in = not len(chosen)
        self._take_in(chosen)

    def _hold_best(self, pool: Array, support: Array, count: int) -> Array:
        run = self._run
        typical_weight = self.volume / self.entries
        most_degree = (self.volume / 4 + self._most_neighbours * typical_weight) * (1 + TIE)
        run.reader.size_up(pool)
        while True:
            chosen = growth.best_for_degree(run.region.view, pool, support, count, most_degree)
            unheld = chosen[~run.region.view.nodes["held"][chosen]]
            if not len(unheld):
                run.meter.end_round()
                return chosen
            run.reader.tighten_degrees(unheld)

    def _hold_best_of_the_heavy(self, pool: Array, support: Array, count: int) -> Array:
        """A node can have a hub's degree from a few relationships that far outweigh those met so far."""
        no_hubs = self._run.reader.hold_if_few_neighbours(pool, self._most_neighbours)
        self._run.meter.end_round()
        return growth.best_for_degree(self._run.region.view, no_hubs, support, count, math.inf)

    def _take_in(self, new: Array) -> None:
        view = self._run.region.view
        self.entries += self._run.region.entries_of(new)
        self.nodes = np.concatenate([self.nodes, new])
        self.graph = seal(view, self.nodes, self.entries)
        self.volume, self.cut = float(self.graph.degrees.sum()), float(self.graph.leaks.sum())
        self.background = background_of(
            self.graph, self.entries, self.known_volume, self._run.reader.unit_tie(self.nodes)
        )
        sources = np.zeros(len(self.nodes))
        kept = len(self.fixed) - len(self.seeds)
        sources[: len(self.fixed)] = 1 / (1 + kept) ** 2  # More could draw the set away from the seeds.
        sources[: len(self.seeds)] = 1.0
        self.level = spread(self.graph, sources, self.level)
