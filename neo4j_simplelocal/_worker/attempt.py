"""One attempt at a claimed job. Its result is stored with its label, in one transaction, if the claim still stands."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._calls import many, spelling
from .._calls.dispatch import BATCH, question_of, run_method
from .._calls.refresh import refresh
from .._errors import SimpleLocalError, Unavailable, listening, warn
from .._methods.cases import cases
from .._names import listed
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.session.database import Cypher, Database
from .._neo4j.session.locks import Blocked
from .._neo4j.write.labelling import Labelling
from .._neo4j.write.plan import Written
from .._options import CASE_MERGE, written_as
from .._reading.budget import Meter
from .._reading.reasons import explain_within
from .._values import as_json_text
from . import ownership, queue, results
from .policy import Policy
from .queue import Job
from .request import asks_for_reasons, request


class _ClaimLost(Exception):
    """The job is another worker's by now, so this one's transaction must not commit."""


def attempt(database: Database, policy: Policy, job: Job) -> str:
    """Says how it ended. After an outage or a long wait for a lock, the job is left for its lease to run out."""
    with listening(quiet=True) as heard:
        ending = _Ending(job, heard)
        try:
            _finish_or_fail(database, policy, job, ending)
        except Blocked as error:
            return f"is held up, and is tried again when its lease runs out. {error}"
        except _ClaimLost:
            return "is no longer this worker's"
    return ending.summary


class _Ending:
    """Stores a job's result: by itself, or as the last step of its label's write.

    Only then is the job locked, so that a long write does not keep its own lease from being renewed.
    """

    def __init__(self, job: Job, warnings: list[str]) -> None:
        self._job, self._warnings = job, warnings
        self.result: dict[str, Any] = {}
        self.summary = ""

    def store(self, cypher: Cypher) -> None:
        self._finish(cypher, {})

    def store_with(self, cypher: Cypher, written: Written | None) -> None:
        for message in written.change.warnings if written else ():
            warn(message)  # The write gives them only after its commit, which is too late to store them.
        self._finish(cypher, results.of_write(written, self._job.fields["operation"]))

    def _finish(self, cypher: Cypher, changes: dict[str, Any]) -> None:
        stored = ownership.beside_notes({"status": "done"} | self.result | changes, self._job.fields)
        if not queue.finish(cypher, self._job, stored | {"warnings": spelling.notes(self._warnings) or None}):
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
        ending.result = queue.failure(spelling.reason(error))
        database.write(ending.store)


def _carry_out(database: Database, policy: Policy, job: Job, ending: _Ending) -> None:
    operation, options = request(job.fields)
    writer, label = Neo4jBackend(database, Definition()).writer, written_as(options)
    if label is not None:
        policy.check_label(writer.meant_label(label))
    if operation == "clear":
        writer.clear(label, ending.store_with)
        return
    if operation == "refresh":
        refresh(database, label, policy.allowance(), ending.store_with)
        return
    if label is None and options.get("min_strength") is not None:
        raise SimpleLocalError("`min_strength` needs `write_label` or `write_property`.")
    if "nodes" not in job.fields:
        raise SimpleLocalError("The job has no `nodes`. Give a list of at least one.")

    backend = Neo4jBackend(database, Definition.of(options))
    find = _find_many if operation == BATCH else _find_one
    ending.result, labelling = find(backend, policy, job, options, label)
    if labelling is None:
        database.write(ending.store)
    else:
        advice = "queue one detectMany job for all the seeds"
        backend.writer.write(replace(labelling, batch_advice=advice), ending.store_with)


def _find_one(
    backend: Neo4jBackend, policy: Policy, job: Job, options: dict[str, Any], label: str | None
) -> tuple[dict[str, Any], Labelling | None]:
    allowance, budgets = policy.allowance(), policy.budgets(options)
    (community,) = run_method(job.fields["operation"], backend, job.fields["nodes"], options | budgets)
    reasons = None
    if asks_for_reasons(job.fields):
        allowance.reads_left -= community.work.relationships_read
        reasons = explain_within(Meter(**budgets, allowance=allowance), backend, community, options.get("properties"))
    result = results.of_community(community, options, reasons)
    return result, None if label is None else Labelling.of(community, backend.definition, options)


def _find_many(
    backend: Neo4jBackend, policy: Policy, job: Job, options: dict[str, Any], label: str | None
) -> tuple[dict[str, Any], Labelling | None]:
    """The job's budgets are for each seed, and the operator's for all of them together."""
    if not (seeds := listed(job.fields["nodes"], "nodes")):
        raise SimpleLocalError("`nodes` is empty. Give at least one node.")
    allowance = policy.allowance()
    outcomes = many.detect_each(backend, seeds, question_of(options, asks_for_reasons(job.fields), allowance))
    many.warn_of(seeds, outcomes, "`results`")
    result = results.of_batch(seeds, outcomes)
    try:
        many.refuse_if_all_failed(outcomes, "there are no cases" if label is None else "nothing was written")
    except SimpleLocalError as error:
        return result | queue.failure(spelling.reason(error)), None
    merge = options.get("merge") or (CASE_MERGE if label is None else None)  # as the write has it, if there is one
    result["cases"] = as_json_text(list(map(vars, cases(many.communities(outcomes), merge))))
    return result, None if label is None else many.labelling(backend.definition, seeds, outcomes, options)
