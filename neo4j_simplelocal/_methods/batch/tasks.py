"""A task of a batch: some seed sets, run together in one thread of any process."""

from __future__ import annotations

import pickle
import threading
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ..._community import Community, Reason, is_cut_short, is_unknown, origin_of, why_cut_short
from ..._errors import GraphChanged, NotIndexed, SimpleLocalError, Unavailable, explanation, listening
from ..._notices import Notice, Shown
from ..._options import DetectOptions, ExplainOptions
from ..._reading.budget import Allowance, Meter, NoAnswer, Stop
from ..._reading.reader import Backend, Reading, Sharing
from ..._reading.reasons import explain_within
from ..._reading.ties import Ties
from ..detect import communities
from ..run import NoSeeds

LEAST_TO_CHECK = 5.0  # seconds for checking the options, however short each run's timeout is


@dataclass(frozen=True)
class Question:
    """What is asked of each seed set."""

    options: DetectOptions
    explanation: ExplainOptions = field(default_factory=ExplainOptions)
    allowance: Allowance | None = None  # A batch that has one must stay in one thread.


@dataclass(frozen=True)
class Outcome:
    """What became of a seed set. Its warnings have not been raised: that is for the surface to do."""

    result: Community | SimpleLocalError
    warnings: tuple[Notice, ...] = ()
    reasons: list[Reason] | None = None
    saw_change: bool = False  # in the graph, so that a new run may do better
    lacks_seeds: bool = False  # It failed since the graph has none of them.

    @classmethod
    def found(cls, community: Community, warnings: Sequence[Notice], reasons: list[Reason] | None = None) -> Outcome:
        if warnings:
            community = replace(community, warnings=tuple(warnings))
        return cls(community, tuple(warnings), reasons, saw_change=community.stop_reason == "graph_changed")

    @classmethod
    def failed(cls, error: Exception, warnings: Sequence[Notice] = ()) -> Outcome:
        without_frames = SimpleLocalError(explanation(error))  # They hold all that the run read.
        saw_change, lacks_seeds = isinstance(error, GraphChanged), isinstance(error, NoSeeds)
        return cls(without_frames, tuple(warnings), saw_change=saw_change, lacks_seeds=lacks_seeds)

    @property
    def failure(self) -> Notice | None:
        """Why the seed counts as failed, if it does: its run ended with an error, or before it could tell."""
        if not isinstance(self.result, Community):
            return self.result.notice
        return why_cut_short(self.result) if is_unknown(self.result) else None

    @property
    def shortfall(self) -> Notice | None:
        """The same, for whoever needs a whole answer: even a clear community is none if its run was cut short."""
        found = self.result
        return why_cut_short(found) if isinstance(found, Community) and is_cut_short(found) else self.failure

    def for_any_seed(self, notice: Notice) -> Notice:
        """As it would read for another seed, so that the same advice is known for the same."""
        has_one_seed = isinstance(self.result, Community) and len(origin_of(self.result).seeds) == 1
        return notice.replacing("seeds", [Shown("the seed", "the seed")]) if has_one_seed else notice


class Batch:
    """What all tasks need. Each process unpickles it once, so that its tasks share a driver and a cache."""

    def __init__(self, backend: Backend, question: Question, token: str | None = None) -> None:
        self.token = token or uuid.uuid4().hex
        self.backend, self.question = backend, question
        self.abandoned = threading.Event()
        self._sharing = self._new_sharing()
        self._packed: bytes | None = None

    def check(self) -> None:
        """What would fail every run fails the batch, and at once. Each run gives its warnings itself."""
        self._sharing.run_all([self._check_options])

    def run(self, seed_sets: Sequence[Any]) -> list[Outcome]:
        """Runs that see the graph change are made again on fresh rows: first together, and then each by itself."""
        outcomes = self._run_together(self._sharing, seed_sets)
        for width in (len(seed_sets), 1):
            changed = [position for position, outcome in enumerate(outcomes) if outcome.saw_change]
            for start in range(0, len(changed), width):
                positions = changed[start : start + width]
                again = self._run_together(self._new_sharing(), [seed_sets[position] for position in positions])
                for position, outcome in zip(positions, again, strict=True):
                    outcomes[position] = outcome
        return outcomes

    def lost(self, error: SimpleLocalError) -> Outcome:
        return Outcome(error)

    def abandon(self) -> None:
        """End the tasks of this process at their next round, or at once if they wait for a server to come back."""
        self.abandoned.set()

    def pack(self) -> bytes:
        """Refuses a graph that cannot go to another process."""
        if self._packed is None:
            self._packed = pickle.dumps(self.backend)
        return self._packed

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (self.token, self.pack(), self.question)

    def _new_sharing(self) -> Sharing:
        return self.backend.sharing(self.question.allowance, self.abandoned)

    def _check_options(self, reading: Reading) -> None:
        options = self.question.options
        meter = Meter(timeout=options.timeout and max(options.timeout, LEAST_TO_CHECK))
        with listening(quiet=True), reading(meter, Ties.asked_in(options)) as reader:
            if options.member_labels:
                reader.select_members(options.member_labels)
            try:
                reader.find(())
            except NoAnswer as stop:
                raise stop.as_outage() from None
            except Stop:
                pass  # Each run then meets the same limit, and reports it.

    def _run_together(self, sharing: Sharing, seed_sets: Sequence[Any]) -> list[Outcome]:
        outcomes = sharing.run_all([partial(self._detect, seeds) for seeds in seed_sets])
        return list(map(self._explained, outcomes)) if self.question.explanation.explain else outcomes

    def _detect(self, seeds: Any, reading: Reading) -> Outcome:
        options, allowance = self.question.options, self.question.allowance
        self.end_if_abandoned()
        with listening(quiet=True) as heard:
            try:
                (found,) = communities(
                    "detect", self.backend, seeds, options, self.end_if_abandoned, reading, allowance
                )
            except (Unavailable, NotIndexed):
                raise
            except Exception as error:
                return Outcome.failed(error, heard)
        return Outcome.found(found, heard)

    def _explained(self, outcome: Outcome) -> Outcome:
        """An explanation has budgets of its own, as large as its run's."""
        if not isinstance(outcome.result, Community):
            return outcome
        options = self.question.options
        meter = Meter(options.max_reads, options.timeout, allowance=self.question.allowance)
        self.end_if_abandoned()
        with listening(quiet=True) as heard:
            heard += outcome.warnings
            try:
                reasons = explain_within(meter, self.backend, outcome.result, self.question.explanation.properties)
            except Unavailable:
                raise
            except Exception as error:
                return Outcome.failed(error, heard)
        return Outcome.found(outcome.result, heard, reasons)

    def end_if_abandoned(self, _: object = None) -> None:
        if self.abandoned.is_set():
            raise Unavailable(Notice("batch_abandoned"))


_unpacked: dict[str, Batch] = {}
_unpacking = threading.Lock()


def _unpack(token: str, packed: bytes, question: Question) -> Batch:
    with _unpacking:
        if token not in _unpacked:
            _unpacked.clear()  # An earlier batch lives on only while its tasks hold it.
            _unpacked[token] = Batch(pickle.loads(packed), question, token)
        return _unpacked[token]
