"""Ranked cases with no seeds: the clear communities of a whole graph, which is read a page at a time.

Each page is screened and searched by itself, so the cases depend neither on the order of pages nor on who does them.
Only the clear results are kept. They are then taken from the strongest down, and no node is in two cases.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, Unpack

from .._community import (
    Case,
    Cases,
    Community,
    NodeRef,
    Origin,
    community_id,
    in_order,
    keys_of,
    member_refs,
    origin_of,
    seed_refs,
)
from .._errors import SimpleLocalError, warn
from .._keywords import DiscoverKeywords
from .._notices import Notice, as_notice
from .._options import SCAN, DetectOptions, DiscoverOptions
from .._reading.budget import Allowance, Meter, check_progress
from .._reading.graph import Graph, backend_of
from .._reading.pages import PAGE, Scope
from .._reading.reader import Backend
from .._reading.ties import Ties
from .._strength import batch_unit
from .batch import engine
from .batch.executors import ThisThread
from .batch.scan import Scan, Scanned, if_clear
from .batch.tasks import Batch, Outcome, Question
from .cases import strongest_first
from .overlaps import apart, by_strength, rounded_strength


def discover(
    graph: Graph,
    *,
    executor: Any = None,
    progress: Callable[[float], object] | None = None,
    **options: Unpack[DiscoverKeywords],
) -> list[Case]:
    """The clear communities of a whole graph, as cases, the strongest first. No node is in two.

    It screens every node, and runs `detect` from the most promising. With `seed_filter` it runs from each member that
    passes, and from no other. With `via`, `member_labels` must say who the members are.

    `executor` is as for `detect_many`, and `progress` is called with the share of the graph that is done. The budgets
    are for each run. A run that fails or is cut short fails the scan, since a case could be missing.
    """
    check_progress(progress)
    return scanned(backend_of(graph), DiscoverOptions.of(options), executor, progress)


def scanned(
    backend: Backend,
    options: DiscoverOptions,
    executor: Any = None,
    progress: Callable[[float], object] | None = None,
    allowance: Allowance | None = None,
) -> Cases:
    """What `discover` finds, given checked options. With an `allowance`, all is done in this thread."""
    discovery = Discovery(backend, options, allowance)
    total = len(discovery.starts)
    with closing(discovery.pages(executor if allowance is None else ThisThread())) as pages:
        for done, _ in enumerate(pages, 1):
            if progress is not None:
                progress(done / total)
    return discovery.cases()


class Discovery:
    """A scan under way."""

    def __init__(self, backend: Backend, options: DiscoverOptions, allowance: Allowance | None = None) -> None:
        self._backend, self._allowance = backend, allowance
        self._options = options = _with_members(backend, options)
        self._each = DetectOptions.among(options.settings())
        Batch(backend, Question(self._each, allowance=allowance)).check()
        self._each = replace(self._each, exclude=_found(backend, self._each))
        ties = Ties.asked_in(options)
        only_members = options.goes_by_things or options.seed_filter  # Else a connector may be a peak.
        labels = options.member_labels if only_members else None
        self._scope = Scope(labels or (), tuple(ties.thing_labels) if ties else (), options.seed_filter)
        numbers = backend.numbers(self._scope)
        self.starts = range(numbers.start - numbers.start % PAGE, numbers.stop, PAGE)  # of the pages that are left
        self._clear: dict[Any, Community] = {}  # the strongest result with each set of members
        self._seeds: set[NodeRef] = set()  # of all clear results
        self._faults: dict[Notice, None] = {}
        self._node_count = 0
        self._sample: Any = None

    def pages(self, executor: Any) -> Generator[Scanned]:
        """Do those that are left, and give each once it has been added. Close it to end the tasks under way."""
        batch = Batch(self._backend, Question(self._each, allowance=self._allowance))
        with closing(engine.answers(batch, Scan(batch, self._scope), self.starts, executor, step=1)) as pages:
            for page in pages:
                self.add(page)
                yield page

    def add(self, page: Scanned) -> None:
        """In their order. One may be from an earlier try."""
        self.starts = range(max(self.starts.start, page.start + PAGE), self.starts.stop, PAGE)
        self._node_count += page.node_count
        self._sample = page.sample if self._sample is None else self._sample
        self._faults |= dict.fromkeys(page.faults)
        for found in page.clear:
            members = origin_of(found).element_ids or found.nodes
            rivals = [found, self._clear.get(members, found)]
            self._clear[members] = by_strength(rivals, batch_unit(rivals))[0]
            self._seeds.update(seed_refs(found))

    def cases(self) -> Cases:
        """Once all pages have been added."""
        found = list(self._still_there())
        unit = batch_unit(found)
        found = apart(found, unit, self._again)
        found = [replace(one, strength=rounded_strength(unit, one), weight_unit=unit) for one in found]
        cases = Cases()
        cases.scan = self._origin(len(found[: self._options.limit]))
        cases += strongest_first(self._case(one, cases.scan) for one in found)[: self._options.limit]
        if self._faults and not cases:
            raise SimpleLocalError(Notice("no_cases_by_fault", faults=list(self._faults)))
        first_of_each = {as_notice(text).code: as_notice(text) for one in reversed(found) for text in one.warnings}
        for notice in [*self._faults, *first_of_each.values()]:
            warn(notice)
        if not cases:
            warn(self._why_no_cases())
        return cases

    def _still_there(self) -> Iterator[Community]:
        """A scan takes long. A result that has lost a member meanwhile is found again from those that are left."""
        gone = self._backend.gone(list({ref for found in self._clear.values() for ref in member_refs(found)}))
        for found in self._clear.values():
            if gone.isdisjoint(members := member_refs(found)):
                yield found
            elif seed := next((ref for ref in [*seed_refs(found), *members] if ref not in gone), None):
                self._seeds.add(seed)
                yield from filter(None, [self._again(seed)])

    def _again(self, seed: NodeRef, keep: Sequence[NodeRef] = (), exclude: Sequence[NodeRef] = ()) -> Community | None:
        options = replace(self._each, keep=tuple(keep), exclude=(*self._each.exclude, *exclude))
        return if_clear(seed, self._run(seed, options))

    def _run(self, seed: Any, options: DetectOptions) -> Outcome:
        return Batch(self._backend, Question(options, allowance=self._allowance)).run([[seed]])[0]

    def _case(self, found: Community, scan: Origin) -> Case:
        seeds = in_order([ref.name for ref in member_refs(found) if ref in self._seeds])
        return Case(community_id(keys_of(found)), seeds, found.nodes, found.verdict, found.strength, found, scan)

    def _origin(self, case_count: int) -> Origin:
        excluded = self._each.exclude
        options = replace(self._options, exclude=tuple(ref.name for ref in excluded))
        return Origin(
            method=SCAN,
            settings=tuple(options.settings().items()),
            key_property=excluded[0].key_property if excluded else None,
            exclude_element_ids=tuple(ref.element_id for ref in excluded if ref.element_id),
            graph_settings=self._backend.settings(),
            case_count=case_count,
            found_at=time.time(),
        )

    def _why_no_cases(self) -> Notice:
        """One node's own run tells if the options leave it without ties."""
        if self._options.seed_filter and not self._node_count:
            return Notice("nobody_scanned")
        heard = [] if self._sample is None else list(self._run(self._sample, self._each).warnings)
        advice = [notice for notice in heard if notice.code in ("several", "isolated")]
        return Notice("no_cases", count=self._node_count, advice=advice)


def _with_members(backend: Backend, options: DiscoverOptions) -> DiscoverOptions:
    """With `via`, no seed says who the members are. The store does only if it has one other kind of node."""
    ties = Ties.asked_in(options)
    if ties is None or not ties.has_things or options.member_labels or backend.settings() is None:
        return options
    kinds = [label for label in backend.kinds() if label not in ties.thing_labels]
    if len(kinds) != 1:
        raise SimpleLocalError(Notice("scan_needs_members", labels=kinds))
    return replace(options, member_labels=tuple(kinds))


def _found(backend: Backend, options: DetectOptions) -> tuple[NodeRef, ...]:
    """The excluded nodes, which are looked up once for all the runs."""
    if not options.exclude:
        return ()
    with backend.reading(Meter(), Ties.asked_in(options)) as reader:
        return tuple(reader.refs(reader.find(options.exclude, outsiders=True)))
