"""From a question to its answer: grow, propose and choose, which are one search, and then prove and judge."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._community import NONE
from .._flow import verdict
from .._flow.choice import NOBODY
from .._flow.growth import OPEN, Question
from .._flow.jit import Array
from .._flow.search import Search
from .._flow.tuning import TUNING
from .judging import held_to_things, judgement_of
from .proof import proved_choice
from .run import NO_NODES, Finding, Run
from .searching import question_of, searched


class Part(NamedTuple):
    """Of an answer: all of it, unless its seeds do not belong together."""

    question: Question
    search: Search
    found: Finding
    is_loose: bool = False  # Its seeds lie beside the set more than in it.


def parts_of_answer(run: Run, question: Question) -> list[Part]:
    """Seeds that do not belong together get a search each. There is no part if the run stops between those."""
    search = searched(run, question)
    groups = _seed_groups(run, question, search)
    if len(groups) == 1:
        return [_not_halved(run, _proved_and_judged(run, question, search))]
    parts = []
    for seeds in groups:
        if run.has_stopped() or not (own := parts_of_answer(run, question_of(run, seeds))):
            return []
        parts += own
    return parts


def answered(run: Run, question: Question) -> Part:
    """All five steps, with the seeds taken to belong together."""
    return _proved_and_judged(run, question, searched(run, question))


def _proved_and_judged(run: Run, question: Question, search: Search) -> Part:
    """Where the search has found no community and no set was asked for, there is nothing to prove.

    But with `via` a set that leaks much may have a core, whose members share more than a coincidence.
    """
    was_asked_for = question.size or len(question.fixed) > question.seed_count
    is_core = run.options.goes_by_things and not question.size
    if search.choice.best == NOBODY or (search.choice.verdict == verdict.NONE and not (was_asked_for or is_core)):
        return Part(question, search, Finding(question.fixed))
    found = proved_choice(run, question, search)

    if run.member_count(found.members) < TUNING.short * question.size and search.around.state == OPEN and not run.stop:
        # Walks from the seeds alone may not reach the far end of a large group.
        start = np.append(question.seeds, np.setdiff1d(found.members, question.fixed))
        anew = searched(run, question_of(run, start, question.size))
        if anew.choice.best != NOBODY:
            search, found = anew, proved_choice(run, question, anew)

    background, evidence = search.around.background, search.choice.evidence
    assessment = verdict.assess(run.region.view, found.members, question.seeds, background, evidence, TUNING)
    assessment = held_to_things(run, found.members, assessment, is_core)
    if assessment.verdict == verdict.NONE and not was_asked_for:
        return Part(question, search, Finding(question.fixed))
    optimal = found.optimal and len(found.members) > question.seed_count
    found = Finding(found.members, found.score, optimal, judgement=judgement_of(assessment))
    return Part(question, search, found, assessment.is_loose)


def well_apart(size: int, other: int) -> bool:
    return size != other and max(size, other) >= 2 * min(size, other)


def _seed_groups(run: Run, question: Question, search: Search) -> list[Array]:
    """The seeds, by the parts of the best candidate. Kept nodes may join those."""
    seeds, best = question.seeds, search.choice.best
    if run.stop or question.size or search.candidates.table["parts"][best] == 1:
        return [seeds]
    members = np.union1d(search.candidates.nodes_of(best), question.fixed)
    part_of_seed = run.region.measure(members)[2][np.searchsorted(members, seeds)]
    return [seeds[part_of_seed == part] for part in np.unique(part_of_seed)]


def _not_halved(run: Run, part: Part) -> Part:
    """One correction is too little evidence to halve an answer, so it then corrects only its own node."""
    question = part.question
    if len(run.kept) + len(run.excluded) != 1 or question.size or run.stop:
        return part
    former = answered(run, Question(question.seeds, question.seed_count, NO_NODES)).found
    size = run.member_count(former.members)
    if run.stop or former.judgement.verdict == NONE or 2 * run.member_count(part.found.members) > size:
        return part
    return answered(run, question._replace(size=size))
