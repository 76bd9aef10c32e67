"""Candidate communities of many sizes, found within a search's surroundings and with no further reads."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._flow.cohesion import Gauge, Shape
from .._flow.growth import TIE
from .._flow.jit import Array
from .._flow.proposal import Proposer
from .._flow.region import entries_between
from .run import NO_NODES, Run
from .surroundings import Surroundings

MARGIN = 2  # A set is judged only in surroundings this many times its size, which hold most nodes that might join it.
LEAST_USUAL = 0.3  # A set whose members have less of their weight inside sets no standard for others.
DELTA, PENALTY = 1.0, 0.25  # of SimpleLocal's objective


class Fit(NamedTuple):
    """For each node, the share of its weight that goes into a set, over the usual share of the set's members."""

    seeds: Array
    kept: Array
    excluded: Array


class Candidate(NamedTuple):
    members: Array
    size: int  # how many of them count towards a size hint
    parts: int  # those that hold a seed
    share: float  # of the known volume
    conductance: float  # cut over volume
    leak: float  # the same as a share of what a set of this volume would have by chance
    gap: float
    significant: bool  # whether a random graph would be unlikely to have so many relationships within any such set
    fit: Fit | None  # if there are kept nodes, or excluded ones in the surroundings


class Scales:
    """The candidates of the surroundings as they are now."""

    def __init__(self, run: Run, around: Surroundings) -> None:
        self._around = around
        self._kept = np.arange(len(around.seeds), len(around.fixed))
        self._excluded = np.flatnonzero(np.isin(around.nodes, run.excluded)) if len(run.excluded) else NO_NODES
        self._proposer = Proposer(around.graph, around.level, len(around.fixed), self._excluded)
        self._gauge = Gauge(around.graph, len(around.seeds))
        self._counted = run.reader.are_members(around.nodes) if run.options["member_labels"] else None

    def series(self, step: float) -> list[Candidate]:
        """At sizes that rise by this factor. There is at least one."""
        around, counts = self._around, []
        count = len(around.fixed) + 2.0
        while count < len(around.nodes) / (1 if around.complete else MARGIN):
            counts.append(int(count))
            count *= step
        series = [self.of_about(count) for count in dict.fromkeys(counts)]
        if around.complete or not series:
            series.append(self._judge(np.delete(np.arange(len(around.nodes)), self._excluded)))
        return series

    def of_about(self, count: int) -> Candidate:
        others = min(max(count - len(self._around.fixed), 0), len(self._around.nodes))
        return self._judge(self._proposer.propose(others, DELTA, PENALTY))

    def _judge(self, proposed: Array) -> Candidate:
        """A part without a seed is dropped, but for its kept nodes."""
        around, shape = self._around, self._gauge.measure(proposed)
        members, fit = shape.members, None
        share = conductance = leak = 0.0
        if shape.volume:
            share = shape.volume / around.known_volume * (1 - TIE)
        if shape.cut:
            conductance = shape.cut / shape.volume
            leak = conductance / (1 - share)
        if len(self._kept) or len(self._excluded):
            inside = np.zeros(len(around.nodes), bool)
            inside[members] = True
            usual = max(1 - conductance, LEAST_USUAL)
            known = np.arange(len(around.seeds)), self._kept, self._excluded
            fit = Fit(*(self._shares_inside(nodes, inside) / usual for nodes in known))
            members = np.concatenate([members, self._kept[~inside[self._kept]]])
        size = len(members) if self._counted is None else int(self._counted[members].sum())
        significant = leak > 0 and self._is_significant(shape, share)
        return Candidate(
            around.nodes[members], size, shape.parts, share, conductance, leak, shape.gap, significant, fit
        )

    def _shares_inside(self, nodes: Array, inside: Array) -> Array:
        graph = self._around.graph
        entries, owners = entries_between(graph.ends[nodes].astype(np.int64), graph.ends[nodes + 1].astype(np.int64))
        ties = np.bincount(owners, graph.weights[entries] * inside[graph.heads[entries]], len(nodes))
        shares: Array = ties / np.where(ties > 0, graph.degrees[nodes], 1.0)
        return shares

    def _is_significant(self, shape: Shape, share: float) -> bool:
        """Chernoff's bound on the chance of one such set, against the number of sets of this size. Both are logs."""
        inner = 1 - shape.cut / shape.volume
        if inner <= share:
            return False
        relationships = shape.volume / self._around.volume * self._around.entries / 2
        surprise = inner * math.log(inner / share) + (1 - inner) * math.log((1 - inner) / (1 - share))
        entropy = -share * math.log(share) - (1 - share) * math.log(1 - share)
        return relationships * surprise > len(shape.members) / share * entropy
