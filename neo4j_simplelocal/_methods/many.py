"""`detect` for many seed sets, as Python calls it."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import Any

from .._community import Community
from .._errors import SimpleLocalError, warn
from .._names import listed
from .._options import MAX_READS
from .._reading.budget import Progress, check_progress
from .._reading.graph import Graph, backend_of
from .batch.engine import outcomes
from .batch.tasks import Question
from .run import checked


def detect_many(
    graph: Graph,
    seed_sets: Iterable[Iterable[Any]],
    *,
    executor: Any = None,
    size: int | None = None,
    keep: Iterable[Any] = (),
    exclude: Iterable[Any] = (),
    member_labels: Iterable[str] | None = None,
    via: Iterable[str] | None = None,
    min_ties: int | None = None,
    skip_missing: bool = False,
    max_reads: int = MAX_READS,
    timeout: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> list[Community | SimpleLocalError]:
    """For each seed set, in order, what `detect` returns or the error that it raises.

    On a database the runs advance in step, so that one query serves many, and they share a short-lived cache. They go
    on threads, or on `executor`: any `concurrent.futures.Executor` or a Dask `Client`, which stays the caller's. The
    budgets are for each run, and `progress` is called with each finished run's `Work`.

    What is no fault of a seed's, such as an outage, is raised. The error's `results` then has what was finished.
    """
    membership = {"member_labels": member_labels, "via": via, "min_ties": min_ties, "skip_missing": skip_missing}
    given = {"size": size, "keep": keep, "exclude": exclude, "max_reads": max_reads, "timeout": timeout}
    question = Question(checked("detect", given | membership | unknown))
    check_progress(progress)
    results: list[Community | SimpleLocalError] = []
    try:
        with closing(outcomes(backend_of(graph), listed(seed_sets, "seed_sets"), question, executor)) as finished:
            for outcome in finished:
                results.append(outcome.result)
                for message in outcome.warnings:
                    warn(message)
                if progress is not None and isinstance(outcome.result, Community):
                    progress(outcome.result.work)
    except SimpleLocalError as error:
        error.results = results
        raise
    return results
