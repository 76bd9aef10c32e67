"""`detectMany`, for the procedures and the jobs: a run for each seed, in turn, with reads shared among them.

A procedure has one transaction, and a warning must be told from those of the next seed, so there are no threads here.
"""

from __future__ import annotations

import math
import time
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .. import _options
from .._community import Community, Work, community_id
from .._errors import SimpleLocalError, warn
from .._methods.detect import communities
from .._methods.many import check_batch
from . import spelling
from .backend import Neo4jBackend
from .database import Unavailable
from .labelling import Labelling

WRITING = (_options.WRITE_LABEL, _options.WRITE_PROPERTY, _options.MERGE)
MOST_NOTES = 20


class Outcome(NamedTuple):
    """It has a community or an error. Its texts are in Cypher's spelling."""

    seed: Any
    community: Community | None
    error: str | None
    warnings: list[str]

    def row(self) -> dict[str, Any]:
        row = {"communityId": None, "nodes": (), "error": self.error, "warnings": self.warnings}
        if self.community is None:
            return row
        found = {"communityId": community_id(self.community.nodes), "nodes": self.community.nodes}
        return row | found | spelling.stats(self.community)


class Allowance:
    """What all the runs together may spend."""

    def __init__(self, max_reads: float = math.inf, timeout: float | None = None) -> None:
        self._reads_left, self._reads_of_run = max_reads, 0
        self._deadline = time.monotonic() + (timeout or math.inf)

    def next_run(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The options, with their budgets cut down to what is left."""
        self._reads_left, self._reads_of_run = self._reads_left - self._reads_of_run, 0
        seconds_left = self._deadline - time.monotonic()
        if self._reads_left <= 0 or seconds_left <= 0:
            spent = "--max-reads" if self._reads_left <= 0 else "--timeout"
            raise SimpleLocalError(f"The job had used up its worker's {spent}. Queue this seed in another job.")
        max_reads = min(options["max_reads"], self._reads_left)
        timeout = min(options["timeout"] or math.inf, seconds_left)
        return {**options, "max_reads": max_reads, "timeout": None if timeout == math.inf else timeout}

    def note(self, work: Work) -> None:
        self._reads_of_run = work.relationships_read


def detect_each(
    backend: Neo4jBackend, seeds: Sequence[Any], given: Mapping[str, Any], allowance: Allowance
) -> list[Outcome]:
    declared = _options.METHODS["detect"]
    options, cache = _options.check(declared, _options.pick(declared, given)), backend.new_cache()
    check_batch(backend, options, cache)

    def outcome(seed: Any) -> Outcome:
        if seed is None:
            return Outcome(seed, None, "The seed is null. Did an OPTIONAL MATCH find nothing?", [])
        with spelling.listening() as caught:
            try:
                (found,) = communities("detect", backend, [seed], allowance.next_run(options), allowance.note, cache)
            except Unavailable:
                raise  # not the seed's fault
            except Exception as error:
                return Outcome(seed, None, spelling.reason(error), spelling.notes(caught))
        return Outcome(seed, found, None, spelling.notes(caught))

    return list(map(outcome, seeds))


def failures(outcomes: Sequence[Outcome]) -> int:
    return sum(outcome.community is None for outcome in outcomes)


def labelling(outcomes: Sequence[Outcome], label: str, options: Mapping[str, Any]) -> Labelling:
    """A write with no community would only take the label off its members, so it is refused."""
    if not outcomes:
        raise SimpleLocalError("There are no seeds, so nothing was written. To take the label off, clear it.")
    if failures(outcomes) == len(outcomes):
        raise SimpleLocalError(f"Every seed failed, so nothing was written. The first: {outcomes[0].error}")
    found = [outcome.community for outcome in outcomes if outcome.community is not None]
    return Labelling.of(found, label, options.get("write_property"), options.get("merge"))


def warn_of(outcomes: Sequence[Outcome], whole_list: str) -> None:
    """Repeat the first of the seeds' errors and warnings as the batch's own. `whole_list` is where all of them are."""
    seeds_by_note: dict[str, list[Any]] = {}
    for outcome in sorted(outcomes, key=lambda one: one.error is None):
        failed = [f"Failed: {outcome.error}"] if outcome.error else []
        for note in failed + outcome.warnings:
            seeds_by_note.setdefault(note, []).append(outcome.seed)
    for note, (first, *others) in list(seeds_by_note.items())[:MOST_NOTES]:
        more = f" and {len(others):,} more" if others else ""
        warn(f"Seed {'null' if first is None else repr(first)}{more}: {note}")
    if len(seeds_by_note) > MOST_NOTES:
        warn(f"There are {len(seeds_by_note) - MOST_NOTES:,} more errors and warnings. {whole_list} has each seed's.")
