"""The verdict and the strength of a set that a method returns. They take no reads."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._community import CLEAR, WEAK
from .._flow.growth import TIE, ties_to
from .._flow.jit import Array
from .._flow.sealed import Sealed, seal
from . import verdict
from .run import Finding, Run
from .search import Search
from .verdict import Figures, background_of


def judged_in_search(run: Run, search: Search, found: Finding) -> Finding:
    """Against the search's surroundings."""
    figures, background = _measure(run, found.members)[0], search.around.background
    said = verdict.verdict_of(figures, background, search.has_a_clear_set)
    if said == CLEAR and hangs_on(run, search.around.seeds, found.members):
        said = WEAK
    return replace(found, judgement=verdict.judged(said, figures, background))


def hangs_on(run: Run, seeds: Array, members: Array) -> bool:
    """Whether the seeds lie beside the set more than in it, as one who has once paid a member of a ring does.

    Each has under half of a member's usual weight inside, both as an amount and as a share of its own weight.
    """
    view, private = run.region.view, run.private_volumes(members) > 0
    own = ties_to(view, members[private])
    inside, degrees = ties_to(view, members[~private]), view.nodes["degree"][: len(own)] - own
    counted = members[run.reader.are_members(members)] if run.options["member_labels"] else members
    usual_amount, usual_share = inside[counted].mean(), inside[counted].sum() / max(degrees[counted].sum(), 1e-300)
    least = np.minimum(usual_amount, usual_share * degrees[seeds]) / 2
    return bool((inside[seeds] < least * (1 - TIE)).all())


def judged_as_asked(run: Run, found: Finding, known_volume: float) -> Finding:
    """For `improve` and `pagerank`, which return the set that was asked for, and never say none.

    What else they have read depends on where the graph is kept, so the weights are judged by the set's own rows.
    """
    figures, graph = _measure(run, found.members)
    background = background_of(graph, figures.entries, max(known_volume, figures.volume + figures.cut))
    is_clear = verdict.verdict_of(figures, background, near_a_clear_set=False) == CLEAR
    said = CLEAR if is_clear else WEAK
    return replace(found, judgement=verdict.judged(said, figures, background))


def _measure(run: Run, members: Array) -> tuple[Figures, Sealed]:
    entries = run.region.entries_of(members)
    graph = seal(run.region.view, members, entries)
    cut, volume = float(graph.leaks.sum()), float(graph.degrees.sum())
    inner_pairs, private = int(graph.ends[-1]) // 2, float(run.private_volumes(members).sum())
    return Figures(len(members), run.member_count(members), cut, volume, entries, inner_pairs, private), graph
