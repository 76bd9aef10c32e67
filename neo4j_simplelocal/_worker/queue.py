"""Job nodes as a queue. Each function is a step of one write transaction.

A worker claims a job by locking it, reading its status again and stamping it with a claim of its own. It renews a
lease while it works, and stores a result only if the claim still stands, so no job is finished twice.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from .._calls.spelling import STATS
from .._community import CLEAR, NONE, WEAK
from .._neo4j.names import JOB_LABEL
from .._neo4j.session.database import Cypher
from .policy import Policy

FORMAT_VERSION = 1
COUNTS = ("nodeLabelsWritten", "nodePropertiesWritten", "nodeLabelsRemoved", "nodePropertiesRemoved")
RESULTS = ("members", "error", "warnings", "finishedAt", *COUNTS, *STATS)
BATCH_RESULTS = ("results", "communityCount", "failedCount", "passedOverCount", "cases")
JUDGEMENT = ("verdict", "strength")
MOVES = ("joined", "left")
JOB = f"MATCH (job:{JOB_LABEL}) WHERE elementId(job) = $id"
LEASE = "job.leaseUntil = datetime.realtime() + duration({milliseconds: $lease})"
EXPIRED = "job.status = 'running' AND coalesce(job.leaseUntil < datetime.realtime(), true)"
MINE = "job.status = 'running' AND job.claim = $claim"
CLAIMABLE = {
    "running": f"({MINE} OR {EXPIRED})",  # A worker finds its own claim if its commit went through unheard.
    "queued": "job.status = 'queued'",
}


class Job(NamedTuple):
    id: str
    claim: str
    fields: dict[str, Any]


def create_index(cypher: Cypher) -> None:
    cypher(f"CREATE INDEX simplelocal_job_status IF NOT EXISTS FOR (job:{JOB_LABEL}) ON (job.status)")


def claim_next(cypher: Cypher, claim: str, policy: Policy) -> Job | None:
    for status, test in CLAIMABLE.items():
        search = f"MATCH (job:{JOB_LABEL} {{status: $status}}) WHERE {test} RETURN elementId(job) LIMIT 1"
        while found := cypher(search, status=status, claim=claim):
            id = found[0][0]
            fields = _lock(cypher, id, test, claim)
            if fields is None:
                continue
            attempt = _attempt(fields, claim)
            if attempt > policy.attempts:
                finish(cypher, id, failure(f"Its worker was lost {attempt - 1} times. Queue it again to retry."))
                continue
            start = dict.fromkeys(_results(fields)) | {"status": "running", "claim": claim, "attempts": attempt}
            stamp = f"job.formatVersion = coalesce(job.formatVersion, {FORMAT_VERSION})"
            query = f"{JOB} SET job += $start, job.startedAt = datetime.realtime(), {LEASE}, {stamp}"
            cypher(query, id=id, start=start, lease=int(1000 * policy.lease))
            return Job(id, claim, fields)
    return None


def still_claimed(cypher: Cypher, job: Job) -> bool:
    """Lock the job, and tell whether it is still this worker's."""
    return _lock(cypher, job.id, MINE, job.claim) is not None


def renew(cypher: Cypher, job: Job, seconds: float) -> None:
    if still_claimed(cypher, job):
        cypher(f"{JOB} SET {LEASE}", id=job.id, lease=int(1000 * seconds))


def finish(cypher: Cypher, id: str, fields: dict[str, Any]) -> None:
    ending = "SET job += $fields, job.finishedAt = datetime.realtime() REMOVE job.leaseUntil, job.claim"
    cypher(f"{JOB} {ending}", id=id, fields=fields)


def release(cypher: Cypher, claim: str) -> None:
    """Put the job with this claim back in the queue."""
    for (id,) in cypher(f"MATCH (job:{JOB_LABEL}) WHERE {MINE} RETURN elementId(job)", claim=claim):
        if _lock(cypher, id, MINE, claim) is not None:
            cypher(f"{JOB} SET job.status = 'queued' REMOVE job.leaseUntil, job.claim", id=id)


def failure(reason: str) -> dict[str, Any]:
    return {"status": "failed", "error": reason}


def asks_for_reasons(fields: dict[str, Any]) -> bool:
    return fields.get("explain") is True


def notes(fields: dict[str, Any]) -> set[str]:
    """The names of results that the job's author has a use of its own for. What an earlier attempt left is no note."""
    cases = fields.get("cases", "[]")
    is_ours = {
        JUDGEMENT: fields.get("verdict") in (CLEAR, WEAK, NONE) and isinstance(fields.get("strength"), float),
        MOVES: "nodePropertiesWritten" in fields and all(isinstance(fields.get(name), list) for name in MOVES),
        ("scores",): "members" in fields and _is_list_of_floats(fields.get("scores")),
        ("cases",): isinstance(cases, str) and cases.startswith(("[]", '[{"id": ')),
    }
    return {name for names, ours in is_ours.items() if not ours and fields.keys() & set(names) for name in names}


def _is_list_of_floats(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, float) for item in value)


def _results(fields: dict[str, Any]) -> list[str]:
    """The properties that hold this job's result. In a job that does not ask for them, some may be notes."""
    is_batch, own = fields.get("operation") == "detectMany", notes(fields)
    names = [name for name in (*RESULTS, *MOVES, *(BATCH_RESULTS if is_batch else ["scores"])) if name not in own]
    if is_batch:
        return names
    if any(key.lower() == "memberlabels" for key in fields):
        names.append("connectors")
    if asks_for_reasons(fields):
        names.append("explanation")
    return names


def _attempt(fields: dict[str, Any], claim: str) -> int:
    """Which attempt at the job this claim is, from 1."""
    earlier = fields.get("attempts")
    if fields["status"] != "running" or not isinstance(earlier, int):
        earlier = 0
    return earlier if fields.get("claim") == claim else earlier + 1


def _lock(cypher: Cypher, id: str, test: str, claim: str) -> dict[str, Any] | None:
    """Lock a job, and return its fields if it then passes the test. A single query could test a stale value."""
    cypher(f"{JOB} SET job += {{}}", id=id)
    rows = cypher(f"{JOB} WITH job WHERE {test} RETURN properties(job)", id=id, claim=claim)
    return dict(rows[0][0]) if rows else None
