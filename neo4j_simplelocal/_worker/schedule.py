"""Refreshing every label at an interval, one at a time, so that jobs can be run in between."""

from __future__ import annotations

import logging
import time
from collections import deque

from .._calls import refresh
from .._errors import Unavailable, explanation, listening
from .._neo4j.session.database import Database
from .._notices import Notice
from .policy import Policy

log = logging.getLogger(__name__)


class Schedule:
    def __init__(self, database: Database, policy: Policy, only_once: bool) -> None:
        self._database, self._policy, self._only_once = database, policy, only_once
        self._waiting: deque[str] = deque()  # the labels that this round has not come to
        self._next_round = None if policy.refresh_every is None else time.monotonic()
        self._said: dict[str, list[Notice]] = {}  # by label, the warnings of its last refresh

    def refresh_next(self) -> bool:
        """Tells whether a label was due."""
        if not self._waiting and self._next_round is not None and time.monotonic() >= self._next_round:
            self._waiting.extend(filter(self._policy.allows, refresh.names(self._database)))
            self._plan_next_round()
        if not self._waiting:
            return False
        self._refresh(self._waiting[0])
        self._waiting.popleft()
        self._plan_next_round()
        return True

    def _plan_next_round(self) -> None:
        """The interval counts from the end of a round, so that a long round cannot keep the database busy."""
        self._next_round = None if self._only_once else time.monotonic() + (self._policy.refresh_every or 0)

    def _refresh(self, label: str) -> None:
        """It logs only what is new: a change, or a warning that the label did not have last time."""
        with listening(quiet=True) as heard:
            try:
                written = refresh.refresh(self._database, label, self._policy.allowance())
            except Unavailable:
                raise
            except Exception as error:
                written = None
                heard.append(explanation(error))
        if written is not None and (change := written.change).number is not None:
            log.info("Refreshed %s: %d joined and %d left", label, len(change.joined), len(change.left))
        for message in heard:
            if message not in self._said.get(label, ()):
                log.warning("Refreshing %s: %s", label, message)
        self._said[label] = heard
