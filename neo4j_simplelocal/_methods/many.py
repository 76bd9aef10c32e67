"""`detect` for many seed sets, as Python calls it."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import closing
from typing import Any, Unpack

from .._community import Community
from .._errors import SimpleLocalError, warn
from .._keywords import DetectKeywords, Nodes
from .._names import listed
from .._options import DetectOptions
from .._reading.budget import Progress, check_progress
from .._reading.graph import Graph, backend_of
from .batch.engine import outcomes
from .batch.tasks import Question


def detect_many(
    graph: Graph,
    seed_sets: Iterable[Nodes],
    *,
    executor: Any = None,
    progress: Progress | None = None,
    **options: Unpack[DetectKeywords],
) -> list[Community | SimpleLocalError]:
    """For each seed set, in order, what `detect` returns or the error that it raises.

    On a database the runs advance in step, so that one query serves many, and they share a short-lived cache. They go
    on threads, or on `executor`: any `concurrent.futures.Executor` or a Dask `Client`, which stays the caller's. The
    budgets are for each run, and `progress` is called with each finished run's `Work`.

    What is no fault of a seed's, such as an outage, is raised. The error's `results` then has what was finished.
    """
    question = Question(DetectOptions.of(options))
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
