"""The verdict and the strength of a set that a method returns. They take no reads."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._community import CLEAR, NONE, WEAK
from .._flow.growth import TIE, ties_to
from .._flow.jit import Array
from .._flow.sealed import Sealed, seal
from . import verdict
from .run import Finding, Run
from .search import Search
from .verdict import NO_COMMUNITY, Figures, background_of


class Hold(NamedTuple):
    """That of a set on its seeds. One who has once paid a member of a ring lies beside it more than in it."""

    firmness: float  # the best seed's weight inside over a member's usual weight, up to 1
    is_loose: bool  # each seed has under half of the usual, both as an amount and as a share of its own weight


def judged_in_search(run: Run, search: Search, found: Finding) -> Finding:
    """Against the search's surroundings."""
    figures, background = _measure(run, found.members)[0], search.around.background
    said = verdict.verdict_of(figures, background, search.has_a_clear_set)
    if said == NONE:
        return replace(found, judgement=NO_COMMUNITY)
    said = verdict.by_shared_things(said, figures, run.reader.unit_tie(found.members))
    hold = hold_on(run, search.around.seeds, found.members)
    if said == CLEAR and hold.is_loose:
        said = WEAK
    return replace(found, judgement=verdict.judged(said, figures, background, hold.firmness))


def hold_on(run: Run, seeds: Array, members: Array) -> Hold:
    view, private = run.region.view, run.private_volumes(members) > 0
    own = ties_to(view, members[private])
    inside, degrees = ties_to(view, members[~private]), view.nodes["degree"][: len(own)] - own
    counted = members[run.reader.are_members(members)] if run.holds_connectors else members
    usual_amount, usual_share = inside[counted].mean(), inside[counted].sum() / max(degrees[counted].sum(), 1e-300)
    least = np.minimum(usual_amount, usual_share * degrees[seeds]) / 2
    firmness = min(float(inside[seeds].max() / usual_amount), 1.0) if usual_amount else 1.0
    return Hold(firmness, is_loose=bool((inside[seeds] < least * (1 - TIE)).all()))


def judged_as_asked(run: Run, found: Finding, known_volume: float) -> Finding:
    """For `improve` and `pagerank`, which return the set that was asked for, and never say none.

    What else they have read depends on where the graph is kept, so the weights are judged by the set's own rows.
    """
    figures, graph = _measure(run, found.measured)
    unit_tie = run.reader.unit_tie(found.measured)
    background = background_of(graph, figures.entries, max(known_volume, figures.volume + figures.cut), unit_tie)
    said = verdict.by_shared_things(verdict.verdict_of(figures, background, near_a_clear_set=False), figures, unit_tie)
    said = CLEAR if said == CLEAR else WEAK
    return replace(found, judgement=verdict.judged(said, figures, background))


def _measure(run: Run, members: Array) -> tuple[Figures, Sealed]:
    entries = run.region.entries_of(members)
    graph = seal(run.region.view, members, entries)
    cut, volume = float(graph.leaks.sum()), float(graph.degrees.sum())
    inner_pairs, private = int(graph.ends[-1]) // 2, float(run.private_volumes(members).sum())
    return Figures(len(members), run.member_count(members), cut, volume, entries, inner_pairs, private), graph
