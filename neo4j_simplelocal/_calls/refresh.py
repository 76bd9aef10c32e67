"""Asking a label's recorded question again, and writing the answer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from .._community import Community, as_community
from .._errors import GraphChanged, SimpleLocalError, Unavailable, listening, nearest, warn
from .._methods.batch import engine
from .._methods.batch.executors import ThisThread
from .._methods.batch.tasks import Outcome
from .._methods.discover import scanned
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.session.database import Database
from .._neo4j.write import record
from .._neo4j.write.known import Known, Nodes, by_name
from .._neo4j.write.labelling import Labelling, checked_label
from .._neo4j.write.plan import Written
from .._neo4j.write.question import Part, Question, SeedSet
from .._neo4j.write.record import Record
from .._neo4j.write.sight import Node
from .._neo4j.write.writer import Companion
from .._notices import Notice
from .._options import SCAN, DiscoverOptions
from .._reading.budget import Allowance
from . import many
from .dispatch import Request

ATTEMPTS = 3  # The graph may change under a refresh, and the label may be written meanwhile.


class NoQuestion(SimpleLocalError):
    """The record holds nothing that can be asked again, so trying later will not help."""


class _Asked(NamedTuple):
    """A seed set of the question, as it is now, and what became of it."""

    seeds: Nodes
    outcome: Outcome | None  # None if they have all gone


def refresh(
    database: Database, label: Any, allowance: Allowance | None = None, companion: Companion | None = None
) -> Written:
    """With an `allowance`, all is done in this thread. If only some seeds fail, that is the result's `failure`."""
    typed = checked_label(label)
    for _ in range(ATTEMPTS - 1):
        try:
            return _refresh(database, typed, allowance, companion)
        except GraphChanged:
            continue
    return _refresh(database, typed, allowance, companion)


def names(database: Database) -> list[str]:
    """All that have a record."""
    with database.reading() as cypher:
        return record.names(cypher)


def _refresh(database: Database, typed: str, allowance: Allowance | None, companion: Companion | None) -> Written:
    recorded, question = _recorded(database, typed)
    backends = [Neo4jBackend(database, Definition.among(part.options)) for part in question.parts]
    parts, asked, found = [], list[_Asked](), list[Community]()
    with listening(quiet=True) as heard:
        for backend, part in zip(backends, question.parts, strict=True):
            there = backend.located(recorded, part)
            parts.append(part.with_nodes(partial(_as_now, there)))
            _warn_of_missing(parts[-1])
            if part.method == SCAN:
                cases = scanned(backend, DiscoverOptions.among(_given(parts[-1])), allowance=allowance)
                found += map(as_community, cases)
            asked += _ask(backend, parts[-1], {node.known: node for node in there.values()}, allowance)
        runs = [(seeds, outcome) for seeds, outcome in asked if outcome is not None]
        failed = {seeds: Notice("failed_as_recorded", cause=why) for seeds, one in runs if (why := one.shortfall)}
        _refuse_if_unsound(recorded.label, question, [outcome for _, outcome in runs])
        many.warn_of([seeds[0] for seeds, _ in runs], [outcome for _, outcome in runs])
    labelling = Labelling.of_record(
        recorded,
        question=Question(tuple(parts)),
        communities=found + many.communities([outcome for seeds, outcome in runs if seeds not in failed]),
        failed=failed,
        gone=[seeds for seeds, outcome in asked if outcome is None],
        operation="refresh",
        refreshes=recorded.fields.get("runId"),
        notes=tuple(heard),
    )
    written = backends[0].writer.write(labelling, companion)
    assert written is not None
    return written


