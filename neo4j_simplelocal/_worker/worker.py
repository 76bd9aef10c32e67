"""Claiming jobs one after another, and holding each by a lease."""

from __future__ import annotations

import logging
import threading
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

from .._errors import SimpleLocalError
from .._neo4j.session.background import in_background
from .._neo4j.session.bolt import Bolt
from .._neo4j.session.locks import WriteLimits
from . import queue
from .attempt import attempt
from .claims import Claims
from .policy import Policy
from .queue import Job
from .schedule import Schedule

log = logging.getLogger(__name__)

FOR_THE_QUEUE = WriteLimits(lock_wait=1, timeout=20)  # A worker holds a job's lock for a few round trips.
LOCK_WAIT = 10.0  # seconds, for a label and its members
INDEX_WAIT = 10.0  # seconds until the operator is told


class Worker:
    def __init__(self, database: Bolt, policy: Policy) -> None:
        self._database, self._policy = database, policy

    def serve(self, until_idle: bool = False) -> None:
        """Work until interrupted; a job under way then goes back to the queue."""
        self._create_index()
        claims = Claims(self._for_the_queue(), self._policy)
        schedule = Schedule(self._for_labels(), self._policy, only_once=until_idle)
        log.info("Waiting for jobs")
        while True:
            claim = uuid.uuid4().hex
            try:
                if job := claims.next(claim):
                    self._work(job)
                if schedule.refresh_next() or job:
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
                    self._for_the_queue().write(partial(queue.release, claim=claim))
                raise
            time.sleep(self._policy.poll)

    def _for_the_queue(self, claim: str | None = None) -> Bolt:
        return self._database.within(replace(FOR_THE_QUEUE, claim=claim))

    def _for_labels(self, claim: str | None = None) -> Bolt:
        remedy = "Have the worker's operator raise --write-timeout."
        return self._database.within(WriteLimits(LOCK_WAIT, self._policy.write_timeout, claim, remedy))

    def _create_index(self) -> None:
        """The first time, Neo4j waits for each transaction that has changed a job, and no timeout ends that wait."""
        creating = in_background(partial(self._database.write, queue.create_index))
        if not wait([creating], INDEX_WAIT).done:
            log.warning("Waiting to make the index of jobs. End any open transaction that has changed a job")
        creating.result()

    def _work(self, job: Job) -> None:
        with self._leased(job):
            summary = attempt(self._for_labels(job.claim), self._policy, job)
        log.info("Job %s %s", job.id, summary)

    @contextmanager
    def _leased(self, job: Job) -> Iterator[None]:
        done, lease = threading.Event(), self._policy.lease

        def keep_renewing() -> None:
            while not done.wait(lease / 3):
                with suppress(SimpleLocalError):
                    self._for_the_queue(job.claim).write(lambda cypher: queue.renew(cypher, job, lease))

        threading.Thread(target=keep_renewing, daemon=True).start()
        try:
            yield
        finally:
            done.set()
