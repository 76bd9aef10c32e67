"""Candidate communities around seeds, at growing scales.

At each scale the nodes of highest personalised PageRank are nominated. They then elect, twice over, the nodes best
tied to them, which sheds the seeds' chance acquaintances. SimpleLocal improves the elected set, keeping the seeds.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._flow import growth
from .._flow.cohesion import cohesion
from .._flow.growth import TIE
from .._flow.jit import Array, with_room
from .._flow.solver import Solver
from .run import Run

GROWTH = math.sqrt(2)
ELECTIONS = 2
DELTA = 0.8
PENALTY = 0.1
HORIZON = 8  # vol(V) matters only up to this many times a set's volume, so it never takes a whole scan
MOST_SHARE = 0.62  # of vol(V); a little over half, so that the larger of two camps is still a candidate
HUB = 500  # A node with this many typical relationships beyond a quarter of the set's volume is never elected.


@dataclass(frozen=True)
class Candidate:
    members: Array
    size: int  # how many of them count towards a size hint
    relative_conductance: float | None
    proved: bool
    conductance: float  # cut over volume
    leak: float  # the same as a share of what a set of this volume would have by chance
    joint_gap: float  # its cohesion as one piece
    per_seed_gap: float  # and seed by seed

    @property
    def closed(self) -> bool:
        return self.conductance == 0


class Scales:
    """`grow` moves to the next scale; `candidate` improves the current one."""

    def __init__(self, run: Run, seeds: Array) -> None:
        self._run, self._region, self._seeds = run, run.region, seeds
        self._chosen_before, self._rank = np.zeros(len(run.region.view.nodes), bool), np.empty(0)
        self._chosen_before[seeds] = True
        self._count = 2.0 * len(seeds) + 1
        self.reference = seeds
        self.volume, self.entries = growth.extent(run.region.view.nodes, seeds)

    def grow(self, size: int | None) -> bool:
        """False if there is nothing more to take in. No scale steps over `size`."""
        if size:  # With connectors among them, it takes more nodes to hold that many members.
            size = size * len(self.reference) // max(self._run.member_count(self.reference), 1)
        count = size if size and len(self.reference) < size < self._count else int(self._count)
        limit = self.volume * (0.25 + HUB / max(self.entries, 1)) * (1 + TIE)
        known, former = np.count_nonzero(self._chosen_before), len(self.reference)
        self._rank = support = growth.spread(self._region.view, self._seeds, self._chosen_before, self._rank)
        for _ in range(1 + ELECTIONS):
            self.reference = self._elect(support, count, limit)
            self._chosen_before = with_room(self._chosen_before, len(self._region.view.nodes))
            self._chosen_before[self.reference] = True
            support = growth.ties_to(self._region.view, self.reference)
        self.volume, self.entries = growth.extent(self._region.view.nodes, self.reference)
        elected = len(self.reference)
        self._count = max(min(self._count, elected) * GROWTH, elected + 1)
        return bool(elected > former or np.count_nonzero(self._chosen_before) > known)

    def candidate(self) -> Candidate | None:
        """None if the set is most of the graph, and so no side of a cut."""
        run, reference = self._run, self.reference
        cut, volume, parts = self._region.measure(reference)
        if cut == 0:  # Whole components, each reached from a seed.
            return self._judge(reference, 0.0 if volume else None, True, cut, volume, parts)
        share = self._share(volume)
        if share > MOST_SHARE:
            return None
        for _ in range(3):  # A part without a seed is dropped, and what remains is improved in its turn.
            solver = Solver(self._region, reference, self._seeds, DELTA + share / (1 - share), PENALTY)
            proved, members = run.solve(solver), solver.members
            cut, volume, parts = self._region.measure(members)
            if parts.max() == 1 or (seeded := np.isin(parts, parts[np.isin(members, self._seeds)])).all():
                return self._judge(members, solver.score, proved, cut, volume, parts)
            reference = members[seeded]
        return self._judge(reference, None, False, *self._region.measure(reference))

    def unimproved(self) -> Candidate:
        return self._judge(self.reference, None, False, *self._region.measure(self.reference))

    def _judge(
        self, members: Array, score: float | None, proved: bool, cut: float, volume: float, parts: Array
    ) -> Candidate:
        share = self._share(volume) if volume else 0.0
        conductance = cut / volume if cut else 0.0
        leak = 1.0 if share > MOST_SHARE else conductance / (1 - share)
        gaps = cohesion(self._region.view, members, parts, self._seeds)
        return Candidate(members, self._run.member_count(members), score, proved, conductance, leak, *gaps)

    def _share(self, volume: float) -> float:
        total = HORIZON * volume
        with self._run.stoppable():
            total = max(self._run.reader.total_volume(total), volume)
        return volume / total * (1 - TIE)

    def _elect(self, support: Array, count: int, limit: float) -> Array:
        while True:
            nodes, final = growth.elect(self._region.view, self._seeds, support, count, limit)
            if final:
                return nodes
            self._run.reader.tighten_degrees(nodes)
            self._run.meter.end_round()
