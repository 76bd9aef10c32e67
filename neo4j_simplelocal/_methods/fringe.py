"""With `via`, who is only beside a set.

A cut takes in whoever has no other place, such as a ring's housemates. But with `via` a tie is evidence, and theirs is
far less than a member's. The *typical* weight inside is that of a member picked by its weight, so that a wide fringe
does not lower it. It is at most the third highest, so that one heavy pair does not raise it.
"""

from __future__ import annotations

import numpy as np

from .._flow.firmness import ties_to
from .._flow.growth import Question, Surroundings
from .._flow.jit import Array
from .._flow.selection import TIE
from .._flow.tuning import TUNING
from .run import Run


def core_of(run: Run, question: Question, members: Array, around: Surroundings) -> Array:
    """The set with those nodes around it that are tied to it as members are, and then without its fringe."""
    ties, outsiders = ties_to(run.region.view, members), np.setdiff1d(around.nodes, question.excluded)
    members = np.union1d(members, outsiders[ties[outsiders] > TUNING.core * _typical(ties[members]) * (1 - TIE)])
    while True:
        inside = ties_to(run.region.view, members)[members]
        least = min(TUNING.fringe * _typical(inside), TUNING.firm_ties * around.background.unit)
        stays = (inside > least * (1 - TIE)) | np.isin(members, question.fixed)
        if stays.all():
            return members
        members = members[stays]


def _typical(inside: Array) -> float:
    return float(min(inside @ (inside / inside.sum()), np.sort(inside)[-3:][0])) if inside.any() else 0.0
