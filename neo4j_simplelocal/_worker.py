"""Runs the jobs that are queued as (:SimpleLocalJob) nodes.

A worker claims a job by locking it, reading its status again and stamping it with a claim of its own. It renews a
lease while it works. The result and the label are stored in one transaction, and only if the claim still stands, so no
job is finished twice.
"""

from __future__ import annotations

import difflib
import fnmatch
import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import _operations, _options
from ._errors import SimpleLocalError, listing, suggestion
from ._options import camel
from .graphs import _writeback
from .graphs._definition import JOB_LABEL
from .graphs._labelling import Labelling, checked_label
from .graphs._neo4j import Neo4jGraph
from .graphs._transactions import Cypher, Database, Unavailable

log = logging.getLogger(__name__)

FORMAT_VERSION = 1
OPERATIONS = ("detect", "improve", "pagerank", "clear")
RESULTS = ("members", "error", "warnings", "nodeLabelsWritten", "nodeLabelsRemoved", "finishedAt", *_operations.STATS)
RESERVED = {"status", "operation", "nodes", "formatVersion", "attempts", "claim", "leaseUntil", "startedAt", *RESULTS}
INDEX = f"CREATE INDEX simplelocal_job_status IF NOT EXISTS FOR (job:{JOB_LABEL}) ON (job.status)"
JOB = f"MATCH (job:{JOB_LABEL}) WHERE elementId(job) = $id"
LEASE = "job.leaseUntil = datetime.realtime() + duration({milliseconds: $lease})"
EXPIRED = "job.status = 'running' AND coalesce(job.leaseUntil < datetime.realtime(), true)"
MINE = "job.status = 'running' AND job.claim = $claim"

Ending = Callable[[Cypher], dict[str, Any]]  # writes a job's label, and returns the fields to store with it


@dataclass(frozen=True)
class Policy:
    """What the worker's operator allows."""

    labels: tuple[str, ...] = ()  # patterns; none allows any label
    max_reads: int = _options.MAX_READS
    timeout: float | None = None
    lease: float = 60.0
    attempts: int = 3
    poll: float = 0.5


class Job(NamedTuple):
    id: str
    claim: str
    fields: dict[str, Any]


class Worker:
    def __init__(self, database: Database, policy: Policy) -> None:
        self._database, self._policy = database, policy

    def serve(self, until_idle: bool = False) -> None:
        """Work until interrupted; a job under way then goes back to the queue."""
        self._database.write(lambda run: run(INDEX))
        log.info("Waiting for jobs")
        while True:
            claim = uuid.uuid4().hex
            try:
                if job := self._database.write(lambda run, claim=claim: self._claim(run, claim)):  # type: ignore[misc]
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
                    self._database.write(lambda run, claim=claim: _release(run, claim))  # type: ignore[misc]
                raise
            time.sleep(self._policy.poll)

    def _claim(self, run: Cypher, claim: str) -> Job | None:
        # The first finds this worker's own claim if its commit went through unheard.
        for status, test in (("running", f"({MINE} OR {EXPIRED})"), ("queued", "job.status = 'queued'")):
            search = f"MATCH (job:{JOB_LABEL} {{status: $status}}) WHERE {test} RETURN elementId(job) LIMIT 1"
            while found := run(search, status=status, claim=claim):
                id = found[0][0]
                fields = _lock(run, id, test, claim)
                if fields is None:
                    continue
                former = fields.get("attempts") if status == "running" else 0
                attempts = (former if isinstance(former, int) else 0) + (fields.get("claim") != claim)
                if attempts > self._policy.attempts:
                    _finish(run, id, _failure(f"Its worker was lost {attempts - 1} times. Queue it again to retry."))
                    continue
                start = dict.fromkeys(RESULTS) | {"status": "running", "claim": claim, "attempts": attempts}
                stamp = f"job.formatVersion = coalesce(job.formatVersion, {FORMAT_VERSION})"
                query = f"{JOB} SET job += $start, job.startedAt = datetime.realtime(), {LEASE}, {stamp}"
                run(query, id=id, start=start, lease=int(1000 * self._policy.lease))
                return Job(id, claim, fields)
        return None

    def _work(self, job: Job) -> None:
        with self._leased(job), _operations.listening() as caught:

            def store(ending: Ending) -> None:
                def transaction(run: Cypher) -> str:
                    if _lock(run, job.id, MINE, job.claim) is None:
                        return "is no longer this worker's"
                    fields = {"status": "done"} | ending(run)
                    _finish(run, job.id, fields | {"warnings": _operations.notes(caught) or None})
                    return f"{fields['status']} {fields.get('error', '')}"

                log.info("Job %s %s", job.id, self._database.write(transaction).strip())

            try:
                store(self._compute(job.fields))
            except Unavailable:
                raise  # not the job's fault: its lease will run out
            except Exception as error:
                reason = _operations.reason(error)
                store(lambda run: _failure(reason))

    def _compute(self, fields: dict[str, Any]) -> Ending:
        operation, options = _request(fields)
        label, policy = options.get("write_label"), self._policy
        if label is not None and policy.labels and not any(fnmatch.fnmatchcase(label, glob) for glob in policy.labels):
            raise SimpleLocalError(f"This worker may not write the label {label!r}, only {listing(policy.labels)}.")
        if operation == "clear":
            checked = checked_label(label)
            return lambda run: {"nodeLabelsRemoved": _writeback.clear(run, checked)}
        for name, cap in (("max_reads", policy.max_reads), ("timeout", policy.timeout)):
            options[name] = min(filter(None, (options.get(name), cap)), default=None)
        if "nodes" not in fields:
            raise SimpleLocalError("The job has no `nodes`. Give a list of at least one.")
        graph = Neo4jGraph._on(self._database, _operations.pick(_options.GRAPH, options))
        (community,) = _operations.run(operation, graph, fields["nodes"], options)
        result = _operations.stats(community) | {"members": list(community.nodes)}
        if label is None:
            return lambda run: result
        labelling = Labelling.of(community, label)
        return lambda run: result | {"nodeLabelsWritten": graph._label(run, labelling)}

    @contextmanager
    def _leased(self, job: Job) -> Iterator[None]:
        done, lease = threading.Event(), self._policy.lease

        def extend(run: Cypher) -> None:
            if _lock(run, job.id, MINE, job.claim) is not None:
                run(f"{JOB} SET {LEASE}", id=job.id, lease=int(1000 * lease))

        def renew() -> None:
            while not done.wait(lease / 3):
                with suppress(SimpleLocalError):
                    self._database.write(extend)

        threading.Thread(target=renew, daemon=True).start()
        try:
            yield
        finally:
            done.set()


