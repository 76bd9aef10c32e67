"""The loop of `detect`: grow, propose and choose, until no larger set is likely to be better.

It is one kernel, which holds no GIL. In memory it takes rows by itself. On a database it returns for each batch of
reads, and is called again with what it returned.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .candidates import CANDIDATE, Candidates, propose
from .choice import NOBODY, Choice, choose, is_far_enough
from .figures import Background
from .growth import OPEN, PAUSED, READY, Question, Surroundings, grow, next_intake
from .jit import Array, long_kernel
from .region import View
from .sealed import seal
from .selection import joined
from .tuning import Tuning
from .verdict import NONE

ROUNDS_PER_CALL = 64  # between two looks at the clock and at Ctrl-C


class Search(NamedTuple):
    around: Surroundings
    candidates: Candidates
    choice: Choice


NOT_BEGUN = Search(
    Surroundings(np.empty(0, np.int64), np.empty(0), 0.0, 0.0, Background(0.0), 0, OPEN),
    Candidates(np.empty(0, CANDIDATE), np.empty(0, np.int64), next_count=2.0),
    Choice(NOBODY, NONE, np.empty(0), 0.0),
)


@long_kernel
def advance(
    view: View, search: Search, intake: Array, state: int, question: Question, tuning: Tuning
) -> tuple[Search, int, Array]:
    """Take in these held nodes, if any, and go on. With a `state` other than OPEN, make the best of what there is.

    Returns the search, and READY at its end, PAUSED with the next intake, or else what `next_intake` lacks.
    """
    around, candidates, choice = search
    for _ in range(ROUNDS_PER_CALL):
        if len(intake) or state != OPEN:
            nodes = joined(around.nodes, intake)
            graph = seal(view, nodes)
            around = grow(graph, nodes, around, state, question, tuning)
            candidates = propose(graph, around, candidates, question, tuning)
            choice = choose(candidates.table, around, question, tuning)
        if is_far_enough(around, candidates.table, choice, question, tuning):
            return Search(around, candidates, choice), READY, intake
        need, intake = next_intake(view, around, tuning)
        if need != READY:
            return Search(around, candidates, choice), need, intake
    return Search(around, candidates, choice), PAUSED, intake
