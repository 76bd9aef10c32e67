"""What all methods share: checking a call, feeding a kernel, stopping early, and reporting."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import reduce, wraps
from itertools import chain
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

from .. import _names
from .._community import NONE, UNKNOWN, Community, Origin, Scales, Work, in_order, sort_order
from .._errors import GraphChanged, NotInGraph, SimpleLocalError, listening, warn
from .._flow.firmness import firmness
from .._flow.jit import Array
from .._flow.solver import Solver
from .._notices import Notice
from .._options import MethodOptions
from .._reading.budget import Allowance, Meter, Progress, Stop
from .._reading.reader import Backend, Reader, Reading
from .._reading.ties import Ties

Profile = tuple[tuple[int, float], ...]  # size and conductance of the sets that were considered
Arguments = ParamSpec("Arguments")
Found = TypeVar("Found", Community, list[Community])

NO_NODES = np.empty(0, np.int64)


class Judgement(NamedTuple):
    verdict: str
    strength: float
    unit: float | None = None  # of weight, in which the strength is reckoned


NO_COMMUNITY, UNDECIDED = Judgement(NONE, 0.0), Judgement(UNKNOWN, 0.0)
RANKED = Judgement("", 0.0)  # A ranking has no verdict.


@dataclass(frozen=True)
class Finding:
    """A set that a method has found, by the region's numbers."""

    members: Array
    score: float | None = None
    optimal: bool = False
    chosen: bool = True
    judgement: Judgement = NO_COMMUNITY
    ranks: Array | None = None  # each node's score, if the members go by a walk
    examples: Array | None = None  # members that count in the figures, and are left out of the answer
    unread: Array | None = None  # hubs among the members, whose rows are not held

    @property
    def measured(self) -> Array:
        """The members that its figures are of."""
        return self.members if self.unread is None else np.setdiff1d(self.members, self.unread)


class NoSeeds(SimpleLocalError):
    """The graph has none of the nodes that a run was to start from."""


class Named(NamedTuple):
    names: tuple[Any, ...]  # sorted
    element_ids: tuple[str, ...]  # in the same order; none in memory
    nodes: Array  # likewise


