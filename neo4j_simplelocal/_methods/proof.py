"""Prove: each candidate that may be returned becomes a reference set, which is improved exactly in the whole graph."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._flow.candidates import Candidates
from .._flow.growth import Question
from .._flow.jit import Array
from .._flow.search import Search
from .._flow.solver import Solver
from .._flow.tuning import TUNING
from .core import core_of
from .run import Finding, Run

MOST_ATTEMPTS = 3
PROHIBITIVE = 1000.0  # a δ at which no node is worth adding, or a penalty at which none is worth dropping


def proved_choice(run: Run, question: Question, search: Search) -> Finding:
    """The best candidate, improved. With `size`, it is the best of those that come out nearest to that.

    With `via`, the reference set is the candidate's core, and nobody is added to it.
    """
    if question.size:
        return _nearest_in_size(run, question, search)
    reference, delta = _reference(question, search.candidates, search.choice.best), TUNING.delta
    if run.options.goes_by_things:
        reference, delta = core_of(run, question, reference, search), PROHIBITIVE
    return _proved(run, question, search, [reference], delta, TUNING.penalty)[0]


def _nearest_in_size(run: Run, question: Question, search: Search) -> Finding:
    """A set of just that size comes first, since it may be one that `explore` has shown.

    Where weights are uneven, a proof can end far from its reference set. It is then held close to that.
    """

    def distance(count: float) -> float:
        return round(abs(math.log(max(count, 1) / question.size)), 8)

    counts, costs = search.candidates.table["member_count"].tolist(), search.choice.costs.round(8).tolist()
    nearest = sorted(range(len(counts)), key=lambda i: (distance(counts[i]), costs[i]))[: int(TUNING.near_sizes)]
    references = [_reference(question, search.candidates, i) for i in nearest]
    leeway = TUNING.step if run.options.goes_by_things else 2  # There nearly every larger set would shrink to its core.
    for delta, penalty in ((TUNING.delta, TUNING.penalty), (PROHIBITIVE, PROHIBITIVE)):
        findings = _proved(run, question, search, references, delta, penalty)
        distances = [distance(run.member_count(found.members)) for found in findings]
        if run.stop or min(distances) < distance(counts[nearest[0]]) + math.log(leeway):
            break
    ranks = [(away > 0, costs[i] + TUNING.size_pull * away) for i, away in zip(nearest, distances, strict=True)]
    return findings[ranks.index(min(ranks))]


def _reference(question: Question, candidates: Candidates, position: int) -> Array:
    """A candidate with all the kept nodes."""
    nodes = candidates.nodes_of(position)
    return np.union1d(nodes, question.fixed) if len(question.fixed) > question.seed_count else nodes


def _proved(
    run: Run, question: Question, search: Search, references: Sequence[Array], delta: float, penalty: float
) -> list[Finding]:
    """SimpleLocal's optimum for each reference set. They are solved in step, and share their reads.

    A part with neither a seed nor a kept node is dropped, and what remains is improved in its turn. f(R) is taken from
    the known volume. That can only raise it, so ε is never below the true f(R).
    """
    findings = [Finding(nodes) for nodes in references]
    for _ in range(MOST_ATTEMPTS):
        solvers = {}
        for i, finding in enumerate(findings):
            if finding.optimal:
                continue
            cut, volume, _ = run.region.measure(finding.members)
            if cut:
                epsilon = delta + volume / max(search.around.background.volume - volume, cut)
                solvers[i] = Solver(run.region, finding.members, question.fixed, question.excluded, epsilon, penalty)
            else:
                findings[i] = Finding(finding.members, 0.0 if volume else None, optimal=True)
        if not solvers:
            break
        is_proved = run.solve(*solvers.values())
        for i, solver in solvers.items():
            members = solver.members
            anchored = _anchored(run, members, question.fixed)
            is_whole = len(anchored) == len(members)
            findings[i] = Finding(members, solver.score, is_proved) if is_whole else Finding(anchored)
        if not is_proved:
            break
    return findings


def _anchored(run: Run, members: Array, fixed: Array) -> Array:
    parts = run.region.measure(members)[2]
    return members if parts.max() == 1 else members[np.isin(parts, parts[np.isin(members, fixed)])]
