"""From a question to its answer: grow, propose and choose, which are one search, and then prove and judge."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._community import NONE
from .._flow import verdict
from .._flow.choice import NOBODY
from .._flow.firmness import ties_to
from .._flow.growth import OPEN, Question
from .._flow.jit import Array
from .._flow.search import Search
from .._flow.tuning import TUNING
from .judging import assessed, judgement_of
from .proof import proved_choice
from .run import NO_NODES, Finding, Run
from .searching import question_of, searched

LEAST_SIDE = 1 / 5  # of the nodes of a mixture


class Part(NamedTuple):
    """Of an answer: all of it, unless its seeds do not belong together."""

    question: Question
    search: Search
    found: Finding
    is_loose: bool = False  # Its seeds lie beside the set more than in it.
    groups: int = 1  # More than one, if only its seed joins them and nothing tells which it belongs to.


def parts_of_answer(run: Run, question: Question) -> list[Part]:
    """Seeds that do not belong together get a search each. There is no part if the run stops between those."""
    search = searched(run, question)
    groups = _seed_groups(run, question, search)
    if len(groups) == 1:
        return [_not_halved(run, answered(run, question, search))]
    parts = []
    for seeds in groups:
        if run.has_stopped() or not (own := parts_of_answer(run, question_of(run, seeds))):
            return []
        parts += own
    return parts


def answered(run: Run, question: Question, search: Search) -> Part:
    """Where the search has found no community and no set was asked for, there is nothing to prove."""
    was_asked_for = question.size or len(question.fixed) > question.seed_count
    if search.choice.best == NOBODY or (search.choice.verdict == verdict.NONE and not was_asked_for):
        return Part(question, search, Finding(question.fixed))
    found = proved_choice(run, question, search)

    sides = _sides(run, question, search, found.members)
    start = _better_start(run, question, search, found.members, sides)
    if len(start) and not run.stop:
        anew = searched(run, question_of(run, np.append(question.seeds, start), question.size))
        if anew.choice.best != NOBODY:
            search, found = anew, proved_choice(run, question, anew)

    assessment = assessed(run, search, found.members, question.seeds)
    if assessment.is_loose or len(sides) > 1:
        assessment = assessment._replace(verdict=min(assessment.verdict, verdict.WEAK))
    if assessment.verdict == verdict.NONE and not was_asked_for:
        return Part(question, search, Finding(question.fixed))
    optimal = found.optimal and len(found.members) > question.seed_count
    found = Finding(found.members, found.score, optimal, judgement=judgement_of(assessment))
    return Part(question, search, found, assessment.is_loose, max(len(sides), 1))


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


def _sides(run: Run, question: Question, search: Search, members: Array) -> list[Array]:
    """If only a single seed joins several communities, those that it has most weight to, and then the least cut.

    Walks from such a seed go into each of them, so its candidates are mixtures.
    """
    if question.seed_count > 1:
        return []
    rest = members[members != question.fixed[0]]
    piece_of = run.region.measure(rest)[2]
    if not len(rest) or piece_of.max() == 1:
        return []
    large = [rest[piece_of == piece] for piece in np.flatnonzero(np.bincount(piece_of) >= LEAST_SIDE * len(members))]
    sides = [nodes for nodes in large if assessed(run, search, nodes, NO_NODES).evidence > 1]
    if len(sides) < 2:
        return []
    weights, ranks = ties_to(run.region.view, question.seeds), []
    for nodes in sides:
        cut, volume, _ = run.region.measure(nodes)
        ranks.append((round(-weights[nodes].sum() / weights.sum(), 8), round(cut / volume, 8)))
    return [nodes for nodes, rank in zip(sides, ranks, strict=True) if rank == min(ranks)]


def _better_start(run: Run, question: Question, search: Search, members: Array, sides: list[Array]) -> Array:
    """Nodes to search from beside the seeds, if any: their one side, or a set that falls short of `size`."""
    if len(sides) == 1:
        return sides[0]
    falls_short = run.member_count(members) < TUNING.short * question.size and search.around.state == OPEN
    return np.setdiff1d(members, question.fixed) if falls_short else NO_NODES


def _not_halved(run: Run, part: Part) -> Part:
    """One correction is too little evidence to halve an answer, so it then corrects only its own node."""
    question = part.question
    if len(run.kept) + len(run.excluded) != 1 or question.size or run.stop:
        return part
    plain = Question(question.seeds, question.seed_count, NO_NODES)
    former = answered(run, plain, searched(run, plain)).found
    size = run.member_count(former.members)
    if run.stop or former.judgement.verdict == NONE or 2 * run.member_count(part.found.members) > size:
        return part
    sized = question._replace(size=size)
    return answered(run, sized, searched(run, sized))
