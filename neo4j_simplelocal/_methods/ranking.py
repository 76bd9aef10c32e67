"""The members of highest personalised PageRank, for `pagerank` with `limit`.

The push goes on in generations: each takes in the new nodes that are due, which is one round of reading, and then
settles. The threshold follows the score at the last place, so a node is read only if what it would pass to each
neighbour matters beside that score. A hub passes little to each, so it can rank high and still go unread.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._community import in_order, sort_order
from .._errors import SimpleLocalError, warn
from .._flow.jit import Array
from .._flow.push import Push
from .._flow.selection import TIE, highest
from .._notices import Notice
from .._options import PageRankOptions
from .._reading.reader import Description
from .run import NO_NODES, RANKED, Finding, Run

GENERATIONS = 4  # beyond the seeds. More are taken only to find enough members, or for a smaller `tolerance`.
RESOLUTION = 100  # The threshold is the score at the last place, times `tolerance`, times this.
DENSE = 30  # neighbours. A score's error grows with its degree, so from here the threshold falls, down to half.
FIRST_GUESS = 0.3  # of the score at the last place, times `limit`
STEEPEST_FALL = 4  # of that estimate, from one generation to the next
POLISH = 100  # At the end the threshold falls by this, among the nodes that have been read.
WIDENING = 8  # of the search for members among connectors
HUB = 1000  # neighbours. A member that has more is not read just for the result's figures.


class Ranking:
    def __init__(self, run: Run, seeds: Array, options: PageRankOptions, limit: int) -> None:
        self._run, self._seeds, self._tolerance, self._limit = run, seeds, options.tolerance, limit
        self._push = Push(run.region, seeds, options.chosen_damping, threshold=0.0)
        self._places = limit - run.member_count(seeds)  # for others than the seeds
        self._descriptions: dict[int, Description] = {}
        if self._places < 0:
            raise SimpleLocalError(Notice("limit_below_seeds", limit=limit, count=len(seeds)))

    def find(self) -> Finding:
        """A run that has stopped can ask nothing more, so it ranks only the nodes that it has read."""
        push = self._push
        with self._run.stoppable():
            self._settle()
            others = self._with_ties_broken(push.scores)
            unread = self._left_unread(others)
            return Finding(np.union1d(self._seeds, others), judgement=RANKED, ranks=push.scores, unread=unread)
        others = self._with_ties_broken(push.scores * (push.rank > 0))
        return Finding(np.union1d(self._seeds, others), judgement=RANKED, ranks=push.scores)

    def _settle(self) -> None:
        run, push = self._run, self._push
        degrees, tolerance = run.region.view.nodes["degree"][self._seeds], self._tolerance
        unit = degrees.sum() / max(run.region.entries_of(self._seeds), 1) or 1.0  # the mean weight at the seeds
        self._take_generation(1 / len(degrees) / (degrees.max() or 1.0))  # at which every seed is due
        estimate, generations = FIRST_GUESS / self._limit, 0
        while True:
            has_grown = self._take_generation(estimate * tolerance * RESOLUTION / unit / self._density())
            generations += has_grown
            last = self._score_at_last_place()
            is_resolved = not has_grown and last >= estimate * (1 - TIE)
            is_far_enough = generations >= GENERATIONS and tolerance >= PageRankOptions.tolerance
            if (is_resolved or is_far_enough) if last else not push.has_frontier:
                break
            if last or not has_grown:
                estimate = max(last, estimate / STEEPEST_FALL)
        push.threshold /= POLISH
        push.allow_generations(0)
        run.feed(push.advance)

    def _density(self) -> float:
        pushed = np.flatnonzero(self._push.rank)
        return min(max(self._run.region.entries_of(pushed) / len(pushed) / DENSE, 1.0), 2.0)

    def _take_generation(self, threshold: float) -> bool:
        """Tells whether there was one to take."""
        self._push.threshold = float(threshold)
        self._push.allow_generations(1)
        self._run.feed(self._push.advance)
        return not self._push.generations_left

    def _score_at_last_place(self) -> float:
        """0 while too few members are known."""
        scores = self._push.scores
        best = self._best_members(scores) if self._places else self._seeds
        return float(scores[best].min()) if len(best) >= self._places else 0.0

    def _best_members(self, scores: Array) -> Array:
        """As many as there are places, and all that tie with the last."""
        scores = scores.copy()
        scores[self._seeds] = 0.0
        wanted = self._places
        while True:
            candidates = highest(scores, wanted)
            members = candidates[self._are_members(candidates)]
            if len(members) >= self._places or len(candidates) < wanted:
                best: Array = members[highest(scores[members], self._places)]
                return best
            wanted = WIDENING * len(candidates)

    def _with_ties_broken(self, scores: Array) -> Array:
        """The members that get the places, and the connectors that rank above the last of them."""
        best = self._best_members(scores) if self._places else NO_NODES
        if not len(best):
            return best
        is_above = scores > scores[best].min() * (1 + TIE)
        tied = best[~is_above[best]]
        if surplus := max(len(best) - self._places, 0):
            tied = tied[sort_order(self._names(tied))[:-surplus]]
        return np.concatenate([np.flatnonzero(is_above), tied])

    def _are_members(self, nodes: Array) -> Array:
        are_members = np.ones(len(nodes), bool)
        if self._run.holds_connectors:
            held, labels = self._are_held(nodes), set(self._run.options.member_labels or ())
            are_members[held] = self._run.reader.are_members(nodes[held])
            are_members[~held] = [not labels.isdisjoint(node.labels) for node in self._described(nodes[~held])]
        return are_members

    def _names(self, nodes: Array) -> list[Any]:
        if self._are_held(nodes).all():
            return self._run.reader.names(nodes)
        return [node.name for node in self._described(nodes)]

    def _are_held(self, nodes: Array) -> Array:
        held: Array = self._run.region.view.nodes["held"][nodes]
        return held

    def _described(self, nodes: Array) -> list[Description]:
        if new := [node for node in nodes.tolist() if node not in self._descriptions]:
            self._descriptions.update(zip(new, self._run.reader.describe(np.array(new)), strict=True))
        return [self._descriptions[node] for node in nodes.tolist()]

    def _left_unread(self, nodes: Array) -> Array:
        """Read the rows that the result's figures need, and return the hubs. What else is held must not change them."""
        reader = self._run.reader
        unpushed = np.setdiff1d(nodes[self._push.rank[nodes] == 0], self._seeds)
        hubs = np.setdiff1d(unpushed, reader.hold_if_few_neighbours(unpushed, HUB))
        if len(hubs):
            warn(Notice("hubs_unread", hubs=in_order(reader.names(hubs))))
        return hubs
