"""Job nodes as a queue. Each function is a step of one write transaction.

A worker claims a job by locking it, reading its status again and stamping it with a claim of its own. It renews a
lease while it works, and stores a result only if the claim still stands, so no job is finished twice.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple

from .._calls import spelling
from .._neo4j.names import JOB_LABEL
from .._neo4j.session.database import Cypher
from .._notices import Notice
from . import ownership
from .policy import Policy
from .request import FORMAT_VERSION

JOB = f"MATCH (job:{JOB_LABEL}) WHERE elementId(job) = $id"
LEASE = "job.leaseUntil = datetime.realtime() + duration({milliseconds: $lease})"
EXPIRED = "job.status = 'running' AND coalesce(job.leaseUntil < datetime.realtime(), true)"
QUEUED = "toLower(trim(toStringOrNull(job.status))) = 'queued'"
MINE = "job.status = 'running' AND job.claim = $claim"
CLAIMABLE = f"({MINE} OR {EXPIRED} OR {QUEUED})"  # A worker finds its own claim if its commit went through unheard.
# Lost jobs come first. Seeking by the first letter finds 'Queued' too, and passes over all that are done.
SEARCH = f"""UNWIND ['running', 'q', 'Q', ' '] AS start
MATCH (job:{JOB_LABEL}) WHERE job.status STARTS WITH start AND {CLAIMABLE} AND NOT elementId(job) IN $passed_over
RETURN elementId(job), CASE WHEN {EXPIRED} AND NOT ({MINE}) THEN toStringOrNull(job.claim) END LIMIT 1"""


class Job(NamedTuple):
    id: str
    claim: str
    attempt: int  # from 1
    fields: dict[str, Any]  # without what an earlier attempt left


class Candidate(NamedTuple):
    id: str
    lost_claim: str | None  # that of the worker whose lease has run out


def create_index(cypher: Cypher) -> None:
    cypher(f"CREATE INDEX simplelocal_job_status IF NOT EXISTS FOR (job:{JOB_LABEL}) ON (job.status)")


def candidate(cypher: Cypher, claim: str, passed_over: Collection[str]) -> Candidate | None:
    """It takes no lock."""
    rows = cypher(SEARCH, claim=claim, passed_over=list(passed_over))
    return Candidate(*rows[0]) if rows else None


def take(cypher: Cypher, id: str, claim: str, policy: Policy) -> Job | None:
    """None if another worker was first, or if the job has had all its attempts."""
    _lock(cypher, id)
    rows = cypher(f"{JOB} WITH job WHERE {CLAIMABLE} RETURN properties(job)", id=id, claim=claim)
    if not rows:
        return None
    fields = dict(rows[0][0])
    attempt, changes = _attempt(fields, claim), ownership.for_new_attempt(fields)
    start = changes | {"status": "running", "claim": claim, "attempts": min(attempt, policy.attempts)}
    stamp = f"job.formatVersion = coalesce(job.formatVersion, {FORMAT_VERSION})"
    query = f"{JOB} SET job += $start, job.startedAt = datetime.realtime(), {LEASE}, {stamp}"
    cypher(query, id=id, start=start, lease=int(1000 * policy.lease))
    job = Job(id, claim, attempt, {name: value for name, value in (fields | changes).items() if value is not None})
    if attempt <= policy.attempts:
        return job
    finish(cypher, job, failure(Notice("worker_lost", times=attempt - 1)))
    return None


def renew(cypher: Cypher, job: Job, seconds: float) -> None:
    _change_if_mine(cypher, job.id, job.claim, f"SET {LEASE}", lease=int(1000 * seconds))


def finish(cypher: Cypher, job: Job, fields: dict[str, Any]) -> bool:
    """Tells whether the job was still this worker's."""
    ending = "SET job += $fields, job.finishedAt = datetime.realtime() REMOVE job.leaseUntil, job.claim"
    return _change_if_mine(cypher, job.id, job.claim, ending, fields=fields)


def release(cypher: Cypher, claim: str) -> None:
    """Put the job with this claim back in the queue."""
    for (id,) in cypher(f"MATCH (job:{JOB_LABEL}) WHERE {MINE} RETURN elementId(job)", claim=claim):
        _change_if_mine(cypher, id, claim, "SET job.status = 'queued' REMOVE job.leaseUntil, job.claim")


def failure(reason: Notice) -> dict[str, Any]:
    return {"status": "failed", "error": spelling.JOB.word(reason)}


def _attempt(fields: dict[str, Any], claim: str) -> int:
    earlier = fields.get("attempts")
    if fields["status"] != "running" or not isinstance(earlier, int):
        earlier = 0
    return earlier if fields.get("claim") == claim else earlier + 1


def _change_if_mine(cypher: Cypher, id: str, claim: str, change: str, **parameters: Any) -> bool:
    _lock(cypher, id)
    return bool(cypher(f"{JOB} WITH job WHERE {MINE} {change} RETURN 1", id=id, claim=claim, **parameters))


def _lock(cypher: Cypher, id: str) -> None:
    """As Neo4j's manual has it. A query that went on to test the job could see its old values."""
    cypher(f"{JOB} SET job.simpleLocalLock = true REMOVE job.simpleLocalLock", id=id)
