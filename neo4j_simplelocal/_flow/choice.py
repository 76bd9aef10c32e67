"""Choose: which candidate is the community, and whether to look for a better one.

A good community is hard to leave and quick to cross. Conductance measures only the first, and keeps falling as
unrelated groups are lumped together. Dividing by the cohesion inside makes such a lump pay for its bottleneck:

    cost = (leak + error + leak_floor) / gap^gap_power

The error is half of the leak's standard error, since a handful of nodes is always quick to cross and can be hard to
leave by luck. The least cost wins among the candidates of the highest rank:

    3   a part of its own: significant, meshed, or sharing much, as `verdict` defines those
    2   an *island*, which is all that can be reached but for hubs; or where there is none, a set that is cut off
    1   any other set that holds together
    0   the rest

So a tree comes back whole, though each of its branches is cut off. With `keep` or `exclude` an island ranks with its
parts, so that those can lead from one to the other.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .candidates import figures_in
from .figures import Background, Figures, leak_of
from .growth import CLOSED, OPEN, Question, Surroundings
from .jit import Array, Records, allocating, subroutine
from .selection import TIE
from .tuning import Tuning
from .verdict import CLEAR, NONE, evidence_of, has_enough_members, is_meshed, is_most, shares_much, verdict_of

NOBODY = -1


class Choice(NamedTuple):
    best: int  # its position in the table; NOBODY while there is no candidate
    verdict: int
    costs: Array  # the log of each candidate's
    evidence: float  # the most that any candidate has


@allocating
def choose(table: Records, around: Surroundings, question: Question, tuning: Tuning) -> Choice:
    background, evidence = around.background, 0.0
    for candidate in table:
        evidence = max(evidence, evidence_of(figures_in(candidate), background))
    island = len(table) - 1 if around.state in CLOSED else NOBODY
    if island != NOBODY and verdict_of(figures_in(table[island]), background, evidence, tuning) == NONE:
        island = NOBODY
    is_corrected = len(question.fixed) > question.seed_count or len(question.excluded) > 0

    best, best_rank, best_verdict, costs = NOBODY, -1, NONE, np.empty(len(table))
    for i in range(len(table)):
        figures = figures_in(table[i])
        is_small_island = i == island and figures.size <= tuning.small
        leak = tuning.leak_floor if is_small_island else _doubted_leak(figures, background, tuning)
        costs[i] = math.log((leak + tuning.leak_floor) / table[i].gap ** tuning.gap_power) + table[i].disagreement
        verdict = verdict_of(figures, background, evidence, tuning)
        if verdict == NONE:
            rank = 0
        elif i == island:
            rank = 3 if is_corrected else 2
        elif _is_a_part(figures, background, tuning):
            rank = 3
        else:
            rank = 2 if verdict == CLEAR and island == NOBODY else 1
        if rank > best_rank or (rank == best_rank and costs[i] < costs[best] - TIE):
            best, best_rank, best_verdict = i, rank, verdict
    return Choice(best, best_verdict, costs, evidence)


@subroutine
def _is_a_part(figures: Figures, background: Background, tuning: Tuning) -> bool:
    is_knit = is_meshed(figures, background, tuning) or shares_much(figures, tuning)
    is_knit = is_knit and not is_most(figures, background, tuning)
    return (is_knit or evidence_of(figures, background) > 1) and has_enough_members(figures, tuning)


@subroutine
def _doubted_leak(figures: Figures, background: Background, tuning: Tuning) -> float:
    leak = max(leak_of(figures, background), 1.0 * is_most(figures, background, tuning))
    return leak + 1 / math.sqrt(figures.effective_entries) / 2


@subroutine
def is_far_enough(around: Surroundings, table: Records, choice: Choice, question: Question, tuning: Tuning) -> bool:
    """A search goes a few times past its best candidate, and further if that leaks much.

    Until one is significant it goes on regardless, for the rest of an island or for a large group that leaks much. A
    `size` settles the scale, but not whether there is a community, so it only ever makes a search go further.
    """
    count = len(around.nodes)
    if around.state != OPEN or not len(table):
        return around.state != OPEN
    is_spent = around.entries > tuning.most_entries or around.rounds > tuning.most_rounds
    if table[-1].member_count < question.size * tuning.step:
        return is_spent and count > tuning.reach * question.size
    goal = max(tuning.enough_nodes, tuning.enough_degrees * around.entries / count)
    if choice.evidence > 1 or (choice.verdict != NONE and around.entries > tuning.enough_entries):
        best = figures_in(table[choice.best])
        leak = _doubted_leak(best, around.background, tuning)
        goal = best.size * tuning.patience / (1 - leak) ** 2 * (1 + TIE) if leak < 1 else math.inf
    return is_spent or count >= goal * question.reach
