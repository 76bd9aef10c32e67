"""Improving the candidates that are returned, exactly and in the whole graph."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._flow.jit import Array
from .._flow.solver import Solver
from .candidates import DELTA, PENALTY, Candidate
from .choice import well_apart
from .run import Finding, Run
from .search import Search
from .surroundings import Surroundings

MOST_ATTEMPTS = 3
FIRMNESS = (1, 30, 1000)


def improved(run: Run, around: Surroundings, candidates: Sequence[Candidate], firmness: float = 1) -> list[Finding]:
    """SimpleLocal's optimum for each candidate as a reference set. They are solved in step, and share their reads.

    A part with neither a seed nor a kept node is dropped, and what remains is improved in its turn. `firmness`
    multiplies δ and the penalty, and so holds a set closer to its candidate.
    """
    findings = [Finding(one.members) for one in candidates]
    for _ in range(MOST_ATTEMPTS):
        solvers = {}
        for i, finding in enumerate(findings):
            if not finding.optimal:
                cut, volume, _ = run.region.measure(finding.members)
                if cut:
                    solvers[i] = _solver(run, around, finding.members, cut, volume, firmness)
                else:
                    findings[i] = Finding(finding.members, 0.0 if volume else None, optimal=True)
        if not solvers:
            break
        proved = run.solve(*solvers.values())
        for i, solver in solvers.items():
            members = solver.members
            anchored = _anchored(run, members, around.fixed)
            findings[i] = Finding(members, solver.score, proved) if len(anchored) == len(members) else Finding(anchored)
        if not proved:
            break
    return findings


def improved_near_size(run: Run, search: Search) -> Finding:
    """The same for a search's choice. Where weights are very uneven, it takes firmness to keep near a size hint."""
    around, candidate, size = search.around, search.chosen, search.size
    for firmness in FIRMNESS:
        (found,) = improved(run, around, [candidate], firmness)
        if run.stop or not size or well_apart(size, candidate.size):
            break
        if not well_apart(size, run.member_count(found.members)):
            break
    return found


def _solver(run: Run, around: Surroundings, reference: Array, cut: float, volume: float, firmness: float) -> Solver:
    """f(R) is taken from the known volume. That can only raise it, so ε is never below the true f(R)."""
    rest = max(around.known_volume - volume, cut)
    return Solver(
        run.region, reference, around.fixed, run.excluded, firmness * DELTA + volume / rest, firmness * PENALTY
    )


def _anchored(run: Run, members: Array, fixed: Array) -> Array:
    parts = run.region.measure(members)[2]
    return members if parts.max() == 1 else members[np.isin(parts, parts[np.isin(members, fixed)])]
