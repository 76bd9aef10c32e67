"""A task of a scan: screening one page of a graph, and running `detect` from its seeds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import tenacity

from ..._community import CLEAR, Community, NodeRef
from ..._errors import GraphChanged, NotInGraph, SimpleLocalError, Unavailable, listening
from ..._notices import Notice
from ..._options import SCAN
from ..._reading.budget import Meter, Stop
from ..._reading.pages import PAGE, Scope
from ..._reading.ties import Ties
from ..run import NO_NODES, Run
from ..screen import seeds_among
from .tasks import Batch, Outcome

FIRST_WIDTH, GROWTH = 64, 8  # of the nodes that are screened together
MOST_SCREENED = 1_000_000  # relationships for them, which bounds the memory
ATTEMPTS = 5  # at a page that changes while it is read
PATIENCE = 300.0  # seconds for which a server may be away


class Scanned(NamedTuple):
    """What a page has given."""

    start: int
    clear: list[Community]
    node_count: int  # in the scope
    sample: Any = None  # one of those
    faults: Sequence[Notice] = ()  # of the filters


class Scan:
    def __init__(self, batch: Batch, scope: Scope) -> None:
        self._batch, self._scope = batch, scope

    def run(self, starts: Sequence[int]) -> list[Scanned]:
        """A job and a procedure do not wait for a server, since they would not outlast it."""
        abandoned, waits = self._batch.abandoned, self._batch.question.allowance is None
        waiting = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(Unavailable),
            wait=tenacity.wait_fixed(1),
            stop=tenacity.stop_after_delay(PATIENCE * waits) | tenacity.stop_when_event_set(abandoned),
            sleep=tenacity.sleep_using_event(abandoned),
            reraise=True,
        )
        repeating = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type((GraphChanged, NotInGraph)),
            stop=tenacity.stop_after_attempt(ATTEMPTS),
            reraise=True,
        )
        with listening(quiet=True):
            return [waiting(repeating, self._scanned, start) for start in starts]

    def lost(self, error: SimpleLocalError) -> Scanned:
        raise error

    def _scanned(self, start: int) -> Scanned:
        batch = self._batch
        batch.end_if_abandoned()
        nodes, faults = batch.backend.page(self._scope, range(start, start + PAGE))
        excluded = set(batch.question.options.exclude)
        nodes = [node for node in nodes if (node if isinstance(node, NodeRef) else NodeRef(node)) not in excluded]
        seeds = self._screened(nodes, faults) if self._scope.seed_filter is None else nodes
        step, clear = batch.backend.runs_in_step, list[Community]()
        for first in range(0, len(seeds), step):
            some = seeds[first : first + step]
            clear += filter(None, map(if_clear, some, batch.run([[seed] for seed in some])))
        return Scanned(start, clear, len(nodes), next(iter(nodes), None), faults)

    def _screened(self, nodes: Sequence[Any], faults: list[Notice]) -> list[Any]:
        """As many go together as there is room for. A node for which there is none alone gets its run."""
        seeds, done, width = list[Any](), 0, FIRST_WIDTH
        while some := nodes[done : done + width]:
            self._batch.end_if_abandoned()
            meter = Meter(MOST_SCREENED, allowance=self._batch.question.allowance)
            try:
                seeds += self._seeds_among(some, meter, faults)
            except Stop as stop:
                if stop.reason == "graph_changed":
                    raise GraphChanged(Notice("changed_while_scanned")) from None
                if meter.is_held_by_allowance(stop):
                    raise SimpleLocalError(Notice("scan_stopped", cause=meter.cause_and_remedy(stop)[0])) from None
                if len(some) > 1:
                    width = len(some) // 2
                    continue
                seeds += some
            done += len(some)
            room = MOST_SCREENED / 2 / (meter.reads + meter.recalled + 1)
            width = max(int(len(some) * min(room, GROWTH)), 1)
        return list(dict.fromkeys(seeds))

    def _seeds_among(self, names: Sequence[Any], meter: Meter, faults: list[Notice]) -> list[NodeRef]:
        backend, options = self._batch.backend, self._batch.question.options
        with backend.reading(meter, Ties.asked_in(options)) as reader:
            run = Run(SCAN, backend, reader, options)
            nodes = reader.find(names)
            run.excluded = reader.find(options.exclude, outsiders=True) if options.exclude else NO_NODES
            reader.settle_members(nodes, NO_NODES, run.excluded)
            seeds = seeds_among(run, nodes)
            faults += reader.take_filter_faults()
            return reader.refs(seeds)


def if_clear(seed: Any, outcome: Outcome) -> Community | None:
    """A run with no whole answer fails the scan, whose list would else lack a case in silence."""
    if cause := outcome.shortfall:
        kind = GraphChanged if outcome.saw_change or outcome.lacks_seeds else SimpleLocalError
        raise kind(Notice("scan_run_failed", seed=seed, cause=cause))
    found = outcome.result
    return found if isinstance(found, Community) and found.verdict == CLEAR else None
