"""Asking a label's recorded question again, and writing the answer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._errors import GraphChanged, SimpleLocalError, Unavailable, listening, listing, suggestion, warn
from .._methods.batch import engine
from .._methods.batch.executors import ThisThread
from .._methods.batch.tasks import Outcome
from .._neo4j.backend import Neo4jBackend
from .._neo4j.definition import Definition
from .._neo4j.session.database import Database
from .._neo4j.write import record
from .._neo4j.write.identity import Identity, by_name
from .._neo4j.write.labelling import Labelling, checked_label
from .._neo4j.write.question import Part, Question
from .._neo4j.write.record import Record
from .._neo4j.write.revision import Written
from .._neo4j.write.writer import Companion
from .._reading.budget import Allowance
from . import many
from .dispatch import question_of, run_method

ATTEMPTS = 3  # The graph may change under a refresh, and the label may be written meanwhile.


class NoQuestion(SimpleLocalError):
    """The record holds nothing that can be asked again, so trying later will not help."""


def refresh(
    database: Database, label: Any, allowance: Allowance | None = None, companion: Companion | None = None
) -> Written | None:
    """With an `allowance`, all is done in this thread."""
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


def _refresh(
    database: Database, typed: str, allowance: Allowance | None, companion: Companion | None
) -> Written | None:
    recorded, question = _recorded(database, typed)
    label = recorded.fields["label"]
    with listening(quiet=True) as heard:
        answers = [_Answer.to(part, database, recorded, allowance) for part in question.parts]
        outcomes = [outcome for answer in answers for outcome in answer.outcomes]
        _refuse_if_unsound(label, question, outcomes, allowance)
        now = {node: found for answer in answers for node, found in answer.nodes.items()}
        _warn_of_missing(question, now)
        many.warn_of([seeds for answer in answers for seeds in answer.asked], outcomes, "Running the batch itself")
    labelling = Labelling.of_record(
        recorded,
        many.communities(outcomes),
        question=question.with_nodes(now),
        operation="refresh",
        refreshes=recorded.fields.get("runId"),
        notes=tuple(heard),
    )
    return answers[0].backend.writer.write(labelling, companion)


def _recorded(database: Database, typed: str) -> tuple[Record, Question]:
    with database.reading() as cypher:
        label = record.meant_label(cypher, typed)
        recorded = record.read(cypher, label)
        if recorded is None:
            hint = suggestion(label, record.names(cypher))
            raise NoQuestion(f"SimpleLocal has not written {label!r}, or it was cleared, so it has no question.{hint}")
    remedy = "Find the community in this database and write it again; after that it can be refreshed."
    if (question := recorded.question()) is None:
        cause = "is from an earlier release, which did not keep the seeds" if recorded.is_old else "is damaged"
        raise NoQuestion(f"{label!r} cannot be refreshed: its record {cause}. {remedy}")
    for part in question.parts:
        if part.obstacle:
            raise NoQuestion(f"{label!r} cannot be refreshed: it holds a result that {part.obstacle}. {remedy}")
    return recorded, question


@dataclass(frozen=True)
class _Answer:
    """To one part of a question."""

    backend: Neo4jBackend
    nodes: dict[Identity, Identity]  # those of the part that are still there, each as it is now
    asked: list[Any]  # what to call each seed set that has a seed left
    outcomes: list[Outcome]  # one for each of those

    @classmethod
    def to(cls, part: Part, database: Database, recorded: Record, allowance: Allowance | None) -> _Answer:
        backend = Neo4jBackend(database, Definition.of(part.options))
        now = backend.located(part.nodes, recorded)

        def remaining(nodes: Sequence[Identity]) -> list[Identity]:
            return [now[node] for node in nodes if node in now]

        seed_sets = list(filter(None, map(remaining, part.seed_sets)))
        options = part.options | {"keep": _refs(remaining(part.keep)), "exclude": _refs(remaining(part.exclude))}
        if part.method == "detect":
            executor = None if allowance is None else ThisThread()
            asking = question_of(options, allowance=allowance)
            outcomes = list(engine.outcomes(backend, list(map(_refs, seed_sets)), asking, executor))
        else:
            outcomes = [_single(part.method, backend, _refs(seeds), options, allowance) for seeds in seed_sets]
        return cls(backend, now, [seeds[0].name for seeds in seed_sets], outcomes)


def _refs(nodes: Sequence[Identity]) -> list[Any]:
    return [node.ref for node in nodes]


def _single(
    method: str, backend: Neo4jBackend, seeds: list[Any], options: dict[str, Any], allowance: Allowance | None
) -> Outcome:
    with listening(quiet=True) as heard:
        try:
            found = run_method(method, backend, seeds, options, allowance=allowance)
        except Unavailable:
            raise
        except SimpleLocalError as error:
            return Outcome.failed(error, heard)
    return Outcome.found(next(community for community in found if community.chosen), heard)


def _refuse_if_unsound(label: str, question: Question, outcomes: list[Outcome], allowance: Allowance | None) -> None:
    """Members must not be said to have left for want of an answer."""
    unchanged = f"{label!r} is left as it is"
    if allowance is not None and allowance.has_stopped_a_run:
        raise SimpleLocalError(
            f"The refresh used up its worker's --max-reads or --timeout, so {unchanged}. "
            "Have the worker's operator raise them, or refresh it without the worker."
        )
    if any(outcome.saw_change for outcome in outcomes):
        raise GraphChanged(f"The graph kept changing under the refresh, so {unchanged}. Refresh it again.")
    if not outcomes:
        raise SimpleLocalError(
            f"Every seed has gone or changed its key, so {unchanged}: {listing(question.seeds)}. "
            "Write it again from another seed, or clear it."
        )
    many.refuse_if_all_failed(outcomes, unchanged)


def _warn_of_missing(question: Question, now: dict[Identity, Identity]) -> None:
    kinds = {
        "the seeds": set(question.seeds),
        "`keep`": {node for part in question.parts for node in part.keep},
        "`exclude`": {node for part in question.parts for node in part.exclude},
    }
    for kind, nodes in kinds.items():
        if missing := by_name(nodes - now.keys()):
            warn(
                f"The refresh goes on without those of {kind} that have gone or changed their key: {listing(missing)}."
            )
