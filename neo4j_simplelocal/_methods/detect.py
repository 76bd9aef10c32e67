"""From a few nodes to their community, with nothing to tune."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

import numpy as np

from .._community import CLEAR, NONE, Community
from .._flow.jit import Array
from .._keywords import DetectKeywords, Nodes
from .._options import DetectOptions
from .._reading.budget import Allowance, Progress
from .._reading.graph import Graph, backend_of
from .._reading.reader import Backend, Reading
from . import advice, corrections
from .advice import Part
from .choice import well_apart
from .judging import judged_in_search
from .ladder import around, ladder
from .proof import improved_near_size
from .run import Finding, Run, carrying_warnings, named, running
from .search import Search
from .verdict import UNDECIDED, of_parts


@carrying_warnings
def detect(
    graph: Graph, seeds: Nodes, *, progress: Progress | None = None, **options: Unpack[DetectKeywords]
) -> Community:
    """The community around one node or a few. Its `verdict` says whether there is one, and it warns if not.

    With `none` the answer is the seeds alone, unless `size` or `keep` asked for a set. So it is with `unknown`, which
    says that a budget ended the search first.

    It holds its seeds and `keep`, and none of `exclude`. Those two are also evidence of its scale, as is `size`, a
    hint of how many members to expect. With `member_labels`, only nodes that have one are members, and the rest of
    the set is `connectors`. With `via`, members are tied by the things that they share, which are then the
    `connectors`: `via=["*"]` takes the seeds' kind for members and every other node for a thing. `min_ties` leaves out
    pairs with fewer shared things and direct relationships. `skip_missing` goes on without seeds that the graph lacks.

    `optimal` says that the set is the exact optimum for the reference set that was grown at its scale. It says nothing
    of whether the community is real, and the choice of scale is a rule of thumb.
    """
    return communities("detect", backend_of(graph), seeds, DetectOptions.of(options), progress)[0]


@carrying_warnings
def explore(
    graph: Graph, seeds: Nodes, *, progress: Progress | None = None, **options: Unpack[DetectKeywords]
) -> list[Community]:
    """Up to five communities around the seeds, each at least twice the size of the one before.

    The one that `detect` returns is `chosen`. They share one `work`, which is that of the whole run. Where there is no
    community, the nearest miss is among the others.
    """
    return communities("explore", backend_of(graph), seeds, DetectOptions.of(options), progress)


def communities(
    method: str,
    backend: Backend,
    seeds: Nodes,
    options: DetectOptions,
    progress: Progress | None,
    reading: Reading | None = None,
    allowance: Allowance | None = None,
) -> list[Community]:
    """What `detect` or `explore` finds, given checked options."""
    names = named(seeds, "seeds")
    with running(method, backend, options, progress, reading, allowance) as run:
        start = run.start(names)
        isolated = run.warn_of_isolation()
        search = Search(run, start, options.size)
        found, parts = _community(run, search)
        unhinted = _scales_without_size(run.side_run(), start, found) if search.size and not run.stop else None
        if unhinted is not None:
            found, parts = _scale_of_that_size(run, *unhinted, options.size) or (found, parts)
        if not isolated:
            advice.warn_if_doubtful(run, parts, found, options.size)
        answer = _standing(run, start, found, options.size)
        findings = [answer]
        if method == "explore" and answer.judgement != UNDECIDED:
            findings = ladder(run, search, answer, found) if unhinted is None else around(run, found, unhinted[1])
        held = run.region.nodes
        run.meter.expanded_volume = float(held["degree"][held["held"]].sum())
        profile = tuple(sorted({(len(one.members), one.conductance) for one in search.candidates}))
        return run.report(findings, profile)


def _standing(run: Run, seeds: Array, found: Finding, size: int | None) -> Finding:
    """As much of what was found as the run stands behind.

    A search goes on past a weak set to see if there is a better one. So if it was stopped, only a clear set counts.
    """
    if run.stop and found.judgement.verdict != CLEAR:
        return run.undecided()
    was_asked_for = size or len(run.kept)
    return Finding(seeds) if found.judgement.verdict == NONE and not was_asked_for else found


def _scales_without_size(run: Run, seeds: Array, found: Finding) -> tuple[Search, list[Finding]]:
    """The sets that `explore` finds with no hint, and so with more of the graph in view. `size` can ask for each."""
    search = Search(run, seeds, None)
    unhinted, _ = _community(run, search)
    is_barren = found.judgement.verdict == unhinted.judgement.verdict == NONE  # which is not worth looking further
    rungs = [] if run.stop or is_barren else ladder(run, search, unhinted, unhinted)
    return search, [] if run.stop else rungs


def _scale_of_that_size(
    run: Run, search: Search, rungs: list[Finding], size: int | None
) -> tuple[Finding, list[Part]] | None:
    for rung in rungs:
        if run.member_count(rung.members) == size:
            return replace(rung, chosen=True), [Part(search, rung, None)]
    return None


def _community(run: Run, search: Search) -> tuple[Finding, list[Part]]:
    """The answer, and its parts with the searches that they came from."""
    if search.chosen.parts > 1 and not (search.size or run.stop):
        return _community_of_each_part(run, search)
    return _community_of_one_part(run, search)


def _community_of_one_part(run: Run, search: Search) -> tuple[Finding, list[Part]]:
    """One correction is too little evidence to halve an answer, so it then corrects only its own node."""
    found = _proved(run, search)
    former_size = corrections.size_without(run, search, found)
    if former_size and corrections.count(run) == 1:
        search = Search(run, search.around.seeds, former_size)
        found = _proved(run, search)
        if not well_apart(run.member_count(found.members), former_size):
            former_size = None
    return found, [Part(search, found, former_size)]


def _proved(run: Run, search: Search) -> Finding:
    found = judged_in_search(run, search, improved_near_size(run, search))
    return replace(found, optimal=found.optimal and len(found.members) > len(search.around.seeds))


def _community_of_each_part(run: Run, search: Search) -> tuple[Finding, list[Part]]:
    """Seeds that do not belong together get a search each. A part with no community brings only its seeds."""
    members = np.sort(search.chosen.members)
    part_of_member = run.region.measure(members)[2]
    seeds = search.around.seeds
    part_of_seed = part_of_member[np.searchsorted(members, seeds)]
    parts = np.unique(part_of_seed)
    if len(parts) == 1:  # Kept nodes join them.
        return _community_of_one_part(run, search)

    findings, searched = list[Finding](), list[Part]()
    for part in parts:
        if run.has_stopped():
            return run.undecided(), searched
        own_search = Search(run, seeds[part_of_seed == part], None)
        found, of_part = _community(run, own_search)
        findings.append(Finding(own_search.around.fixed) if found.judgement.verdict == NONE else found)
        searched += of_part
    union = np.unique(np.concatenate([found.members for found in findings]))
    optimal = all(found.optimal for found in findings)
    judgement = of_parts([found.judgement for found in findings])
    return Finding(union, optimal=optimal, judgement=judgement), searched
