"""`detectMany` as procedures and jobs give it: a row for each seed, and one label for them all."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from .._community import Community, community_id, is_unknown, keys_of, origin_of, why_cut_short
from .._errors import SimpleLocalError, warn
from .._methods.batch import engine
from .._methods.batch.executors import ThisThread
from .._methods.batch.tasks import Outcome, Question
from .._neo4j.definition import Definition
from .._neo4j.write.labelling import Labelling
from .._reading.reader import Backend
from . import spelling

MOST_NOTES = 20
NULL_SEED = Outcome(SimpleLocalError("The seed is null. Did an OPTIONAL MATCH find nothing?"))


def detect_each(backend: Backend, seeds: Sequence[Any], question: Question) -> list[Outcome]:
    seed_sets = [[seed] for seed in seeds if seed is not None]
    outcomes = iter(list(engine.outcomes(backend, seed_sets, question, ThisThread())))
    return [NULL_SEED if seed is None else next(outcomes) for seed in seeds]


def row(outcome: Outcome) -> dict[str, Any]:
    found, warnings = outcome.result, spelling.notes(outcome.warnings)
    if not isinstance(found, Community):
        return {"communityId": None, "nodes": (), "error": spelling.reason(found), "warnings": warnings}
    named = {"communityId": community_id(keys_of(found)), "nodes": found.nodes, "error": None, "warnings": warnings}
    return named | spelling.stats(found) | {"scores": found.scores}


def failure(outcome: Outcome) -> str | None:
    """Why a seed counts as failed, if it does: its run ended with an error, or before it could tell."""
    if not isinstance(outcome.result, Community):
        return str(outcome.result)
    return why_cut_short(outcome.result) if is_unknown(outcome.result) else None


def communities(outcomes: Sequence[Outcome]) -> list[Community]:
    """The results of the seeds that did not fail."""
    results = (outcome.result for outcome in outcomes)
    return [result for result in results if isinstance(result, Community) and not is_unknown(result)]


def failed_count(outcomes: Sequence[Outcome]) -> int:
    return len(outcomes) - len(communities(outcomes))


def labelling(
    graph: Definition, seeds: Sequence[Any], outcomes: Sequence[Outcome], options: Mapping[str, Any]
) -> Labelling:
    """A call that has no community to write fails, since its caller may never look at a warning."""
    if not outcomes:
        raise SimpleLocalError("There are no seeds, so nothing was written. To take the label off, clear it.")
    refuse_if_all_failed(outcomes, "nothing was written")
    failures = [(seed, cause) for seed, cause in zip(seeds, map(failure, outcomes), strict=True) if cause]
    return Labelling.of_batch(communities(outcomes), seeds, failures, graph, options)


def refuse_if_all_failed(outcomes: Sequence[Outcome], consequence: str) -> None:
    if outcomes and not communities(outcomes):
        raise SimpleLocalError(f"Every seed failed, so {consequence}. The first: {failure(outcomes[0])}")


def without_seed(note: str, outcome: Outcome) -> str:
    """A warning as it would read for any seed, so that the same advice is known for the same."""
    seeds = origin_of(outcome.result).seeds if isinstance(outcome.result, Community) else ()
    if len(seeds) != 1:
        return note
    return re.sub(rf"\b(around|of|only|to) {re.escape(repr(seeds[0]))}(?=[:,]? \D)", r"\1 the seed", note, count=1)


def warn_of(seeds: Sequence[Any], outcomes: Sequence[Outcome], whole_list: str) -> None:
    """Repeat the first of the seeds' errors and warnings as the batch's own, each once.

    `whole_list` is where all of them are.
    """
    pairs = zip(seeds, outcomes, strict=True)
    failures_first = sorted(pairs, key=lambda pair: (isinstance(pair[1].result, Community), not failure(pair[1])))
    seeds_by_note: dict[str, list[Any]] = {}
    for seed, outcome in failures_first:
        errors = [] if isinstance(outcome.result, Community) else [f"Failed: {outcome.result}"]
        for note in (*errors, *outcome.warnings):
            seeds_by_note.setdefault(without_seed(note, outcome), []).append(seed)
    for note, (first, *others) in list(seeds_by_note.items())[:MOST_NOTES]:
        more = f" and {len(others):,} more" if others else ""
        warn(f"Seed {'null' if first is None else repr(first)}{more}: {note}")
    if len(seeds_by_note) > MOST_NOTES:
        warn(f"There are {len(seeds_by_note) - MOST_NOTES:,} more errors and warnings. {whole_list} has each seed's.")