class Run:
    def __init__(self, method: str, backend: Backend, reader: Reader, options: MethodOptions) -> None:
        self.reader, self.region, self.meter, self.options = reader, reader.region, reader.meter, options
        self.stop: Stop | None = None
        self._method, self._backend = method, backend
        self._given = self.kept = self.excluded = NO_NODES
        self.found: tuple[tuple[Any, ...], Array] = (), NO_NODES  # the given names that are there, and their nodes
        self.holds_connectors = bool(options.member_labels and not options.goes_by_things)  # in its sets
        if options.member_labels and self.holds_connectors:
            reader.select_members(options.member_labels)

    def start(self, names: tuple[Any, ...], hops: int = 0) -> Array:
        """Find and hold the given nodes, and all within `hops` of them. A run that cannot do so fails.

        It also finds `kept`, which it holds, and `excluded`.
        """
        try:
            nodes = self._find(names)
            self.reader.read_rows(np.union1d(nodes, self.kept) if len(self.kept) else nodes)
            for _ in range(hops):
                self.meter.end_round()
                nodes, before = self.region.neighbourhood(nodes), nodes
                if len(nodes) == len(before):
                    break
                self.reader.read_rows(nodes)
        except Stop as stop:
            what = Notice("its_reference_set") if self._method == "improve" else Notice("its_seeds")
            fewer = Notice("fewer_hops_advice") if hops else ""
            raise self.stopped_before(stop, what, fewer) from None
        self.meter.end_round()
        return nodes

    def stopped_before(self, stop: Stop, what: Notice, fewer: str = "") -> SimpleLocalError:
        """The error of a run that has not read what it needs for any answer."""
        cause, remedy = self.meter.cause_and_remedy(stop)
        error = GraphChanged if stop.reason == "graph_changed" else SimpleLocalError
        return error(Notice("stopped_before_start", cause=cause, what=what, remedy=remedy, fewer=fewer))

    def _find(self, names: tuple[Any, ...]) -> Array:
        keep, exclude = self.options.keep, self.options.exclude
        names, found = self._find_present(names, keep)
        self.found = names, found[: len(names)]
        self._given = np.bincount(found[: len(names)]).nonzero()[0]  # sorted and distinct
        if keep:
            self.kept = np.unique(found[len(names) :])
        if exclude:
            self.excluded = np.unique(self.reader.find(exclude, outsiders=True))
            self._refuse_excluded(self.kept, Notice("in_keep"))
            if self._method != "improve":
                self._refuse_excluded(self._given, Notice("a_seed"))
        self.reader.settle_members(self._given, self.kept, self.excluded)
        return self._given

    def _find_present(self, names: tuple[Any, ...], keep: tuple[Any, ...]) -> tuple[tuple[Any, ...], Array]:
        """The names that are not skipped, and their nodes followed by those of `keep`."""
        present, skipped = names, list[Any]()
        while True:
            try:
                found = self.reader.find(present + keep)
                break
            except NotInGraph as error:
                lacking = set(error.names)
                rest = tuple(name for name in present if name not in lacking)
                if len(rest) == len(present) or not lacking.isdisjoint(keep):
                    raise
                if set(rest) <= set(keep):
                    raise NoSeeds(error.notice) from None
                if not self.options.skip_missing:
                    raise NotInGraph(Notice("some_missing", error=error)) from None
                present, skipped = rest, [*skipped, *error.names]
        if skipped:
            warn(Notice("missing_skipped", count=len(skipped), total=len(names), names=skipped))
        return present, found

    def _refuse_excluded(self, nodes: Array, what: Notice) -> None:
        if len(both := np.intersect1d(nodes, self.excluded)):
            names = in_order(self.reader.names(both))
            raise SimpleLocalError(Notice("also_excluded", what=what, names=names))

    def isolation(self) -> Notice | None:
        """Which options leave given nodes without relationships, if any do."""
        isolated = self._given[self.region.view.nodes["degree"][self._given] == 0]
        if not len(isolated):
            return None
        try:
            causes = self.reader.isolating_options(isolated)
        except Stop:  # The budget is for the answer, which needs no diagnosis.
            return None
        names = [name for name, options in zip(self.reader.names(isolated), causes, strict=True) if options]
        if not names:
            return None
        options = list(dict.fromkeys(chain.from_iterable(causes)))
        remedies = self.reader.take_filter_faults() or [Notice("widen_advice")]
        return Notice("isolated", seeds=names, options=options, remedies=remedies)

    def warn_of_isolation(self) -> bool:
        """Tells whether it warned."""
        if message := self.isolation():
            warn(message)
        return bool(message)

    def member_count(self, nodes: Array) -> int:
        """How many of these held nodes are no connectors."""
        return int(self.reader.are_members(nodes).sum()) if self.holds_connectors else len(nodes)

    def feed(self, advance: Callable[[], Array | None]) -> None:
        """Read the nodes that a kernel asks for, until it answers None."""
        while (wanted := advance()) is not None:
            if len(wanted):
                self.reader.tighten_degrees(wanted)
                self.meter.end_round()
            else:
                self.meter.report_if_silent()
            self.meter.check_clock()

    def solve(self, *solvers: Solver) -> bool:
        """Feed solvers in step, and tell whether they proved their answers.

        If reading stops, they make the best of what they have.
        """
        unfinished = list(solvers)

        def advance() -> Array | None:
            asking = {solver: wanted for solver in unfinished if (wanted := solver.advance()) is not None}
            unfinished[:] = asking
            return reduce(np.union1d, asking.values()) if asking else None

        with self.stoppable():
            self.feed(advance)
            return True
        with self.stoppable():
            self.meter.check_clock()
            for solver in unfinished:
                solver.seal()
            self.feed(advance)
        return False

    @contextmanager
    def stoppable(self) -> Iterator[None]:
        """Note the first reason to stop, and go on after the block."""
        try:
            yield
        except Stop as stop:
            self.stop = self.stop or stop

    def has_stopped(self) -> bool:
        """Whether a budget or a change in the graph has ended the reading. It looks at the clock."""
        with self.stoppable():
            self.meter.check_clock()
        return self.stop is not None

    def conductance(self, cut: float, volume: float) -> float | None:
        smaller = volume  # assumed, if the run has stopped before it could tell
        enough_outside = volume if cut else 1e-6 * volume  # With no cut, it only matters that there is another side.
        with self.stoppable():
            smaller = self.reader.total_volume(volume + enough_outside) - volume
        return cut / smaller if smaller > 1e-9 * volume else None

    def undecided(self) -> Finding:
        """The answer of a run that stopped before it had found anything: the nodes that it was told to hold."""
        return Finding(np.union1d(self._given, self.kept), judgement=UNDECIDED)

    def report(self, findings: list[Finding], profile: Profile, reference: Array = NO_NODES) -> list[Community]:
        """End the run, and give its results. They share its cost and the reason why it ended."""
        measures = [self.region.measure(finding.measured) for finding in findings]
        conductances = [self.conductance(cut, volume) for cut, volume, _ in measures]  # These are the last reads.
        if self.stop and any(finding.chosen and finding.judgement == NO_COMMUNITY for finding in findings):
            return self.report([self.undecided()], profile)  # Only a run that came to its end says none.
        work = self._finish(findings[0].judgement == UNDECIDED)
        communities = []
        for finding, (cut, volume, parts), conductance in zip(findings, measures, conductances, strict=True):
            members, connectors = map(self._identify, self._split(finding))
            community = Community(
                nodes=members.names,
                dropped=in_order(self.reader.names(self._left_out(reference, finding.members))),
                cut=cut,
                volume=volume,
                conductance=conductance,
                relative_conductance=finding.score,
                components=max(parts.tolist(), default=0),
                optimal=finding.optimal and self.stop is None and not self.reader.volume_assumed,
                stop_reason="converged" if self.stop is None else self.stop.reason,
                chosen=finding.chosen,
                work=work,
                connectors=connectors.names,
                verdict=finding.judgement.verdict or None,
                strength=None if finding.judgement == RANKED else finding.judgement.strength,
                weight_unit=finding.judgement.unit,
                scores=self._scores(finding, members.nodes),
                _origin=self._origin(finding, members, connectors, profile),
            )
            communities.append(community)
        if self.reader.key_property is not None:
            _warn_of_shared_keys(communities, self.reader.key_property)
        if findings[0].examples is None and any(community.chosen and not community.nodes for community in communities):
            warn(Notice("only_connectors"))
        return communities

    def _finish(self, is_undecided: bool) -> Work:
        self.reader.update_meter()
        self.reader.warn_of_unused_options()
        for message in self.reader.take_filter_faults():
            warn(message)
        work = self.meter.close()
        if self.stop is not None:
            cause, remedy = self.meter.cause_and_remedy(self.stop)
            outcome = Notice("undecided") if is_undecided else Notice("best_so_far")
            warn(Notice("stopped_early", cause=cause, outcome=outcome, remedy=remedy))
        return work

    def _split(self, finding: Finding) -> tuple[Array, Array]:
        """The members and the connectors."""
        nodes = finding.members if finding.examples is None else np.setdiff1d(finding.members, finding.examples)
        if not self.holds_connectors:
            return nodes, self.reader.shared_things(finding.members)
        are_members = self.reader.are_members(nodes)
        return nodes[are_members], nodes[~are_members]

    def _identify(self, nodes: Array) -> Named:
        if not len(nodes):
            return Named((), (), nodes)
        names = self.reader.names(nodes)
        order = sort_order(names)
        in_that_order = nodes[order]
        return Named(tuple(map(names.__getitem__, order)), tuple(self.reader.element_ids(in_that_order)), in_that_order)

    def _scores(self, finding: Finding, members: Array) -> tuple[float, ...]:
        if finding.ranks is None:
            return tuple(firmness(self.region.view, finding.members, members).tolist())
        return tuple(finding.ranks[members].tolist())

    def _left_out(self, reference: Array, members: Array) -> Array:
        if not len(reference):
            return reference
        inside = np.zeros(self.region.tally["nodes"], bool)
        inside[members] = True
        return reference[~inside[reference]]

    def _origin(self, finding: Finding, members: Named, connectors: Named, profile: Profile) -> Origin:
        nodes, unread = finding.members, NO_NODES if finding.unread is None else finding.unread
        isolated = nodes if self.options.via_properties else nodes[self.region.view.nodes["degree"][nodes] == 0]
        known = {"keep": self.kept, "exclude": self.excluded}  # by the graph's own names for them
        options = self.options.settings() | {name: tuple(self.reader.names(nodes)) for name, nodes in known.items()}
        del options["skip_missing"]  # Its seeds are those that were found.
        return Origin(
            method=self._method,
            settings=tuple((name, value) for name, value in options.items() if value != ()),
            seeds=tuple(self.reader.names(self._given)),
            isolated=tuple(self.reader.names(isolated)),
            profile=profile,
            key_property=self.reader.key_property,
            names=members.names if members.element_ids else (),
            element_ids=members.element_ids,
            keys=tuple(self.reader.unique_keys(members.nodes)),
            connector_names=connectors.names,
            connector_element_ids=connectors.element_ids,
            seed_element_ids=tuple(self.reader.element_ids(self._given)),
            keep_element_ids=tuple(self.reader.element_ids(self.kept)),
            exclude_element_ids=tuple(self.reader.element_ids(self.excluded)),
            member_labels=self.reader.member_labels,
            graph_settings=self._backend.settings(),
            unread=tuple(self.reader.element_ids(unread) or self.reader.names(unread)),
            found_at=time.time(),
            graph=self._backend,
        )


