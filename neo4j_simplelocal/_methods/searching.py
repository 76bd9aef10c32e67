"""Grow, propose and choose: running the compiled search, and reading what it asks for."""

from __future__ import annotations

import numpy as np

from .._flow.growth import NEEDS_DEGREES, NEEDS_ROWS, OPEN, PAUSED, READY, STOPPED, WALLED_IN, Question
from .._flow.jit import Array
from .._flow.search import NOT_BEGUN, Search, advance
from .._flow.tuning import TUNING, WITH_VIA, Tuning
from .run import NO_NODES, Run


def question_of(run: Run, seeds: Array, size: int | None = None) -> Question:
    """With the run's corrections."""
    fixed = np.concatenate([seeds, np.setdiff1d(run.kept, seeds)]) if len(run.kept) else seeds
    return Question(fixed, len(seeds), run.excluded, size or 0)


def tuning_of(run: Run) -> Tuning:
    return WITH_VIA if run.options.goes_by_things else TUNING


def searched(run: Run, question: Question) -> Search:
    """As far as the question needs. A budget may end it sooner, and even before it has a candidate."""
    tuning = tuning_of(run)
    if question.size:
        tuning = tuning._replace(hub=tuning.hub + question.size)
    search, intake, state = NOT_BEGUN, question.fixed, OPEN
    while True:
        search, need, nodes = advance(run.region.view, search, intake, STOPPED if run.stop else state, question, tuning)
        if need == READY:
            return search
        intake, reads_left = NO_NODES, run.meter.reads_left
        with run.stoppable():
            run.meter.check_clock()
            if need == PAUSED:
                intake = nodes
                run.meter.report_if_silent()
            elif need == NEEDS_DEGREES:
                run.reader.size_up(nodes)
            elif need == NEEDS_ROWS:
                run.reader.tighten_degrees(nodes[~run.region.view.nodes["held"][nodes]])
            else:  # A node can have a hub's degree from a few relationships that far outweigh those met so far.
                intake = run.reader.hold_if_few_neighbours(nodes, int(tuning.hub))
                state = OPEN if len(intake) else WALLED_IN
            if run.meter.reads_left < reads_left:
                run.meter.end_round()
