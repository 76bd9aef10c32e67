"""Claiming the next job, without being held up by one that somebody has locked."""

from __future__ import annotations

import logging
from collections import deque
from functools import partial

from .._neo4j.session.bolt import Bolt
from .._neo4j.session.locks import Blocked
from . import queue
from .policy import Policy
from .queue import Candidate, Job

log = logging.getLogger(__name__)


class Claims:
    def __init__(self, database: Bolt, policy: Policy) -> None:
        self._database, self._policy = database, policy
        self._locked: deque[str] = deque()  # jobs that were passed over, the longest ago first
        self._reported: set[str] = set()

    def next(self, claim: str) -> Job | None:
        """Each look at a locked job costs a wait. So they are tried again only when no other is left, one at a time."""
        job = self._first_free(claim)
        if job is None and self._locked:
            self._locked.popleft()
            job = self._first_free(claim)
        self._reported.intersection_update(self._locked)
        return job

    def _first_free(self, claim: str) -> Job | None:
        while found := self._database.write(partial(queue.candidate, claim=claim, passed_over=self._locked)):
            try:
                job = self._database.write(partial(queue.take, id=found.id, claim=claim, policy=self._policy))
            except Blocked:
                self._pass_over(found)
                continue
            if job is not None:
                self._end_what_was_left_open(found)
                return job
        return None

    def _pass_over(self, found: Candidate) -> None:
        self._end_what_was_left_open(found)
        self._locked.append(found.id)
        if found.id not in self._reported:
            log.warning("Job %s is locked by another transaction, so it is passed over for now", found.id)
            self._reported.add(found.id)

    def _end_what_was_left_open(self, found: Candidate) -> None:
        """A worker that was cut off from the network can hold its locks for as long as the server lets it."""
        if found.lost_claim is not None:
            self._database.end_transactions_of(found.lost_claim)
