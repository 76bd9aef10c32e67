"""Whether `keep` and `exclude` have shrunk an answer. They are evidence of its scale, and evidence can mislead."""

from __future__ import annotations

import math

from .._community import CLEAR
from .choice import MISSED, log_cost, well_apart
from .proof import improved_near_size
from .run import Finding, Run
from .search import STEP, Search


def count(run: Run) -> int:
    return len(run.kept) + len(run.excluded)


def size_without(run: Run, search: Search, found: Finding) -> int | None:
    """The size of the answer with no corrections, if that is at least twice this one's and this one is in doubt.

    Several corrections that lead to a clear community have done what they are for.
    """
    if not count(run) or search.size or run.stop or (count(run) > 1 and found.judgement.verdict == CLEAR):
        return None
    size = run.member_count(found.members)
    if not _has_a_larger_rival(search, size):
        return None
    plain = run.side_run(corrected=False)
    plain_size = plain.member_count(improved_near_size(plain, Search(plain, search.around.seeds, None)).members)
    return plain_size if plain_size > size and well_apart(size, plain_size) and not plain.stop else None


def _has_a_larger_rival(search: Search, size: int) -> bool:
    """A candidate that might have won without the corrections. Most answers have none, and need no second search."""
    most = log_cost(search.chosen, steered=False) + math.log(MISSED)
    return any(one.size >= STEP * size and log_cost(one, steered=False) <= most for one in search.candidates)
