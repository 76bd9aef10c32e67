"""Claiming jobs one after another, and storing each result with its label in one transaction."""

from __future__ import annotations

import logging
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from .._errors import SimpleLocalError
from .._methods.by_name import run_method
from .._names import listed
from .._neo4j import each_seed, record, spelling, writeback
from .._neo4j.backend import Neo4jBackend
from .._neo4j.database import Cypher, Database, Unavailable
from .._neo4j.definition import Definition
from .._neo4j.labelling import Labelling, Membership, checked_label
from .._reading.graph import explain
from . import fields, queue
from .policy import Policy
from .queue import Job

log = logging.getLogger(__name__)

Notes = list[warnings.WarningMessage]


class Worker:
    def __init__(self, database: Database, policy: Policy) -> None:
        self._database, self._policy = database, policy

    def serve(self, until_idle: bool = False) -> None:
        """Work until interrupted; a job under way then goes back to the queue."""
        self._database.write(queue.create_index)
        log.info("Waiting for jobs")
        while True:
            claim = uuid.uuid4().hex
            try:
                if job := self._database.write(partial(queue.claim_next, claim=claim, policy=self._policy)):
                    self._work(job)
                    continue
                if until_idle:
                    return
            except SimpleLocalError as error:
                if until_idle:
                    raise
                log.warning("%s Trying again.", error)
                time.sleep(1)
            except KeyboardInterrupt:
                with suppress(SimpleLocalError):  # If this fails, the lease does the same later.
                    self._database.write(partial(queue.release, claim=claim))
                raise
            time.sleep(self._policy.poll)

    def _work(self, job: Job) -> None:
        with self._leased(job), spelling.listening() as notes:
            try:
                outcome = self._carry_out(job, notes)
            except Unavailable:
                raise  # not the job's fault: its lease will run out
            except Exception as error:
                failure = queue.failure(spelling.reason(error))
                outcome = self._database.write(lambda cypher: _store(cypher, job, notes, lambda: failure))
        log.info("Job %s %s", job.id, outcome)

    def _carry_out(self, job: Job, notes: Notes) -> str:
        operation, options = fields.request(job.fields)
        label = options.get("write_label")
        if label is not None:
            with self._database.reading() as cypher:
                label = record.meant_label(cypher, label)
            self._policy.check_label(label)
        if operation == "clear":
            return self._clear(job, notes, checked_label(label))
        if "nodes" not in job.fields:
            raise SimpleLocalError("The job has no `nodes`. Give a list of at least one.")

        backend = Neo4jBackend(self._database, Definition.of(options))
        if operation == "detectMany":
            return self._detect_many(job, notes, backend, options, label)
        (community,) = run_method(operation, backend, job.fields["nodes"], options | self._policy.budgets(options))
        reasons = explain(backend, community) if queue.asks_for_reasons(job.fields) else None
        result = fields.result(community, options, reasons)
        if label is None:
            return self._database.write(lambda cypher: _store(cypher, job, notes, lambda: result))

        def store_with_label(cypher: Cypher, put_label: Callable[[], Membership]) -> str:
            return _store(cypher, job, notes, lambda: result | {"nodeLabelsWritten": len(put_label().by_member)})

        return backend.writer.write_within(Labelling.of(community, label), store_with_label)

    def _detect_many(
        self, job: Job, notes: Notes, backend: Neo4jBackend, options: dict[str, Any], label: str | None
    ) -> str:
        """The job's budgets are for each seed, and the operator's for all of them together."""
        if label is None and (options.get("write_property") or options.get("merge")):
            raise SimpleLocalError("`write_property` and `merge` need `write_label`.")
        if not (seeds := listed(job.fields["nodes"], "nodes")):
            raise SimpleLocalError("`nodes` is empty. Give at least one node.")
        allowance = each_seed.Allowance(self._policy.max_reads, self._policy.timeout)
        outcomes = each_seed.detect_each(backend, seeds, options, allowance)
        each_seed.warn_of(outcomes, "`results`")
        result = fields.batch_result(
            outcomes, partial(explain, backend) if queue.asks_for_reasons(job.fields) else None
        )
        if label is None:
            return self._database.write(lambda cypher: _store(cypher, job, notes, lambda: result))

        def store_with_label(cypher: Cypher, put_label: Callable[[], Membership]) -> str:
            return _store(cypher, job, notes, lambda: result | spelling.written(put_label()))

        return backend.writer.write_within(each_seed.labelling(outcomes, label, options), store_with_label)

    def _clear(self, job: Job, notes: Notes, label: str) -> str:
        def transaction(cypher: Cypher) -> str:
            return _store(cypher, job, notes, lambda: {"nodeLabelsRemoved": writeback.clear(cypher, label)})

        return self._database.write(transaction)

    @contextmanager
    def _leased(self, job: Job) -> Iterator[None]:
        done, lease = threading.Event(), self._policy.lease

        def keep_renewing() -> None:
            while not done.wait(lease / 3):
                with suppress(SimpleLocalError):
                    self._database.write(lambda cypher: queue.renew(cypher, job, lease))

        threading.Thread(target=keep_renewing, daemon=True).start()
        try:
            yield
        finally:
            done.set()


def _store(cypher: Cypher, job: Job, notes: Notes, conclude: Callable[[], dict[str, Any]]) -> str:
    """If the claim stands, let `conclude` make its changes, and store the fields that it returns. Says how it ended."""
    if not queue.still_claimed(cypher, job):
        return "is no longer this worker's"
    result = {"status": "done"} | conclude()
    queue.finish(cypher, job.id, result | {"warnings": spelling.notes(notes) or None})
    return f"{result['status']} {result.get('error', '')}".strip()
