"""Propose: candidates at sizes that rise by a factor, with no further reads.

Each size is proposed once, in the first surroundings that are large enough for it. So a search that goes further has
the same candidates and more, and `size` can give back a set that `explore` has shown.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .cohesion import gap_of, inside_of
from .figures import Figures, figures_of
from .growth import CLOSED, OPEN, Question, Surroundings
from .jit import Array, Records, allocating, record, subroutine
from .proposal import appeal_of, set_of_about
from .sealed import Sealed, ties_within
from .selection import highest, joined, positions_of
from .tuning import Tuning

CANDIDATE = record(
    **dict.fromkeys(Figures.__annotations__, "f8"),
    parts="i8",
    gap="f8",
    disagreement="f8",  # with `keep` and `exclude`, as the log of a factor of its cost
    first="i8",
    last="i8",  # Its nodes are members[first:last].
)
LEAST_USUAL = 0.3  # A set whose members have less of their weight inside sets no standard for others.


class Candidates(NamedTuple):
    """From small to large. Each is those parts of a proposed set that hold a seed."""

    table: Records
    members: Array  # by the region's numbers
    next_count: float  # of nodes beside the fixed ones

    def nodes_of(self, position: int) -> Array:
        return self.members[self.table["first"][position] : self.table["last"][position]]


@subroutine
def figures_in(one: Records) -> Figures:
    counts = one.size, one.member_count, one.cut, one.volume, one.entries, one.inner_pairs
    return Figures(*counts + (one.mean_weight, one.effective_entries, one.dispersion, one.unit_tie))  # noqa: RUF005


@allocating
def propose(graph: Sealed, around: Surroundings, before: Candidates, question: Question, tuning: Tuning) -> Candidates:
    """With those that these surroundings make room for. Where there is no way on, the last is all of them."""
    is_small = len(around.nodes) < tuning.least_nodes or around.entries < tuning.least_entries
    if around.state == OPEN and is_small and around.rounds < tuning.least_rounds:
        return before
    barred = positions_of(around.nodes, question.excluded)
    appeal = appeal_of(graph, around.level, len(question.fixed), barred)
    is_closed = around.state in CLOSED
    room = len(around.nodes) / (1.0 if is_closed else tuning.margin) - len(question.fixed)
    table, members, count = before
    while count < room or is_closed:
        if count < room:
            proposed = set_of_about(graph, appeal, int(count), tuning)
            count = max(count + 1, count * tuning.step)
        else:
            proposed, is_closed = _all_but(barred, len(around.nodes)), False
        candidate, nodes = _candidate(graph, proposed, barred, question, tuning)
        for i in range(len(nodes)):
            nodes[i] = around.nodes[nodes[i]]
        candidate[0].first, candidate[0].last = len(members), len(members) + len(nodes)
        table, members = joined(table, candidate), joined(members, nodes)
    return Candidates(table, members, count)


@allocating
def _all_but(barred: Array, size: int) -> Array:
    is_allowed = np.ones(size)
    for i in barred:
        is_allowed[i] = 0.0
    return highest(is_allowed, size)


@allocating
def _candidate(
    graph: Sealed, proposed: Array, barred: Array, question: Question, tuning: Tuning
) -> tuple[Records, Array]:
    """A table of one, and its nodes in the sealed graph."""
    inside = inside_of(graph, proposed, question.seed_count)
    figures, table = figures_of(graph, inside.members), np.empty(1, CANDIDATE)
    one = table[0]
    one.size, one.member_count, one.cut, one.volume, one.entries, one.inner_pairs = figures[:6]
    one.mean_weight, one.effective_entries, one.dispersion, one.unit_tie = figures[6:]
    one.parts, one.gap = len(inside.part_ends) - 1, gap_of(inside, question.seed_count, int(tuning.mixing_steps))
    is_corrected = len(question.fixed) > question.seed_count or len(barred) > 0
    one.disagreement = _disagreement(graph, inside.members, figures, barred, question, tuning) if is_corrected else 0.0
    return table, inside.members


@allocating
def _disagreement(
    graph: Sealed, members: Array, figures: Figures, barred: Array, question: Question, tuning: Tuning
) -> float:
    """A node's *fit* is the share of its weight that goes into the set, over the usual share of the members."""
    fits, usual = (
        ties_within(graph, members),
        max(1 - figures.cut / figures.volume if figures.cut else 1.0, LEAST_USUAL),
    )
    for i in range(len(fits)):
        fits[i] = fits[i] / graph.nodes[i].degree / usual if fits[i] else 0.0
    kept_count = len(question.fixed) - question.seed_count
    strange_seeds = missed = intruders = 0.0
    for i in range(len(question.fixed)):  # One with no ties to the set counts as 1, and one with a fit of 1/2 as 0.
        strange_seeds += max(1 - 2 * fits[i], 0.0) * (i < question.seed_count)
        missed += max(1 - 2 * fits[i], 0.0) * (i >= question.seed_count)
    for i in barred:
        intruders += min(fits[i], 1.0)
    # A set that errs both ways is more likely ragged than of the wrong scale, so only the worse counts.
    worse = max(math.log(tuning.missed) * missed, math.log(tuning.intruder) * intruders)
    # A seed counts for as much as all kept nodes, or the set would move to where they are at home.
    return worse + math.log(tuning.missed) * kept_count * strange_seeds
