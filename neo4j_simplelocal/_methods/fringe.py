"""With `via`, who is only beside a set.

A cut takes in whoever has no other place, such as a ring's housemates. But with `via` a tie is evidence, and theirs is
far less than a member's. The *typical* weight inside is that of a member picked by its weight, so that a wide fringe
does not lower it. It is at most the third highest, so that one heavy pair does not raise it.
"""

from __future__ import annotations

import numpy as np

from .._flow.firmness import ties_to
from .._flow.growth import Question
from .._flow.jit import Array
from .._flow.selection import TIE
from .._flow.tuning import TUNING
from .run import Run


def core_of(run: Run, question: Question, members: Array, around: Array) -> Array:
    """The set with those nodes around it that are tied to it as members are, and then without its fringe."""
    outsiders = np.setdiff1d(around, question.excluded)
    members = np.union1d(members, outsiders[_have_share(run, outsiders, members, TUNING.core)])
    while True:
        stays = _have_share(run, members, members, TUNING.fringe) | np.isin(members, question.fixed)
        if stays.all():
            return members
        members = members[stays]


def _have_share(run: Run, nodes: Array, members: Array, share: float) -> Array:
    """Whether each of these nodes has some weight into the set, and at least this share of the typical."""
    ties = ties_to(run.region.view, members)
    inside = ties[members]
    typical = min(inside @ (inside / inside.sum()), np.sort(inside)[-3:][0]) if inside.any() else 0.0
    have_it: Array = ties[nodes] > share * typical * (1 - TIE)
    return have_it
