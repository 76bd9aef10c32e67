"""Candidate communities of many sizes, found within a search's surroundings and with no further reads."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._flow.cohesion import Gauge
from .._flow.jit import Array
from .._flow.proposal import NEARNESS_POWER, Proposer
from .._flow.region import entries_between
from .._flow.sealed import effective_entries
from .run import NO_NODES, Run
from .surroundings import Surroundings
from .verdict import Figures, is_significant, leak_of, share_of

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
    figures: Figures  # of those parts
    share: float  # of the known volume
    leak: float
    error: float  # the standard error of that, which is large for a set with few relationships or a few heavy ones
    gap: float
    significant: bool
    fit: Fit | None  # if there are kept nodes, or excluded ones in the surroundings

    @property
    def conductance(self) -> float:
        return self.figures.cut / self.figures.volume if self.figures.cut else 0.0


class Scales:
    """The candidates of the surroundings as they are now."""

    def __init__(
        self, run: Run, around: Surroundings, level: Array | None = None, nearness: float = NEARNESS_POWER
    ) -> None:
        """They start from the nodes of highest `level`, which is that of walks from the seeds unless it is given."""
        self._around, self._background, self._region = around, around.background, run.region
        self._kept = np.arange(len(around.seeds), len(around.fixed))
        self._excluded = np.flatnonzero(np.isin(around.nodes, run.excluded)) if len(run.excluded) else NO_NODES
        self._proposer = Proposer(
            around.graph, around.level if level is None else level, len(around.fixed), self._excluded, nearness
        )
        self._gauge = Gauge(around.graph, len(around.seeds))
        self._counted = run.reader.are_members(around.nodes) if run.holds_connectors else None
        self._private = run.private_volumes(around.nodes)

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
        private = float(self._private[members].sum())
        entries = self._region.entries_of(around.nodes[members])
        figures = Figures(
            len(members), self._member_count(members), shape.cut, shape.volume, entries, shape.inner_pairs, private
        )
        error = 1 / math.sqrt(effective_entries(around.graph, members)) if entries else 0.0
        if len(self._kept) or len(self._excluded):
            inside = np.zeros(len(around.nodes), bool)
            inside[members] = True
            usual = max(1 - shape.cut / shape.volume if shape.cut else 1.0, LEAST_USUAL)
            known = np.arange(len(around.seeds)), self._kept, self._excluded
            fit = Fit(*(self._shares_inside(nodes, inside) / usual for nodes in known))
            members = np.concatenate([members, self._kept[~inside[self._kept]]])
        return Candidate(
            members=around.nodes[members],
            size=self._member_count(members),
            parts=shape.parts,
            figures=figures,
            share=share_of(figures, self._background),
            leak=leak_of(figures, self._background),
            error=error,
            gap=shape.gap,
            significant=is_significant(figures, self._background),
            fit=fit,
        )

    def _member_count(self, nodes: Array) -> int:
        return len(nodes) if self._counted is None else int(self._counted[nodes].sum())

    def _shares_inside(self, nodes: Array, inside: Array) -> Array:
        graph = self._around.graph
        entries, owners = entries_between(graph.ends[nodes].astype(np.int64), graph.ends[nodes + 1].astype(np.int64))
        ties = np.bincount(owners, graph.weights[entries] * inside[graph.heads[entries]], len(nodes))
        shares: Array = ties / np.where(ties > 0, graph.degrees[nodes], 1.0)
        return shares
