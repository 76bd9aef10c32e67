"""Warnings about an answer of `detect` that is not what its user will take it for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._community import NONE, WEAK, in_order
from .._errors import listing, warn
from .._flow.jit import Array
from .._reading.ties import MOST_SHARED
from . import sides
from .choice import well_apart
from .judging import hold_on
from .run import Finding, Run
from .search import Search

HUBS = "every way on leads through a hub, which is not taken in"


class Part(NamedTuple):
    """Of an answer: all of it, unless its seeds do not belong together."""

    search: Search
    found: Finding
    size_without_corrections: int | None  # if they have at least halved it


def warn_if_doubtful(run: Run, parts: Sequence[Part], found: Finding) -> None:
    """A run that stopped early has its own warning."""
    if run.stop:
        return
    messages = [_no_community(run, parts, found.members), _far_from_size(run, parts[0].search, found.members)]
    if len(parts) == 1 and found.judgement.verdict != NONE:
        messages += [doubt(run, parts[0]) for doubt in (_on_a_bridge, _beside_the_set, _shrunk_by_corrections)]
    if any(messages):
        warn(" ".join(filter(None, messages)))


def _no_community(run: Run, parts: Sequence[Part], members: Array) -> str:
    searches = [part.search for part in parts]
    barren = [part.search for part in parts if part.found.judgement.verdict == NONE]
    if not barren or not run.member_count(members):  # A set of connectors alone has its own warning.
        return ""
    if run.member_count(members) == sum(run.member_count(search.around.seeds) for search in searches) > 0:
        why = _why_alone(run, searches)
        return f"Found no community around {_seeds(run, searches)}: the answer is the seeds alone{why}"
    return (
        f"Found no community around {_seeds(run, barren)}: no set nearby holds together better than by chance. "
        "Try known members in `keep`, or narrow the graph by `max_degree`, `relationship_types` or a filter."
    )


def _on_a_bridge(run: Run, part: Part) -> str:
    groups = sum(any(candidate.significant for candidate in side) for side in part.search.sides)
    if groups < 2 or not sides.pieces(run, part.found.members, part.search.around.seeds):
        return ""
    return (
        f"The answer is a mixture of {groups} groups that only {_seeds(run, [part.search])} joins. "
        "To get one of them, start from another of its members."
    )


def _beside_the_set(run: Run, part: Part) -> str:
    found = part.found
    if found.judgement.verdict != WEAK or not hold_on(run, part.search.around.seeds, found.members).is_loose:
        return ""
    return (
        f"The set is only loosely tied to {_seeds(run, [part.search])}, which may lie beside a community and not in "
        "it. To judge the rest, start from one of the other members."
    )


def _shrunk_by_corrections(run: Run, part: Part) -> str:
    if part.size_without_corrections is None:
        return ""
    return (
        "Taking `keep` and `exclude` as evidence of the scale shrank the answer from "
        f"{part.size_without_corrections:,} members to {run.member_count(part.found.members):,}. "
        f"To correct only those nodes, give a `size` of {part.size_without_corrections}."
    )


def _why_alone(run: Run, searches: Sequence[Search]) -> str:
    if all(search.around.cut == 0 and len(search.around.nodes) == len(search.around.fixed) for search in searches):
        if run.options["via"]:
            return (
                ", as nothing ties them to another member. A thing counts only if it has at most "
                f"{MOST_SHARED} relationships, or `max_degree` if that is given."
            )
        return ", as no relationship leads to another node. Choose other seeds."
    if all(search.around.walled_in for search in searches):
        return f", as {HUBS}. To take one in, name it in `keep`."
    return ". Try `explore`, a `size`, or known members in `keep`."


def _far_from_size(run: Run, search: Search, members: Array) -> str:
    size, found, around = run.options["size"], run.member_count(members), search.around
    if size is None or not well_apart(size, found):
        return ""
    within_reach = run.member_count(around.nodes)
    if found > size and well_apart(size, run.member_count(around.fixed)) and len(around.fixed) > size:
        cause = "the seeds and `keep` are already more"
    elif not well_apart(size, search.chosen.size):
        cause = "the weights are so uneven that a set of that size has no cut worth the name"
    elif found > size:
        cause = "many nodes are tied to it equally well, so they come all or none"
    elif within_reach < size and around.cut == 0:
        cause = f"only {within_reach:,} are connected to the seeds"
    elif within_reach < size and around.walled_in:
        cause = HUBS
    elif within_reach < size:
        cause = f"only {within_reach:,} lie within {around.rounds:,} steps"
    else:
        cause = "the nodes around it are tied too weakly to it, or only through nodes that do not belong"
    return f"The answer's size is {found:,}, far from `size` ({size:,}): {cause}."


def _seeds(run: Run, searches: Sequence[Search]) -> str:
    return listing(in_order([name for search in searches for name in run.reader.names(search.around.seeds)]))
