"""Bounding a write's wait for a lock. Neo4j has that only as a setting of the whole server, but it tells who waits."""

from __future__ import annotations

import math
import re
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..._errors import SimpleLocalError
from ..._notices import Notice

LOOKS = 3  # within a lock's wait
LEAST_INTERVAL, MOST_INTERVAL = 0.3, 5.0  # seconds between looks
OF_WRITE = """SHOW TRANSACTIONS YIELD transactionId, status, metaData WHERE metaData.write = $write
RETURN transactionId, status, metaData.attempt"""
OF_CLAIM = "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.claim = $claim RETURN transactionId"
TERMINATE = "TERMINATE TRANSACTIONS $ids"

Ask = Callable[..., list[Any]]  # a query in a transaction of its own, which gives no rows if it fails


class Blocked(SimpleLocalError):
    """Another transaction has kept a lock that a write needs. The write may succeed later."""


@dataclass(frozen=True)
class WriteLimits:
    lock_wait: float = 120.0  # seconds for which one other transaction may hold it up
    timeout: float = math.inf  # seconds for the whole transaction; without one, the server's own limit holds
    claim: str | None = None  # of a worker's, by which the next worker can find what a lost one has left open
    remedy: str = ""  # for a write that outlasts the timeout


class LockWatch:
    """For one write, with all its attempts. A write's transactions are known by their metadata."""

    def __init__(self, ask: Ask, server: Callable[[], str], limits: WriteLimits) -> None:
        """`server` gives the address of the one that has answered `ask`."""
        self._ask, self._server, self._limits = ask, server, limits
        self._write, self._attempt = uuid.uuid4().hex, 0
        self._interval = min(max(limits.lock_wait / LOOKS, LEAST_INTERVAL), MOST_INTERVAL)
        self._last_look = self._blocked_since = 0.0
        self._status = ""

    def next_attempt(self) -> dict[str, Any]:
        """The metadata for it."""
        self._attempt += 1
        self._last_look, self._status = time.monotonic(), ""
        claim = {} if self._limits.claim is None else {"claim": self._limits.claim}
        return {"write": self._write, "attempt": self._attempt, **claim}

    def look(self) -> None:
        """Raises `Blocked` once the same transactions have held the write up for too long."""
        if time.monotonic() < self._last_look + self._interval:
            return
        rows = self._ask(OF_WRITE, write=self._write)
        now = self._last_look = time.monotonic()
        # An attempt whose connection went silent is still open on the server, and holds the very locks that are needed.
        if earlier := [id for id, _, attempt in rows if attempt != self._attempt]:
            self._ask(TERMINATE, ids=earlier)
        status = next((status for _, status, attempt in rows if attempt == self._attempt), "")
        if status != self._status:
            self._status, self._blocked_since = status, now
        elif status.startswith("Blocked") and now - self._blocked_since >= self._limits.lock_wait:
            raise self._blocked()

    def _blocked(self) -> Blocked:
        holders = re.findall(r"[\w.-]+-transaction-\d+", self._status)
        # Each member of a cluster numbers its own transactions, so on another the same id is someone else's.
        remedy = Notice("terminate_advice", server=self._server(), holders=holders) if holders else ""
        return Blocked(Notice("lock_held", seconds=self._limits.lock_wait, remedy=remedy))


def end_transactions_of(ask: Ask, claim: str) -> None:
    if ids := [id for (id,) in ask(OF_CLAIM, claim=claim)]:
        ask(TERMINATE, ids=ids)
