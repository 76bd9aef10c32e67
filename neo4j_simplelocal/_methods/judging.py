"""Judge: the verdict and the strength of a set that a method returns. They take no reads."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from .._community import CLEAR, NONE, WEAK
from .._flow.figures import Background
from .._flow.jit import Array
from .._flow.tuning import TUNING
from .._flow.verdict import Assessment, assess
from .._strength import strength_of
from .coincidence import COINCIDENCE, THINGS, support_of
from .run import NO_COMMUNITY, NO_NODES, Finding, Judgement, Run

VERDICTS = NONE, WEAK, CLEAR  # by the kernel's numbers


def judgement_of(assessment: Assessment) -> Judgement:
    verdict = VERDICTS[assessment.verdict]
    if verdict == NONE:
        return NO_COMMUNITY
    return Judgement(verdict, strength_of(verdict, assessment.weight / assessment.unit), assessment.unit)


def held_to_things(run: Run, members: Array, said: Assessment, is_core: bool = False) -> Assessment:
    """With `via`, no set is clear by coincidences alone. A core that shares more is at least weak, however it leaks."""
    if not run.options.goes_by_things:
        return said
    support, weak = support_of(run.reader.shares(members)), VERDICTS.index(WEAK)
    if support == COINCIDENCE:
        return said._replace(verdict=min(said.verdict, weak))
    return said._replace(verdict=max(said.verdict, weak)) if support == THINGS and is_core else said


def judged_as_asked(run: Run, found: Finding, known_volume: float) -> Finding:
    """For `improve` and `pagerank`, which return the set that was asked for, and never say none.

    What else they have read depends on where the graph is kept, so the weights are judged by the set's own rows.
    """
    said = assess(run.region.view, found.measured, NO_NODES, Background(float(known_volume)), 0.0, TUNING)
    said = held_to_things(run, found.measured, said)
    return replace(found, judgement=judgement_of(said._replace(verdict=max(said.verdict, VERDICTS.index(WEAK)))))


def of_parts(parts: Sequence[Judgement]) -> Judgement:
    """An answer in parts is clear or none only if each part is."""
    verdicts, units = {part.verdict for part in parts}, [part.unit for part in parts if part.unit]
    if not units:
        return NO_COMMUNITY
    if len(verdicts) == 1:
        return Judgement(parts[0].verdict, fmean(part.strength for part in parts), fmean(units))
    return Judgement(WEAK, fmean(min(part.strength, 1.0) for part in parts), fmean(units))
