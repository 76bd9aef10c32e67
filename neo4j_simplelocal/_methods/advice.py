"""Warnings about an answer of `detect` that is not what its user will take it for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from .._community import NONE, WEAK, in_order
from .._errors import warn
from .._flow.jit import Array
from .._notices import Notice
from .._reading.ties import MOST_SHARED
from . import sides
from .choice import well_apart
from .judging import hold_on
from .run import Finding, Run
from .search import Search


class Part(NamedTuple):
    """Of an answer: all of it, unless its seeds do not belong together."""

    search: Search
    found: Finding
    size_without_corrections: int | None  # if they have at least halved it


def warn_if_doubtful(run: Run, parts: Sequence[Part], found: Finding, size: int | None) -> None:
    """A run that stopped early has its own warning."""
    if run.stop:
        return
    messages = [_no_community(run, parts, found.members), _far_from_size(run, parts[0].search, found.members, size)]
    if len(parts) == 1 and found.judgement.verdict != NONE:
        messages += [doubt(run, parts[0]) for doubt in (_on_a_bridge, _beside_the_set, _shrunk_by_corrections)]
    if any(messages):
        warn(Notice("several", notices=list(filter(None, messages))))


def _no_community(run: Run, parts: Sequence[Part], members: Array) -> Notice | None:
    searches = [part.search for part in parts]
    barren = [part.search for part in parts if part.found.judgement.verdict == NONE]
    if not barren or not run.member_count(members):  # A set of connectors alone has its own warning.
        return None
    if run.member_count(members) == sum(run.member_count(search.around.seeds) for search in searches) > 0:
        return Notice("seeds_alone", seeds=_seeds(run, searches), why=_why_alone(run, searches))
    return Notice("no_community", seeds=_seeds(run, barren))


def _on_a_bridge(run: Run, part: Part) -> Notice | None:
    groups = sum(any(candidate.significant for candidate in side) for side in part.search.sides)
    if groups < 2 or not sides.pieces(run, part.found.members, part.search.around.seeds):
        return None
    return Notice("mixture", groups=groups, seeds=_seeds(run, [part.search]))


def _beside_the_set(run: Run, part: Part) -> Notice | None:
    found = part.found
    if found.judgement.verdict != WEAK or not hold_on(run, part.search.around.seeds, found.members).is_loose:
        return None
    return Notice("loosely_tied", seeds=_seeds(run, [part.search]))


def _shrunk_by_corrections(run: Run, part: Part) -> Notice | None:
    if part.size_without_corrections is None:
        return None
    count = run.member_count(part.found.members)
    return Notice("shrunk_by_corrections", former=part.size_without_corrections, count=count)


def _why_alone(run: Run, searches: Sequence[Search]) -> Notice:
    if all(search.around.cut == 0 and len(search.around.nodes) == len(search.around.fixed) for search in searches):
        if run.options.via:
            return Notice("alone_without_things", most=MOST_SHARED)
        return Notice("alone_without_relationships")
    if all(search.around.walled_in for search in searches):
        return Notice("alone_behind_hubs")
    return Notice("alone_advice")


def _far_from_size(run: Run, search: Search, members: Array, size: int | None) -> Notice | None:
    found, around = run.member_count(members), search.around
    if size is None or not well_apart(size, found):
        return None
    within_reach = run.member_count(around.nodes)
    if found > size and well_apart(size, run.member_count(around.fixed)) and len(around.fixed) > size:
        cause = Notice("given_are_more")
    elif not well_apart(size, search.chosen.size):
        cause = Notice("weights_uneven")
    elif found > size:
        cause = Notice("all_or_none")
    elif within_reach < size and around.cut == 0:
        cause = Notice("few_connected", count=within_reach)
    elif within_reach < size and around.walled_in:
        cause = Notice("walled_in")
    elif within_reach < size:
        cause = Notice("few_within_reach", count=within_reach, rounds=around.rounds)
    else:
        cause = Notice("tied_too_weakly")
    return Notice("far_from_size", found=found, size=size, cause=cause)


def _seeds(run: Run, searches: Sequence[Search]) -> tuple[Any, ...]:
    return in_order([name for search in searches for name in run.reader.names(search.around.seeds)])
