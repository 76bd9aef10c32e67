"""With `via`, the core of a candidate: without those who are in it by coincidence, or only beside it.

A ring's housemates share more with one of its members than chance would, and still far less than its members do. The
*typical* weight inside is that of a member picked by its weight, so that a wide fringe does not lower it.
"""

from __future__ import annotations

import numpy as np

from .._flow.firmness import ties_to
from .._flow.growth import Question, Surroundings
from .._flow.jit import Array
from .._flow.search import Search
from .._flow.selection import TIE
from .._flow.tuning import TUNING
from .coincidence import beyond_coincidence, has_firm_pair
from .run import Run


def core_of(run: Run, question: Question, candidate: Array, search: Search) -> Array:
    """A set with no firm pair, and with no core, stays whole if it is cut off, as the users of one device can be."""
    core = _widened(run, question, _trimmed(run, question, np.sort(candidate), search.around), search.around)
    figures = search.candidates.table[search.choice.best]
    is_cut_off = TUNING.members_per_tie * (figures["entries"] - 2 * figures["inner_pairs"]) <= figures["size"]
    if is_cut_off and len(core) == len(question.fixed) and not has_firm_pair(run.reader.shares(candidate)):
        return candidate
    return core


def _widened(run: Run, question: Question, members: Array, around: Surroundings) -> Array:
    """A few times, the set takes in the nodes around it that are tied to it as members are, and is trimmed again."""
    allowed = np.setdiff1d(around.nodes, question.excluded)
    for _ in range(int(TUNING.widenings)):
        ties = ties_to(run.region.view, members)
        wider = np.union1d(members, allowed[ties[allowed] > TUNING.fringe * _typical(ties[members]) * (1 + TIE)])
        before, members = members, _trimmed(run, question, wider, around) if len(wider) > len(members) else members
        if np.array_equal(members, before):
            break
    return members


def _trimmed(run: Run, question: Question, members: Array, around: Surroundings) -> Array:
    while True:
        is_fixed = np.isin(members, question.fixed)
        stays = beyond_coincidence(run.reader.shares(members), is_fixed)
        if stays.all():
            inside = ties_to(run.region.view, members)[members]
            typical = min(_typical(inside), np.sort(inside)[-3:][0])  # One heavy pair makes nobody a fringe.
            least = min(TUNING.fringe * typical, TUNING.firm_ties * around.background.unit)
            stays = is_fixed | (inside > least * (1 - TIE))
        if stays.all():
            return members
        members = members[stays]


def _typical(inside: Array) -> float:
    return float(inside @ (inside / inside.sum())) if inside.any() else 0.0
