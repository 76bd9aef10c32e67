"""`detectMany` and `discover` as procedures and jobs give them: many rows, and one label for them all."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._community import Cases, Community, as_community, community_id, is_unknown, keys_of
from .._errors import SimpleLocalError, warn
from .._fields import stats
from .._methods.batch import engine
from .._methods.batch.executors import ThisThread
from .._methods.batch.tasks import Outcome, Question
from .._methods.discover import scanned
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.write.labelling import Labelling
from .._notices import Notice, Shown
from .._options import DiscoverOptions
from .._reading.budget import Allowance
from .._reading.reader import Backend
from .dispatch import Request
from .kinds import warn_if_mixed

MOST_NOTES = 20


def detect_each(backend: Backend, seeds: Sequence[Any], question: Question) -> list[Outcome]:
    """With no seeds it fails, since there would be no row to say so."""
    if not seeds:
        raise SimpleLocalError(Notice("no_seeds_for_batch"))
    seed_sets = [[seed] for seed in seeds if seed is not None]
    outcomes = iter(list(engine.outcomes(backend, seed_sets, question, ThisThread())))
    return [Outcome(SimpleLocalError(Notice("null_seed"))) if seed is None else next(outcomes) for seed in seeds]


def scan(backend: Neo4jBackend, options: DiscoverOptions, allowance: Allowance) -> Cases:
    cases = scanned(backend, options, allowance=allowance)
    warn_if_mixed(backend, map(as_community, cases), options)
    return cases


def row(outcome: Outcome) -> dict[str, Any]:
    """Its `error` and its `warnings` are notices."""
    if not isinstance(found := outcome.result, Community):
        return {"community_id": None, "nodes": (), "error": found.notice, "warnings": outcome.warnings}
    named = {"community_id": community_id(keys_of(found)), "nodes": found.nodes, "error": None}
    return named | {"warnings": outcome.warnings} | stats(found) | {"scores": found.scores}


def communities(outcomes: Sequence[Outcome]) -> list[Community]:
    """The results of the seeds that did not fail."""
    results = (outcome.result for outcome in outcomes)
    return [result for result in results if isinstance(result, Community) and not is_unknown(result)]


def failed_count(outcomes: Sequence[Outcome]) -> int:
    return len(outcomes) - len(communities(outcomes))


def labelling(graph: Definition, seeds: Sequence[Any], outcomes: Sequence[Outcome], request: Request) -> Labelling:
    failures = [(seed, cause) for seed, outcome in zip(seeds, outcomes, strict=True) if (cause := outcome.failure)]
    return Labelling.of_batch(communities(outcomes), seeds, failures, graph, request.options, request.write)


def refuse_if_all_failed(outcomes: Sequence[Outcome], request: Request) -> None:
    """No cases would say that every alert is innocent, and a caller may never look at a warning."""
    if not communities(outcomes):
        consequence = "there are no cases" if request.write.name is None else "nothing was written"
        raise SimpleLocalError(Notice("every_seed_failed", consequence=consequence, cause=outcomes[0].failure))


def warn_of(seeds: Sequence[Any], outcomes: Sequence[Outcome]) -> None:
    """Repeat the first of the seeds' errors and warnings as the batch's own, each once."""
    pairs = zip(seeds, outcomes, strict=True)
    failures_first = sorted(pairs, key=lambda pair: (isinstance(pair[1].result, Community), not pair[1].failure))
    seeds_by_notice: dict[Notice, list[Any]] = {}
    for seed, outcome in failures_first:
        errors = [] if isinstance(outcome.result, Community) else [Notice("seed_failed", error=outcome.result)]
        for notice in (*errors, *outcome.warnings):
            seeds_by_notice.setdefault(outcome.for_any_seed(notice), []).append(seed)
    for notice, (first, *others) in list(seeds_by_notice.items())[:MOST_NOTES]:
        more = f" and {len(others):,} more" if others else ""
        warn(Notice("of_seeds", seed=Shown("null", "null") if first is None else first, more=more, notice=notice))
    if len(seeds_by_notice) > MOST_NOTES:
        warn(Notice("more_notices", count=len(seeds_by_notice) - MOST_NOTES))
