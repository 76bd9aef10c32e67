"""A search from seeds: take in more of the graph until no larger set is likely to be better, and choose."""

from __future__ import annotations

import math

from .._flow.jit import Array
from . import choice
from .candidates import MARGIN, Candidate, Scales
from .run import Run
from .surroundings import Surroundings

LEAST_ENTRIES = 2000  # A few relationships can look tight by luck, so a search goes this far if it can.
MOST_ENTRIES = 400_000  # Unless a size hint needs more, it ends before a round that would pass this,
MOST_ROUNDS = 12  # or after so many round trips: on a long thin graph each adds only a few nodes.
EXPLORE_REACH = 16  # times as far as `detect` goes
STEP = math.sqrt(2)  # between the sizes of candidates
FINE_STEP = math.sqrt(STEP)


class Search:
    def __init__(self, run: Run, seeds: Array) -> None:
        """Searches as far as `detect` does."""
        self._run, self._size = run, run.options["size"]
        around = self.around = Surroundings(run, seeds)
        while (around.entries <= LEAST_ENTRIES or self._short_of_hint()) and not self._spent():
            self._grow()
        while True:
            scales = Scales(run, around)
            self.candidates = scales.series(STEP)
            self.chosen = self._choose()
            goal = self._goal()
            if len(around.nodes) >= goal or self._spent():
                break
            self._grow(goal)
        self.candidates += [scales.of_about(round(count)) for count in self._counts_between_steps()]
        self.chosen = self._choose()

    def look_further(self) -> None:
        """Find larger candidates too, and more of them. `chosen` stays."""
        goal = EXPLORE_REACH * self._goal()
        while len(self.around.nodes) < goal and not self._spent():
            self._grow()
        self.candidates = Scales(self._run, self.around).series(FINE_STEP)

    def _choose(self) -> Candidate:
        return choice.choose(self.candidates, self._size, steered=bool(len(self._run.kept) + len(self._run.excluded)))

    def _goal(self) -> float:
        """How many nodes to take in. A hint settles the scale, but not whether there is a community at all."""
        if self._size:
            return len(self.around.nodes) if any(map(choice.is_community, self.candidates)) else math.inf
        return choice.nodes_to_take_in(self.chosen)

    def _counts_between_steps(self) -> list[float]:
        """Where a better candidate than the chosen one may lie."""
        count = len(self.chosen.members)
        if self._size:  # With connectors among them, it takes more nodes to hold that many members.
            return [self._size * count / max(self.chosen.size, 1)]
        return [count / FINE_STEP, count * FINE_STEP]

    def _short_of_hint(self) -> bool:
        return bool(self._size) and self._run.member_count(self.around.nodes) < MARGIN * self._size

    def _spent(self) -> bool:
        around = self.around
        if around.complete or self._run.stop:
            return True
        if self._short_of_hint():
            return bool(around.rounds >= MOST_ROUNDS + self._size)
        return around.rounds >= MOST_ROUNDS or (around.entries * around.growth > MOST_ENTRIES and around.rounds > 0)

    def _grow(self, goal: float = math.inf) -> None:
        with self._run.stoppable():
            self._run.meter.check_clock()
            self.around.grow(goal)
