"""One attempt at a claimed job. Its result is stored with its label, in one transaction, if the claim still stands."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._calls import kinds, many, spelling
from .._calls.dispatch import Request
from .._calls.procedures import BATCH
from .._calls.refresh import refresh
from .._errors import SimpleLocalError, Unavailable, explanation, listening, warn
from .._methods.cases import ranked
from .._names import listed
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.session.database import Cypher, Database
from .._neo4j.session.locks import Blocked
from .._neo4j.write.labelling import Labelling
from .._neo4j.write.plan import Written
from .._notices import Notice, as_notice
from .._options import CASE_MERGE, DiscoverOptions, WriteOptions
from .._reading.budget import Meter
from .._reading.reasons import explain_within
from .._spelling import COMMAND
from . import ownership, queue, results
from .policy import Policy
from .queue import Job
from .request import request

Found = tuple[dict[str, Any], Labelling | None]  # the result to store, and the write that is asked for


class _ClaimLost(Exception):
    """The job is another worker's by now, so this one's transaction must not commit."""


def attempt(database: Database, policy: Policy, job: Job) -> str:
    """Says how it ended. After an outage or a long wait for a lock, the job is left for its lease to run out."""
    with listening(quiet=True) as heard:
        ending = _Ending(job, heard)
        try:
            _finish_or_fail(database, policy, job, ending)
        except Blocked as error:
            return f"is held up, and is tried again when its lease runs out. {COMMAND.word(error.notice)}"
        except _ClaimLost:
            return "is no longer this worker's"
    return ending.summary


class _Ending:
    """Stores a job's result: by itself, or as the last step of its label's write.

    Only then is the job locked, so that a long write does not keep its own lease from being renewed.
    """

    def __init__(self, job: Job, warnings: list[Notice]) -> None:
        self._job, self._warnings = job, warnings
        self.result: dict[str, Any] = {}
        self.summary = ""

    def store(self, cypher: Cypher) -> None:
        self._finish(cypher, {})

    def store_with(self, cypher: Cypher, written: Written | None) -> None:
        for message in written.change.warnings if written else ():
            warn(as_notice(message))  # The write gives them only after its commit, which is too late to store them.
        self._finish(cypher, results.of_write(written, self._job.fields["operation"]))

    def _finish(self, cypher: Cypher, changes: dict[str, Any]) -> None:
        stored = ownership.with_list(spelling.in_camel_case({"status": "done"} | self.result | changes))
        if not queue.finish(cypher, self._job, stored | {"warnings": spelling.JOB.word_all(self._warnings) or None}):
            raise _ClaimLost
        self.summary = f"{stored['status']} {stored.get('error', '')}".strip()


def _finish_or_fail(database: Database, policy: Policy, job: Job, ending: _Ending) -> None:
    try:
        _carry_out(database, policy, job, ending)
    except (Unavailable, _ClaimLost):
        raise
    except Exception as error:
        if isinstance(error, Blocked) and job.attempt < policy.attempts:
            raise
        ending.result = queue.failure(explanation(error))
        database.write(ending.store)


def _carry_out(database: Database, policy: Policy, job: Job, ending: _Ending) -> None:
    operation, given = request(job.fields, policy)
    writer, label = Neo4jBackend(database, Definition()).writer, WriteOptions.among(given).name
    if label is not None:
        policy.check_label(writer.meant_label(label))
    if operation == "clear":
        writer.clear(label, ending.store_with)
        return
    if operation == "refresh":
        refresh(database, label, policy.allowance(), ending.store_with)
        return
    backend, asked = Neo4jBackend(database, Definition.among(given)), Request.of(operation, given)
    if label is None and operation != BATCH and asked.write.min_strength is not None:
        raise SimpleLocalError(Notice("min_strength_needs_write"))
    if asked.explanation.properties and not asked.explanation.explain:
        raise SimpleLocalError(Notice("properties_need_explain"))
    if isinstance(asked.options, DiscoverOptions):
        if "nodes" in job.fields:
            raise SimpleLocalError(Notice("scan_with_nodes"))
        cases = many.scan(backend, asked.options, policy.allowance())
        ending.result = results.of_scan(cases)
        labelling = None if label is None else Labelling.of(cases, backend.definition, asked.write)
    elif "nodes" not in job.fields:
        raise SimpleLocalError(Notice("job_without_nodes"))
    else:
        find = _find_many if operation == BATCH else _find_one
        ending.result, labelling = find(backend, policy, listed(job.fields["nodes"], "nodes"), asked)
    if labelling is None:
        database.write(ending.store)
    else:
        backend.writer.write(labelling, ending.store_with)


def _find_one(backend: Neo4jBackend, policy: Policy, nodes: list[Any], asked: Request) -> Found:
    allowance, options = policy.allowance(), policy.capped(asked.options)
    (community,) = replace(asked, options=options).run(backend, nodes)
    kinds.warn_if_mixed(backend, [community], options)
    reasons = None
    if asked.explanation.explain:
        allowance.reads_left -= community.work.relationships_read
        meter = Meter(options.max_reads, options.timeout, allowance=allowance)
        reasons = explain_within(meter, backend, community, asked.explanation.properties)
    result = results.of_community(community, options, reasons)
    return result, None if asked.write.name is None else Labelling.of(community, backend.definition, asked.write)


def _find_many(backend: Neo4jBackend, policy: Policy, seeds: list[Any], asked: Request) -> Found:
    """The job's budgets are for each seed, and the operator's for all of them together."""
    outcomes = many.detect_each(backend, seeds, asked.for_each_seed(policy.allowance()))
    kinds.warn_if_mixed(backend, many.communities(outcomes), asked.options)
    many.warn_of(seeds, outcomes)
    communities, how = many.communities(outcomes), asked.write
    try:
        many.refuse_if_all_failed(outcomes, asked)
    except SimpleLocalError as error:
        return results.of_batch(seeds, outcomes, []) | queue.failure(error.notice), None
    labelling = None if how.name is None else many.labelling(backend.definition, seeds, outcomes, asked)
    result = results.of_batch(seeds, outcomes, communities if labelling is None else labelling.labelled)
    merge = how.merge or (CASE_MERGE if labelling is None else None)  # as the write has it, if there is one
    result["cases"] = results.of_cases(ranked(communities, merge, how.min_strength))
    return result, labelling
