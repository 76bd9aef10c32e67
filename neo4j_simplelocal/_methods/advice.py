"""Warnings about an answer of `detect` that is not what its user will take it for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._community import NONE, in_order
from .._errors import warn
from .._flow.growth import WALLED_IN, WHOLE
from .._flow.jit import Array
from .._notices import Notice
from .pipeline import Part, well_apart
from .run import Finding, Run


def warn_if_doubtful(run: Run, parts: Sequence[Part], found: Finding, size: int | None) -> None:
    messages = [_no_community(run, parts, found.members), _far_from_size(run, parts[0], size)]
    messages += [Notice("loosely_tied", seeds=_seeds(run, [part])) for part in parts if part.is_loose]
    if any(messages):
        warn(Notice("several", notices=list(filter(None, messages))))


def _no_community(run: Run, parts: Sequence[Part], members: Array) -> Notice | None:
    without = [part for part in parts if part.found.judgement.verdict == NONE]
    if not without or not run.member_count(members):  # A set of connectors alone has its own warning.
        return None
    is_alone = run.member_count(members) == sum(run.member_count(part.question.seeds) for part in parts)
    if is_alone and (why := _why_alone(run, parts)):
        return Notice("seeds_alone", seeds=_seeds(run, parts), why=why)
    return Notice("no_community", seeds=_seeds(run, without))


def _why_alone(run: Run, parts: Sequence[Part]) -> Notice | None:
    if all(not part.search.around.entries for part in parts):
        if run.options.goes_by_things:
            return Notice("alone_without_things")
        return Notice("alone_without_relationships")
    return Notice("alone_behind_hubs") if all(part.search.around.state == WALLED_IN for part in parts) else None


def _far_from_size(run: Run, part: Part, size: int | None) -> Notice | None:
    if size is None or not well_apart(size, found := run.member_count(part.found.members)):
        return None
    around, given = part.search.around, run.member_count(part.question.fixed)
    within_reach = run.member_count(around.nodes)
    if given >= 2 * size:
        cause = Notice("given_are_more")
    elif within_reach < size and around.state == WHOLE:
        cause = Notice("few_connected", count=within_reach)
    elif within_reach < size and around.state == WALLED_IN:
        cause = Notice("walled_in")
    else:
        cause = Notice("no_cut_of_that_size")
    return Notice("far_from_size", found=found, size=size, cause=cause)


def _seeds(run: Run, parts: Sequence[Part]) -> tuple[Any, ...]:
    return in_order([name for part in parts for name in run.reader.names(part.question.seeds)])
