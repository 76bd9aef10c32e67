"""Claiming jobs one after another, and holding each by a lease."""

from __future__ import annotations

import logging
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from .._errors import SimpleLocalError
from .._neo4j.session.database import Database
from . import queue
from .attempt import attempt
from .policy import Policy
from .queue import Job
from .schedule import Schedule

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, database: Database, policy: Policy) -> None:
        self._database, self._policy = database, policy

    def serve(self, until_idle: bool = False) -> None:
        """Work until interrupted; a job under way then goes back to the queue."""
        self._database.write(queue.create_index)
        schedule = Schedule(self._database, self._policy, only_once=until_idle)
        log.info("Waiting for jobs")
        while True:
            claim = uuid.uuid4().hex
            try:
                if job := self._database.write(partial(queue.claim_next, claim=claim, policy=self._policy)):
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
                    self._database.write(partial(queue.release, claim=claim))
                raise
            time.sleep(self._policy.poll)

    def _work(self, job: Job) -> None:
        with self._leased(job):
            summary = attempt(self._database, self._policy, job)
        log.info("Job %s %s", job.id, summary)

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
