"""SimpleLocal: the best cut near a reference set."""

from __future__ import annotations

from typing import Unpack

import numpy as np

from .._community import Community
from .._errors import SimpleLocalError
from .._flow.jit import Array
from .._flow.solver import Solver
from .._keywords import ImproveKeywords, Nodes
from .._notices import Notice
from .._options import DEFAULT_EPSILON, ImproveOptions
from .._reading.budget import Allowance, Progress
from .._reading.graph import Graph, backend_of
from .._reading.reader import Backend
from .judging import judged_as_asked
from .run import Finding, Run, carrying_warnings, named, running


@carrying_warnings
def improve(
    graph: Graph, reference: Nodes, *, progress: Progress | None = None, **options: Unpack[ImproveKeywords]
) -> Community:
    """The set S that minimises cut(S) / (vol(S ∩ R) − ε·vol(S ∖ R) − penalty·vol(R ∖ S)).

    S holds all of `keep` and none of `exclude`, which may be in R.

    R is `reference` and `keep`, grown by `hops` steps. Give `delta`, for ε = f(R) + δ, or `epsilon`, which is raised
    to f(R) = vol(R) / vol(V ∖ R) if below it; with neither, ε is 0.1. `update="paper"` follows the paper's
    Algorithm 2, which can miss the optimum. A run that reaches `max_reads` or `timeout` warns, and returns the best
    set so far. `progress` is called with the `Work` so far after each round.
    """
    return best_cut(backend_of(graph), reference, ImproveOptions.of(options), progress)[0]


def best_cut(
    backend: Backend,
    reference: Nodes,
    options: ImproveOptions,
    progress: Progress | None,
    allowance: Allowance | None = None,
) -> list[Community]:
    """What `improve` finds, given checked options."""
    if options.delta is not None and options.epsilon is not None:
        raise SimpleLocalError(Notice("delta_and_epsilon"))
    as_in_paper = options.update == "paper"
    if as_in_paper and (options.keep or options.exclude or options.penalty):
        raise SimpleLocalError(Notice("paper_update_with_corrections"))
    names = named(reference, "reference") + options.keep

    with running("improve", backend, options, progress, allowance=allowance) as run:
        given = run.start(names, options.hops)
        cut, volume, _ = run.region.measure(given)
        if volume == 0:
            raise SimpleLocalError(Notice("reference_isolated", cause=run.isolation() or Notice("connect_advice")))
        run.warn_of_isolation()
        members, score = given, cut / volume
        if options.exclude:
            members, score = _without_excluded(run, given, volume, options.penalty)
        run.meter.expanded_volume = known_volume = volume
        with run.stoppable():
            epsilon, known_volume = _epsilon(run, volume, options.delta, options.epsilon)
            run.meter.volume_bound = volume * (1 + 1 / epsilon)
            solver = Solver(run.region, given, run.kept, run.excluded, epsilon, options.penalty)
            if as_in_paper:
                members, score = _follow_paper(run, solver)
            else:
                run.solve(solver)
                members, score = solver.members, solver.score
            run.meter.expanded_volume = solver.expanded_volume
        before = ((len(given), cut / volume),)
        found = judged_as_asked(run, Finding(members, score, optimal=not as_in_paper), known_volume)
        return run.report([found], before, reference=given)


def _without_excluded(run: Run, reference: Array, volume: float, penalty: float) -> tuple[Array, float]:
    """The set with the largest denominator, and its score. If it has none, no set has."""
    members = np.setdiff1d(reference, run.excluded)
    cut, remaining, _ = run.region.measure(members)
    denominator = remaining - penalty * (volume - remaining)
    if denominator <= 1e-9 * remaining:
        remedy = Notice("lower_penalty_advice") if remaining else ""
        raise SimpleLocalError(Notice("too_much_excluded", remedy=remedy))
    return members, cut / denominator


def _epsilon(run: Run, volume: float, delta: float | None, epsilon: float | None) -> tuple[float, float]:
    """ε, and as much of vol(V) as it took to tell."""
    if delta is None and epsilon is None:
        epsilon = DEFAULT_EPSILON
    # Past this much volume f(R) is below ε and R is the smaller side, so the exact total does not matter.
    volume_cap = volume * max(2, 1 + 1 / epsilon) if epsilon else float("inf")
    total = run.reader.total_volume(volume_cap)
    if 2 * volume > total * (1 + 1e-9):
        raise SimpleLocalError(Notice("more_than_half", volume=volume, total=total))
    if epsilon and total >= volume_cap:
        return epsilon, total
    floor = volume / (total - volume)
    return float(max(floor, epsilon or 0) + (delta or 0)), total


def _follow_paper(run: Run, solver: Solver) -> tuple[Array, float]:
    """Algorithm 2: α becomes the plain conductance of each set found, until no set scores below it."""
    members, score = solver.members, solver.score
    alpha: float | None = score
    while alpha:
        solver.fix_alpha(alpha)
        if not run.solve(solver) or solver.score >= alpha * (1 - 1e-11):
            break
        members, score = solver.members, solver.score
        alpha = run.conductance(*run.region.measure(members)[:2])
    return members, score
