"""The few communities that `explore` shows: the best that are well apart in size."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._flow.growth import Question
from .._flow.search import Search
from .._flow.tuning import TUNING
from .pipeline import answered, well_apart
from .run import Finding, Run
from .searching import searched, tuning_of

RUNGS = 5
MOST_TRIES = 12  # of sizes, for all rungs together


def ladder(run: Run, question: Question, answer: Finding) -> tuple[list[Finding], Search]:
    """The answer and the other rungs from small to large, and the search that they came from.

    Each of the others is what `detect` finds when it is given that rung's own size.
    """
    search = searched(run, question._replace(size=0, reach=TUNING.reach))
    table = search.candidates.table
    costs = search.choice.costs + (tuning_of(run).gap_power - TUNING.rung_gap_power) * np.log(table["gap"])
    untried = table["member_count"][np.argsort(costs.round(8), kind="stable")].astype(np.int64).tolist()
    least = run.member_count(question.fixed)
    rungs, tried = {run.member_count(answer.members): answer}, set[int]()
    while untried and len(rungs) < RUNGS and len(tried) < MOST_TRIES and not run.has_stopped():
        size = untried.pop(0)
        if size <= least or size in tried or not all(well_apart(size, other) for other in rungs):
            continue
        tried.add(size)
        found = answered(run, question._replace(size=size)).found
        if (count := run.member_count(found.members)) == size:
            rungs[size] = replace(found, chosen=False)
        else:
            untried.insert(0, count)
    return [rungs[size] for size in sorted(rungs)], search
