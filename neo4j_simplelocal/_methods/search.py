"""A search from seeds: take in more of the graph until no larger set is likely to be better, and choose."""

from __future__ import annotations

import math

from .._flow.jit import Array
from . import choice, sides
from .candidates import MARGIN, Candidate, Scales
from .run import Run
from .surroundings import Surroundings
from .verdict import SMALL

LEAST_ENTRIES = 2000  # A few relationships can look tight by luck, so a search goes this far if it can.
DOUBTFUL_ENTRIES = 4 * LEAST_ENTRIES  # It goes this far before it settles for a set that chance might have made.
MOST_ENTRIES = 400_000  # Unless a size hint needs more, it ends before a round that would pass this,
MOST_ROUNDS = 12  # or after so many round trips: on a long thin graph each adds only a few nodes.
BARREN_ENTRIES = 32_000  # With nothing significant in sight, it ends before a round that would pass this,
BARREN_NODES = 1000  # once it has so many nodes: in a dense graph, that many entries show too few.
EXPLORE_REACH = 16  # times as far as `detect` goes
EXPLORE_NEARNESS = 0.75  # in place of NEARNESS_POWER: with so much in view, a set has more places to drift to
STEP = math.sqrt(2)  # between the sizes of candidates
FINE_STEP = math.sqrt(STEP)
SIZE_GUESSES = 4  # at how many nodes it takes to hold the members of a size hint


class Search:
    def __init__(self, run: Run, seeds: Array, size: int | None) -> None:
        """Searches as far as `detect` does."""
        self._run, self.size = run, size
        around = self.around = Surroundings(run, seeds, size)
        while (around.entries <= LEAST_ENTRIES or self._short_of_hint()) and not self._spent():
            self._grow()
        while True:
            scales = Scales(run, around)
            self.candidates = scales.series(STEP)
            self.chosen = self._choose()
            goal = self._goal()
            if len(around.nodes) >= goal or self._spent() or self._barren():
                break
            self._grow(goal)
        self._refine(scales)
        self.sides = sides.of_bridge(run, around, self.chosen)
        self._consider(sides.untied(self.sides))

    @property
    def has_a_clear_set(self) -> bool:
        return any(candidate.significant for candidate in self.candidates)

    def look_further(self) -> None:
        """Find larger candidates too, and more of them. `chosen` stays."""
        goal = EXPLORE_REACH * self._goal()
        while len(self.around.nodes) < goal and not self._spent():
            self._grow()
        self.candidates += Scales(self._run, self.around, nearness=EXPLORE_NEARNESS).series(FINE_STEP)

    def _choose(self) -> Candidate:
        return choice.choose(self.candidates, self.around.background, self.size)

    def _goal(self) -> float:
        """How many nodes to take in. A hint settles the scale, but not whether there is a community at all."""
        if not choice.communities_among(self.candidates, self.around.background):
            return math.inf
        if self.size:
            return len(self.around.nodes)
        if not self.has_a_clear_set and self.around.entries <= DOUBTFUL_ENTRIES:
            return math.inf
        return choice.nodes_to_take_in(self.chosen)

    def _refine(self, scales: Scales) -> None:
        """Try sizes between the steps. Walks from all of the chosen set also find members far from the seeds."""
        count = len(self.chosen.members)
        if self.size:
            self._aim_at(self.size, scales)
            self._aim_at(self.size, self._scales_from_chosen())
            return
        self._consider([scales.of_about(round(count * factor)) for factor in (1 / FINE_STEP, FINE_STEP)])
        count, scales = len(self.chosen.members), self._scales_from_chosen()
        self._consider([scales.of_about(round(count * factor)) for factor in (1, FINE_STEP, STEP)])

    def _aim_at(self, size: int, scales: Scales) -> None:
        """With connectors among them, it takes more nodes to hold that many members, and a few guesses at how many."""
        tried: dict[int, Candidate] = {}
        last, count = self.chosen, len(self.chosen.members)
        for _ in range(SIZE_GUESSES):
            count = round(count * size / max(last.size, 1))
            if count in tried:
                break
            last = tried[count] = scales.of_about(count)
        self._consider(list(tried.values()))

    def _scales_from_chosen(self) -> Scales:
        return Scales(self._run, self.around, self.around.level_from(self.chosen.members))

    def _consider(self, candidates: list[Candidate]) -> None:
        self.candidates += candidates
        self.chosen = self._choose()

    def _short_of_hint(self) -> bool:
        return self.size is not None and self._run.member_count(self.around.nodes) < MARGIN * self.size

    def _spent(self) -> bool:
        around = self.around
        if around.complete or self._run.stop:
            return True
        if self.size is not None and self._short_of_hint():
            return around.rounds >= MOST_ROUNDS + self.size
        may_be_a_small_component = len(around.nodes) < SMALL
        too_many_rounds = around.rounds >= MOST_ROUNDS and not may_be_a_small_component
        return too_many_rounds or (around.entries * around.growth > MOST_ENTRIES and around.rounds > 0)

    def _barren(self) -> bool:
        around = self.around
        far_enough = around.entries * around.growth > BARREN_ENTRIES and len(around.nodes) > BARREN_NODES
        return far_enough and not self.has_a_clear_set

    def _grow(self, goal: float = math.inf) -> None:
        with self._run.stoppable():
            self._run.meter.check_clock()
            self.around.grow(goal)