def _recorded(database: Database, typed: str) -> tuple[Record, Question]:
    with database.reading() as cypher:
        label = record.meant_label(cypher, typed)
        recorded = record.read(cypher, label)
        if recorded is None:
            meant = nearest(label, record.names(cypher))
            raise NoQuestion(Notice("no_record", label=label, meant=meant))
    if (question := recorded.question) is None:
        if recorded.is_old:
            raise NoQuestion(Notice("record_lacks_seeds", label=label))
        raise NoQuestion(Notice("record_damaged", label=label))
    for part in question.parts:
        if part.obstacle:
            raise NoQuestion(Notice("result_not_repeatable", label=label, obstacle=part.obstacle))
    return recorded, question


def _as_now(there: Mapping[Known, Node], node: Known) -> Known:
    return there[node].known if node in there else node._replace(id_holds=False)


def _ask(
    backend: Neo4jBackend, part: Part, there: Mapping[Known, Node], allowance: Allowance | None
) -> Iterator[_Asked]:
    """A seed that has a key and is not there has gone, and the rest go on. One with no key may be there still."""
    by_labels: dict[tuple[str, ...], list[SeedSet]] = defaultdict(list)
    for seed_set in part.seed_sets:
        seeds = seed_set.nodes
        if not all(seed.id_holds or seed.has_key for seed in seeds):
            yield _Asked(seeds, Outcome(SimpleLocalError(Notice("seed_uncertain"))))
        elif not _refs(seeds):
            yield _Asked(seeds, None)
        else:
            by_labels[_member_labels(seed_set, there)].append(seed_set)
    for labels, seed_sets in by_labels.items():
        given = _given(part) | ({"member_labels": labels} if labels else {})
        if part.method == "detect":
            executor = None if allowance is None else ThisThread()
            question = Request.of(part.method, given).for_each_seed(allowance)
            outcomes = list(engine.outcomes(backend, [_refs(one.nodes) for one in seed_sets], question, executor))
        else:
            outcomes = [_single(part.method, given, backend, one, allowance) for one in seed_sets]
        yield from map(_Asked, (one.nodes for one in seed_sets), outcomes)


def _given(part: Part) -> dict[str, Any]:
    return part.options | {"keep": _refs(part.keep), "exclude": [*_refs(part.exclude), *part.excluded_values]}


def _member_labels(seed_set: SeedSet, there: Mapping[Known, Node]) -> tuple[str, ...]:
    """Those that `via` took from the seeds, without one that was only a passing tag, and that no node may have now."""
    present = {label for seed in seed_set.nodes if seed in there for label in there[seed].labels}
    return tuple(filter(present.__contains__, seed_set.member_labels)) or seed_set.member_labels


def _refs(nodes: Iterable[Known]) -> list[Any]:
    """Of those that are there."""
    return [node.ref for node in nodes if node.id_holds]


def _single(
    method: str, given: Mapping[str, Any], backend: Neo4jBackend, seeds: SeedSet, allowance: Allowance | None
) -> Outcome:
    weights = [weight for seed, weight in zip(seeds.nodes, seeds.weights, strict=False) if seed.id_holds]
    request = Request.of(method, {**given, "seed_weights": weights or None})
    with listening(quiet=True) as heard:
        try:
            found = request.run(backend, _refs(seeds.nodes), allowance=allowance)
        except Unavailable:
            raise
        except SimpleLocalError as error:
            return Outcome.failed(error, heard)
    return Outcome.found(next(community for community in found if community.chosen), heard)


def _refuse_if_unsound(label: str, question: Question, outcomes: Sequence[Outcome]) -> None:
    if any(outcome.saw_change for outcome in outcomes):
        raise GraphChanged(Notice("refresh_kept_changing", label=label))
    if question.seeds and not outcomes:
        raise SimpleLocalError(Notice("every_seed_gone", label=label, seeds=question.seeds))


def _warn_of_missing(part: Part) -> None:
    if missing := by_name(seed for seed in part.seeds if seed.has_key and not seed.id_holds):
        warn(Notice("refresh_without_seeds", missing=missing))
    for option, nodes in {"keep": part.keep, "exclude": part.exclude}.items():
        if missing := by_name(node for node in nodes if not node.id_holds):
            warn(Notice("refresh_without", option=option, missing=missing))