def _request(fields: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """A job's operation and options. A property that resembles no option is its author's own note."""
    if fields.get("formatVersion", FORMAT_VERSION) != FORMAT_VERSION:
        raise SimpleLocalError("The job's formatVersion is from a later release. Upgrade this worker.")
    operation = fields.get("operation")
    if operation not in OPERATIONS:
        hint = suggestion(str(operation), OPERATIONS) or f" Choose from {', '.join(OPERATIONS)}."
        raise SimpleLocalError(f"There is no operation {operation!r}.{hint}")
    own = () if operation == "clear" else (*_options.GRAPH, *_options.METHODS[operation])
    every = [camel(option.name).lower() for group in (_options.GRAPH, *_options.METHODS.values()) for option in group]
    every += ["writelabel", "writeproperty", "database"]
    config = {
        key: value
        for key, value in fields.items()
        if key not in RESERVED and difflib.get_close_matches(key.lower(), every, cutoff=0.75)
    }
    return operation, _operations.from_config((*own, _options.WRITE_LABEL), config)


def _lock(run: Cypher, id: str, test: str, claim: str) -> dict[str, Any] | None:
    """Lock a job, and return its fields if it then passes the test. A single query could test a stale value."""
    run(f"{JOB} SET job.simplelocalLock = true REMOVE job.simplelocalLock", id=id)
    rows = run(f"{JOB} WITH job WHERE {test} RETURN properties(job)", id=id, claim=claim)
    return dict(rows[0][0]) if rows else None


def _finish(run: Cypher, id: str, fields: dict[str, Any]) -> None:
    run(
        f"{JOB} SET job += $fields, job.finishedAt = datetime.realtime() REMOVE job.leaseUntil, job.claim",
        id=id,
        fields=fields,
    )


def _release(run: Cypher, claim: str) -> None:
    for (id,) in run(f"MATCH (job:{JOB_LABEL}) WHERE {MINE} RETURN elementId(job)", claim=claim):
        if _lock(run, id, MINE, claim) is not None:
            run(f"{JOB} SET job.status = 'queued' REMOVE job.leaseUntil, job.claim", id=id)


def _failure(reason: str) -> dict[str, Any]:
    return {"status": "failed", "error": reason}
