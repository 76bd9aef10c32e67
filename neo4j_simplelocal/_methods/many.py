"""`detect` for many seed sets, as Python calls it."""

from __future__ import annotations

import datetime
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any, Unpack

from .._community import Community, NodeRef
from .._errors import SimpleLocalError, listening, warn
from .._keywords import DetectKeywords, Nodes
from .._names import is_driver_node, listed, nodes
from .._notices import Notice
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
    asked = [list(seeds) if isinstance(seeds, Iterator) else seeds for seeds in listed(seed_sets, "seed_sets")]
    try:
        with closing(outcomes(backend_of(graph), asked, question, executor)) as finished:
            for outcome, seeds in zip(finished, asked, strict=True):
                found = outcome.result
                results.append(found if isinstance(found, Community) else failure_of(seeds, found.notice))
                for message in outcome.warnings:
                    warn(message)
                if progress is not None and isinstance(outcome.result, Community):
                    progress(outcome.result.work)
    except SimpleLocalError as error:
        error.results = results
        raise
    return results


def failure_of(seeds: Any, cause: Notice) -> SimpleLocalError:
    """An error that knows its seeds, whatever was given for them, and can still be pickled."""
    error = SimpleLocalError(cause)
    try:
        with listening(quiet=True):
            error.seeds = tuple(map(_plain, nodes(seeds, "seeds")))
    except SimpleLocalError:
        error.seeds = (reprlib.repr(seeds),)
    return error


def _plain(name: Any) -> Any:
    if isinstance(name, NodeRef):
        return name.name
    if is_driver_node(name):
        return name.element_id
    return name if isinstance(name, str | int | float | tuple | datetime.date) else str(name)
