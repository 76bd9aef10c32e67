"""From a few nodes to their community, with nothing to tune."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack

import numpy as np

from .._community import CLEAR, NONE, Community, Scales
from .._flow.search import Search
from .._keywords import DetectKeywords, Nodes
from .._options import DetectOptions
from .._reading.budget import Allowance, Progress
from .._reading.graph import Graph, backend_of
from .._reading.reader import Backend, Reading
from . import advice
from .judging import of_parts
from .ladder import ladder
from .pipeline import Part, parts_of_answer
from .run import UNDECIDED, Finding, Profile, Run, carrying_warnings, named, running
from .searching import question_of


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
    `connectors`: `via=["*"]` takes the seeds' kind for members and every other node for a thing. `through` names
    nodes that stand between members and things, and `via_properties` makes things of the members' own values.
    `min_ties` leaves out pairs with fewer shared things and direct relationships. `skip_missing` goes on without seeds
    that the graph lacks.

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
    return Scales(communities("explore", backend_of(graph), seeds, DetectOptions.of(options), progress))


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
        question = question_of(run, run.start(names), options.size)
        isolated = run.warn_of_isolation()
        parts = parts_of_answer(run, question)
        answer = _answer(run, parts)
        if not (isolated or run.stop):
            advice.warn_if_doubtful(run, parts, answer, options.size)
        findings, searches = [answer], [part.search for part in parts]
        if method == "explore" and answer.judgement != UNDECIDED:
            findings, searches[0] = ladder(run, question, answer)
        run.meter.expanded_volume = sum(search.around.volume for search in searches)
        return run.report(findings, _profile(searches[0]) if searches else ())


def _answer(run: Run, parts: Sequence[Part]) -> Finding:
    """As much of what was found as the run stands behind. A part with no community brings only its seeds.

    A search goes on past a weak set to see if there is a better one. So if it was stopped, only a clear set counts.
    """
    findings = [part.found for part in parts]
    if run.stop and {found.judgement.verdict for found in findings} != {CLEAR}:
        return run.undecided()
    if len(parts) == 1:
        return findings[0]
    sets = [part.question.fixed if part.found.judgement.verdict == NONE else part.found.members for part in parts]
    optimal = all(found.optimal and found.judgement.verdict != NONE for found in findings)
    judgement = of_parts([found.judgement for found in findings])
    return Finding(np.unique(np.concatenate(sets)), optimal=optimal, judgement=judgement)


def _profile(search: Search) -> Profile:
    rows = search.candidates.table[["size", "cut", "volume"]].tolist()
    return tuple(sorted({(int(size), cut / volume if cut else 0.0) for size, cut, volume in rows}))
