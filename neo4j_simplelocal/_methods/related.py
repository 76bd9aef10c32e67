"""More like these: the members that are most likely to belong with a few examples.

A personalised PageRank runs from the examples. Each round reads the unread nodes that it reaches most, so a round is a
query. PageRank alone favours nodes of high degree, and those with one lucky tie. So with

    nearness = PageRank / √degree

the first ranking is by that, and twice over each node is scored anew by how it is tied to the examples and the best:

    score = √(nearness / degree) × its weight into those

Counter-examples take up the walk, and start one of their own. PageRank is multiplied by the root of its share of both.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

import numpy as np

from .._community import Community, in_order, sort_order
from .._errors import SimpleLocalError, warn
from .._examples import examples
from .._flow.jit import Array
from .._flow.push import Push
from .._flow.selection import TIE, highest
from .._keywords import Nodes, RelatedKeywords
from .._notices import Notice
from .._options import DAMPING, RelatedOptions
from .._reading.budget import Allowance, Progress
from .._reading.graph import Graph, backend_of
from .._reading.reader import Backend
from .ranking import HUB
from .run import NO_NODES, RANKED, Finding, Run, carrying_warnings, running

ROUNDS = 3  # More are taken only to find enough members,
FARTHEST = 100  # and only among this many times the nodes of a round.
SPARE = 30  # nodes in a round, beside `limit`
PRECISION = 1e-7  # of the push, for each unit of degree
RESCORINGS = 2
UNTIED = 1e-3  # of a node's degree counts as tied to the best, so that those who are not still have an order


@carrying_warnings
def related(
    graph: Graph, seeds: Nodes, *, progress: Progress | None = None, **options: Unpack[RelatedKeywords]
) -> Community:
    """The members most likely to belong with the seeds: at most `limit`, and not the seeds themselves.

    Their `scores` go up to 1 for the best, and `explain` lists them best first. It is a ranking, and has no verdict.
    Its other figures are those of the set with the seeds.

    To weigh the seeds, give a map, a Series or rows of a node and a score. `exclude` takes counter-examples.
    """
    return most_related(backend_of(graph), seeds, RelatedOptions.of(options), progress)[0]


def most_related(
    backend: Backend,
    seeds: Nodes,
    options: RelatedOptions,
    progress: Progress | None,
    allowance: Allowance | None = None,
) -> list[Community]:
    """What `related` finds, given checked options."""
    is_in_memory = backend.settings() is None
    given = examples(seeds, options.seed_weights, lambda name: is_in_memory and backend.has_node(name))
    if not given:
        raise SimpleLocalError(Notice("no_nodes", option="seeds"))
    with running("related", backend, options, progress, allowance=allowance) as run:
        start = run.start(tuple(given))
        names, nodes = run.found
        weights = np.bincount(nodes, [given[name] for name in names])[start]
        if not weights.any():
            raise SimpleLocalError(Notice("weights_all_zero"))
        run.options = replace(options, seed_weights=tuple(weights.tolist()) if np.ptp(weights) else None)
        is_isolated, walk = run.warn_of_isolation(), _Walk(run, start, weights / weights.max(), options.limit)
        with run.stoppable():
            walk.take_surroundings()
        scores = walk.scores()
        others = walk.best(scores)
        count = run.member_count(others)
        if run.stop and not count:
            raise run.stopped_before(run.stop, Notice("its_surroundings"))
        if count < options.limit and not (run.stop or is_isolated):
            warn(Notice("few_related", count=count, limit=options.limit, cause=walk.why_no_more()))
        top = scores[others[run.reader.are_members(others)]].max(initial=0.0) or 1.0
        return run.report(
            [Finding(np.union1d(start, others), judgement=RANKED, ranks=scores / top, examples=start)], ()
        )


class _Walk:
    """It goes by the nodes that it has taken, and never by what else the region holds."""

    def __init__(self, run: Run, seeds: Array, weights: Array, limit: int) -> None:
        self._run, self._region, self._seeds, self._weights, self._limit = run, run.region, seeds, weights, limit
        self._others = self._counter_examples = self._hubs = NO_NODES
        entries = run.region.entries_of(seeds)
        self._most_neighbours = max(HUB, 2 * entries // len(seeds))
        self._threshold = PRECISION * entries / (self._degrees(seeds).sum() or 1.0)
        self._push = Push(run.region, seeds, DAMPING, self._threshold, weights)
        self._settle(self._push, seeds)

    def take_surroundings(self) -> None:
        run, width, rounds = self._run, self._limit + SPARE, 0
        while len(self._others) < FARTHEST * width and (reach := self._reach()).any():
            is_enough = rounds >= ROUNDS and run.member_count(self._others) >= self._limit
            met = run.excluded[reach[run.excluded] > 0]
            reach[run.excluded] = 0.0
            wanted = np.append(met, highest(reach, 0 if is_enough else max(width, len(self._others) // ROUNDS)))
            if not len(wanted):
                break
            held = run.reader.hold_if_few_neighbours(wanted, self._most_neighbours)
            self._hubs = np.append(self._hubs, np.setdiff1d(wanted, held))
            self._counter_examples = np.append(self._counter_examples, np.intersect1d(held, met))
            self._others = np.append(self._others, np.setdiff1d(held, met))
            self._settle(self._push, self._others)
            run.meter.end_round()
            rounds += 1

    def scores(self) -> Array:
        """By node. Only the others that were taken have one."""
        others, scores = self._others, np.zeros(len(self._region.nodes))
        self._run.meter.expanded_volume = float(self._degrees(np.append(self._seeds, others)).sum())
        degrees, (places, heads, weights) = self._degrees(others), self._region.rows_of(others)
        scores[others] = nearness = self._pageranks() / np.sqrt(degrees)
        for _ in range(RESCORINGS):
            counts = np.zeros(len(scores))
            counts[self._above_last_place(scores)], counts[self._seeds] = 1.0, self._weights
            inside = np.bincount(places, weights * counts[heads], len(others)) + UNTIED * degrees
            scores[others] = np.sqrt(nearness) * inside / np.sqrt(degrees)
        return scores

    def best(self, scores: Array) -> Array:
        """The members that get the places, with ties broken by name, and the connectors above the last of them."""
        nodes = self._above_last_place(scores)
        members = nodes[self._run.reader.are_members(nodes)]
        if (surplus := len(members) - self._limit) <= 0:
            return nodes
        tied = members[scores[members] <= scores[members].min() * (1 + TIE)]
        return np.setdiff1d(nodes, tied[sort_order(self._run.reader.names(tied))[-surplus:]])

    def why_no_more(self) -> Notice:
        if self._reach().any():
            return Notice("no_more_nearby", count=len(self._others))
        if len(hubs := np.setdiff1d(self._hubs, self._run.excluded)):
            return Notice("only_through_hubs", hubs=in_order([hub.name for hub in self._run.reader.describe(hubs)]))
        return Notice("no_more_connected")

    def _reach(self) -> Array:
        """By node, how much of the walk has come to each that is yet to be read."""
        reach = self._push.scores[: len(self._region.nodes)]
        reach[np.concatenate([self._seeds, self._others, self._counter_examples, self._hubs])] = 0.0
        return reach

    def _pageranks(self) -> Array:
        """Of the others. A counter-example counts as much as the average seed."""
        ranks: Array = self._push.scores[self._others]
        if not len(self._counter_examples):
            return ranks
        push = Push(self._region, self._counter_examples, DAMPING, self._threshold)
        self._settle(push, np.append(self._counter_examples, self._others))
        against = push.scores[self._others] * len(self._counter_examples) / np.count_nonzero(self._weights)
        lowered: Array = ranks * np.sqrt(ranks / (ranks + against))
        return lowered

    def _above_last_place(self, scores: Array) -> Array:
        """With those that tie for it."""
        members = highest(scores * self._run.reader.are_members(np.arange(len(scores))), self._limit)
        return np.flatnonzero(scores > scores[members].min(initial=np.inf) * (1 - TIE))

    def _settle(self, push: Push, nodes: Array) -> None:
        push.take_in(nodes)
        while push.advance() is not None:  # It needs no rows.
            pass

    def _degrees(self, nodes: Array) -> Array:
        degrees: Array = self._region.view.nodes["degree"][nodes]
        return degrees
