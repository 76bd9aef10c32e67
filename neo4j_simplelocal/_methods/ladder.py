"""The few communities that `explore` shows: the best candidates that are well apart in size."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .candidates import Candidate
from .choice import well_apart, worth_showing
from .judging import judged_in_search
from .proof import improved
from .run import Finding, Run
from .search import Search

RUNGS = 5
PASSES = 3  # Improving can bring two sets close together. Then the better one stays, and another is tried.


def ladder(run: Run, search: Search, answer: Finding, found: Finding) -> list[Finding]:
    """The answer and the other rungs, from small to large. If what was `found` is not the answer, it is a near miss."""
    search.look_further()
    rungs, sizes = [answer], [run.member_count(answer.members)]
    if _fits_between(size := run.member_count(found.members), sizes):
        rungs.append(replace(found, chosen=False))
        sizes.append(size)
    least = run.member_count(search.around.fixed)
    untried = [candidate for candidate in worth_showing(search.candidates) if candidate.size > least]
    for _ in range(PASSES):
        trial, untried = _pick(untried, sizes)
        for other in improved(run, search.around, trial):
            size = run.member_count(other.members)
            if size > least and _fits_between(size, sizes):
                rungs.append(judged_in_search(run, search, replace(other, chosen=False)))
                sizes.append(size)
    return [rungs[i] for i in np.argsort(sizes)]


def around(run: Run, found: Finding, rungs: list[Finding]) -> list[Finding]:
    """`found` among those rungs of another ladder that are well apart from it and nearest, from small to large."""
    size = max(run.member_count(found.members), 1)
    others = [replace(rung, chosen=False) for rung in rungs if well_apart(run.member_count(rung.members), size)]
    others.sort(key=lambda rung: abs(math.log(max(run.member_count(rung.members), 1) / size)))
    return sorted([found, *others[: RUNGS - 1]], key=lambda rung: run.member_count(rung.members))


def _pick(candidates: list[Candidate], sizes: list[int]) -> tuple[list[Candidate], list[Candidate]]:
    """The first candidates that fill a ladder with rungs of these sizes, and the rest."""
    picked, rest = [], []
    for candidate in candidates:
        if len(sizes) < RUNGS and _fits_between(candidate.size, sizes):
            picked.append(candidate)
            sizes = [*sizes, candidate.size]
        else:
            rest.append(candidate)
    return picked, rest


def _fits_between(size: int, sizes: list[int]) -> bool:
    return all(well_apart(size, other) for other in sizes)