def _warn_of_shared_keys(communities: list[Community], key_property: str) -> None:
    shared = {name for community in communities for name, count in Counter(community.nodes).items() if count > 1}
    if shared:
        warn(Notice("key_shared", key_property=key_property, names=in_order(list(shared))))


def named(nodes: Any, what: str) -> tuple[Any, ...]:
    names = _names.nodes(nodes, what)
    if not names:
        raise SimpleLocalError(Notice("no_nodes", option=what))
    return names


@contextmanager
def running(
    method: str,
    backend: Backend,
    options: MethodOptions,
    progress: Progress | None,
    reading: Reading | None = None,
    allowance: Allowance | None = None,
) -> Iterator[Run]:
    """A run in a batch is handed its way of `reading`, and one in a job the job's `allowance`."""
    meter = Meter(options.max_reads, options.timeout, progress, allowance)
    with (reading or backend.reading)(meter, Ties.asked_in(options)) as reader:
        yield Run(method, backend, reader, options)


def carrying_warnings(method: Callable[Arguments, Found]) -> Callable[Arguments, Found]:
    """Make a method put the warnings of each call into its results."""

    @wraps(method)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Found:
        with listening() as heard:
            found = method(*arguments, **options)
        if not heard:
            return found
        if isinstance(found, Community):
            return replace(found, warnings=tuple(heard))
        return Scales(replace(community, warnings=tuple(heard)) for community in found)

    return call
